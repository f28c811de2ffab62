"""What a report holds on how far from uniform the output is, over the stated sources."""

from collections.abc import Iterable, Sequence

from msgspec import Struct, structs

from fairdie_conformance.claims.thresholds import THRESHOLD_KEYS, Measure, flaw_of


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
    after: str = ""
    """For a stream, an input that puts the subject in its worst state; empty for its reset."""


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
    stream: bool = False
    """Whether these are of each word, given all earlier output. A word takes about `length`."""


def _worst(pairs: Sequence[tuple[Bounds, Figure]]) -> tuple[Bounds, Figure]:
    """Of those as bad but for rounding, take the first, with the certified figure of the worst."""
    flaws = [flaw_of(figure.measure, figure.certified) for _, figure in pairs]
    at, figure = next(
        pair for pair, flaw in zip(pairs, flaws, strict=True) if flaw > max(flaws) - 1e-9
    )
    return at, structs.replace(figure, certified=pairs[flaws.index(max(flaws))][1].certified)


def worst_at(bounds: Sequence[Bounds], measure: Measure) -> tuple[Bounds, Figure]:
    """Return where a measure's certified figure is worst, and that figure."""
    return _worst(
        [(each, one) for each in bounds for one in each.figures if one.measure == measure]
    )


def leading(bounds: Sequence[Bounds]) -> tuple[Bounds, Figure]:
    """Return the worst case of the first measure that has a threshold."""
    claimed = [each.measure for each in bounds[0].figures if each.threshold]
    return worst_at(bounds, claimed[0] if claimed else "min-entropy")


def worst_of(runs: Iterable[Sequence[Bounds]]) -> list[Bounds]:
    """Merge several runs, such as a circuit's timings, into the worst at each length."""
    by_length: dict[int, list[Bounds]] = {}
    for each in (each for run in runs for each in run):
        by_length.setdefault(0 if each.stream else each.length, []).append(each)
    return [
        structs.replace(
            leading(alike)[0], figures=[worst_at(alike, each)[1] for each in THRESHOLD_KEYS]
        )
        for _, alike in sorted(by_length.items())
    ]
