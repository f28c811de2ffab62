"""Testing the counts of many classes together, which shows a bias too slight for any one."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.samples import Counted, Event
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled.counts import Counts, most_surprising, pooled, visible_bias
from fairdie_conformance.gate.sampled.samples import Round, Sampled, Samples
from fairdie_conformance.reports.report import Sensitivity


def _sensitivity(counts: list[Counts], threshold: float) -> Sensitivity | None:
    trials = {each.event: float(each.trials[0]) for each in counts}
    if not trials[Event(Counted.ANY_BIT)]:
        return None
    biases = (
        visible_bias(trials[Event(at)], threshold) for at in (Counted.BIT_AT, Counted.ANY_BIT)
    )
    # Raised a little, so that rounding to two digits never claims too much.
    return Sensitivity(*(float(f"{each * 1.05:.2g}") for each in biases))


def judge_pools(examiner: Examiner, pools: dict[tuple[int, ...], list[Counts]]) -> Sampled:
    """Test pools by their lengths. The last is that of all lengths."""
    false_alarm = examiner.false_alarm / len(pools)
    for lengths, counts in pools.items():
        extreme = most_surprising(counts)
        if excess := extreme.exceeds(false_alarm):
            fact = replace(excess, pooled_lengths=lengths)
            examiner.refute(Flaw("skewed", fact, lengths[-1], statistical=True))
    return Sampled(
        length=lengths[-1], sensitivity=_sensitivity(counts, extreme.threshold(false_alarm))
    )


def _units(record: Record, round: Round) -> Iterator[Unit]:
    """Yield the unit that tests a round's counts, at each length and at all. It asks nothing.

    Rounds are not pooled together: the bound needs the number of draws fixed before they are seen.
    """
    parts = [each for each in record.finished(Samples()) if each.counts and each.round == round]
    lengths = tuple(dict.fromkeys(each.length for each in parts))
    pools = {
        chosen: pooled(counts for part in parts if part.length in chosen for counts in part.counts)
        for chosen in (*((each,) for each in lengths), lengths)
    }
    if lengths:
        yield Unit(Samples(), lengths[-1], f"pooled {round}", partial(judge_pools, pools=pools))


def first_rounds(record: Record) -> Iterator[Unit]:
    yield from _units(record, "survey")
    yield from _units(record, "bulk")


def second_look(record: Record) -> Iterator[Unit]:
    return _units(record, "second look")
