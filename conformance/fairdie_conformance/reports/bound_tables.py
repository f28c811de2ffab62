"""The tables of bounds. A certified figure is rounded to its safe side."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from typing import Literal

from msgspec import structs

from fairdie_conformance.claims.thresholds import THRESHOLD_KEYS, Measure
from fairdie_conformance.reports.bounds import Bounds, Figure
from fairdie_conformance.reports.table import Table
from fairdie_conformance.support.text import shortened

NAMES: dict[Measure, str] = {
    "min-entropy": "min-entropy",
    "shannon": "Shannon entropy",
    "distance": "distance to uniformity",
}
_BLOCKS = "a bound on a block covers a stream only if each block starts afresh"

Side = Literal["worse", "nearest", "better"]


def figure_text(measure: Measure, value: float, side: Side = "nearest", digits: int = 6) -> str:
    """Write an entropy to so many places, or a distance to so many significant digits."""
    down = (side == "worse") != (measure == "distance")
    rounding = ROUND_HALF_EVEN if side == "nearest" else ROUND_FLOOR if down else ROUND_CEILING
    if measure == "distance":
        return f"{float(Context(digits, rounding).create_decimal(repr(value))):.{digits}g}"
    return f"{Decimal(repr(value)).quantize(Decimal(10) ** -digits, rounding):f}"


def source_text(source: str, state: str) -> str:
    return f"{source} from state {state}" if state else source


def flaw_of(measure: Measure, value: float) -> float:
    """Turn a figure into one that grows as the output gets worse, or back again."""
    return value if measure == "distance" else 1 - value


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
        by_length.setdefault(each.length, []).append(each)
    return [
        structs.replace(
            leading(alike)[0], figures=[worst_at(alike, each)[1] for each in THRESHOLD_KEYS]
        )
        for _, alike in sorted(by_length.items())
    ]


def _figure_row(at: Bounds, figure: Figure) -> tuple[str, ...]:
    relation = "<=" if figure.measure == "distance" else ">="
    return (
        figure.measure,
        f"{relation} {figure.threshold}" if figure.threshold else "-",
        figure_text(figure.measure, figure.certified, "worse"),
        figure_text(figure.measure, figure.attained),
        f"{at.length}",
        source_text(shortened(figure.source, 200), figure.state),
    )


def _output_rows(at: Bounds, figure: Figure) -> Iterator[tuple[str, ...]]:
    if likeliest := at.likeliest:
        given = f"chance {likeliest.chance:.6g} among {shortened(likeliest.range, 24)} values"
        yield "likeliest output", f"{shortened(likeliest.written)}, with {given}"
    yield "rate", f"{at.rate:.6g} output bits per input symbol"
    if figure.best is not None:
        best = figure_text(figure.measure, figure.best, "better")
        yield "best case", f"no stated source does better than {best} in {NAMES[figure.measure]}"
    yield "streams", _BLOCKS


def _length_row(at: Bounds) -> tuple[str, ...]:
    figures = (figure_text(each.measure, each.certified, "worse") for each in at.figures)
    return (str(at.length), *figures, f"{at.rate:.4g}")


def bound_tables(bounds: Sequence[Bounds], brief: bool) -> Iterator[Table]:
    """Yield the worst case over all lengths and, unless `brief`, each length's figures."""
    if not bounds:
        return
    yield Table(
        "Worst case over the stated sources, with entropy per output bit",
        ("measure", "claimed", "certified", "attained", "at length", "on the source"),
        [_figure_row(*worst_at(bounds, measure)) for measure in THRESHOLD_KEYS],
        verbatim=True,
    )
    at, figure = leading(bounds)
    yield Table(
        f"The output at length {at.length}, at its worst",
        ("what", ""),
        list(_output_rows(at, figure)),
    )
    if len(bounds) > 1 and not brief:
        header = ("length", *THRESHOLD_KEYS, "bits per symbol")
        yield Table("Certified figures by length", header, list(map(_length_row, bounds)))
