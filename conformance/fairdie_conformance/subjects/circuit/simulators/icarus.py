"""Icarus Verilog: compiling a design with its bench once, and running it on many stimuli."""

import re
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.subjects import process
from fairdie_conformance.subjects.circuit.netlist import Wire
from fairdie_conformance.subjects.circuit.simulators.icarus_bench import (
    VerilogBench,
    bare_bench,
    folders_of,
)
from fairdie_conformance.subjects.circuit.simulators.icarus_names import Symbol, symbols_of
from fairdie_conformance.subjects.circuit.simulators.recording import (
    MOST_PRINTED,
    Recording,
    complaint,
    half_clock_ns,
    read_lines,
)
from fairdie_conformance.subjects.circuit.simulators.rig import (
    CannotRunError,
    Rig,
    Stimulus,
    WidthError,
    laid_out,
)
from fairdie_conformance.support.seeded import Seeded

NAME, PACKAGE = "Icarus Verilog", "iverilog"

# -i passes over modules without source, whose outputs then float. By default Icarus would widen
# unsized expressions, which the standard does not.
_OPTIONS = ("-i", "-gstrict-expr-width", "-gno-assertions", "-grelative-include")
_ROOTS = ("-sfairdie_ahead", "-sfairdie_bench")
# Hardware does not stop when it is told to, so these calls only print.
_STOPPING = re.compile(r'(?m)^( +%vpi_call\S* \d+ \d+) "\$(?:finish|stop|fatal)"')
_NO_MEMORY_FILE = re.compile(r"(?m)^ERROR: .*\$readmem[bh]: Unable to open .*")


def _linked_sources(rig: Rig, scratch: Path) -> list[str]:
    """Return the words that name the source, under plain names in `scratch`."""
    design, words = rig.design, []
    folders = folders_of(design)
    for number, folder in enumerate(folders):
        (scratch / f"{number}").symlink_to(folder)
        words.append(f"-I{number}")
    # Synthesis defines this macro, and the code that it selects is the code that ships.
    words += [f"-D{name}={text}" for name, text in (("SYNTHESIS", "1"), *design.defines)]
    words.append("bench.v")
    for number, path in enumerate(design.paths):
        if re.fullmatch(r"[\w.-]+", path.name, re.ASCII):
            words.append(f"{folders.index(path.parent)}/{path.name}")
        else:
            (scratch / f"source{number}.v").symlink_to(path)
            words.append(f"source{number}.v")
    return words


@dataclass(frozen=True)
class _Compiler:
    rig: Rig
    scratch: Path
    words: list[str]

    def compiled(self, bench: str) -> tuple[str | None, str]:
        """Return the program, if there is one, and what the compiler said."""
        (self.scratch / "bench.v").write_text(bench)
        words = ["iverilog", *_OPTIONS, *_ROOTS, "-o", "program", *self.words]
        run = process.run(words, str(self.scratch), b"", self.rig.design.timeout, MOST_PRINTED)
        if run.problem:
            return None, run.stderr or f"it {run.problem}"
        return (self.scratch / "program").read_text("latin-1"), run.stderr


def _elaborated(rig: Rig, scratch: Path) -> tuple[_Compiler, str]:
    """Find the language that the design is in. Verilog may use SystemVerilog's words as names."""
    sources = _linked_sources(rig, scratch)
    is_extended = any(name.lower().endswith((".sv", ".svh")) for name in rig.design.files)
    for generation in ("-g2012",) if is_extended else ("-g2005", "-g2012"):
        compiler = _Compiler(rig, scratch, [generation, *sources])
        program, said = compiler.compiled(bare_bench(rig))
        if program:
            return compiler, program
    raise CannotRunError(complaint(said, scratch))


def _fitting(rig: Rig, symbols: dict[Wire, Symbol]) -> Iterator[tuple[Wire, Symbol]]:
    """Yield the wires that are as wide as the synthesis says. A port has to be."""
    ports = rig.netlist.ports("input", "output")
    for wire, symbol in symbols.items():
        if symbol.indices is None or len(symbol.indices) == len(wire.nets):
            yield wire, symbol
        elif wire in ports or wire in rig.observed:
            raise WidthError(wire, len(symbol.indices))


def _built(compiler: _Compiler, symbols: dict[Wire, Symbol]) -> tuple[VerilogBench, str]:
    """Compile the bench, leaving out the names that Icarus turns out not to let it use."""
    while True:
        bench = VerilogBench(compiler.rig, symbols)
        text = bench.text()
        program, said = compiler.compiled(text)
        if program:
            compiler.rig.check_forced(bench.forced)
            return bench, program
        numbers = re.findall(r"(?m)^bench\.v:(\d+): (?!.*evaluated once|warning)", said)
        refused = "\n".join(text.splitlines()[int(number) - 1] for number in numbers)
        dropped = [wire for wire, symbol in symbols.items() if symbol.reference in refused]
        if not dropped or any(compiler.rig.cut.intersection(wire.nets) for wire in dropped):
            raise CannotRunError(
                complaint(re.sub(".*evaluated once.*", "", said), compiler.scratch)
            )
        symbols = {wire: symbol for wire, symbol in symbols.items() if wire not in dropped}


@dataclass(frozen=True)
class Icarus:
    name: str
    bench: VerilogBench
    scratch: Path
    ticks_a_nanosecond: int

    def _input_file(self, stimuli: Sequence[Stimulus]) -> Iterator[bytes]:
        """Flip-flops and inputs that are left open get seeded bits, where x would spread."""
        bench, random = self.bench, Seeded("left open")
        nets = dict.fromkeys([*bench.powered, *bench.given])
        for stimulus in stimuli:
            seeded = zip(nets, random.take(len(nets)), strict=True)
            bits = {net: byte & 1 for net, byte in seeded} | dict(stimulus.power_up)
            power, spare = (
                bytes(ord("0") + bits[net] for net in line) for line in (bench.powered, bench.given)
            )
            fits = stimulus.power_up.keys() <= set(bench.powered)
            yield b"%d %d %b\n" % (len(stimulus.inputs), fits, power)
            yield bench.rig.input_lines(bench.given, stimulus, spare)

    def run(self, stimuli: Sequence[Stimulus], slowly: bool) -> Recording:
        if self.bench.can_restart:
            return self._simulated(stimuli, slowly)
        seen: list[Array | None] = []
        for stimulus in stimuli:
            recording = self._simulated([stimulus], slowly)
            (lines,) = recording.seen
            seen.append(lines)
            if lines is not None and len(lines) < len(stimulus.inputs):
                seen += [lines[:0]] * (len(stimuli) - len(seen))
                break
        return Recording(seen, recording.last_words)

    def _simulated(self, stimuli: Sequence[Stimulus], slowly: bool) -> Recording:
        half = b"%d\n" % half_clock_ns(stimuli, slowly, self.ticks_a_nanosecond)
        (self.scratch / "inputs").write_bytes(b"".join([half, *self._input_file(stimuli)]))
        (self.scratch / "outputs").unlink(missing_ok=True)
        words, timeout = ["vvp", "-n", "program", "-none"], self.bench.rig.design.timeout
        run = process.run(words, str(self.scratch), b"", timeout, MOST_PRINTED)
        if missing := _NO_MEMORY_FILE.search(run.stdout.decode("latin-1")):
            raise CannotRunError(complaint(missing[0], self.scratch))
        shown, places = self.bench.watched
        seen = read_lines(self.scratch / "outputs", stimuli, len(laid_out(shown)), places)
        said = complaint(run.stderr, self.scratch)
        if run.problem and said and not (self.scratch / "outputs").exists():
            raise CannotRunError(said)
        return Recording(seen, said or f"it {run.problem or 'was told to finish'}")


def prepare(rig: Rig, scratch: Path) -> Icarus:
    """Compile a design in the empty folder `scratch`."""
    if not (shutil.which("iverilog") and shutil.which("vvp")):
        raise CannotRunError("it is not installed")
    compiler, program = _elaborated(rig, scratch)
    bench, program = _built(compiler, dict(_fitting(rig, symbols_of(program, rig.netlist))))
    (scratch / "program").write_text(_STOPPING.sub(r'\1 "$display"', program), "latin-1")
    version = re.search(r':ivl_version "([\d.]+)', program)
    precision = re.search(r":vpi_time_precision - (\d+);", program)
    if not version or not precision:
        raise CannotRunError("this version writes its programs in an unknown form")
    return Icarus(f"{NAME} {version[1]}", bench, scratch, 10 ** (int(precision[1]) - 9))
