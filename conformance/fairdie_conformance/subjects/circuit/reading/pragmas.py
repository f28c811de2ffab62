"""The comments that tell a synthesiser to pass over part of a file.

Each tool knows only some of their spellings, so those parts are blanked before any tool reads.
"""

import re
from collections.abc import Iterator

from fairdie_conformance.subjects.circuit.design import Design, read_source
from fairdie_conformance.support.errors import InputError

VERILOG_ASIDES = re.compile(r'//.*|/\*[\s\S]*?\*/|"(?:\\.|[^"\\\n])*"|\\\S+')
"""Comments, and what may only look like one: strings and escaped names."""
VHDL_ASIDES = re.compile(r"""--.*|/\*[\s\S]*?\*/|"[^"\n]*"|(?<![\w)])'.'""")

_MARK = re.compile(
    r"(?://|/\*|--)\s*(?:(?:pragma|synthesis|synopsys|xilinx|altera|cadence|ambit|exemplar)\s+"
    r"(?:translate|synthesis)[_\s]+|rtl_synthesis\s+)(off|on)\b",
    re.IGNORECASE,
)


def blank(text: str) -> str:
    """Keep only the lines and columns."""
    return re.sub(r"[^\n]", " ", text)


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _regions(name: str, text: str, is_vhdl: bool) -> Iterator[tuple[int, int]]:
    start = None
    for comment in (VHDL_ASIDES if is_vhdl else VERILOG_ASIDES).finditer(text):
        if not (mark := _MARK.match(comment[0])):
            continue
        if mark[1].lower() == "on":
            yield comment.start() if start is None else start, comment.end()
            start = None
        elif start is None:
            start = comment.start()
    if start is not None:
        raise InputError(f"{name}:{line_at(text, start)}: no translate_on ends this translate_off")


def synthesised_text(name: str, text: str, is_vhdl: bool) -> str:
    """Return the text of the file `name` without what is between translate_off and translate_on."""
    for start, end in list(_regions(name, text, is_vhdl)):
        text = text[:start] + blank(text[start:end]) + text[end:]
    return text


def left_out(design: Design) -> list[str]:
    """Name the lines of a design that are not judged: `core.v:6-8`."""
    places = []
    for path in design.every_path:
        text = read_source(path)
        for start, end in _regions(path.name, text, design.is_vhdl):
            places.append(f"{path.name}:{line_at(text, start)}-{line_at(text, end)}")
    return places
