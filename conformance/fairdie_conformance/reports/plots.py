"""The report's plots, as SVG images."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from io import BytesIO

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter, StrMethodFormatter

from fairdie_conformance.claims.thresholds import parse_thresholds
from fairdie_conformance.reports import bounds
from fairdie_conformance.reports.bound_tables import NAMES
from fairdie_conformance.reports.capture import Capture, Timeline
from fairdie_conformance.reports.report import Result, Yield

_DATA, _CLAIMED, _FOUND = "#1f4e79", "#b45309", "#555555"


def own_style() -> AbstractContextManager[None]:
    """Set aside a user's matplotlibrc, which could change a report, or break it by needing TeX."""
    return matplotlib.style.context(["default", {"svg.hashsalt": "fairdie"}])


def _panels(x_label: str, *y_labels: str) -> tuple[Figure, list[Axes]]:
    """Start a figure of panels, one above the other. Every plot begins here."""
    figure = Figure(figsize=(7.2, 1.2 + 1.3 * len(y_labels)), layout="constrained")
    panels = list(figure.subplots(len(y_labels), sharex=True, squeeze=False)[:, 0])
    for axes, label in zip(panels, y_labels, strict=True):
        axes.set_ylabel(label)
        axes.grid(alpha=0.3)
        axes.spines[["top", "right"]].set_visible(False)
    panels[-1].set_xlabel(x_label)
    return figure, panels


def _svg(figure: Figure) -> bytes:
    if figure.axes[0].get_legend_handles_labels()[0]:
        figure.axes[0].legend(frameon=False, fontsize="small")
    image = BytesIO()
    figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return image.getvalue()


def _time_plot(timeline: Timeline, samples: int) -> bytes:
    figure, panels = _panels("sample", *timeline.measures)
    for axes, values in zip(panels, timeline.measures.values(), strict=True):
        axes.plot(timeline.middles, values, color=_DATA, linewidth=1)
        if timeline.trouble:
            # The edge keeps a stretch of a few samples visible.
            axes.axvspan(*timeline.trouble, fc="#b91c1c22", ec="#b91c1c", label="refuted here")
    panels[-1].set_xlim(0, samples)
    panels[-1].xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    return _svg(figure)


def _entropy_plot(capture: Capture, claimed: int) -> bytes:
    figure, (axes,) = _panels("order", "bits per sample")
    axes.plot(capture.entropy_by_order, "o-", color=_DATA, label="conditional entropy")
    axes.axvline(claimed, color=_CLAIMED, linestyle="--", label="claimed order")
    axes.axvline(capture.estimated_order, color=_FOUND, linestyle=":", label="estimated order")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_ylim(0, max(capture.entropy_by_order) * 1.1 or 1)
    return _svg(figure)


def _yield_plot(yields: list[Yield]) -> bytes:
    per_symbol = yields[0].unit == "bits out"
    figure, (axes,) = _panels(
        "input length", "bits per input symbol" if per_symbol else "mean symbols read"
    )
    for basis, style, over in (("proved", "o-", "fair input"), ("sampled", "s", "sampled classes")):
        if shown := [each for each in yields if each.basis == basis]:
            lengths = [each.length for each in shown]
            scales = lengths if per_symbol else [1] * len(shown)
            best = [each.optimum / scale for each, scale in zip(shown, scales, strict=True)]
            found = [each.achieved / scale for each, scale in zip(shown, scales, strict=True)]
            axes.plot(
                lengths,
                best,
                style,
                color="#999999",
                markerfacecolor="none",
                markersize=8,
                label=f"optimum, {over}",
            )
            axes.plot(lengths, found, style, color=_DATA, markersize=4, label=f"achieved, {over}")
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter(ScalarFormatter())
    axes.set_ylim(bottom=0)
    return _svg(figure)


def _bound_svg(figure: Figure, shown: bounds.Figure) -> bytes:
    """Finish a plot of a measure with its name and its threshold."""
    (axes,) = figure.axes
    axes.set_ylabel(NAMES[shown.measure] + ("" if shown.measure == "distance" else " per bit"))
    axes.ticklabel_format(useOffset=False)
    if shown.threshold:
        (threshold,) = parse_thresholds({shown.measure: shown.threshold})
        axes.axhline(float(threshold.value), color=_CLAIMED, linestyle="--", label="threshold")
    return _svg(figure)


def _source_plot(profile: bounds.Profile, shown: bounds.Figure) -> bytes:
    figure, (axes,) = _panels(profile.parameter, "")
    axes.plot(*zip(*profile.points, strict=True), color=_DATA, label="on each source")
    axes.axhline(shown.certified, color=_FOUND, linestyle=":", label="certified bound")
    return _bound_svg(figure, shown)


def _length_plot(by_length: Sequence[bounds.Bounds], shown: bounds.Figure) -> bytes:
    figure, (axes,) = _panels("input length", "")
    lengths = [each.length for each in by_length]
    found = [one for each in by_length for one in each.figures if one.measure == shown.measure]
    axes.plot(lengths, [each.certified for each in found], "o-", color=_DATA, label="certified")
    attained = [each.attained for each in found]
    axes.plot(lengths, attained, "x", color=_FOUND, markersize=9, label="worst source found")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return _bound_svg(figure, shown)


def _plots(result: Result) -> Iterator[tuple[str, bytes]]:
    if capture := result.capture:
        if capture.timeline:
            yield "The capture over time", _time_plot(capture.timeline, capture.samples)
        yield "Entropy by order", _entropy_plot(capture, int(result.claim.get("order", 0)))
    if result.bounds:
        worst, shown = bounds.leading(result.bounds)
        if worst.profile:
            of = "for the next word" if worst.stream else f"at length {worst.length}"
            yield f"Worst case by source, {of}", _source_plot(worst.profile, shown)
        if not worst.stream and (len(result.bounds) > 1 or not worst.profile):
            yield "Worst case by length", _length_plot(result.bounds, shown)
    if result.yields:
        yield "Yield by length", _yield_plot(result.yields)


def plots(result: Result) -> list[tuple[str, bytes]]:
    """Return a caption and an image for each plot that the result has data for."""
    with own_style():
        return list(_plots(result))
