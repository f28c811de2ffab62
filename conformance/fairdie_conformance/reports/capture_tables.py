"""The tables of an audit."""

from collections.abc import Iterator
from math import ceil, floor, log10

from fairdie_conformance.reports.capture import (
    Capture,
    FittedModel,
    Frequency,
    OutputStatistics,
    RawMinEntropy,
)
from fairdie_conformance.reports.table import Table
from fairdie_conformance.support.text import counted

# The first fits a terminal, and the second a page.
_BRIEF_ROWS = 16
_FULL_ROWS = 64


def rounded_outward(low: float, high: float) -> tuple[str, str]:
    """Write the ends of an interval with the decimals that its width deserves."""
    places = max(3, ceil(log10(20 / (high - low)))) if high > low else 3
    ends = floor(low * 10**places) / 10**places, ceil(high * 10**places) / 10**places
    return f"{ends[0]:.{places}f}", f"{ends[1]:.{places}f}"


def _measured(frequency: Frequency) -> tuple[str, str]:
    low, high = rounded_outward(frequency.low, frequency.high)
    share = f"{frequency.count / frequency.trials:.{len(low) - 2}f}" if frequency.trials else "-"
    return share, f"{low} to {high}"


def _commonest(counts: list[int], most: int) -> list[int]:
    """Return the places of the largest counts, in their own order."""
    return sorted(sorted(range(len(counts)), key=lambda at: -counts[at])[:most])


def _symbols(capture: Capture, most: int) -> Table:
    symbols, counts = list(capture.symbol_counts), list(capture.symbol_counts.values())
    shown = _commonest(counts, most)
    rows: list[tuple[str, ...]] = [
        (symbols[at], f"{counts[at]:,}", f"{counts[at] / capture.samples:.5f}") for at in shown
    ]
    if others := len(counts) - len(shown):
        rest = capture.samples - sum(counts[at] for at in shown)
        rows.append((counted(others, "other"), f"{rest:,}", f"{rest / capture.samples:.5f}"))
    return Table("Symbol counts", ("symbol", "count", "share"), rows)


def _entropies(capture: Capture) -> Table:
    rows: list[tuple[str, ...]] = [
        (str(order), f"{bits:.5f}", "estimated order" if order == capture.estimated_order else "")
        for order, bits in enumerate(capture.entropy_by_order)
    ]
    return Table("Conditional entropy of the capture", ("order", "bits per sample", ""), rows)


def _model(model: FittedModel, most: int) -> Iterator[Table]:
    counts = [each.frequency.count for each in model.transitions]
    pairs = [(each.state, each.frequency) for each in model.transitions]
    shown = [pairs[at] for at in _commonest(counts, most)]
    rows: list[tuple[str, ...]] = [
        (state or "any", f"{each.trials:,}", each.event, *_measured(each)) for state, each in shown
    ]
    title = f"Fitted model of order {model.order}"
    if others := model.left_out + len(counts) - len(shown):
        title += f", less {counted(others, 'rarer transition')}"
    title += f" (the intervals all hold, but for a chance of {model.risk:.2g})"
    yield Table(title, ("state", "visits", "next", "probability", "interval"), rows)
    spelled = {"estimate": model.estimate, "intervals": model.intervals}
    # Without --state unknown, a check would cover only the source that starts after zeros.
    claim = f"--alphabet {model.alphabet} " if model.alphabet != 2 else ""
    claim += f"--order {model.order} --state unknown"
    rows = [(name, f"{claim} --source {text}") for name, text in spelled.items() if text]
    if rows:
        yield Table("The model as a claim, to paste", ("", "flags"), rows, True)


def _min_entropy(found: RawMinEntropy) -> Table:
    worst = f"the sample {found.symbol}"
    if found.state:
        worst += (
            f" after {found.state}, a state that the capture visits {counted(found.visits, 'time')}"
        )
    rows: list[tuple[str, ...]] = [("one sample", f"{found.per_sample:.6f}", worst)]
    use = "for a block of N samples, give --block N; that figure"
    if found.block:
        path, use = "the likeliest path, from the worst state", "the figure for the block"
        rows.append((f"{counted(found.block, 'sample')} in a row", f"{found.per_block:.6f}", path))
    use += " is h_in, the input to SP 800-90B's formula for conditioning (its section 3.1.5)"
    rows.append(("for a hash", "", use))
    title = "Min-entropy of the raw samples, on every source within the intervals"
    return Table(title, ("of", "bits, at least", "worst case"), rows)


def _beside(title: str, header: tuple[str, ...], frequencies: list[Frequency]) -> Table:
    rows: list[tuple[str, ...]] = [
        (each.event, f"{each.count:,} of {each.trials:,}", *_measured(each), f"{each.expected:.4f}")
        for each in frequencies
    ]
    return Table(title, (header[0], "count", "share", "interval", header[1]), rows)


def _output(output: OutputStatistics) -> Iterator[Table]:
    if output.digits:
        yield _beside(
            f"Conditioned output, {output.origin}", ("event", "if uniform"), output.digits
        )
    if output.answers:
        title = "The implementation's answers on the capture, beside the fitted model's prediction"
        yield _beside(title, ("answer", "predicted"), output.answers)


def _yield(capture: Capture) -> Table:
    rows: list[tuple[str, ...]] = [
        (name, f"{value:.5f}") for name, value in capture.bits_per_sample.items()
    ]
    title, used = "Yield on the capture", capture.conditioned_samples
    if used and used < capture.samples:
        title += f" (the optimal generator on its first {used:,} samples)"
    return Table(title, ("measure", "bits per sample"), rows)


def capture_tables(capture: Capture, brief: bool) -> Iterator[Table]:
    """Yield what an audit measured; if `brief`, with fewer rows."""
    most = _BRIEF_ROWS if brief else _FULL_ROWS
    if capture.symbol_counts:
        yield _symbols(capture, _BRIEF_ROWS // 2 if brief else _BRIEF_ROWS)
    yield _entropies(capture)
    if capture.model:
        yield from _model(capture.model, most)
    if capture.min_entropy:
        yield _min_entropy(capture.min_entropy)
    if capture.output:
        yield from _output(capture.output)
    if capture.bits_per_sample:
        yield _yield(capture)
    if capture.next_steps:
        rows: list[tuple[str, ...]] = [(each.part, each.command) for each in capture.next_steps]
        yield Table("What to audit next", ("part", "command"), rows, True)
