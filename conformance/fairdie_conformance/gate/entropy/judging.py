"""Deciding a claim on stated sources for one program."""

from dataclasses import replace

from msgspec import structs

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.regions import landmarks
from fairdie_conformance.claims.thresholds import THRESHOLD_KEYS, Measure, Threshold
from fairdie_conformance.findings.sources import Standing, Unmet
from fairdie_conformance.gate.entropy.exactness import most_biased
from fairdie_conformance.gate.entropy.figures import bounds_of, figure_of, figure_of_flaw
from fairdie_conformance.gate.entropy.local_search import Found
from fairdie_conformance.gate.entropy.search import BRIEF, PATIENT, Bracket, Search
from fairdie_conformance.gate.entropy.witnesses import biased_flaw, on_source
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.reports.bounds import Bounds, Figure


def _unmet(
    search: Search, threshold: Threshold, worst: Bracket, figure: Figure, fitted: bool
) -> Unmet:
    """Say how the sources stand to a threshold that the certified bound does not meet."""
    if worst.found.value <= threshold.flaw:
        standing = Standing.TOO_CLOSE_TO_TELL
    elif not fitted:
        standing = Standing.ONE_MISSES
    else:
        best = search.best(threshold.measure, threshold.flaw)
        reached = figure_of_flaw(threshold.measure, -best.bound, upwards=False)
        figure = structs.replace(figure, best=reached)
        if -best.bound > threshold.flaw:
            standing = Standing.ALL_MISS
        elif -best.found.value <= threshold.flaw:
            standing = Standing.OTHERS_MEET
        else:
            standing = Standing.OTHERS_MAY_MEET
    return Unmet(standing, figure, search.diagram.program.length)


def brackets_of(claim: Claim, search: Search, work: int) -> dict[Measure, Bracket]:
    """Bracket each measure. Work long only on a threshold, and only while the claim can pass."""
    limits = {each.measure: each.flaw for each in claim.thresholds}
    found = {}
    for measure in sorted(THRESHOLD_KEYS, key=lambda each: each not in limits):
        found[measure] = bracket = search.worst(measure, limits.get(measure), work)
        if measure in limits and bracket.bound > limits[measure]:
            work = BRIEF
    # Shannon entropy is never below min-entropy.
    shannon = found["shannon"]
    found["shannon"] = Bracket(shannon.found, min(shannon.bound, found["min-entropy"].bound))
    return {measure: found[measure] for measure in THRESHOLD_KEYS}


def judge(examiner: Examiner, search: Search, is_even: bool) -> tuple[Bounds | None, Unmet | None]:
    """Note the flaws of a program that gives output. `is_even` says that class counts are.

    Return its figures, if they are of interest, and any threshold that was left in doubt.
    """
    claim, doubt = examiner.claim, None
    must_test = not is_even and "uniform" not in examiner.flaws
    if must_test and (biased := most_biased(search, examiner.random)):
        examiner.note("uniform", biased_flaw(examiner, search.diagram, *biased))
    is_uniform = "uniform" not in examiner.flaws
    if not claim.thresholds and (is_uniform or not search.is_easy):
        return None, None
    perfect = Bracket(Found(0, landmarks(search.sources)[0], 0), 0)
    work = BRIEF if examiner.refuted or examiner.open_questions else PATIENT
    brackets = (
        dict.fromkeys(THRESHOLD_KEYS, perfect) if is_uniform else brackets_of(claim, search, work)
    )
    figures = {}
    for measure, each in brackets.items():
        where = on_source(claim.model, each.found.source, each.found.start)
        figures[measure] = figure_of(claim, measure, (each.bound, each.found.value), where)
    for threshold in claim.thresholds:
        measure, worst = threshold.measure, brackets[threshold.measure]
        if worst.bound <= threshold.flaw:
            continue
        unmet = _unmet(search, threshold, worst, figures[measure], claim.fitted)
        figures[measure] = unmet.figure
        if not unmet.refutes:
            doubt = doubt or unmet
        elif not examiner.refuted:
            shown = biased_flaw(examiner, search.diagram, worst.found.source, worst.found.start)
            notes = (shown.fact, *shown.notes)
            examiner.refute(replace(shown, reason="threshold", fact=unmet, notes=notes))
    leading = brackets[claim.thresholds[0].measure if claim.thresholds else "min-entropy"]
    return bounds_of(examiner, search, list(figures.values()), leading.found), doubt
