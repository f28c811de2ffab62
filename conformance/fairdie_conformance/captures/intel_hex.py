"""Intel HEX, in which programmers and debuggers dump the memory that a device filled with samples.

Libraries for it load the whole image, and join or fill its gaps. A capture may be larger than
memory, and filling would invent samples, so the records are read here, one at a time.
"""

import re
from collections.abc import Iterator
from enum import IntEnum
from typing import TextIO

from fairdie_conformance.captures.source import PIECE, Source
from fairdie_conformance.captures.text.layout import MOST_TITLES
from fairdie_conformance.captures.text.rows import is_blank, is_comment
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import counted, shortened

_RECORD = re.compile(r":((?:[0-9A-Fa-f]{2}){5,260})")
# Besides its data, a record has a length, two bytes of address, a type and a checksum.
_FRAME_BYTES = 5
# DOS tools end a text with this character.
_BLANKS = " \t\n\x1a"


class _Type(IntEnum):
    DATA = 0
    END = 1
    SEGMENT = 2
    START_SEGMENT = 3
    LINEAR = 4
    START_LINEAR = 5


_ADDRESS_SHIFTS = {_Type.SEGMENT.value: 4, _Type.LINEAR.value: 16}


def lines_before_records(source: Source) -> int | None:
    """Return how many lines come before the first record, or None if this is not Intel HEX."""
    if source.encoding is None:
        return None
    lines = enumerate(source.first_lines()[: MOST_TITLES + 1])
    return next((at for at, line in lines if _RECORD.fullmatch(line.strip(_BLANKS))), None)


def _record(line: str, number: int) -> tuple[int, int, bytes]:
    """Return the type, the address and the data of a line."""
    if not (spelled := _RECORD.fullmatch(line)):
        raise InputError(f"line {number}, {shortened(line, 40)!r}, is not a record of Intel HEX")
    record = bytes.fromhex(spelled[1])
    if (size := len(record) - _FRAME_BYTES) != record[0]:
        raise InputError(f"line {number} says it has {counted(record[0], 'byte')}, but has {size}")
    if sum(record) % 256:
        due = -sum(record[:-1]) % 256
        raise InputError(
            f"line {number} is damaged: its checksum is {record[-1]:02X}, and should be {due:02X}"
        )
    if record[3] > max(_Type) or (record[3] in _ADDRESS_SHIFTS and size != 2):
        raise InputError(f"line {number} is no valid record of type {record[3]:02X}")
    return record[3], int.from_bytes(record[1:3]), record[4:-1]


def _data(text: TextIO, skipped: int) -> Iterator[tuple[int, int, bytes]]:
    """Yield the line, the full address and the bytes of each record that holds data."""
    base, has_ended = 0, False
    for number, raw in enumerate(iter(lambda: text.readline(PIECE), ""), 1):
        if number <= skipped or is_blank(line := raw.strip(_BLANKS)) or is_comment(line):
            continue
        if has_ended:
            if _RECORD.fullmatch(line):
                raise InputError(f"line {number} is a record after the one that ends the file")
            continue
        kind, address, data = _record(line, number)
        if kind == _Type.DATA and data:
            yield number, base + address, data
        elif kind in _ADDRESS_SHIFTS:
            base = int.from_bytes(data) << _ADDRESS_SHIFTS[kind]
        has_ended = kind == _Type.END
    if not has_ended:
        raise InputError("it is cut short: Intel HEX ends with the record :00000001FF")


def hex_bytes(source: Source, skipped: int, column: str | None) -> Iterator[bytes]:
    """Yield the data. If the addresses have gaps, `column` picks a stretch of them, from 1."""
    if column is not None and not re.fullmatch("[1-9][0-9]{0,8}", column):
        raise InputError("for Intel HEX, --column is the number of a stretch of addresses, from 1")
    stretch, due, held = 0, None, bytearray()
    for number, address, data in _data(source.text(), skipped):
        if address != due:
            stretch += 1
            if due is not None and column is None:
                raise InputError(
                    f"its addresses jump from 0x{due:X} to 0x{address:X} on line {number}; read "
                    "the stretch before that with --column 1, or the next with --column 2"
                )
        due = address + len(data)
        if stretch == int(column or 1):
            held += data
        if len(held) >= PIECE:
            yield bytes(held)
            held.clear()
    if column and stretch < int(column):
        raise InputError(f"--column {column} is past the last stretch of addresses, {stretch}")
    if held:
        yield bytes(held)
