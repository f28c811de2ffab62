"""Reading Verilog and SystemVerilog: with slang, or failing that with Yosys's own reader."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from fairdie_conformance.subjects.circuit.design import Design, check_identifier
from fairdie_conformance.subjects.circuit.parameters import Parameter, Word
from fairdie_conformance.subjects.circuit.reading import yosys
from fairdie_conformance.subjects.circuit.reading.doubts import (
    NO_DOUBTS,
    Doubted,
    doubted_wires,
    in_modules,
)
from fairdie_conformance.subjects.circuit.reading.overrides import as_used, settled_word
from fairdie_conformance.subjects.circuit.reading.syntax import Syntax, syntax_in
from fairdie_conformance.subjects.circuit.reading.verilog_text import Copies, unused_modules
from fairdie_conformance.subjects.circuit.reading.wiring import (
    Module,
    cast_doubt,
    forget_initial_values,
    join_wires,
    name_words,
)
from fairdie_conformance.support.errors import InputError, unknown_name
from fairdie_conformance.support.text import shortened

# As a memory, an array would lose the sign and the high bits of its index. slang's named warnings
# are of style, or of what shows as an x or a second driver. The limit is past any debiaser's loop.
_SLANG = (
    *("read_slang", "--single-unit", "--compat", "vcs", "-Wnone", "--error-limit", "0"),
    *("--no-proc", "--no-implicit-memories", "--ignore-timing", "--ignore-assertions"),
    *("--empty-blackboxes", "--udp-handling", "blackboxes", "--unroll-limit", "1000000"),
)
_UNKNOWN_MODULE = re.compile(r"unknown module '(\w+)'")
_PREPROCESSED = re.compile(r"-- Verilog code after preprocessor --\n(.*?)-- END OF DUMP --", re.S)
_WRAPPER = "fairdie$top"


@dataclass
class _Reading:
    design: Design
    copies: Copies
    sources: list[str]
    """The words that give any reader the files, the folders to search and the macros."""
    stand_ins: list[str] = field(default_factory=list)

    def run(self, *commands: yosys.Command) -> yosys.Outcome:
        return yosys.run(self.design, self.copies.scratch, commands)

    def written(self, name: str, text: str) -> str:
        (self.copies.scratch / name).write_text(text)
        return str(self.copies.scratch / name)

    @property
    def dialects(self) -> list[bool]:
        """Whether to read SystemVerilog, whose keywords Verilog may use as names, on each try."""
        is_extended = any(name.lower().endswith((".sv", ".svh")) for name in self.design.files)
        return [True] if is_extended else [False, True]

    def with_slang(self, words: list[str], *then: yosys.Command) -> list[yosys.Outcome]:
        """Return the outcome of each try. Only the last can have gone well."""
        outcomes = []
        for is_extended in self.dialects:
            read = [*_SLANG, "--std", "1800-2023" if is_extended else "1364-2005", *words]
            while True:
                extra = self.written(
                    "stand-ins.v", "".join(map(self.copies.stand_in, self.stand_ins))
                )
                outcome = self.run([*read, *self.sources, extra], *then)
                if not (unknown := set(_UNKNOWN_MODULE.findall(outcome.log)) - {*self.stand_ins}):
                    break
                self.stand_ins += sorted(unknown)
            outcomes.append(outcome)
            if not outcome.error:
                break
        return outcomes

    def with_yosys(self, words: list[str], *then: yosys.Command) -> yosys.Outcome:
        # Other synthesisers do not define this macro.
        first = self.written("first.v", "`undef YOSYS\n")
        for is_extended in self.dialects:
            options = [word for word in (*words, *self.sources) if word.startswith("-")]
            files = [word for word in (first, *self.sources, *words) if word not in options]
            outcome = self.run(["read_verilog", *["-sv"] * is_extended, *options, *files], *then)
            if not outcome.error:
                break
        return outcome

    def said(self, outcome: yosys.Outcome) -> str:
        return shortened(self.copies.as_named(outcome.error or ""), 400)


def _prepared(design: Design, scratch: Path) -> _Reading:
    # Messages give paths from the current folder, and this name shows in them even so.
    scratch /= "fairdie-copies"
    scratch.mkdir()
    copies, folder = Copies(design, scratch), Path(design.folder)
    files = list(dict.fromkeys(map(copies.of, design.files, design.paths)))
    options = [f"-D{name}={copies.redirected(text, folder)}" for name, text in design.defines]
    for number, path in enumerate(design.include_paths):
        (scratch / f"folder{number}").symlink_to(path)
        options.append(f"-I{scratch}/folder{number}")
    return _Reading(design, copies, [*options, *files])


def _top(reading: _Reading) -> str:
    """Return the module that was named, or else the one with ports that no other such one uses."""
    declared = reading.copies.modules()
    if top := reading.design.top:
        if declared and top not in declared:
            raise unknown_name("top module", top, declared)
        return top
    # A module, or an instance of one, may be there only under `ifdef.
    expanded = _PREPROCESSED.findall(reading.with_yosys(["-ppdump", "-defer"]).log)
    tops = unused_modules(
        "\n".join(expanded if len(expanded) > len(reading.design.files) else reading.copies.texts)
    )
    if not tops:
        raise InputError("found no module with ports; --rtl takes the design, not a testbench")
    if len(tops) > 1:
        raise InputError(f"the top module could be {' or '.join(tops)}; name it with --top")
    return check_identifier("the top module's name", tops[0])


def _syntax(outcomes: list[yosys.Outcome], top: str) -> Syntax | None:
    """Take the tree of the dialect with the fewest errors."""
    return syntax_in(min(outcomes, key=lambda each: each.log.count("ERROR")).log, top)


def _settled(reading: _Reading, top: str) -> list[Parameter]:
    given, declared = reading.design.parameters, {}
    if any(isinstance(each.value, Word) for each in given):
        tries = reading.with_slang(["--top", top, "--dump-ast", "--ast-compilation-only"])
        declared = syntax.parameters() if (syntax := _syntax(tries, top)) else {}
        for each in given if declared else ():
            as_used(replace(each, value=0), top, declared)
    return [settled_word(each, declared.get(each.name)) for each in given]


def _without_slang(reading: _Reading, top: str, parameters: list[Parameter]) -> yosys.Outcome:
    """Yosys's -chparam drops the sign of a value, so an instance sets the parameters."""
    values = ", ".join(f".{each.name}({each.verilog})" for each in parameters)
    instance = f"{top} {f'#({values})' if values else ''} top ();"
    wrapper = reading.written("wrapper.v", f"module {_WRAPPER}; {instance} endmodule\n")
    unwrap = (f"hierarchy -top {_WRAPPER}", f"delete {_WRAPPER}", "hierarchy -auto-top")
    commands = [*map(str.split, unwrap), ["rename", "-top", top]]
    return reading.with_yosys(
        ["-defer", wrapper], *commands, *yosys.to_gates(reading.copies.scratch)
    )


def synthesise(
    design: Design, scratch: Path, doubted: Doubted = NO_DOUBTS
) -> tuple[str, Module, list[Parameter]]:
    """Return the top's name, its gates, and the parameters as used, working in `scratch`."""
    reading = _prepared(design, scratch)
    top = _top(reading)
    parameters = _settled(reading, top)
    values = [word for each in parameters for word in ("-G", f"{each.name}={each.verilog}")]
    tries = reading.with_slang(["--top", top, "--dump-ast", *values], *yosys.to_gates(scratch))
    syntax, outcome, slang_said = _syntax(tries, top), tries[-1], None
    if syntax:
        parameters = [as_used(each, top, syntax.parameters()) for each in parameters]
    if outcome.error:
        slang_said = reading.said(min(tries, key=lambda each: each.log.count("ERROR")))
        if any(isinstance(each.value, float) for each in parameters):
            raise InputError(
                f"a real parameter needs slang, which cannot read {design}: {slang_said}"
            )
        outcome = _without_slang(reading, top, parameters)
    if outcome.error:
        raise InputError(f"Yosys cannot read {design}: {slang_said}")
    module = outcome.modules[top]
    for cell in module["cells"].values():
        if cell["type"] in reading.stand_ins:
            cell.pop("port_directions", None)
    reasons = doubted_wires(module, outcome.log, reading.copies, syntax, slang_said)
    cast_doubt(module, reasons | in_modules(module, reading.copies, doubted))
    join_wires(module)
    if syntax and not slang_said:
        forget_initial_values(module, syntax.zero_by_default())
        name_words(module, syntax.arrays())
    return top, module, parameters
