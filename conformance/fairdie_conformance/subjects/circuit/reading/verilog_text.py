"""Copies of a design's Verilog that every reader takes in the same way, line for line."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from fairdie_conformance.subjects.circuit.design import Design, read_source
from fairdie_conformance.subjects.circuit.reading.initial_blocks import with_blocking_initials
from fairdie_conformance.subjects.circuit.reading.pragmas import (
    VERILOG_ASIDES,
    blank,
    line_at,
    synthesised_text,
)

_CASE = re.compile(r"\b(?:(?:unique0?|priority)\s+)?case[xz]?\b")
_HINTS = re.compile(r"(?://|/\*)\s*(?:synopsys|synthesis|pragma)((?:\s+(?:full|parallel)_case)+)")
_MODULE = re.compile(r"\b(?:macro)?module\s+(?:automatic\s+)?(\w+).*?\bendmodule\b", re.DOTALL)
_INSTANCE = re.compile(r"\b(\w+)(?=\s*#|\s+(?:\w+\s*(?:\[[^;]*?\]\s*)?)?\()")
_INNER_BRACKETS = re.compile(r"\(\s*[^()\s][^()]*\)")
_ONLY_PORTS = re.compile(r"(?:\s*(?:(?:in|out)put|inout|parameter)\b[^;]*;)*\s*endmodule")
_BY_NAME = re.compile(r"[(,]\s*\.\s*(\w+)")
# Enough for the vendors' cells that are connected by position.
_UNNAMED_PINS = 32


def _code(text: str) -> str:
    return VERILOG_ASIDES.sub(lambda aside: blank(aside[0]), text)


def _with_case_attributes(text: str) -> str:
    """Turn `case (x) // synopsys full_case` into an attribute, which is all that slang heeds."""
    code = _code(text)
    for comment in reversed(list(VERILOG_ASIDES.finditer(text))):
        if hints := _HINTS.match(comment[0]):
            for case in list(_CASE.finditer(code, 0, comment.start()))[-1:]:
                attribute = f"(* {', '.join(hints[1].split())} *) "
                text = text[: case.start()] + attribute + text[case.start() :]
    return text


@dataclass
class Copies:
    """They have plain names in `scratch`, since Yosys reads patterns into paths."""

    design: Design
    scratch: Path
    names: list[str] = field(default_factory=list)
    """What the user calls each copy, by its number."""
    texts: list[str] = field(default_factory=list)
    _numbers: dict[Path, int] = field(default_factory=dict)

    def of(self, name: str, path: Path) -> str:
        """Return the path of a file's copy, in which the files that it names are copies too."""
        if (real := path.resolve()) not in self._numbers:
            number = self._numbers[real] = len(self.names)
            self.names.append(name)
            self.texts.append("")
            text = _with_case_attributes(synthesised_text(name, read_source(path), is_vhdl=False))
            text = with_blocking_initials(text, _code(text))
            self.texts[number] = self.redirected(text, path.parent)
            (self.scratch / f"{number}.v").write_bytes(self.texts[number].encode("latin-1"))
        return f"{self.scratch}/{self._numbers[real]}.v"

    def redirected(self, text: str, beside: Path) -> str:
        def replaced(aside: re.Match[str]) -> str:
            name = aside[0][1:-1]
            if aside[0][0] != '"' or not (path := self.design.find(name, beside)):
                return aside[0]
            before = text[text.rfind("\n", 0, aside.start()) + 1 : aside.start()]
            # The name of a memory's file may be a parameter, with no room for a longer one.
            is_found = path == Path(self.design.folder, name) and "`" not in before
            return aside[0] if is_found else f'"{self.of(name, path)}"'

        return VERILOG_ASIDES.sub(replaced, text)

    def as_named(self, message: str) -> str:
        """Put the user's names for the files back into a message."""
        return re.sub(rf"\S*{self._copy}", lambda found: self.names[int(found[1])], message)

    @property
    def _copy(self) -> str:
        return rf"{re.escape(self.scratch.name)}/(\d+)\.v"

    def module_at(self, text: str) -> str | None:
        """Return the module that holds the first place which a text names, as `file:line`."""
        if place := re.search(rf"{self._copy}:(\d+)", text):
            source = self.texts[int(place[1])]
            for name, (first, last) in _spans(source).items():
                if first <= int(place[2]) <= last:
                    return name
        return None

    def modules(self) -> list[str]:
        return [name for text in self.texts for name in _spans(text)]

    def stand_in(self, module: str) -> str:
        """Declare a module that has no source, which slang insists on.

        Nothing tells the pins' directions, so all are inputs, and what they drive stays undriven.
        """
        code = _code("\n".join(self.texts))
        parameters = set(re.findall(r"\bdefparam\b[^;=]*\.(\w+)\s*=", code))
        pins: set[str] = set()
        for instance in re.findall(rf"\b{re.escape(module)}\b([^;]*);", code):
            header = re.match(r"\s*#.*?\)\s*\w+\s*(?=[(\[])", instance, re.DOTALL)
            parameters.update(_BY_NAME.findall(header[0]) if header else ())
            pins.update(_BY_NAME.findall(instance, header.end() if header else 0))
        spare = [f"pin${at}" for at in range(_UNNAMED_PINS)]
        declared = "".join(f"parameter {name} = 0; " for name in sorted(parameters - pins))
        ports = ", ".join([*sorted(pins), *spare])
        return f"(* blackbox *) module {module} (input {ports}); {declared}endmodule\n"


def _has_ports_and_logic(module: str) -> bool:
    header, _, body = re.sub(r"\bimport\b[^;]*;", "", module).partition(";")
    while (shorter := _INNER_BRACKETS.sub("@", header)) != header:
        header = shorter
    return bool(re.search(r"(?<![#\s])\s*@\s*\Z", header)) and not _ONLY_PORTS.fullmatch(body)


def unused_modules(text: str) -> list[str]:
    """Name the modules with ports that no other such module uses."""
    found = {it[1]: it[0] for it in _MODULE.finditer(_code(text)) if _has_ports_and_logic(it[0])}
    used = {
        name
        for user, code in found.items()
        for name in _INSTANCE.findall(code.partition(";")[2])
        if name != user
    }
    return sorted(found.keys() - used)


@lru_cache
def _spans(text: str) -> dict[str, tuple[int, int]]:
    modules = _MODULE.finditer(_code(text))
    return {each[1]: (line_at(text, each.start()), line_at(text, each.end())) for each in modules}
