"""Which names of a VHDL design get probes, and which wire of the netlist each site is."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from fairdie_conformance.subjects.circuit.netlist import Wire
from fairdie_conformance.subjects.circuit.simulators.rig import Rig
from fairdie_conformance.subjects.circuit.simulators.vhdl_probes import Probe
from fairdie_conformance.subjects.circuit.simulators.vhdl_source import Declaration

_BENCH_PATH = re.compile(r":fairdie_root:fairdie_bench:fairdie_runs\(0\):(?:fairdie_dut:)?")


@dataclass(frozen=True)
class Site:
    probe: Probe
    wire: Wire | None
    """None where the synthesis kept no name for it, as for a memory or most variables."""


def _joined(name: str) -> str:
    """GHDL joins the labels of blocks with _, and Yosys those of instances with a dot."""
    return name.lower().replace(".", "_")


@dataclass(frozen=True)
class Wiring:
    rig: Rig

    @cached_property
    def _by_ending(self) -> dict[str, list[Wire]]:
        """The wires that a declared name could be, in some instance."""
        found: defaultdict[str, list[Wire]] = defaultdict(list)
        for wire in self.rig.netlist.wires:
            parts = _joined(wire.name).split("_")
            for start in range(len(parts)):
                found["_".join(parts[start:])].append(wire)
        return found

    @cached_property
    def _inner_outputs(self) -> list[Wire]:
        names = {port.name for port in self.rig.netlist.ports("output")}
        return [wire for wire in self.rig.observed if wire.name.partition("[")[0] not in names]

    def probe_for(self, declaration: Declaration, name: str) -> Probe | None:
        """Probe as little as will do. A flip-flop that the reset settles may as well start as U."""
        rig, wires = self.rig, self._by_ending.get(name, [])
        nets = {net for wire in wires for net in wire.nets}
        is_stored = declaration.kind in ("signal", "variable") and not declaration.initial
        is_unsettled = not wires or bool(nets & (rig.unset - rig.settled))
        powers_up = is_stored and (is_unsettled or declaration.kind == "variable")
        if declaration.kind == "output" and not declaration.initial:
            powers_up = bool(nets & rig.chosen)
        is_forced = declaration.kind in ("signal", "output") and bool(nets & rig.forced)
        is_watched = any(nets.intersection(wire.nets) for wire in self._inner_outputs)
        shows = declaration.kind != "variable" and is_watched
        probe = Probe(name, powers_up, "<= force" if is_forced else "", shows)
        return probe if powers_up or is_forced or shows else None

    def needs(self, probe: Probe) -> bool:
        """Tell whether a probe may be one that carries inputs to the judged logic."""
        nets = {net for wire in self._by_ending.get(probe.name, []) for net in wire.nets}
        inputs = {*self.rig.driven, self.rig.clock} if probe.in_bench else self.rig.cut
        return bool(probe.assignment and nets & inputs)

    def is_counted(self, label: str) -> bool:
        """Tell whether a wire is named after one of a generate's rounds."""
        pattern = re.compile(rf"(^|_){label}_n\d+_")
        return any(pattern.search(_joined(wire.name)) for wire in self.rig.netlist.wires)

    def _wire(self, probe: Probe, path: str, firsts: Mapping[str, list[int]]) -> Wire | None:
        def counted(found: re.Match[str]) -> str:
            """GHDL's synthesis numbers the rounds from 1, whatever their indices."""
            first = firsts.get(found[1], [0])
            return (
                f"{found[1]}_n{abs(int(found[2]) - first[0]) + 1}" if len(set(first)) == 1 else "?"
            )

        labels = re.sub(r"(\w+)\((-?\d+)\)", counted, _BENCH_PATH.sub("", path)).split(":")[:-1]
        name = "_".join([*labels, probe.name])
        alike = [wire for wire in self._by_ending.get(name, []) if _joined(wire.name) == name]
        return max(alike, key=lambda wire: wire.name.count("."), default=None)

    def sites(self, probes: Sequence[Probe], notes: str) -> Iterator[Site]:
        """Read what the sites of a survey told of themselves."""
        firsts: defaultdict[str, list[int]] = defaultdict(list)
        for label, index in re.findall(r"(?m)^first (\w+) (-?\d+)$", notes):
            firsts[label].append(int(index))
        for number, path in re.findall(r"(?m)^site (\d+) (.*)$", notes):
            probe = probes[int(number)]
            yield Site(probe, self._wire(probe, path, firsts))
