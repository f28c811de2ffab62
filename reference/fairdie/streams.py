"""Generators applied again and again to one long input, with the source's state carried along."""

from collections.abc import Iterable, Iterator
from itertools import islice, tee

from fairdie.fvr import POWERS_OF_TWO, Draw, e2
from fairdie.model import Model, each_checked, model_after, whole_number
from fairdie.ranking import Ordering
from fairdie.targets import Target
from fairdie.vfr import Word, g2


def shortest_piece(model: Model) -> int:
    """Return the least block length or depth: the first piece must settle an unknown state."""
    return model.order if model.state == "unknown" else 1


def fvr_stream(
    sequence: Iterable[int],
    model: Model,
    block: int,
    target: Target | str = POWERS_OF_TWO,
    ordering: Ordering = "lex",
) -> Iterator[Draw]:
    """Apply E2 to each block of `block` symbols. An incomplete last block is dropped.

    Symbols that set an unknown state are part of the first block.

    >>> list(fvr_stream([0, 1, 1, 1, 1], Model(), block=2))
    [Draw(value=0, range=2), Draw(value=0, range=1)]
    """
    whole_number("block", block, shortest_piece(model))
    symbols = each_checked(sequence, model.alphabet)
    while len(piece := tuple(islice(symbols, block))) == block:
        yield e2(piece, model, target, ordering)
        model = model_after(piece, model)


def vfr_stream(
    sequence: Iterable[int], model: Model, output_range: int, depth: int | None = None
) -> Iterator[Word]:
    """Apply G2 repeatedly. A failure at `depth` has the value None; an unfinished word is dropped.

    >>> list(vfr_stream([0, 0, 0, 1, 1], Model(), 2, depth=2))
    [Word(value=None, consumed=2), Word(value=1, consumed=2)]
    """
    if depth is not None:
        whole_number("depth", depth, shortest_piece(model))
    symbols = each_checked(sequence, model.alphabet)
    while True:
        symbols, ahead = tee(symbols)
        word = g2(ahead, model, output_range, depth)
        piece = tuple(islice(symbols, word.consumed if word else depth))
        if word is None and len(piece) != depth:
            return
        yield word or Word(None, len(piece))
        model = model_after(piece, model)
