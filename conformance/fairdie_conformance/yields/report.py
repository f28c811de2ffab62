"""The figures that `fairdie yield` shows, for one claim and one source."""

import math
from bisect import bisect_right
from collections.abc import Callable

from fairdie import MarkovSource
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.source import free_parameters
from fairdie_conformance.reports.yields import SETTLED, Block, FvrYield, VfrYield
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.yields.budget import STEPS, Budget, budget, steps
from fairdie_conformance.yields.expectations import expected_outputs, truncations
from fairdie_conformance.yields.source import block_entropy, entropy_rate

_DEFAULT_LENGTHS = tuple(2**power for power in range(1, 11))
_DEFAULT_STEPS = STEPS // 8


def _longest(survey: Budget, work: Callable[[int], float]) -> int:
    return bisect_right(range(1, len(survey.classes)), float(STEPS), key=work)


def _too_large(advice: str) -> InputError:
    return InputError(f"there are too many type classes to sum over; {advice}")


def _fvr_yield(claim: Claim, source: MarkovSource, survey: Budget) -> FvrYield:
    lengths = claim.lengths or tuple(
        length
        for at, length in enumerate(_DEFAULT_LENGTHS)
        if steps(survey, length, _DEFAULT_LENGTHS[: at + 1]) <= _DEFAULT_STEPS
    )
    if steps(survey, max(lengths), lengths) > STEPS:
        longest = _longest(survey, lambda length: steps(survey, length, [length]))
        advice = f"this model allows lengths up to {longest}"
        raise _too_large("ask for fewer lengths" if max(lengths) <= longest else advice)
    cost = free_parameters(claim.model) / 2
    blocks = (
        Block(length, output, block_entropy(source, length), cost * math.log2(length))
        for length, output in expected_outputs(source, claim.target, lengths).items()
    )
    return FvrYield(
        claim, source, entropy_rate(source), free_parameters(claim.model), tuple(blocks)
    )


def _vfr_yield(claim: Claim, source: MarkovSource, survey: Budget) -> VfrYield:
    rate, bits = entropy_rate(source), math.log2(claim.range)
    longest = _longest(survey, lambda depth: steps(survey, depth))
    if (claim.depth or bits / rate) > longest:
        need = "" if claim.depth else f", and this range takes about {bits / rate:,.0f} symbols"
        raise _too_large(f"this model allows depths up to {longest}{need}")
    found = []
    for truncation in truncations(source, claim.range, claim.depth or longest):
        found.append(truncation)
        if not claim.depth and truncation.log_failure <= math.log2(SETTLED):
            break
    parameters = free_parameters(claim.model)
    cost = parameters / 2 * math.log2(bits)
    return VfrYield(claim, source, rate, parameters, tuple(found), bits / rate, cost / rate)


def measure(claim: Claim, source: MarkovSource) -> FvrYield | VfrYield:
    """Work out what the claim's optimal generator yields, or refuse before any long sum starts."""
    if claim.estimates_order:
        raise InputError(
            f"kind {claim.kind} has no yield by type class; use kind fvr at the source's order"
        )
    return (_vfr_yield if claim.kind == "vfr" else _fvr_yield)(claim, source, budget(source))
