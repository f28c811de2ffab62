"""Very long constant and periodic inputs, for counters that wrap or give up.

Such an input's class has one member or a few, so any fault in it is certain at any length.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

import numpy as np

from fairdie import type_of
from fairdie.model import Symbols
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.claims import limits
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.source import initial_states
from fairdie_conformance.findings.answers import OfAnswers
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.scopes import Way
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.method import Coverage, Method, Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.subjects.tables import Rows, symbol_type

LENGTHS = (2**12, limits.CHECKED_LENGTH)
_LONGEST_PERIOD = 4  # Takes in repeated pairs, and pairs of pairs.


class LongRuns(Method[Coverage]):
    way = Way.LONG_RUNS
    role = "guard"
    basis = "proved"
    caption = "length {}, constant and periodic inputs"
    levels = ("bounded", "uniform")


def _can_be_certain(symbols: Symbols, claim: Claim) -> bool:
    """Tell whether output on an input refutes a narrowed claim, since some source gives only that.

    Exact uniformity on a free row carries over to the row's limits; a threshold does not.
    """
    model, rows = claim.model, claim.sources.rows
    for state in initial_states(model):
        steps = set()
        for symbol in symbols:
            steps.add((state, symbol))
            state = (state * model.alphabet + symbol) % len(rows)
        if len(dict(steps)) == len(steps) and all(
            rows[at].is_free if claim.is_exact else rows[at].high[symbol] == 1
            for at, symbol in steps
        ):
            return any(each.flaw < 1 for each in claim.thresholds) or claim.is_exact
    return False


def _patterns(claim: Claim) -> list[Symbols]:
    """Return short patterns that, repeated any number of times, must give no output."""
    model = claim.model
    ends = (0, model.alphabet - 1)
    found: dict[Symbols, Symbols] = {}
    for period in range(1, _LONGEST_PERIOD + 1):
        for pattern in product(ends, repeat=period):
            # Past the first states, more repeats only go round the same cycle again.
            long = (pattern * 256)[:256]
            if all(fast.class_size(type_of(long[:n], model)) == 1 for n in range(245, 257)):
                found.setdefault(long, pattern)
    if claim.narrowed:
        return [each for long, each in found.items() if _can_be_certain(long, claim)]
    return list(found.values())


def _repeated(patterns: Sequence[Symbols], length: int, alphabet: int) -> Rows:
    return np.array([np.resize(np.array(each, symbol_type(alphabet)), length) for each in patterns])


def _judge(examiner: Examiner, length: int) -> Coverage:
    model = examiner.claim.model
    if not (patterns := _patterns(examiner.claim)):
        return Coverage(length=0)

    def flaw_at(length: int, label: str) -> Flaw | None:
        rows = _repeated(patterns, length, model.alphabet)
        answers = examiner.ask_rows(label, rows)
        for at in np.flatnonzero(examiner.draws(answers).ranges > 1).tolist():
            if fast.class_size(type_class := type_of(rows[at].tolist(), model)) == 1:
                fact = OfAnswers.OUTPUT_FROM_A_CLASS_OF_ONE
                evidence = [examiner.shown(answers[at], rows[[at]])]
                return Flaw("overfull", fact, length, evidence, type_class, 1)
        return None

    if flaw := flaw_at(length, ""):
        examiner.refute(flaw)
        if examiner.settings.adaptive:
            lengths = range(1, length + 1)
            least = bisect_left(lengths[:-1], True, key=lambda n: bool(flaw_at(n, f"{n}-")))
            examiner.flaws[examiner.claim.levels[0]] = flaw_at(lengths[least], "least") or flaw
    return Coverage(length=length, inputs=len(patterns))


def units(record: Record) -> Iterator[Unit]:
    """Yield the long runs, unless the claim names its lengths or depth."""
    claim, settings = record.claim, record.settings
    if claim.named_lengths:
        return
    for length in LENGTHS if settings.adaptive else filter(None, [settings.longest_run]):
        work = partial(_judge, length=length)
        yield Unit(LongRuns(), length, f"n{length}-runs", work, optional=settings.adaptive)
