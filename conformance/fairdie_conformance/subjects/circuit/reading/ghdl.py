"""Reading VHDL: GHDL turns it into Verilog, and is steered round its known faults."""

import re
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

from fairdie_conformance.subjects import process
from fairdie_conformance.subjects.circuit.design import Design, check_identifier, read_source
from fairdie_conformance.subjects.circuit.parameters import Parameter
from fairdie_conformance.subjects.circuit.reading import ghdl_selects, verilog, vhdl_text
from fairdie_conformance.subjects.circuit.reading.doubts import Doubted
from fairdie_conformance.subjects.circuit.reading.ghdl_verilog import mended, with_signs_extended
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

    def as_named(self, text: str) -> str:
        """Put the user's names for the files back into a message."""
        copy = rf"\S*{re.escape(self.scratch.name)}/(\d+)\.vhd"
        return re.sub(copy, lambda found: self.design.files[int(found[1])], text)

    def written(self, *options: str) -> str:
        words = ["ghdl", "--synth", *_OPTIONS, *options, *self.words]
        run = process.run(words, self.design.folder, b"", self.design.timeout, _LONGEST_OUTPUT)
        if not run.problem:
            return run.stdout.decode("latin-1")
        lines = [it for it in run.stderr.splitlines() if not re.search("^$|note[:)]|warning", it)]
        said = self.as_named(re.sub(r"\S*ghdl[\w-]*: ?", "", "; ".join(lines[:2])))
        complaint = shortened(said, 400) or f"it {run.problem}"
        raise InputError(f"GHDL cannot read {self.design}: {complaint}")

    def unexpanded(self) -> tuple[str, str]:
        """Return the standard that the design is written to, and Verilog with its selects whole."""
        errors = []
        for standard in _STANDARDS:
            try:
                return standard, self.written(standard, "-de", "--out=verilog")
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def verilog(self) -> tuple[str, Doubted]:
        standard, text = self.unexpanded()
        doubted = {
            (module, wire): (
                f"the slice at {self.as_named(place)}, whose offset GHDL may cut short. Put its "
                "lower bound in a signal of type integer"
            )
            for module, wire, place in ghdl_selects.narrow_offsets(text)
        }
        # Where it is right, GHDL's expansion of an array needs far fewer gates than a select.
        if not ghdl_selects.has_two_indices(text):
            text = self.written(standard, "--out=verilog")
        text = mended(text, self.written(standard, "--out=raw-vhdl"))
        return with_signs_extended(text, lambda: self.written(standard, "--out=raw")), doubted


def _doubts(units: list[vhdl_text.Unit]) -> Doubted:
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
    text, doubted = _Synthesis(design, scratch, words).verilog()
    (scratch / "from-ghdl.v").write_text(text, "latin-1")
    declared = re.search(rf"(?im)^module \\?({re.escape(top)}) *$", text)
    written = replace(
        design,
        files=("from-ghdl.v",),
        folder=str(scratch),
        top=declared[1] if declared else top,
        parameters=(),
    )
    return *verilog.synthesise(written, scratch, {**doubted, **_doubts(units)})[:2], generics
