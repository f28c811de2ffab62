"""The answers that the capture's blocks get, beside those that the fitted model predicts."""

from collections import Counter

import numpy as np

from fairdie_conformance.audit.checks import FALSE_ALARM
from fairdie_conformance.audit.fit.chain import Chain
from fairdie_conformance.audit.output import frequency
from fairdie_conformance.captures.conditioning import Piece
from fairdie_conformance.captures.output import digits_of
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.reports.bounds import Bounds
from fairdie_conformance.reports.capture import Frequency
from fairdie_conformance.subjects.lines import Answer, spell_answer
from fairdie_conformance.support.text import shortened


def _written(draw: Answer, claim: Claim) -> str:
    base = claim.digit_base
    if draw[1] == 1:
        return "no output"
    if base is None or claim.rate.stops:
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
