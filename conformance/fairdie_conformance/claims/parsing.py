"""Reading a claim from the keys that a user wrote, and refusing one that makes no sense."""

from collections.abc import Mapping
from fractions import Fraction
from typing import TypeVar, get_args

from fairdie import Model, Target
from fairdie.order import penalty_weight
from fairdie.ranking import Ordering
from fairdie_conformance.claims import limits, spelling
from fairdie_conformance.claims.claim import (
    ESTIMATING,
    Claim,
    Kind,
    Level,
    levels_of,
    longest_input,
)
from fairdie_conformance.claims.source import every_source, parse_sources
from fairdie_conformance.claims.thresholds import THRESHOLD_KEYS, parse_thresholds
from fairdie_conformance.support.errors import InputError, unknown_name

Name = TypeVar("Name", bound=str)

KEYS = (
    "kind", "alphabet", "order", "state", "target", "range",
    "ordering", "beta", "lengths", "depth", "require", "discard", "source", *THRESHOLD_KEYS,
)  # fmt: skip
_ONLY_FOR: dict[str, tuple[Kind, ...]] = {
    "range": ("vfr",),
    "depth": ("vfr",),
    "lengths": ("fvr", *ESTIMATING),
    "beta": ESTIMATING,
    "discard": ("fvr",),
    **dict.fromkeys(("source", *THRESHOLD_KEYS), ("fvr", "vfr")),
}


def _choice(key: str, text: str, choices: tuple[Name, ...]) -> Name:
    for choice in choices:
        if text == choice:
            return choice
    raise unknown_name(key, text, choices)


def _as_text(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, list | tuple | range) else str(value)


def _model(given: Mapping[str, str], default_state: str | None) -> Model:
    alphabet = spelling.parse_integer("alphabet", given.get("alphabet", 2), 2, limits.ALPHABET)
    order = spelling.parse_integer("order", given.get("order", 0), 0, limits.ORDER)
    if alphabet ** (order + 1) > 2**limits.TRANSITION_BITS:
        raise InputError(f"alphabet^(order + 1) is past the limit of 2^{limits.TRANSITION_BITS}")
    text = given.get("state", default_state)
    if text is None or text == "unknown":
        return Model(alphabet, order, None if text is None else "unknown")
    state = spelling.parse_state(text, alphabet)
    if len(state) != order:
        raise InputError(f"state {text!r} has {len(state)} symbols, but the order is {order}")
    return Model(alphabet, order, state)


def _target(text: str) -> Target:
    if text.startswith("pow") and text[3:].isdigit():
        return Target(f"pow{spelling.parse_integer('the base', text[3:], 2, limits.ALPHABET)}")
    if not text.strip()[:1].isdigit():
        return Target(_choice("target", text, ("pow2", "pow3", "pow10", "all")))
    ranges = [spelling.parse_integer("a listed range", each, 1) for each in text.split(",")]
    if 1 not in ranges:
        raise InputError(f"a listed target must hold 1, which stands for no output: 1,{text}")
    return Target(ranges)


def _beta(text: str | None, alphabet: int) -> Fraction:
    default = penalty_weight(alphabet, None)
    beta = default if text is None else spelling.parse_fraction("beta", text)
    if not beta:
        raise InputError("beta must be above 0")
    if beta != default and max(beta.as_integer_ratio()) > limits.BETA_TERMS:
        raise InputError(
            f"beta's numerator or denominator is past the limit of {limits.BETA_TERMS}"
        )
    return beta


def _level(text: str | None, kind: Kind, levels: tuple[Level, ...]) -> Level:
    level: Level = levels[0] if text is None else _choice("level", text, get_args(Level))
    if level in levels:
        return level
    if level == "bounded":
        raise InputError("bounded needs a threshold: --min-entropy, --shannon or --distance")
    if level in levels_of(kind, has_source=False, has_threshold=False):
        raise InputError(f"{level} is a claim about every source, so give no source or threshold")
    raise InputError(f"kind {kind} is never {level}; its levels are {', '.join(levels)}")


def parse_claim(values: Mapping[str, object], default_state: str | None = None) -> Claim:
    """Build a claim from keys and values as a user wrote them. None means not given."""
    given = {key: _as_text(value) for key, value in values.items() if value is not None}
    for key in given:
        _choice("key", key, KEYS)
    kind: Kind = _choice("kind", given.get("kind", "fvr"), get_args(Kind))
    for key, kinds in _ONLY_FOR.items():
        if key in given and kind not in kinds:
            raise InputError(f"{key} does not apply to kind {kind}, only to {', '.join(kinds)}")
    if kind == "vfr" and "range" not in given:
        raise InputError("kind vfr needs a range, such as --range 6 or --range 2^128")
    model = _model(given, None if kind in ESTIMATING else default_state)
    if kind in ESTIMATING and model != Model(model.alphabet, model.order):
        raise InputError(f"kind {kind} takes an all-zero past, so no other state applies")
    source = parse_sources(given["source"], model) if "source" in given else None
    thresholds = parse_thresholds(given)
    if thresholds and not source:
        every_source(model)  # Refuses too many parameters before any work starts.
    require = _level(given.get("require"), kind, levels_of(kind, bool(source), bool(thresholds)))
    longest = longest_input(kind, model.alphabet, limits.CHECKED_LENGTH)
    lengths, depth = given.get("lengths"), given.get("depth")
    target, every_length = _target(given.get("target", "pow2")), "all" in (lengths, depth)
    if every_length:
        lengths = depth = None
        if kind in ESTIMATING or (kind == "fvr" and not target.base):
            raise InputError("lengths can be `all` only for kind fvr with a target such as pow2")
    discard = spelling.parse_integer("discard", given.get("discard", 0), 0, limits.CHECKED_LENGTH)
    if discard and not target.base:
        raise InputError("discard drops digits, so it needs a target such as pow2")
    return Claim(
        kind=kind,
        model=model,
        target=target,
        range=spelling.parse_integer("range", given.get("range", 2), 2),
        ordering=_choice("ordering", given.get("ordering", "lex"), get_args(Ordering)),
        beta=_beta(given.get("beta"), model.alphabet),
        lengths=None if lengths is None else spelling.parse_lengths(lengths, longest),
        depth=None if depth is None else spelling.parse_integer("depth", depth, 1, longest),
        require=require,
        discard=discard,
        every_length=every_length,
        source=source,
        thresholds=thresholds,
    )
