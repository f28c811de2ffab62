"""The reference as an implementation of a claim."""

from collections.abc import Sequence
from types import ModuleType

import fairdie
from fairdie_conformance.claims import limits
from fairdie_conformance.claims.claim import Claim, longest_input
from fairdie_conformance.subjects.lines import NO_WORD, Answer
from fairdie_conformance.support.errors import InputError


def reference_answer(claim: Claim, symbols: Sequence[int], slim: bool = False) -> Answer:
    """Return the reference's answer, by the fast arithmetic unless `slim` is set."""
    from fairdie_conformance.arithmetic import fast  # Most checks never need it.

    engine: ModuleType = fairdie if slim else fast
    model, target, ordering = claim.model, claim.target, claim.ordering
    longest = longest_input(claim.kind, model.alphabet, limits.BLOCK_LENGTH)
    if len(symbols) > longest:
        raise InputError(f"{len(symbols)} symbols are past the limit of {longest} for {claim.kind}")
    if claim.kind == "vfr":
        word = engine.g2(symbols, model, claim.range, claim.depth)
        return (word.value, word.consumed) if word else NO_WORD
    if claim.kind == "fvr":
        draw = engine.e2(symbols, model, target, ordering)
    else:
        generator = engine.plug_in if claim.kind == "plug-in" else fairdie.twice_universal
        draw = generator(symbols, model.alphabet, target, ordering, claim.beta)
    return draw.value, draw.range
