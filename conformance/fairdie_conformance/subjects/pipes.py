"""Moving much text through a pipe cheaply. Where the system lacks a means, it is only slower."""

import ctypes
import fcntl
import os
from typing import IO

import numpy as np

WANTED_ROOM = 2**20
_USUAL_ROOM = 2**14
_vmsplice = getattr(ctypes.CDLL(None), "vmsplice", None) if hasattr(os, "splice") else None


def enlarged(pipe: IO[bytes]) -> int:
    """Enlarge a pipe where the system allows it, and return how much it surely holds."""
    try:
        return fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, WANTED_ROOM)
    except (AttributeError, OSError):
        return _USUAL_ROOM


def send(pipe: int, data: memoryview) -> int:
    """Write as much as fits now, and return how much that was.

    Linux can lend the pipe our pages in place of a copy, so keep `data` until its reader has ended.
    """
    if _vmsplice and len(data) > _USUAL_ROOM:
        span = (ctypes.c_size_t * 2)(np.frombuffer(data, np.uint8).ctypes.data, len(data))
        sent: int = _vmsplice(pipe, span, ctypes.c_size_t(1), os.SPLICE_F_NONBLOCK)
        if sent > 0:
            return sent
    return os.write(pipe, data)
