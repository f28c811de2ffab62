"""What an audit's verdict takes on trust."""

from collections.abc import Iterator

from fairdie_conformance.reports.capture import Capture


def assumptions_of(order: int, capture: Capture, restarts: str | None) -> Iterator[str]:
    """`restarts` says when the conditioner was started afresh, if it was."""
    memory = {0: "on no earlier one", 1: "only on the one before it"}.get(
        order, f"only on the {order} before it"
    )
    yield (
        f"The source is a Markov source of order {order}: the chance of a sample depends {memory}, "
        "and not on time or on a hidden physical state. A capture can refute that, "
        "but cannot prove it."
    )
    if model := capture.model:
        yield (
            "The source's probabilities lie within the fitted intervals, which all hold but for a "
            f"chance of {model.risk:.2g}."
        )
    if restarts:
        yield f"The conditioner starts afresh {restarts}, and keeps nothing from before."
