"""The sentences that set a figure against its threshold."""

from collections.abc import Sequence

from msgspec import structs

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.thresholds import Measure, Threshold
from fairdie_conformance.findings.sources import Standing, Unmet
from fairdie_conformance.reports.bound_tables import NAMES, Side, figure_text, source_text
from fairdie_conformance.reports.bounds import Bounds, Figure, worst_at
from fairdie_conformance.support.text import shortened


def on_source_text(source: str, state: str) -> str:
    return f"on the source {source_text(shortened(source, 200), state)}"


def _amount(measure: Measure, value: float, side: Side = "nearest", digits: int = 6) -> str:
    text = figure_text(measure, value, side, digits)
    return text if measure == "distance" else f"{text} per bit"


def _limit_text(measure: Measure, value: float, side: Side) -> str:
    """Say that a figure is no worse than a value, or no better. It is rounded to that side."""
    is_least = (side == "worse") != (measure == "distance")
    return f"at {'least' if is_least else 'most'} {_amount(measure, value, side)}"


def _missing(measure: Measure, threshold: str | None) -> str:
    return f"which is {'above' if measure == 'distance' else 'below'} {threshold}"


def _digits(figure: Figure) -> int:
    """Return enough digits to tell the attained figure from the threshold."""
    spelled = ((figure_text(figure.measure, figure.attained, digits=n), n) for n in range(6, 12))
    return next((n for text, n in spelled if text.rstrip("0") != figure.threshold), 12)


def attained_text(figure: Figure, on_every_source: bool = False) -> str:
    """Say that one source misses the threshold, or that none does better than `attained`."""
    measure = figure.measure
    name, missing = NAMES[measure], _missing(measure, figure.threshold)
    if on_every_source:
        best = _limit_text(measure, figure.attained, "better")
        return f"{name} is {best} on every source within the intervals, {missing}"
    attained = _amount(measure, figure.attained, digits=_digits(figure))
    return f"{name} is {attained} {on_source_text(figure.source, figure.state)}, {missing}"


def unmet_text(unmet: Unmet) -> str:
    figure, measure, name = unmet.figure, unmet.figure.measure, NAMES[unmet.figure.measure]
    match unmet.standing:
        case Standing.ONE_MISSES:
            return attained_text(figure)
        case Standing.ALL_MISS:
            return attained_text(structs.replace(figure, attained=figure.best or 0), True)
        case Standing.TOO_CLOSE_TO_TELL:
            return (
                f"at length {unmet.length}, the threshold {figure.threshold} lies between the "
                f"certified {name} of {figure_text(measure, figure.certified, 'worse', 9)} and the "
                f"{figure_text(measure, figure.attained, digits=9)} of the worst source found; "
                "move the threshold, or narrow the intervals"
            )
        case Standing.OTHERS_MEET | Standing.OTHERS_MAY_MEET:
            some_meet = unmet.standing == Standing.OTHERS_MEET
            return (
                f"at length {unmet.length}, some sources within the intervals miss the threshold "
                f"of {figure.threshold}, and "
                f"{'others meet it' if some_meet else 'not all were shown to'}: {name} is "
                f"{_amount(measure, figure.attained)} on the worst found; a longer capture narrows "
                "the intervals"
            )


def sampled_miss_text(threshold: Threshold, reached: float) -> str:
    measure = threshold.measure
    limit = _limit_text(measure, reached, "better")
    return f"so {NAMES[measure]} is {limit}, {_missing(measure, threshold.text)}"


def certified_text(claim: Claim, bounds: Sequence[Bounds]) -> str:
    """Return what follows a pass: the worst certified figure for each threshold."""
    figures = (worst_at(bounds, each.measure)[1] for each in claim.thresholds)
    return ", ".join(
        f"{NAMES[each.measure]} {_limit_text(each.measure, each.certified, 'worse')}"
        for each in figures
    )
