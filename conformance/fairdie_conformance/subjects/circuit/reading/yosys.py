"""Yosys: from Verilog or SystemVerilog to one flat module of single-bit gates."""

import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import msgspec

from fairdie_conformance.subjects import process
from fairdie_conformance.subjects.circuit.design import Design
from fairdie_conformance.subjects.circuit.reading.wiring import Module
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import shortened

Command = list[str]

_CHILD = [sys.executable, "-P", str(Path(__file__).with_name("yosys_child.py"))]
_LONGEST_LOG = 2**29
_RULES = "unsettled.v"
# Nothing is optimised but the constants that fill memories. Elsewhere that would settle undefined
# values, and drop or bypass wires that a role may name.
_TO_GATES = (
    "without_parallel_cases {scratch}/design.il",
    # Without buffers Yosys joins what is assigned to a wire, and a second driver goes unseen.
    "insbuf w:* w:$* %d t:$meminit* %ci* %d",
    "proc -noopt",
    "insbuf w:* w:$* %d t:$meminit* %ci* %d",
    "opt_expr -keepdc t:$meminit* %ci*",
    "setattr -unset keep_hierarchy",
    "setattr -mod -unset keep_hierarchy",
    "flatten -noscopeinfo",
    "memory_collect",
    "memory_map",
    # Each x becomes a cell, so that no rule folds it away and no two cancel.
    "setundef -anyseq",
    "techmap -map {scratch}/unsettled.v -map +/techmap.v",
    "setundef -anyseq",
    "dffunmap",
    "setattr -unset src t:*",
)
_ERROR = re.compile(r"^.*\b(ERROR|error):.*", re.MULTILINE)


def require_yosys() -> None:
    if not find_spec("pyosys"):
        raise InputError("--rtl needs Yosys, from the extra fairdie[rtl]: pip install pyosys")


def to_gates(scratch: Path) -> list[Command]:
    """Return the commands that follow the reading of a design."""
    (scratch / _RULES).write_bytes(Path(__file__).with_name(_RULES).read_bytes())
    return [[word.format(scratch=scratch) for word in each.split()] for each in _TO_GATES]


@dataclass(frozen=True)
class Outcome:
    """`error` is the first thing that Yosys could not take, if there was one."""

    modules: dict[str, Module]
    log: str
    error: str | None


def run(design: Design, scratch: Path, commands: Sequence[Command]) -> Outcome:
    result = scratch / "netlist.json"
    script = msgspec.json.encode([*commands, ["write_json", str(result)]])
    done = process.run(_CHILD, design.folder, script, design.timeout, _LONGEST_LOG)
    log = done.stdout.decode(errors="replace")
    if not done.problem:
        return Outcome(msgspec.json.decode(result.read_bytes())["modules"], log, None)
    if error := _ERROR.search(log):
        return Outcome({}, log, re.sub(rf"{error[1]}: ?", "", error[0], count=1))
    last_words = shortened(log.strip().rpartition("\n")[2], 200)
    if done.problem.startswith("was killed"):
        return Outcome({}, log, f"it {done.problem}")
    raise InputError(f"Yosys {done.problem} on {design}. {last_words}".strip())
