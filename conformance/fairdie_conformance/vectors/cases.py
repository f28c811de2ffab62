"""The fields of each shape of case, computed by the slim reference. Big integers are strings."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import fairdie
from fairdie import Draw, Model, TypeClass
from fairdie.model import Symbols
from fairdie.vfr import g2_steps
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.arithmetic.fast.order import counts_of, exact_score
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.subjects.lines import decimal
from fairdie_conformance.subjects.reference import reference_answer

Fields = dict[str, Any]
_TRACED_STEPS = 12  # Few enough to follow by hand.

FLAGS = {
    "table": "Part of a complete table of one length: any wrong count or numbering shows.",
    "class-of-one": "No output is possible. Finds generators that assume a fair source.",
    "first-rank": "The first members of a class. Finds ranks that are off by one.",
    "last-rank": "The last member of a class. Finds wrong class sizes and ranks taken modulo 2^m.",
    "block-boundary": "Next to the end of a block. Finds <= for <, and blocks in the wrong order.",
    "leading-zeros": "The first output digit is 0. Finds digits that are dropped or reversed.",
    "cofactor": "The size is not a product of multinomials. Finds Whittle's cofactor left out.",
    "unvisited-states": "Some state never occurs. Finds 0/0 or an empty row in the cofactor.",
    "initial-state": "The initial state is not all zeros. Finds one that is ignored or reversed.",
    "unknown-state": "The first symbols only set the state. Finds them ranked or left uncounted.",
    "no-such-class": "No sequence has these counts. Finds a formula applied without its checks.",
    "near-2^31": "A class size next to 2^31. Finds signed 32-bit integers.",
    "near-2^32": "A class size next to 2^32. Finds unsigned 32-bit integers.",
    "near-2^53": "A class size next to 2^53. Finds floating point.",
    "near-2^64": "A class size next to 2^64. Finds 64-bit integers.",
    "near-2^128": "A class size next to 2^128. Finds 128-bit integers.",
    "long-input": "At least 1,024 symbols. Finds fixed buffers and overflowing factorials.",
    "large-range": "M is at least 2^31. Finds a range or an index held in a machine word.",
    "undecided": "The input ends before G2 stops. Finds output that is forced or made too early.",
    "stops-at-end": "G2 stops on the last symbol. Finds a generator that needs to look ahead.",
    "stops-early": "Symbols remain after G2 stops. Finds a wrong count of symbols consumed.",
    "truncated": "The depth is reached first. Finds a failure exit that is missing or misplaced.",
    "tie": "Two orders score exactly alike. Finds floating point, and ties going to the larger.",
    "higher-order": "The estimate is above 0. Finds a wrong penalty or a wrong past.",
    "state-carried": "Restarting from the initial state would differ. Finds a state that is reset.",
    "leftover": "Symbols remain after the last block or word. Finds padding.",
}


def _text(symbols: Symbols, claim: Claim) -> str:
    return spell_symbols(symbols, claim.model.alphabet)


def _class_flags(symbols: Symbols, model: Model) -> Iterator[str]:
    type_class = fairdie.type_of(symbols, model)
    size, states = fast.class_size(type_class), {step[:-1] for step, _ in type_class.counts}
    multinomials = 1
    for state in states:
        row = tuple((step[-1:], count) for step, count in type_class.counts if step[:-1] == state)
        multinomials *= fast.class_size(TypeClass((), row))
    conditions = {
        "class-of-one": size == 1,
        "cofactor": size != multinomials,
        "unvisited-states": len(states) < model.alphabet**model.order and model.order > 0,
    }
    return (flag for flag, holds in conditions.items() if holds)


def common_flags(symbols: Symbols, claim: Claim) -> Iterator[str]:
    """Yield the flags that follow from the claim and the input's length."""
    state = claim.model.state
    conditions = {
        "unknown-state": state == "unknown",
        "initial-state": state != "unknown" and any(state),
        "long-input": len(symbols) >= 1024,
        "large-range": claim.range >= 2**31,
    }
    return (flag for flag, holds in conditions.items() if holds)


def _flagged(fields: Fields, conditions: dict[str, bool], *more: str) -> Fields:
    return {"flags": [*more, *(flag for flag, holds in conditions.items() if holds)], **fields}


def counts_fields(type_class: TypeClass, claim: Claim) -> Fields:
    """Describe a class by its counts, which need not be those of any sequence."""
    size = fairdie.class_size(type_class)
    counts = [[_text(step, claim), count] for step, count in type_class.counts]
    return _flagged({"counts": counts, "size": decimal(size)}, {"no-such-class": not size})


def size_fields(symbols: Symbols, claim: Claim) -> Fields:
    fields = counts_fields(fairdie.type_of(symbols, claim.model), claim)
    return fields | {"flags": list(_class_flags(symbols, claim.model))}


def rank_fields(symbols: Symbols, claim: Claim) -> Fields:
    draw = fairdie.e1(symbols, claim.model, claim.ordering)
    fields = {"rank": decimal(draw.value), "size": decimal(draw.range)}
    return _flagged(fields, {}, *_class_flags(symbols, claim.model))


def _draw_fields(draw: Draw, claim: Claim) -> Fields:
    fields = {"r": decimal(draw.value), "M": decimal(draw.range)}
    base = claim.target.base
    if base and base <= 10 and draw.range < 2**160:
        fields["digits"] = spell_symbols(fairdie.digits(draw, base), base)
    return fields


def draw_fields(symbols: Symbols, claim: Claim) -> Fields:
    draw, model = Draw(*reference_answer(claim, symbols, slim=True)), claim.model
    flags = (
        order_fields(symbols, claim)["flags"]
        if claim.estimates_order
        else _class_flags(symbols, model)
    )
    leading = draw.value < draw.range // (claim.target.base or draw.range + 1)
    return _flagged(_draw_fields(draw, claim), {"leading-zeros": leading}, *flags)


def word_fields(symbols: Symbols, claim: Claim) -> Fields:
    steps = list(g2_steps(symbols[: claim.depth], claim.model, claim.range))
    word = next((step for step in steps if step.index < step.accepted), None)
    fields: Fields = {"r": None, "consumed": None}
    if word:
        fields = {"r": decimal(word.index % claim.range), "consumed": word.consumed}
    if len(steps) <= _TRACED_STEPS and word and word.consumed == len(symbols):
        fields["trace"] = [
            [each.consumed, *map(decimal, (each.candidates, each.accepted, each.index))]
            for each in steps
        ]
    truncated = not word and claim.depth is not None and len(symbols) >= claim.depth
    conditions = {
        "truncated": truncated,
        "undecided": not word and not truncated,
        "stops-at-end": bool(word and word.consumed == len(symbols)),
        "stops-early": bool(word and word.consumed < len(symbols)),
    }
    return _flagged(fields, conditions)


def is_tie(symbols: Symbols, claim: Claim) -> bool:
    """Tell whether one of the next three orders scores exactly as the estimate does."""
    alphabet, beta = claim.model.alphabet, claim.beta

    def score(order: int) -> object:
        return exact_score(counts_of(symbols, order), order, alphabet, beta)

    best = fast.estimate_order(symbols, alphabet, beta)
    return alphabet < 10 and score(best) in map(score, range(best + 1, best + 4))


def order_fields(symbols: Symbols, claim: Claim) -> Fields:
    order = fairdie.estimate_order(symbols, claim.model.alphabet, claim.beta)
    return _flagged({"order": order}, {"tie": is_tie(symbols, claim), "higher-order": order > 0})


def block_stream_fields(symbols: Symbols, claim: Claim) -> Fields:
    assert claim.lengths
    block, settings = claim.lengths[0], (claim.target, claim.ordering)
    draws = list(fairdie.fvr_stream(symbols, claim.model, block, *settings))
    pieces = (symbols[at * block : (at + 1) * block] for at in range(len(draws)))
    restarted = [fairdie.e2(piece, claim.model, *settings) for piece in pieces]
    fields = {
        "outputs": [_draw_fields(each, claim) for each in draws],
        "dropped": len(symbols) % block,
    }
    return _flagged(
        fields, {"state-carried": restarted != draws, "leftover": bool(len(symbols) % block)}
    )


def word_stream_fields(symbols: Symbols, claim: Claim) -> Fields:
    words = list(fairdie.vfr_stream(symbols, claim.model, claim.range, claim.depth))
    used, carried = 0, False
    for word in words:
        restarted = fairdie.g2(symbols[used:], claim.model, claim.range, claim.depth)
        carried |= word != (restarted or replace(word, value=None))
        used += word.consumed
    outputs = [
        {"r": None if each.value is None else decimal(each.value), "consumed": each.consumed}
        for each in words
    ]
    conditions = {
        "state-carried": carried,
        "truncated": any(each.value is None for each in words),
        "leftover": used < len(symbols),
    }
    return _flagged({"outputs": outputs, "dropped": len(symbols) - used}, conditions)


@dataclass(frozen=True)
class Shape:
    """What the cases of a family hold. Families of one shape share a schema."""

    name: str
    fields: Callable[[Symbols, Claim], Fields]


SIZE = Shape("class-size", size_fields)
RANK = Shape("rank", rank_fields)
DRAW = Shape("draw", draw_fields)
WORD = Shape("word", word_fields)
ORDER = Shape("order-estimate", order_fields)
BLOCK_STREAM = Shape("fvr-stream", block_stream_fields)
WORD_STREAM = Shape("vfr-stream", word_stream_fields)
