"""The tables of bounds. A certified figure is rounded to its safe side."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from typing import Literal

from fairdie_conformance.claims.thresholds import THRESHOLD_KEYS, Measure
from fairdie_conformance.reports.bounds import Bounds, Figure, leading, worst_at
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


def _figure_row(at: Bounds, figure: Figure) -> tuple[str, ...]:
    relation = "<=" if figure.measure == "distance" else ">="
    return (
        figure.measure,
        f"{relation} {figure.threshold}" if figure.threshold else "-",
        figure_text(figure.measure, figure.certified, "worse"),
        figure_text(figure.measure, figure.attained),
        "stream" if at.stream else f"{at.length}",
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
    if not at.stream:
        yield "streams", _BLOCKS
    elif likeliest:
        yield (
            "worst state",
            f"after the input {shortened(figure.after)}" if figure.after else "reset",
        )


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
        f"{'The next word' if at.stream else f'One block of {at.length} from reset'}, at its worst",
        ("what", ""),
        list(_output_rows(at, figure)),
    )
    if len(bounds) > 1 and not brief:
        header = ("length", *THRESHOLD_KEYS, "bits per symbol")
        yield Table("Certified figures by length", header, list(map(_length_row, bounds)))
