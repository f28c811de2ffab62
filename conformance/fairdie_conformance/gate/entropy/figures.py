"""Turning what a search found into the figures of a report."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from math import log

import numpy as np

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.regions import centre, corner, mixture
from fairdie_conformance.claims.source import states
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.claims.thresholds import Measure, flaw_of
from fairdie_conformance.findings.sources import OnSource
from fairdie_conformance.gate.entropy.diagram import Diagram, as_floats
from fairdie_conformance.gate.entropy.local_search import Found, Objective
from fairdie_conformance.gate.entropy.measures import FLOOR
from fairdie_conformance.gate.entropy.search import BRIEF, Search
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.reports.bounds import Bounds, Figure, Likeliest, OutputChance, Profile
from fairdie_conformance.subjects.lines import decimal

_PREDICTED = 16
"""How many outputs an audit sets beside their predictions: a table that fits a screen."""
_PROFILE_STEPS = 40
"""Enough for a smooth plot."""


def figure_of_flaw(measure: Measure, flaw: float, upwards: bool) -> float:
    """Round a flaw to twelve places, in a direction that keeps it true, and make it a figure."""
    rounding = ROUND_CEILING if upwards else ROUND_FLOOR
    rounded = Decimal(max(flaw, 0)).quantize(Decimal("1e-12"), rounding)
    return float(rounded if measure == "distance" else 1 - min(rounded, Decimal(1)))


def figure_of(
    claim: Claim, measure: Measure, flaws: tuple[float, float], where: OnSource
) -> Figure:
    """Spell a flaw that is certified, and one that a source attains."""
    return Figure(
        measure=measure,
        threshold=next((each.text for each in claim.thresholds if each.measure == measure), None),
        certified=figure_of_flaw(measure, flaws[0], upwards=True),
        attained=figure_of_flaw(measure, flaws[1], upwards=False),
        source=where.source,
        state=where.state,
    )


def _likeliest(examiner: Examiner, diagram: Diagram, found: Found) -> Likeliest | None:
    chances, candidates = diagram.chances(as_floats(found.source), found.start), []
    for group in diagram.program.groups:
        own = chances[group.members]
        if (mass := float(own.sum())) >= FLOOR:
            # Of values that only rounding tells apart, the first is named.
            at = int((own >= own.max() * (1 - 2 * diagram.error)).argmax())
            share = float(own[at]) / mass
            candidates.append((round(-log(share) / group.nats, 9), group.members.start + at, share))
    if not candidates:
        return None
    _, outcome, share = min(candidates)
    draw = diagram.program.outcomes[outcome]
    value, size = map(decimal, draw)
    return Likeliest(examiner.output_text(draw), value, size, float(f"{share:.10g}"))


def _rate(diagram: Diagram, found: Found) -> float:
    chances = diagram.chances(as_floats(found.source), found.start)
    nats = sum(float(chances[each.members].sum()) * each.nats for each in diagram.program.groups)
    return round(nats / log(2) / diagram.program.length, 10)


def _predicted(search: Search) -> list[OutputChance]:
    diagram, rows = search.diagram, as_floats(tuple(map(centre, search.sources.rows)))
    total = np.zeros(diagram.outcomes)
    for start in diagram.starts:
        total += diagram.chances(rows, start)
    shown = np.sort(np.argsort(-total.round(10), kind="stable")[:_PREDICTED])
    chances = np.array([diagram.chances(rows, start)[shown] for start in diagram.starts])
    return [
        OutputChance(decimal(value), decimal(size), by_state.round(10).tolist())
        for (value, size), by_state in zip(
            diagram.program.outcomes.take(shown).pairs(), chances.T, strict=True
        )
    ]


def _profile(claim: Claim, search: Search, measure: Measure, found: Found) -> Profile | None:
    """Move the most used free row of the worst source between two opposite corners."""
    diagram, rows = search.diagram, search.sources.rows
    uses = [visits * bool(row.parameters) for visits, row in zip(diagram.visits, rows, strict=True)]
    objective = Objective(diagram, search.sources, measure)
    if not any(uses):
        return None
    state = int(np.argmax(uses))
    row, worst = rows[state], found.source[state]
    symbol = row.free_symbols[-1]
    order = sorted(row.free_symbols[:-1], key=lambda at: row.high[at] - worst[at])
    ends = corner(row, [*order, symbol]), corner(row, [symbol, *order])
    steps = min(max(BRIEF // (8 * objective.work), 4), _PROFILE_STEPS)
    line = {mixture(ends, (steps - at, at)) for at in range(steps + 1)}
    points: dict[Fraction, float] = {}
    for each in (*line, worst):
        source = (*found.source[:state], each, *found.source[state + 1 :])
        points[each[symbol]] = flaw_of(measure, objective.at(source, found.start).value)
    given = spell_symbols(states(claim.model)[state], claim.model.alphabet)
    name = f"probability of {symbol}" + (f" after {given}" if given else "")
    return Profile(measure, name, [(float(at), round(points[at], 10)) for at in sorted(points)])


def bounds_of(examiner: Examiner, search: Search, figures: list[Figure], found: Found) -> Bounds:
    """Add to the figures of a length what describes its output on the worst source."""
    claim, diagram = examiner.claim, search.diagram
    measure = claim.thresholds[0].measure if claim.thresholds else "min-entropy"
    return Bounds(
        length=diagram.program.length,
        rate=_rate(diagram, found),
        figures=figures,
        likeliest=_likeliest(examiner, diagram, found),
        outputs=_predicted(search) if claim.fitted else [],
        profile=_profile(claim, search, measure, found),
    )
