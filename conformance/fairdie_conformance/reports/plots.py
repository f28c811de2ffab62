"""The report's plots, as SVG images."""

from collections.abc import Iterator
from io import BytesIO

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter, StrMethodFormatter

from fairdie_conformance.reports.bound_plots import drawings
from fairdie_conformance.reports.capture import Capture, Timeline
from fairdie_conformance.reports.plot_style import own_style
from fairdie_conformance.reports.report import Result, Yield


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
        axes.plot(timeline.middles, values, color="#1f4e79", linewidth=1)
        if timeline.trouble:
            # The edge keeps a stretch of a few samples visible.
            axes.axvspan(*timeline.trouble, fc="#b91c1c22", ec="#b91c1c", label="refuted here")
    panels[-1].set_xlim(0, samples)
    panels[-1].xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    return _svg(figure)


def _entropy_plot(capture: Capture, claimed: int) -> bytes:
    figure, (axes,) = _panels("order", "bits per sample")
    axes.plot(capture.entropy_by_order, "o-", color="#1f4e79", label="conditional entropy")
    axes.axvline(claimed, color="#b45309", linestyle="--", label="claimed order")
    axes.axvline(capture.estimated_order, color="#555555", linestyle=":", label="estimated order")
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
            axes.plot(
                lengths, found, style, color="#1f4e79", markersize=4, label=f"achieved, {over}"
            )
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter(ScalarFormatter())
    axes.set_ylim(bottom=0)
    return _svg(figure)


def _plots(result: Result) -> Iterator[tuple[str, bytes]]:
    if capture := result.capture:
        if capture.timeline:
            yield "The capture over time", _time_plot(capture.timeline, capture.samples)
        yield "Entropy by order", _entropy_plot(capture, int(result.claim.get("order", 0)))
    for caption, draw in drawings(result.bounds):
        figure, (axes,) = _panels("", "")
        draw(axes)
        yield caption, _svg(figure)
    if result.yields:
        yield "Yield by length", _yield_plot(result.yields)


def plots(result: Result) -> list[tuple[str, bytes]]:
    """Return a caption and an image for each plot that the result has data for."""
    with own_style():
        return list(_plots(result))
