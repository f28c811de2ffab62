"""Which benches of a design are judged, one after another until one is refuted."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.circuits import OfCircuit
from fairdie_conformance.findings.judgement import Check
from fairdie_conformance.findings.runs import Broken
from fairdie_conformance.gate.circuits.trials import (
    Judge,
    Trial,
    decided_by,
    idle_data_trial,
    is_about_every_length,
    trial_of,
)
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.design import Design
from fairdie_conformance.subjects.circuit.device import Device, load_device
from fairdie_conformance.subjects.circuit.draining import UnfitDrainError, longer_drains
from fairdie_conformance.subjects.circuit.idle_data import IdleDataError
from fairdie_conformance.subjects.circuit.power_up import MOST_POWER_UPS, benches
from fairdie_conformance.subjects.circuit.survey import FEW_STATES
from fairdie_conformance.subjects.circuit.timing import Reader, Timing
from fairdie_conformance.subjects.machine import STATE_LIMIT
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.seeded import Seeded

# Once no pass is left, a timing is only searched for a quick refutation.
_STATES_WHEN_LOST = 2**11


def _whole(device: Device, timing: Timing) -> Bench:
    """Return the bench of a timing, before it is split by power-up."""
    bench = Bench(device, timing)
    return replace(bench, drain=max((device.design.latency or 0) - bench.circuit.latency, 0))


def any_bench(design: Design, claim: Claim, settings: Settings) -> Bench:
    """Return the first bench that `trials` judges, for those who only want answers."""
    device = load_device(design, claim)
    whole = _whole(device, device.timings(settings.seed, every_length=False)[0])
    try:
        return next(benches(whole, FEW_STATES, settings.seed))
    except IdleDataError:
        return replace(whole, zero_when_idle=True)


def _may_want_more_time(done: list[Trial]) -> bool:
    return done[-1].judgement.verdict == "refuted" or all(each.is_silent for each in done)


class _Schedule:
    def __init__(self, device: Device, claim: Claim, settings: Settings, judge: Judge) -> None:
        self.device, self.claim, self.settings, self.judge = device, claim, settings, judge
        any_timing = device.timings(settings.seed, every_length=False)[0]
        self.every_length = is_about_every_length(Bench(device, any_timing), claim, settings)
        self.timings = device.timings(settings.seed, self.every_length)
        # Seeded gaps may bring one more timing, with a long gap.
        self.sharers = sum(1 + (each.is_seeded and each.gaps_vary) for each in self.timings)
        self.lacks_machine = self.is_undecided = False

    def _most_states(self) -> int:
        """Search in full only while that can still help to a pass."""
        claim = self.claim
        if self.is_undecided and self.every_length:
            return max(_STATES_WHEN_LOST // claim.model.alphabet**claim.model.order, 1)
        can_help = (claim.is_stated or self.every_length) and not self.lacks_machine
        return STATE_LIMIT if can_help and not self.is_undecided else FEW_STATES

    def _power_ups(self, whole: Bench) -> list[Trial]:
        """Judge each power-up, up to the first that is refuted. They share the false alarm."""
        claim, settings, done = self.claim, self.settings, []
        for found in benches(whole, self._most_states(), settings.seed):
            bench = replace(found, obstacle=OfCircuit.NOT_EXPLORED) if self.is_undecided else found
            sharers = self.sharers * (MOST_POWER_UPS if bench.power_up else 1)
            share = replace(settings, false_alarm=settings.false_alarm / sharers)
            done.append(trial_of(bench, claim, share, self.judge, self.is_undecided))
            if done[-1].judgement.verdict == "refuted":
                break
            self.lacks_machine |= bench.machine is None
            self.is_undecided |= not (done[-1].judgement.passed or done[-1].is_silent)
        return done

    def _drains(self, bench: Bench) -> list[int]:
        if self.device.design.latency is not None:
            return []
        return longer_drains(bench, Seeded(self.settings.seed, "drains"))

    def _with_enough_time(self, whole: Bench) -> list[Trial]:
        """Judge a timing, and wait longer for its output if it fails without."""
        if not self.every_length and whole.timing.reader in (Reader.PULSE, Reader.RANDOM):
            # Such a reader is always late, so at a named length the last word would go unjudged.
            for drain in reversed(self._drains(replace(whole, zero_when_idle=True))):
                with suppress(UnfitDrainError):
                    return self._power_ups(replace(whole, drain=drain))
        done = self._power_ups(whole)
        for drain in self._drains(done[-1].bench) if _may_want_more_time(done) else []:
            with suppress(UnfitDrainError):
                done = self._power_ups(replace(whole, drain=drain))
            if not _may_want_more_time(done):
                break
        return done

    def of_timing(self, timing: Timing) -> list[Trial]:
        whole, first = _whole(self.device, timing), self.timings[0]
        # With no pass left, further readers are tried only in the last timing, which varies most.
        is_spared = timing.reader != first.reader and timing != self.timings[-1]
        if self.is_undecided and self.every_length and is_spared:
            check = Check("answers", "undecided", OfCircuit.NOT_EXPLORED)
            return [decided_by(check, self.claim, whole, self.settings)]
        try:
            return self._with_enough_time(whole)
        except IdleDataError as error:
            return [idle_data_trial(error, self.claim, self.settings)]
        except UndecidedError as error:
            check = Check("answers", "undecided", Broken(str(error)))
            return [decided_by(check, self.claim, whole, self.settings)]


def trials(device: Device, claim: Claim, settings: Settings, judge: Judge) -> Iterator[Trial]:
    """Yield the trial of each timing and power-up."""
    schedule = _Schedule(device, claim, settings, judge)
    timings = list(schedule.timings)
    for timing in timings:  # The list grows where a seeded pattern misses a time-out.
        done = schedule.of_timing(timing)
        yield from done
        if gap := max(each.bench.telling_gap or 0 for each in done):
            long = replace(timing, gaps=(gap,))
            timings += [long] * (long not in timings)
