"""A yield as a picture."""

import math
from io import BytesIO

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from fairdie_conformance.reports.plots import own_style
from fairdie_conformance.reports.yield_table import title
from fairdie_conformance.reports.yields import FvrYield, VfrYield


def _draw_fvr(figure: Figure, report: FvrYield) -> None:
    rates, gaps = figure.subplots(2, sharex=True)
    blocks = report.blocks
    lengths = [each.length for each in blocks]
    outputs = [each.expected_output / each.length for each in blocks]
    limits = [each.entropy_limit / each.length for each in blocks]
    shortfalls = [each.entropy_limit - each.expected_output for each in blocks]
    rates.plot(lengths, outputs, "o-", label="expected output")
    rates.plot(lengths, limits, "k_--", label="entropy limit")
    rates.set(ylabel="bits per input symbol", ylim=(0, None))
    rates.legend()
    gaps.plot(lengths, shortfalls, "o-", label="shortfall from the entropy limit")
    gaps.plot(lengths, [each.model_cost for each in blocks], "k_:", label="model cost (K/2) log n")
    gaps.set_xscale("log", base=2)
    gaps.xaxis.set_major_formatter(ScalarFormatter())
    gaps.set(xlabel="input length n", ylabel="bits per block")
    gaps.legend()


def _draw_vfr(figure: Figure, report: VfrYield) -> None:
    inputs, failures = figure.subplots(2, sharex=True)
    levels = report.truncations
    depths = [each.depth for each in levels]
    inputs.plot(depths, [each.expected_input for each in levels], label="expected input")
    inputs.axhline(report.entropy_limit, color="k", linestyle="--", label="entropy limit")
    with_cost = report.entropy_limit + report.model_cost
    inputs.axhline(with_cost, color="k", linestyle=":", label="entropy limit + model cost")
    inputs.set(ylabel="input symbols")
    inputs.legend()
    failures.plot(depths, [each.log_failure * math.log10(2) for each in levels])
    failures.xaxis.set_major_locator(MaxNLocator(integer=True))
    failures.set(xlabel="truncation depth N", ylabel="log10 of the failure probability")


def _figure(report: FvrYield | VfrYield) -> Figure:
    figure = Figure(figsize=(8, 7), layout="constrained")
    figure.suptitle(title(report), wrap=True)
    if isinstance(report, FvrYield):
        _draw_fvr(figure, report)
    else:
        _draw_vfr(figure, report)
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    return figure


def as_image(report: FvrYield | VfrYield, image_format: str) -> bytes:
    """Draw the yield beside its entropy limit and its model cost."""
    image = BytesIO()
    with own_style():
        _figure(report).savefig(image, format=image_format)
    return image.getvalue()
