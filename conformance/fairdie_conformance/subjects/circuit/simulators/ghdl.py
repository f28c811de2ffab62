"""GHDL's simulator: surveying a probed copy of a design, and running it on many stimuli."""

import re
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from pathlib import Path

from fairdie_conformance.subjects import process
from fairdie_conformance.subjects.circuit.netlist import Net, Wire
from fairdie_conformance.subjects.circuit.simulation import RESET_CLOCKS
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
    watched,
)
from fairdie_conformance.subjects.circuit.simulators.vhdl_bench import bench_text
from fairdie_conformance.subjects.circuit.simulators.vhdl_package import ZEROS, Plan, package_text
from fairdie_conformance.subjects.circuit.simulators.vhdl_probes import Prober
from fairdie_conformance.subjects.circuit.simulators.vhdl_sites import Site, Wiring
from fairdie_conformance.subjects.circuit.simulators.vhdl_source import Source
from fairdie_conformance.subjects.circuit.simulators.vhdl_types import Types

NAME, PACKAGE = "GHDL", "ghdl"

_STANDARDS = ("--std=08", "--std=93")
_PROGRAM_NAME = re.compile(r"\S*ghdl[\w-]*:(error:|info:)? ?")
_TICKS_A_NANOSECOND = 10**6


@dataclass(frozen=True)
class _Command:
    rig: Rig
    scratch: Path
    standard: str
    files: list[str]

    def run(self, plan: Plan, inputs: bytes, clocks: int) -> tuple[process.Run, str, str]:
        """Return the run, the complaint in what it printed, and the notes of the sites."""
        design, scratch = self.rig.design, self.scratch
        (scratch / "probes.vhd").write_text(package_text(plan, scratch), "latin-1")
        (scratch / "inputs").write_bytes(inputs)
        for name in ("notes", "outputs"):
            (scratch / name).write_bytes(b"")
        options = [
            self.standard,
            "-fsynopsys",
            "-frelaxed",
            "-fno-caret-diagnostics",
            "-Wno-shared",
        ]
        # Hardware does not stop at an assertion.
        running = ["--assert-level=none", "--ieee-asserts=disable"]
        running.append(f"--stop-time={2 * (clocks + 2) * plan.half_clock_ns}ns")
        words = ["ghdl", "-c", *options, f"--workdir={scratch}", *self.files]
        words += ["-r", "fairdie_root", *running]
        run = process.run(words, design.folder, b"", design.timeout, MOST_PRINTED)
        printed = run.stdout[-2000:].decode("latin-1").splitlines()
        own = [each for each in printed if re.match(r"\S*ghdl\S*:|simulation ", each)]
        said = complaint("\n".join([run.stderr, *own]), scratch)
        return run, _PROGRAM_NAME.sub("", said), (scratch / "notes").read_text("latin-1")


@dataclass(frozen=True)
class Ghdl:
    name: str
    command: _Command
    sites: list[Site]

    def _chosen(self, is_chosen: Callable[[Site, Wire], object]) -> dict[int, Wire]:
        wires = ((at, site, site.wire) for at, site in enumerate(self.sites))
        return {at: wire for at, site, wire in wires if wire and is_chosen(site, wire)}

    @cached_property
    def driven(self) -> dict[int, Wire]:
        forced = self.command.rig.forced
        return self._chosen(
            lambda site, wire: (
                site.probe.assignment and (site.probe.in_bench or forced.intersection(wire.nets))
            )
        )

    @cached_property
    def powered(self) -> dict[int, Wire]:
        unset = self.command.rig.unset
        return self._chosen(lambda site, wire: site.probe.powers_up and unset & set(wire.nets))

    @cached_property
    def shown(self) -> tuple[dict[int, Wire], list[int]]:
        numbers = {wire: at for at, wire in self._chosen(lambda site, _: site.probe.shows).items()}
        wires, places = watched(self.command.rig, {wire.name: wire for wire in numbers})
        return {numbers[wire]: wire for wire in wires}, places

    def _power_up(self, stimulus: Stimulus) -> str:
        """What is left open is 0, since other values could index an array beyond its end."""
        rig = self.command.rig
        bits: dict[Net, object] = dict.fromkeys(rig.unset - rig.settled, "L")
        bits.update(stimulus.power_up)
        return "".join(f"{bits.get(net, 'z')}" for net in laid_out(self.powered.values())) + "z"

    def _plan(self, stimuli: Sequence[Stimulus], slowly: bool) -> Plan:
        def places(wires: dict[int, Wire]) -> dict[int, int]:
            starts = accumulate((len(wire.nets) for wire in wires.values()), initial=1)
            return dict(zip(wires, starts, strict=False))

        rig, given = self.command.rig, laid_out(self.driven.values())
        nameless = (at for at, site in enumerate(self.sites) if not site.wire)
        return Plan(
            half_clock_ns=half_clock_ns(stimuli, slowly, _TICKS_A_NANOSECOND),
            widths=[len(site.wire.nets) if site.wire else 0 for site in self.sites],
            powered=places(self.powered) | dict.fromkeys(nameless, ZEROS),
            driven=places(self.driven),
            shown=places(self.shown[0]),
            resting="".join(rig.at_rest.get(net, "z") for net in given),
            clock="".join(
                f"{not rig.falling_edge:d}" if net == rig.clock else "z" for net in given
            ),
            seen=len(laid_out(self.shown[0].values())),
            power_ups=list(map(self._power_up, stimuli)),
        )

    def _check(self, notes: str) -> None:
        """Refuse a run in which a site could not take its bits."""
        for found in re.finditer(r"(?m)^(width|range) (\d+) ?(\d*)$", notes):
            site = self.sites[int(found[2])]
            assert site.wire is not None
            if found[1] == "range":
                raise CannotRunError(f"the type of {site.wire.name} lacks a value that is judged")
            if site.probe.in_bench:
                raise WidthError(site.wire, int(found[3]))
            raise CannotRunError(f"it gives {site.wire.name} {found[3]} bits")

    def run(self, stimuli: Sequence[Stimulus], slowly: bool) -> Recording:
        rig, given = self.command.rig, laid_out(self.driven.values())
        spare = b"".join(
            (b"L" if self.sites[at].probe.in_bench else b"z") * len(wire.nets)
            for at, wire in self.driven.items()
        )
        inputs = b"".join(
            b"%d\n%b" % (len(each.inputs), rig.input_lines(given, each, spare)) for each in stimuli
        )
        plan, clocks = self._plan(stimuli, slowly), sum(len(each.inputs) for each in stimuli)
        run, said, notes = self.command.run(plan, inputs, clocks)
        self._check(notes)
        seen = read_lines(self.command.scratch / "outputs", stimuli, plan.seen, self.shown[1])
        if run.problem and said and sum(len(at) for at in seen if at is not None) < RESET_CLOCKS:
            raise CannotRunError(said)
        settable = set(laid_out(self.powered.values()))
        pairs = zip(stimuli, seen, strict=True)
        fitting = [lines if each.power_up.keys() <= settable else None for each, lines in pairs]
        return Recording(fitting, said or f"it {run.problem or 'was told to finish'}")


def _probed_files(rig: Rig, wiring: Wiring, scratch: Path) -> tuple[list[str], Prober]:
    sources = [Source(path.read_bytes().decode("latin-1")) for path in rig.design.paths]
    entities = {name: entity for source in sources for name, entity in source.entities()}
    prober, top = Prober(Types(sources)), rig.netlist.top.lower()
    if top not in entities:
        raise CannotRunError(f"the declaration of {rig.netlist.top} was not understood")
    texts = {scratch / "bench.vhd": bench_text(rig, entities[top], prober, scratch)}
    for number, (source, path) in enumerate(zip(sources, rig.design.paths, strict=True)):
        (scratch / f"{number}").mkdir()
        copy = prober.copy(source, entities, wiring.probe_for, wiring.is_counted)
        texts[scratch / f"{number}" / path.name] = copy
    for path, text in texts.items():
        path.write_bytes(text.encode("latin-1"))
    for probe in prober.unknown_types:
        if wiring.needs(probe):
            raise CannotRunError(f"the testbench cannot drive the type of {probe.name}")
    return [str(path) for path in (scratch / "probes.vhd", *texts)], prober


def prepare(rig: Rig, scratch: Path) -> Ghdl:
    """Probe a copy of a design in the empty folder `scratch`, and find the probes' sites."""
    if not shutil.which("ghdl"):
        raise CannotRunError("it is not installed")
    wiring, complaints = Wiring(rig), []
    files, prober = _probed_files(rig, wiring, scratch)
    told = process.run(["ghdl", "--version"], None, b"", rig.design.timeout, MOST_PRINTED).stdout
    name = " ".join(told.decode("latin-1").split()[:2])
    for standard in _STANDARDS:
        command = _Command(rig, scratch, standard, files)
        run, said, notes = command.run(Plan(), b"", 0)
        if not run.problem:
            simulation = Ghdl(name, command, list(wiring.sites(prober.probes, notes)))
            rig.check_forced(simulation.driven.values())
            return simulation
        complaints.append(said or f"it {run.problem}")
    raise CannotRunError(complaints[0])
