"""Whether the output is exactly uniform on every stated source. No rounding decides this.

A difference of two chances is a polynomial whose degree is at most the length, 2^17. Unless it is 0
throughout, it vanishes at a generic source with a chance below 2^-100 (Schwartz and Zippel).
"""

from fractions import Fraction

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.regions import generic_source, landmarks
from fairdie_conformance.claims.source import Source, Sources
from fairdie_conformance.gate.entropy.diagram import Diagram
from fairdie_conformance.gate.entropy.program import Group
from fairdie_conformance.gate.entropy.search import BRIEF, Search
from fairdie_conformance.support.seeded import Seeded

_EXACT_COST = 20
"""About how many times slower a pass is in Python's integers than in floating point."""


def gap(chances: Array, group: Group) -> int:
    """Return by how much the likeliest value of a range passes the rarest."""
    own = chances[group.members]
    return int(own.max()) - (0 if group.absent else int(own.min()))


def _widest_gap(diagram: Diagram, source: Source, start: int) -> Fraction:
    chances, denominator = diagram.exact_chances(source, start)
    return Fraction(max(gap(chances, each) for each in diagram.program.groups), denominator)


def generic_bias(diagram: Diagram, sources: Sources, random: Seeded) -> tuple[Source, int] | None:
    """Return a source and start with a gap, or None if no stated source has one."""
    # The source depends on the program too, so that none can be built to suit a known source.
    source = generic_source(sources, Seeded(random.label, diagram.program.digest()))
    return next(((source, at) for at in diagram.starts if _widest_gap(diagram, source, at)), None)


def most_biased(search: Search, random: Seeded) -> tuple[Source, int] | None:
    """Return the source and start with the widest gap that is found, or None if there is none."""
    diagram, sources = search.diagram, search.sources
    if search.guess("gap").found.value > 0:
        found = (search.worst("gap") if search.is_easy else search.guess("gap")).found
        return found.source, found.start
    # Any gap is too small for floating point, so the candidates are compared exactly.
    centre, *corners = landmarks(sources)
    tried = [(source, start) for source in (*corners, centre) for start in diagram.starts]
    widest, worst, spent = Fraction(0), None, 0
    for source, start in tried:
        if (width := _widest_gap(diagram, source, start)) > widest:
            widest, worst = width, (source, start)
        spent += _EXACT_COST * diagram.work
        if worst and spent > BRIEF:
            break
    if worst or not sources.parameters:
        return worst
    return generic_bias(diagram, sources, random)
