"""Rank and the generators built on it."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain, islice

from gmpy2 import divexact, mpz

from fairdie import Draw, Model, Target, Word
from fairdie.ranking import Ordering
from fairdie_conformance.arithmetic.fast.growth import Walk, memoryless_terms, summed
from fairdie_conformance.arithmetic.fast.order import estimate_order
from fairdie_conformance.arithmetic.targets import narrow

# Arrays cost more to set up than a short walk takes, and gain nothing in a dense graph.
_ARRAYS_FROM_STEPS = 500
_ARRAYS_UP_TO_ALPHABET = 3


def _known_start(model: Model) -> tuple[int, ...]:
    return () if isinstance(model.state, str) else model.state


def e1(sequence: Sequence[int], model: Model, ordering: Ordering = "lex") -> Draw:
    """Return the rank and the class size."""
    past = [*_known_start(model), *sequence]
    if ordering == "lex":
        past.reverse()
    alphabet, order, steps = model.alphabet, model.order, max(len(past) - model.order, 0)
    if not order:
        (up, down, skipped), cofactor = summed(memoryless_terms(past), steps), 1
    elif (
        steps >= _ARRAYS_FROM_STEPS
        and alphabet <= _ARRAYS_UP_TO_ALPHABET
        and alphabet**order < 2**63
    ):
        # This is the only use of numpy here, and `fairdie answer` has to start quickly.
        from fairdie_conformance.arithmetic.fast.history import history_of, history_terms

        history = history_of(past, alphabet, order)
        (up, down, skipped), cofactor = summed(history_terms(history), steps), history.cofactor
    else:
        walk = Walk()
        up, down, skipped = summed(walk.terms(past, alphabet, order), steps)
        cofactor = walk.cofactor
    return Draw(int(divexact(skipped, down)), int(divexact(up * cofactor, down)))


def rank(sequence: Sequence[int], model: Model, ordering: Ordering = "lex") -> int:
    """Return the index of `sequence` in its class."""
    return e1(sequence, model, ordering).value


def e2(sequence: Sequence[int], model: Model, target: Target, ordering: Ordering = "lex") -> Draw:
    """Procedure E2."""
    return narrow(e1(sequence, model, ordering), target)


def plug_in(
    sequence: Sequence[int], alphabet: int, target: Target, ordering: Ordering, beta: Fraction
) -> Draw:
    """E2 at the estimated order."""
    return e2(sequence, Model(alphabet, estimate_order(sequence, alphabet, beta)), target, ordering)


def g2(
    sequence: Iterable[int], model: Model, output_range: int, depth: int | None = None
) -> Word | None:
    """Procedure G2. It reads no symbol that it does not consume."""
    start, walk = _known_start(model), Walk()
    terms = walk.terms(chain(start, islice(sequence, depth)), model.alphabet, model.order)
    modulus, size, index, cofactor = mpz(output_range), mpz(1), mpz(0), 1
    for consumed, (up, down, skipped) in enumerate(terms, model.order - len(start) + 1):
        shorter, scale, cofactor = size, down * cofactor, walk.cofactor
        size = divexact(shorter * (up * cofactor), scale)
        if size < modulus:
            # Nothing of this class is decided yet, so the index is the colex rank.
            if skipped:
                index += divexact(shorter * skipped, scale)
        elif size != shorter:
            candidates = weight_before = 0
            for _, weight in walk.weights(walk.state):
                undecided = divexact(shorter * weight, scale) % modulus
                candidates += undecided
                weight_before += weight
                if weight_before <= skipped:
                    index += undecided
            accepted = candidates - candidates % modulus
            if index < accepted:
                return Word(int(index % modulus), consumed)
            index -= accepted
    return None
