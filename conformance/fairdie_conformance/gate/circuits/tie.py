"""Tying a verdict on the gates to the source, which a simulator must run to the same outputs."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.findings.circuits import Setting
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.judgement import Check, Judgement, left_out
from fairdie_conformance.findings.tie import (
    Agreed,
    Differs,
    EndedEarly,
    NotSimulated,
    OfTie,
    PowerUpsNotSimulated,
    WidthsDiffer,
)
from fairdie_conformance.gate.circuits.tie_inputs import Runs, runs_of
from fairdie_conformance.gate.circuits.trials import Trial
from fairdie_conformance.reports.vcd import Waveform
from fairdie_conformance.subjects.circuit.netlist import Netlist
from fairdie_conformance.subjects.circuit.power_up import power_up_text
from fairdie_conformance.subjects.circuit.reading import pragmas
from fairdie_conformance.subjects.circuit.simulators import ghdl, icarus
from fairdie_conformance.subjects.circuit.simulators.comparison import (
    Comparison,
    Difference,
    rig_for,
)
from fairdie_conformance.subjects.circuit.simulators.gate_traces import traces_of
from fairdie_conformance.subjects.circuit.simulators.recording import Simulation
from fairdie_conformance.subjects.circuit.simulators.rig import CannotRunError, Rig, WidthError

_CHECK = "simulator"

_Plan = list[tuple[Runs, list[Comparison]]]


@dataclass(frozen=True)
class Tie:
    """How the comparison came out. With no check, nothing could be compared."""

    check: Check | None = None
    assumption: Fact | None = None
    waveform: Waveform | None = None

    @property
    def is_broken(self) -> bool:
        return self.check is not None and self.check.status != "holds"

    def applied_to(self, judgement: Judgement) -> Judgement:
        checks = (self.check,) if self.check else ()
        if self.is_broken:
            rest = left_out("the rest", OfTie.ONLY_THE_GATES)
            return replace(judgement, checks=(*checks, rest), level=None, grounds=None, scopes=())
        place = 1 + max(at for at, each in enumerate(judgement.checks) if each.required)
        return replace(
            judgement,
            checks=(*judgement.checks[:place], *checks, *judgement.checks[place:]),
            assumptions=(*judgement.assumptions, *filter(None, [self.assumption])),
        )


def _broken(fact: Fact, setting: Setting | None = None, waveform: Waveform | None = None) -> Tie:
    return Tie(Check(_CHECK, "undecided", fact, setting=setting), waveform=waveform)


def _agreement(name: str, compared: Sequence[Runs], done: Sequence[Comparison]) -> Check:
    fact = Agreed(
        simulator=name,
        clocks=sum(each.counted_clocks for each in done),
        runs=len(done),
        words=sum(each.words for each in done),
        taken=sum(each.taken for each in compared),
        transitions=sum(each.transitions for each in compared),
        machineless=not all(each.transitions for each in compared),
        witness=any(each.witnesses for each in compared),
    )
    return Check(_CHECK, "holds", fact, basis="sampled")


def _differing(name: str, run: Comparison, found: Difference, seen: Array, is_witness: bool) -> Tie:
    fact = Differs(
        simulator=name,
        wire=found.wire.name,
        clock=found.clock + 1,
        reset_clocks=run.trace.reset_clocks,
        simulated=found.simulated,
        gates=found.gates,
        on_witness=is_witness,
        unsynthesised=tuple(pragmas.left_out(run.rig.design)),
        waveform=run.rig.design.vcd,
    )
    setting = Setting(run.bench.timing_name, power_up_text(run.bench))
    return _broken(fact, setting, run.waveform(seen, found))


def _compared(simulation: Simulation, plan: _Plan, slowly: bool) -> Tie:
    every, name = [each for _, comparisons in plan for each in comparisons], simulation.name
    recording = simulation.run([each.stimulus for each in every], slowly)
    seen = dict(zip(every, recording.seen, strict=True))
    unfit = [runs for runs, comparisons in plan if any(seen[each] is None for each in comparisons)]
    fit = [(runs, comparisons) for runs, comparisons in plan if runs not in unfit]
    lines = {each: found for each, found in seen.items() if found is not None}
    for runs, comparisons in fit:
        for number, each in enumerate(comparisons):
            if found := each.first_difference(lines[each]):
                return _differing(name, each, found, lines[each], number < runs.witnesses)
    clocks, planned = sum(map(len, lines.values())), sum(len(at.stimulus.inputs) for at in lines)
    if clocks < planned:
        return _broken(EndedEarly(name, clocks, planned, recording.last_words))
    done = [each for _, comparisons in fit for each in comparisons]
    if unfit and not all(runs.bench.power_up for runs in unfit):
        raise CannotRunError("it cannot force a part of a vector with several dimensions")
    first = power_up_text(unfit[0].bench) if unfit else ""
    skipped = PowerUpsNotSimulated(name, first, len(unfit)) if unfit else None
    if not done:
        return Tie(assumption=skipped)
    if not any(each.words for each in done):
        raise CannotRunError("none of the runs had an output word to compare")
    return Tie(_agreement(name, [runs for runs, _ in fit], done), skipped)


def _planned(rig: Rig, every: Iterable[Runs]) -> _Plan:
    return [
        (runs, [Comparison(rig, runs.bench, at) for at in traces_of(runs.bench, runs.scripts)])
        for runs in every
    ]


def _simulated(rig: Rig, simulation: Simulation, trials: Sequence[Trial], seed: int) -> Tie:
    plan = _planned(rig, runs_of(trials, seed))
    if not any(each.words for _, comparisons in plan for each in comparisons):
        plan = _planned(rig, runs_of(trials, seed, patiently=True))
    quick = _compared(simulation, plan, slowly=False)
    if not quick.waveform:
        return quick
    # The difference may come of a delay that is longer than the clock.
    with suppress(CannotRunError):
        slow = _compared(simulation, plan, slowly=True)
        if slow.waveform or (slow.check and not slow.is_broken):
            return slow
    return quick


def tie_of(netlist: Netlist, trials: Sequence[Trial], seed: int) -> Tie:
    """Compare source and gates under the timing and power-up of each trial that was decided."""
    decided = [each for each in trials if each.judgement.verdict != "undecided" or each.is_silent]
    rig = rig_for(netlist, [each.bench for each in decided])
    simulator = ghdl if rig.design.is_vhdl else icarus
    try:
        with TemporaryDirectory(prefix="fairdie-") as folder:
            return _simulated(rig, simulator.prepare(rig, Path(folder)), decided, seed)
    except WidthError as error:
        port = error.port
        return _broken(WidthsDiffer(simulator.NAME, port.name, error.width, len(port.nets)))
    except CannotRunError as error:
        return Tie(assumption=NotSimulated(simulator.NAME, simulator.PACKAGE, str(error)))
