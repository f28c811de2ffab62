"""What an audit's verdict takes on trust."""

from collections.abc import Iterator

from fairdie_conformance.reports.capture import Capture


def assumptions_of(
    order: int, capture: Capture, restarts: str | None, of_gate: list[str]
) -> Iterator[str]:
    """`restarts` says when the conditioner was started afresh, if it was."""
    # The gate's own assumptions name the order too.
    yield from of_gate or [f"The source is Markov of order {order}, and starts in any state."]
    yield (
        "The source does not change with time, and has no hidden state. A capture can refute the "
        "Markov model, but cannot prove it."
    )
    if model := capture.model:
        yield (
            "The source's probabilities lie within the fitted intervals, which all hold but for a "
            f"chance of {model.risk:.2g}."
        )
    if restarts:
        yield f"The conditioner starts afresh {restarts}, and keeps nothing from before."
