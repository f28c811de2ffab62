"""Deciding a claim on stated sources for one program."""

from dataclasses import dataclass

from msgspec import structs

from fairdie_conformance.claims.thresholds import THRESHOLD_KEYS, Measure, Threshold
from fairdie_conformance.gate.entropy.climbing import Found
from fairdie_conformance.gate.entropy.exactness import most_biased
from fairdie_conformance.gate.entropy.figures import bounds_of, figure_of, figure_of_flaw
from fairdie_conformance.gate.entropy.regions import landmarks
from fairdie_conformance.gate.entropy.search import BRIEF, PATIENT, Bracket, Search
from fairdie_conformance.gate.entropy.witnesses import biased_flaw, missed_flaw
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.reports import bound_phrases as phrases
from fairdie_conformance.reports.bounds import Bounds, Figure


@dataclass(frozen=True)
class Judged:
    """If the claim's lowest level neither holds nor was refuted, `doubt` says why."""

    bounds: Bounds | None = None
    doubt: str | None = None


def _refute(examiner: Examiner, search: Search, found: Found, message: str) -> None:
    shown = biased_flaw(examiner, search.diagram, found.source, found.start)
    examiner.refute(missed_flaw(shown, message))


def _against_fitted(
    examiner: Examiner, search: Search, threshold: Threshold, worst: Bracket, figure: Figure
) -> tuple[Figure, str | None]:
    """Refute only if the best source misses the threshold too."""
    best = search.best(threshold.measure, threshold.flaw)
    reached = figure_of_flaw(threshold.measure, -best.bound, upwards=False)
    figure = structs.replace(figure, best=reached)
    if -best.bound > threshold.flaw:
        _refute(examiner, search, worst.found, phrases.all_missed_text(figure, reached))
        return figure, None
    return figure, phrases.some_missed_text(figure, -best.found.value <= threshold.flaw)


def _against(
    examiner: Examiner, search: Search, threshold: Threshold, worst: Bracket, figure: Figure
) -> tuple[Figure, str | None]:
    """Refute a threshold that the certified bound does not meet, or say why that cannot be done."""
    if worst.found.value <= threshold.flaw:
        return figure, phrases.between_text(figure)
    if examiner.claim.fitted:
        return _against_fitted(examiner, search, threshold, worst, figure)
    _refute(examiner, search, worst.found, phrases.missed_text(figure))
    return figure, None


def _brackets(examiner: Examiner, search: Search, work: int) -> dict[Measure, Bracket]:
    limits = {each.measure: each.flaw for each in examiner.claim.thresholds}
    found = {}
    for measure in sorted(THRESHOLD_KEYS, key=lambda each: each not in limits):
        found[measure] = bracket = search.worst(measure, limits.get(measure), work)
        if measure in limits and bracket.bound > limits[measure]:
            work = BRIEF  # The claim cannot pass now.
    # Shannon entropy is never below min-entropy.
    shannon = found["shannon"]
    found["shannon"] = Bracket(shannon.found, min(shannon.bound, found["min-entropy"].bound))
    return {measure: found[measure] for measure in THRESHOLD_KEYS}


def judge(examiner: Examiner, search: Search, patient: bool) -> Judged:
    """Note the flaws of a program that gives output. If `patient`, work long on a threshold."""
    claim = examiner.claim
    uniform = False
    if "uniform" not in examiner.flaws:
        biased = most_biased(search, examiner.random)
        uniform = biased is None
        if biased:
            examiner.note("uniform", biased_flaw(examiner, search.diagram, *biased))
    if not claim.thresholds and (uniform or not search.is_easy):
        return Judged()
    if uniform:
        perfect = Bracket(Found(0, landmarks(search.sources)[0], 0), 0)
        brackets = dict.fromkeys(THRESHOLD_KEYS, perfect)
    else:
        brackets = _brackets(examiner, search, PATIENT if patient else BRIEF)
    figures = {measure: figure_of(claim, measure, each) for measure, each in brackets.items()}
    doubts = []
    for threshold in claim.thresholds:
        measure, worst = threshold.measure, brackets[threshold.measure]
        if not threshold.flaw and not uniform and not claim.fitted and worst.found.value <= 0:
            # Only uniform output is perfect, however small the bias.
            examiner.refute(examiner.flaws["uniform"])
        elif worst.bound > threshold.flaw:
            figures[measure], doubt = _against(examiner, search, threshold, worst, figures[measure])
            doubts.append(doubt)
    bounds = bounds_of(examiner, search, list(figures.values()), brackets)
    return Judged(bounds, next(filter(None, doubts), None))
