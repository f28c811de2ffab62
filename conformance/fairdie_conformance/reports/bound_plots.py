"""The plots of the worst case: across a probability's interval, and by length."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from fairdie_conformance.claims.thresholds import parse_thresholds
from fairdie_conformance.reports.bound_tables import NAMES
from fairdie_conformance.reports.bounds import Bounds, Figure, Profile, leading


def _frame(axes: Axes, figure: Figure, x_label: str) -> None:
    unit = "" if figure.measure == "distance" else " per bit"
    axes.set(xlabel=x_label, ylabel=NAMES[figure.measure] + unit)
    axes.ticklabel_format(useOffset=False)
    if figure.threshold:
        (threshold,) = parse_thresholds({figure.measure: figure.threshold})
        axes.axhline(float(threshold.value), color="#b45309", linestyle="--", label="threshold")


def _across(profile: Profile, figure: Figure, axes: Axes) -> None:
    axes.plot(*zip(*profile.points, strict=True), color="#1f4e79", label="on each source")
    axes.axhline(figure.certified, color="#555555", linestyle=":", label="certified bound")
    _frame(axes, figure, profile.parameter)


def _by_length(bounds: Sequence[Bounds], figure: Figure, axes: Axes) -> None:
    lengths = [each.length for each in bounds]
    found = [one for each in bounds for one in each.figures if one.measure == figure.measure]
    axes.plot(lengths, [each.certified for each in found], "o-", color="#1f4e79", label="certified")
    attained = [each.attained for each in found]
    axes.plot(lengths, attained, "x", color="#555555", markersize=9, label="worst source found")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _frame(axes, figure, "input length")


def drawings(bounds: Sequence[Bounds]) -> Iterator[tuple[str, Callable[[Axes], None]]]:
    """Yield a caption for each plot, and what draws it."""
    if not bounds:
        return
    worst, figure = leading(bounds)
    if worst.profile:
        of = "for the next word" if worst.stream else f"at length {worst.length}"
        yield f"Worst case by source, {of}", partial(_across, worst.profile, figure)
    if not worst.stream and (len(bounds) > 1 or not worst.profile):
        yield "Worst case by length", partial(_by_length, bounds, figure)
