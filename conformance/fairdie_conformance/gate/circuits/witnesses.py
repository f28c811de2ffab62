"""What it takes to repeat a design's witness: its timing, its stalls and its power-up."""

from collections.abc import Iterator
from dataclasses import replace

from fairdie_conformance.findings.causes import StartUp
from fairdie_conformance.findings.circuits import (
    Drained,
    OfCircuit,
    PulsedReader,
    SeededGaps,
    SourceWaits,
    SpelledByClocks,
    Stalls,
    Unreset,
)
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.streams import OnlyStartUp
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.clock_text import is_spelled_by_clocks
from fairdie_conformance.subjects.circuit.power_up import power_up_text
from fairdie_conformance.subjects.circuit.timing import Reader


def _stalled_clocks(bench: Bench, spelled: str) -> tuple[int, ...]:
    played = enumerate(bench.run_of(spelled).played, 1)
    return tuple(number for number, (clock, _) in played if not clock.ready[0])


def _timing_notes(bench: Bench, inputs: list[str]) -> Iterator[Fact]:
    timing, roles = bench.timing, bench.device.roles
    names = {role: wire.name for role, wire in roles.wires.items()}
    if any(map(is_spelled_by_clocks, inputs)):
        ready = names["out-ready"] if timing.stalls_vary else None
        yield SpelledByClocks(names["in"], names.get("in-valid"), ready)
    elif timing.gaps_vary:
        yield SeededGaps(timing.gaps)
    yield from (SourceWaits(wire.name) for wire in roles.named("in-ready"))
    if timing.reader is Reader.PULSE:
        yield PulsedReader(names["out-ready"])
    if timing.stalls_vary and inputs and (clocks := _stalled_clocks(bench, inputs[0])):
        yield Stalls(names["out-ready"], clocks)
    if bench.drain:
        yield Drained(bench.circuit.latency + bench.drain)


def with_setting(flaw: Flaw, bench: Bench) -> Flaw:
    """Add to a flaw the notes on its bench."""
    device, inputs = bench.device, [line for each in flaw.evidence for line in each.inputs]
    notes = list(_timing_notes(bench, inputs))
    if bench.power_up:
        notes.append(Unreset(power_up_text(bench)))
    notes += flaw.notes
    has_others = bench.power_up or device.gaps[1:] or len(device.circuits) > 1
    if has_others and any(isinstance(each, StartUp | OnlyStartUp) for each in flaw.notes):
        notes.append(OfCircuit.DISCARD_TRIED_ONCE)
    if bench.timing.stalls_vary and inputs and is_spelled_by_clocks(inputs[0]):
        # The proof counted the letters of both reader and source, which a user does not see.
        flaw = replace(flaw, length=len(bench.run_of(inputs[0]).played))
    return replace(flaw, notes=tuple(notes))
