"""What a report holds on how far from uniform the output is, over the stated sources."""

from msgspec import Struct

from fairdie_conformance.claims.thresholds import Measure


class Figure(Struct, frozen=True, kw_only=True):
    """No stated source does worse than `certified`, and `source`, from `state`, gives `attained`.

    No stated source does better than `best`, which is worked out only for an audit.
    """

    measure: Measure
    threshold: str | None
    certified: float
    attained: float
    source: str
    state: str
    best: float | None = None


class Likeliest(Struct, frozen=True):
    """The output with the least min-entropy on the worst source, and its chance given its range."""

    written: str
    value: str
    range: str
    chance: float


class OutputChance(Struct, frozen=True):
    """An answer's chance at the centre of the stated sources, from each initial state."""

    value: str
    range: str
    by_state: list[float]


class Profile(Struct, frozen=True):
    """A figure as one probability crosses its interval, the others being at their worst."""

    measure: Measure
    parameter: str
    points: list[tuple[float, float]]


class Bounds(Struct, frozen=True, kw_only=True):
    """The figures of one length. `rate` is output bits per symbol, on the worst source."""

    length: int
    rate: float
    figures: list[Figure]
    likeliest: Likeliest | None
    outputs: list[OutputChance] = []
    profile: Profile | None = None
