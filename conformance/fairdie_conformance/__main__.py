"""The `fairdie` command as a process of its own, which `python -m fairdie_conformance` is too."""

import atexit
import os
import sys
from contextlib import suppress


def run() -> None:
    """Run the command, then end without taking Python's objects apart, which is slow.

    The handler is the first to be registered, so it runs after those of every library.
    """
    code: object = None

    @atexit.register
    def end_at_once() -> None:
        if isinstance(code, int):
            with suppress(AttributeError, OSError, ValueError):  # Python reports a broken stream.
                sys.stdout.flush()
                sys.stderr.flush()
                os._exit(code)

    from fairdie_conformance.cli import main

    try:
        main(prog_name="fairdie")
    except SystemExit as ending:
        code = ending.code
        raise


if __name__ == "__main__":
    run()
