"""The facts of claims on stated sources, and of thresholds."""

from dataclasses import dataclass

from fairdie_conformance.reports.bounds import Figure


@dataclass(frozen=True)
class Missed:
    """A stated source misses the figure's threshold."""

    figure: Figure


SourceFact = Missed
