"""Yosys: from Verilog or SystemVerilog to one flat module of single-bit gates."""

import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import msgspec

from fairdie_conformance.subjects import process
from fairdie_conformance.subjects.circuit.design import Design, check_identifier
from fairdie_conformance.subjects.circuit.parameters import parse_number
from fairdie_conformance.support.errors import InputError, unknown_name
from fairdie_conformance.support.text import shortened

Module = dict[str, Any]
"""A module as Yosys's write_json gives it."""

_CHILD = [sys.executable, "-P", str(Path(__file__).with_name("yosys_child.py"))]
_LONGEST_LOG = 2**28
# Only the constants that fill memories are optimised. Elsewhere that would settle undefined values,
# and drop or bypass wires that a role may name.
_TO_GATES = (
    "proc -noopt",
    "opt_expr -keepdc t:$meminit* %ci*",
    "flatten -noscopeinfo",
    "memory_collect",
    "memory_map",
    "techmap",
    "dffunmap",
    "setattr -unset src",
)
_ERROR = re.compile(r"^.*\b(ERROR|error):.*", re.MULTILINE)
_MODULE = re.compile(r"^\s*module\s+(\w+)", re.MULTILINE)
_UNKNOWN_PARAMETER = re.compile(r"Can't find object for defparam `(\S+)`")


class _RejectedError(InputError):
    """One reader could not take the design; another may."""


def require_yosys() -> None:
    if not find_spec("pyosys"):
        raise InputError("--rtl needs Yosys, from the extra fairdie[rtl]: pip install pyosys")


def _constant(text: str) -> str:
    """Write a parameter's value as a Verilog literal. What is no number is a string."""
    if re.fullmatch(r"[0-9]+'[bodhBODH][0-9a-fA-F_]+", text):
        return text
    number = {"true": 1, "false": 0}.get(text, parse_number(text))
    if number is None:
        data = text.strip('"').encode(errors="replace") or b"\0"
        return f"{8 * len(data)}'h{data.hex()}"
    width = max(32, number.bit_length() + 1)
    return f"{width}'sh{number % 2**width:x}"


def _only_top(modules: dict[str, Module]) -> str:
    """Guess the top: the module with ports that no other such module uses."""
    with_ports = {name: each for name, each in modules.items() if each["ports"]}
    used = {cell["type"] for each in with_ports.values() for cell in each["cells"].values()}
    tops = [
        name
        for name, each in with_ports.items()
        if name not in used and "blackbox" not in each["attributes"]
    ]
    if not tops:
        raise InputError("found no module with ports; --rtl takes the design, not a testbench")
    if len(tops) > 1:
        raise InputError(f"the top module could be {' or '.join(tops)}; name it with --top")
    return check_identifier("the top module's name", tops[0])


def _check_declared(design: Design, top: str) -> None:
    """Refuse a parameter that the top does not have, which slang would pass over in silence."""
    body = re.search(rf"\bmodule\s+{re.escape(top)}\b.*?\bendmodule\b", design.text(), re.DOTALL)
    for name in (each.name for each in design.parameters):
        if body and not re.search(rf"\b{re.escape(name)}\s*[=,)\[]", body[0]):
            raise InputError(f"{top} has no parameter {name} to be set")


@dataclass(frozen=True)
class _Session:
    """The design's files under plain names in `scratch`, since Yosys reads patterns into paths."""

    design: Design
    scratch: Path

    def link(self) -> None:
        for number, path in enumerate(self.design.paths):
            (self.scratch / f"{number}").symlink_to(path.parent)
            (self.scratch / f"{number}.v").symlink_to(path)
        for number, path in enumerate(self.design.include_paths):
            (self.scratch / f"include{number}").symlink_to(path)

    @property
    def files(self) -> list[str]:
        """A file keeps its own folder if it can, because $readmemh looks there."""
        return [
            f"{self.scratch}/{number}/{path.name}"
            if re.fullmatch(r"[\w.-]+", path.name, re.ASCII)
            else f"{self.scratch}/{number}.v"
            for number, path in enumerate(self.design.paths)
        ]

    def as_named(self, text: str) -> str:
        """Put the user's names for the files back into a message."""
        for number, name in enumerate(self.design.files):
            start = rf"\S*{re.escape(self.scratch.name)}/{number}"
            folder = name.removesuffix(Path(name).name)
            text = re.sub(rf"{start}\.v", name.replace("\\", r"\\"), text)
            text = re.sub(rf"{start}/", folder.replace("\\", r"\\"), text)
        return text

    def modules(self, commands: Sequence[list[str]]) -> dict[str, Module]:
        result = self.scratch / "netlist.json"
        script = msgspec.json.encode([*commands, ["write_json", str(result)]])
        run = process.run(_CHILD, self.design.folder, script, self.design.timeout, _LONGEST_LOG)
        if not run.problem:
            found: dict[str, Module] = msgspec.json.decode(result.read_bytes())["modules"]
            return found
        if unknown := _UNKNOWN_PARAMETER.search(run.stderr):
            raise InputError(f"a module of {self.design} has no parameter {unknown[1]} to be set")
        if error := _ERROR.search(f"{run.stdout.decode(errors='replace')}\n{run.stderr}"):
            message = self.as_named(error[0])
            message = re.sub(rf"{error[1]}: ?", "", message, count=1)
            raise _RejectedError(f"Yosys cannot read {self.design}: {shortened(message, 400)}")
        last_words = shortened(run.stderr.rpartition("\n")[2], 200)
        raise InputError(f"Yosys {run.problem} on {self.design}. {last_words}".strip())

    def flat(self, reader: list[str]) -> tuple[str, Module]:
        design = self.design
        folders = [f"-I{self.scratch}/include{at}" for at in range(len(design.include_paths))]
        read = [*reader, *folders, *(f"-D{name}={text}" for name, text in design.defines)]
        top = design.top or _only_top(self.modules([[*read, *self.files], ["proc", "-noopt"]]))
        values = [(each.name, _constant(each.text)) for each in design.parameters]
        if reader[0] == "read_slang":
            _check_declared(design, top)
            overrides = [word for name, value in values for word in ("-G", f"{name}={value}")]
            commands = [[*read, "--top", top, *overrides, *self.files], ["hierarchy", "-top", top]]
        else:
            overrides = [word for each in values for word in ("-chparam", *each)]
            commands = [[*read, "-defer", *self.files], ["hierarchy", "-top", top, *overrides]]
        return top, self.modules([*commands, *map(str.split, _TO_GATES)])[top]


def synthesise(design: Design, scratch: Path) -> tuple[str, Module]:
    """Return the name of the top module, and its gates. `scratch` is an empty folder."""
    session = _Session(design, scratch)
    session.link()
    # Verilog may use SystemVerilog's keywords as names, and only slang knows all of the latter.
    plain, extended = ["read_verilog"], ["read_verilog", "-sv"]
    slang = ["read_slang", "--single-unit", "--ignore-timing", "--ignore-assertions"]
    is_extended = any(name.lower().endswith((".sv", ".svh")) for name in design.files)
    errors = []
    for reader in (extended, slang) if is_extended else (plain, extended):
        try:
            return session.flat(reader)
        except _RejectedError as error:
            errors.append(error)
    declared = _MODULE.findall(design.text())
    if design.top and declared and design.top not in declared:
        raise unknown_name("top module", design.top, declared)
    raise errors[-1]
