"""The report's plots, as SVG images."""

from collections.abc import Iterator
from io import BytesIO

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from fairdie_conformance.reports.report import Capture, Result, Yield


def _axes(x_label: str, y_label: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(6.4, 2.8), layout="constrained")
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def _svg(figure: Figure) -> bytes:
    figure.axes[0].legend(frameon=False, fontsize="small")
    image = BytesIO()
    with rc_context({"svg.hashsalt": "fairdie"}):
        figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return image.getvalue()


def _entropy_plot(capture: Capture, claimed: int) -> bytes:
    figure, axes = _axes("order", "bits per sample")
    axes.plot(capture.entropy_by_order, "o-", color="#1f4e79", label="conditional entropy")
    axes.axvline(claimed, color="#b45309", linestyle="--", label="claimed order")
    axes.axvline(capture.estimated_order, color="#555555", linestyle=":", label="estimated order")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_ylim(0, max(capture.entropy_by_order) * 1.1 or 1)
    return _svg(figure)


def _yield_plot(yields: list[Yield]) -> bytes:
    per_symbol = yields[0].unit == "bits out"
    figure, axes = _axes(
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


def plots(result: Result) -> Iterator[tuple[str, bytes]]:
    """Yield a caption and an image for each plot that the result has data for."""
    if result.capture:
        yield "Entropy by order", _entropy_plot(result.capture, int(result.claim.get("order", 0)))
    if result.yields:
        yield "Yield by length", _yield_plot(result.yields)
