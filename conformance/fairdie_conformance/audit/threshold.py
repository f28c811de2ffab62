"""A threshold on a conditioner: over which sources it is certified, and what the capture shows."""

from collections import Counter
from dataclasses import replace
from math import log, log2

import numpy as np

from fairdie_conformance.arithmetic.tails import surprise
from fairdie_conformance.audit.checks import FALSE_ALARM, Check, judged
from fairdie_conformance.audit.fit.chain import Chain
from fairdie_conformance.audit.fit.evidence import Evidence, strongest
from fairdie_conformance.audit.output import frequency
from fairdie_conformance.captures.conditioning import Piece
from fairdie_conformance.captures.output import digit_base, digits_of
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.source import PARAMETERS, parse_sources
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.claims.thresholds import Threshold
from fairdie_conformance.reports.bounds import Bounds
from fairdie_conformance.reports.capture import FittedModel, Frequency
from fairdie_conformance.reports.report import Finding
from fairdie_conformance.subjects.lines import Answer, spell_answer
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.text import counted, shortened


def over_the_intervals(claim: Claim, model: FittedModel) -> Claim:
    """Return the claim about all the sources that the capture does not rule out."""
    if model.intervals is None:
        raise UndecidedError(
            f"a bound is certified for at most {PARAMETERS} free probabilities, and this model has "
            "more; try a lower --order, or fewer --bits"
        )
    return replace(claim, source=parse_sources(model.intervals, claim.model))


def _written(draw: Answer, claim: Claim) -> str:
    base = digit_base(claim, None)
    if draw[1] == 1:
        return "no output"
    if base is None or claim.kind == "vfr":
        return shortened(spell_answer(draw), 40)
    return shortened(spell_symbols(digits_of(Piece(0, 0, *draw), base), base), 40)


def beside_prediction(
    draws: Counter[Answer], bounds: Bounds, chain: Chain, claim: Claim
) -> list[Frequency]:
    """Set the answers' frequencies beside their chances, with states weighed as they occur."""
    found, risk = [], FALSE_ALARM / max(len(bounds.outputs), 1)
    for each in bounds.outputs:
        draw = int(each.value), int(each.range)
        chance = np.average(np.array(each.by_state)[chain.states], weights=chain.visits)
        found.append(frequency(_written(draw, claim), draws[draw], draws.total(), chance, risk))
    return found


def entropy_finding(draws: Counter[Answer], threshold: Threshold, claim: Claim) -> Finding:
    """Test a threshold on min-entropy against the answers that the capture's blocks got.

    If it is met, then whatever came before, no value of range M has a chance above M^-H. This needs
    no model of the source, so it also guards against one that fits only in appearance.
    """
    by_range: Counter[int] = Counter()
    for (_, span), count in draws.items():
        by_range[span] += count

    def weighed(draw: Answer, hits: int) -> Evidence:
        span = draw[1]
        trials, log_chance = by_range[span], -float(threshold.value) * log(span)
        # A chance too small for a float is taken as larger, which only weakens the evidence.
        chance = float(np.exp(max(log_chance, -700)))
        if hits <= trials * chance:
            return Evidence()
        # The choices are the number of trials, the range (a share of 1 / M^2), and the value.
        choices = log2(draws.total()) + 3 * log2(span)
        bits = surprise(trials, hits, trials * chance, trials * (1 - chance)) / log(2) - choices
        return Evidence(
            bits,
            lambda: (
                f"{_written(draw, claim)} is {hits / trials:.2%} of the {trials:,} answers of its "
                f"range, where min-entropy {threshold.text} allows {chance:.2%}"
            ),
        )

    found = strongest(weighed(draw, hits) for draw, hits in draws.items() if draw[1] > 1)
    holding = f"on {counted(draws.total(), 'block')}, no answer is too common for {threshold.text}"
    return judged(Check.ENTROPY, found, holding, draws.total())
