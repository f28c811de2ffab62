"""Reading VHDL: GHDL turns it into Verilog, and is steered round its known faults."""

import re
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

from fairdie_conformance.subjects import process
from fairdie_conformance.subjects.circuit.design import Design, check_identifier, read_source
from fairdie_conformance.subjects.circuit.parameters import Parameter
from fairdie_conformance.subjects.circuit.reading import verilog, vhdl_text
from fairdie_conformance.subjects.circuit.reading.ghdl_verilog import mended
from fairdie_conformance.subjects.circuit.reading.overrides import settled_generic
from fairdie_conformance.subjects.circuit.reading.pragmas import synthesised_text
from fairdie_conformance.subjects.circuit.reading.wiring import Module
from fairdie_conformance.support.errors import InputError, unknown_name
from fairdie_conformance.support.text import shortened

_LONGEST_OUTPUT = 2**28
_STANDARDS = ("--std=08", "--std=93")
# -dm leaves arrays as flip-flops. As memories, they lose the order of their writes and reads.
_OPTIONS = ("-fsynopsys", "-frelaxed", "-fno-caret-diagnostics", "--no-formal", "-dm", "-dm2")


def _top(design: Design, units: list[vhdl_text.Unit]) -> str:
    entities = [each.name for each in units if each.kind == "entity"]
    if design.top:
        if entities and design.top.lower() not in entities:
            raise unknown_name("top entity", design.top, entities)
        return design.top.lower()
    tops = vhdl_text.unused_entities(units)
    if len(tops) > 1:
        raise InputError(f"the top entity could be {' or '.join(tops)}; name it with --top")
    # With no entity in sight, GHDL's own message says more than a guess would.
    return check_identifier("the top entity's name", next(iter(tops or entities), "top"))


@dataclass(frozen=True)
class _Synthesis:
    design: Design
    scratch: Path
    words: list[str]

    def run(self, standard: str, language: str) -> process.Run:
        words = ["ghdl", "--synth", standard, *_OPTIONS, f"--out={language}", *self.words]
        return process.run(words, self.design.folder, b"", self.design.timeout, _LONGEST_OUTPUT)

    def complaint(self, run: process.Run) -> str:
        lines = [it for it in run.stderr.splitlines() if not re.search("note[:)]|warning", it)]
        said = re.sub(
            rf"\S*{re.escape(self.scratch.name)}/(\d+)\.vhd",
            lambda found: self.design.files[int(found[1])],
            re.sub(r"\S*ghdl[\w-]*: ?", "", "; ".join(lines[:2])),
        )
        return shortened(said, 400) or f"it {run.problem}"

    def verilog(self) -> str:
        failed = []
        for standard in _STANDARDS:
            runs = [self.run(standard, "verilog")]
            if not runs[0].problem:
                runs.append(self.run(standard, "raw-vhdl"))
            if not runs[-1].problem:
                return mended(*(each.stdout.decode("latin-1") for each in runs))
            failed.append(runs[-1])
        raise InputError(f"GHDL cannot read {self.design}: {self.complaint(failed[0])}")


def _doubts(units: list[vhdl_text.Unit]) -> dict[tuple[str, str], str]:
    return {
        (entity, name): (
            f"{name}, whose process reads {missing} but is not sensitive to it, so that simulation "
            f"and synthesis differ. Add {missing} to its list"
        )
        for entity, name, missing in vhdl_text.insensitive(units)
    }


def synthesise(design: Design, scratch: Path) -> tuple[str, Module, list[Parameter]]:
    """Return the top's name, its gates, and the generics as used. `scratch` is an empty folder."""
    if not shutil.which("ghdl"):
        raise InputError("VHDL needs GHDL; install it with: apt-get install ghdl")
    texts = [
        synthesised_text(name, read_source(path), is_vhdl=True)
        for name, path in zip(design.files, design.paths, strict=True)
    ]
    units = [unit for text in texts for unit in vhdl_text.units_of(text)]
    top, copies = _top(design, units), [scratch / f"{at}.vhd" for at in range(len(texts))]
    for copy, text in zip(copies, texts, strict=True):
        copy.write_bytes(vhdl_text.with_mended_operators(text, units).encode("latin-1"))
    generics = [
        settled_generic(each, vhdl_text.generic_type(units, top, each.name))
        for each in design.parameters
    ]
    words = [*(f"-g{each.name}={each.vhdl}" for each in generics), *map(str, copies), "-e", top]
    text = _Synthesis(design, scratch, words).verilog()
    (scratch / "from-ghdl.v").write_text(text, "latin-1")
    declared = re.search(rf"(?im)^module \\?({re.escape(top)}) *$", text)
    written = replace(
        design,
        files=("from-ghdl.v",),
        folder=str(scratch),
        top=declared[1] if declared else top,
        parameters=(),
    )
    return *verilog.synthesise(written, scratch, _doubts(units))[:2], generics
