"""The published families. A function's name is the file's, and its docstring the description."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, product

from fairdie import Model, TypeClass
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.vectors import cases
from fairdie_conformance.vectors.cases import Shape
from fairdie_conformance.vectors.choosing import (
    Pick,
    around_word_sizes,
    class_edges,
    constants,
    drawn,
    late_words,
    random_inputs,
    table,
    words,
)

Groups = Iterator[tuple[Claim, Iterable[Pick | TypeClass]]]


@dataclass(frozen=True)
class Family:
    name: str
    description: str
    shape: Shape
    groups: Callable[[], Groups]


FAMILIES: list[Family] = []

# Alphabet, order, initial state, and the length of the model's complete table.
_MODELS = [
    (2, 0, "", 7), (2, 1, "0", 7), (2, 1, "1", 6), (2, 2, "00", 7), (2, 2, "01", 6),
    (2, 3, "000", 0), (2, 3, "110", 0), (2, 4, "0000", 0), (2, 4, "1011", 0),
    (3, 0, "", 4), (3, 1, "0", 4), (3, 1, "2", 4), (3, 2, "12", 0),
    (4, 0, "", 3), (4, 1, "3", 0), (4, 4, "0300", 0), (6, 0, "", 3), (6, 1, "5", 0),
    (256, 0, "", 0), (256, 1, "255", 0), (256, 2, "128 0", 0),
]  # fmt: skip
_UNKNOWN = [
    (2, 1, "unknown", 7),
    (2, 2, "unknown", 7),
    (2, 4, "unknown", 0),
    (3, 1, "unknown", 4),
    (256, 1, "unknown", 0),
]
_SMALL_RANGES = ("2", "3", "6", "10")
_LARGE_RANGES = (
    "7", "256", "257", "10^6", "2^31-1", "2^32", "2^53+1", "2^61-1", "2^64", "2^64+13",
    "10^30", "2^127-1", "2^128", "2^255-19", "2^256",
)  # fmt: skip
_ORDERINGS = ("lex", "colex")
_BINARY = Model()


def _family(shape: Shape) -> Callable[[Callable[[], Groups]], None]:
    def register(groups: Callable[[], Groups]) -> None:
        name, description = groups.__name__.replace("_", "-"), " ".join(str(groups.__doc__).split())
        FAMILIES.append(Family(name, description, shape, groups))

    return register


def _claims(models: list[tuple[int, int, str, int]], **keys: object) -> Iterator[tuple[Claim, int]]:
    for alphabet, order, state, tabled in models:
        yield parse_claim({"alphabet": alphabet, "order": order, "state": state, **keys}), tabled


def _spread(claim: Claim, *tabled: int) -> Iterator[Pick]:
    """Complete tables, constants, and drawn inputs of middling lengths."""
    model = claim.model
    yield from table(model, *(each for each in tabled if each))
    yield from constants(model, 20)
    yield from random_inputs(model, 12, 33, 100 if model.alphabet < 10 or model.order else 48)


def _longest(claim: Claim) -> Iterator[Pick]:
    if claim.model.alphabet == 2 and not any(claim.model.state):
        yield from random_inputs(claim.model, 1024, 4096, each=1)
    elif claim.model.order == 0 and claim.model.alphabet < 10:
        yield from random_inputs(claim.model, 1024, each=1)


@_family(cases.SIZE)
def class_size() -> Groups:
    """Sizes of type classes by their counts, and counts that no sequence has."""
    for claim, tabled in _claims(_MODELS):
        model = claim.model
        picks = chain(
            _spread(claim, min(tabled, 5)), around_word_sizes(model, "lex"), _longest(claim)
        )
        yield claim, picks
    for claim, _ in _claims([(2, 1, "1", 0)]):
        steps = list(product(range(2), repeat=2))
        grids = (zip(steps, counts, strict=True) for counts in product(range(3), repeat=4))
        yield claim, [TypeClass((1,), tuple(each for each in grid if each[1])) for grid in grids]


@_family(cases.RANK)
def rank() -> Groups:
    """Ranks in both orderings. Read backwards, each case is also one of unranking."""
    for ordering in _ORDERINGS:
        for claim, tabled in _claims(_MODELS, ordering=ordering):
            edges = class_edges(claim.model, 70, claim.ordering, None)
            yield claim, chain(_spread(claim, min(tabled, 5)), edges)


@_family(cases.DRAW)
def e1() -> Groups:
    """Procedure E1: the target set of all positive integers."""
    for ordering in _ORDERINGS:
        for claim, tabled in _claims(_MODELS[::3], target="all", ordering=ordering):
            edges = class_edges(claim.model, 40, claim.ordering, None)
            sizes = around_word_sizes(claim.model, claim.ordering)
            yield claim, chain(_spread(claim, min(tabled, 6)), edges, sizes)


def _e2_picks(claim: Claim, tabled: int, full: bool) -> Iterator[Pick]:
    model = claim.model
    yield from _spread(claim, *(range(1, tabled + 1) if full else [min(tabled, 5)]))
    for length in (16, 128 if model.alphabet < 10 else 32) if full else (24,):
        yield from class_edges(model, length, claim.ordering, claim.target)
    if full:
        yield from around_word_sizes(model, claim.ordering)


@_family(cases.DRAW)
def e2() -> Groups:
    """Procedure E2 with powers of 2, 3 and 10, and with a listed target set."""
    for claim, tabled in _claims(_MODELS):
        yield claim, chain(_e2_picks(claim, tabled, True), _longest(claim))
    for claim, tabled in _claims(_MODELS, ordering="colex"):
        yield claim, _e2_picks(claim, tabled, claim.model.alphabet == 2 and claim.model.order < 2)
    for target in ("pow3", "pow10", "1,3,4"):
        for claim, tabled in _claims([*_MODELS[:2], *_MODELS[4::5]], target=target):
            yield claim, _e2_picks(claim, tabled, claim.model == _BINARY)


def _g2_groups(
    models: list[tuple[int, int, str, int]], large: list[tuple[int, int, str, int]]
) -> Groups:
    for span in _SMALL_RANGES:
        for claim, tabled in _claims(models, kind="vfr", range=span):
            tables = table(claim.model, tabled) if tabled and span in ("2", "3") else ()
            stops = chain(words(claim.model, claim.range, 4), late_words(claim.model, claim.range))
            yield claim, chain(tables, constants(claim.model, 20), stops)
    for span in _LARGE_RANGES:
        for claim, _ in _claims(large, kind="vfr", range=span):
            yield claim, words(claim.model, claim.range, 3 if claim.model.order < 2 else 1)


@_family(cases.WORD)
def g2() -> Groups:
    """Procedure G2 without truncation. Short cases that stop on their last symbol have a trace."""
    yield from _g2_groups(_MODELS, [_MODELS[at] for at in (0, 1, 4, 11, 18)])


@_family(cases.WORD)
def g2_truncated() -> Groups:
    """Procedure G2 with a depth, on both sides of its failure exit."""
    for span, depth in (("2", 3), ("3", 5), ("10", 6)):
        for claim, tabled in _claims(
            _MODELS[:3] + _MODELS[9:10], kind="vfr", range=span, depth=depth
        ):
            yield claim, chain(table(claim.model, tabled - 1), constants(claim.model, 20))
    for claim, _ in _claims(_MODELS[:2], kind="vfr", range="2^64", depth=72):
        yield claim, random_inputs(claim.model, 80, each=12)


@_family(cases.DRAW)
def unknown_state_fvr() -> Groups:
    """Procedure E2 where the first symbols only set the state (Remark 5)."""
    for ordering in _ORDERINGS:
        for claim, tabled in _claims(_UNKNOWN, ordering=ordering):
            yield claim, _e2_picks(claim, min(tabled, 6), ordering == "lex")


@_family(cases.WORD)
def unknown_state_vfr() -> Groups:
    """Procedure G2 where the first symbols only set the state (Remark 10)."""
    yield from _g2_groups(_UNKNOWN, _UNKNOWN[:1])


def _estimated(claim: Claim, tabled: int, lengths: Iterable[int]) -> Iterator[Pick]:
    model = claim.model
    yield from table(model, tabled) if tabled else ()
    for length, period in product(lengths, (1, 2, 3, 5, 1000)):
        pattern, noise = drawn(model, period, 2 * period), drawn(model, length, 2)
        symbols = tuple(
            noise[at] if at % 11 == 10 else pattern[at % period] for at in range(length)
        )
        yield Pick(f"n{length}-period{period}", symbols)


@_family(cases.ORDER)
def order_estimate() -> Groups:
    """The order estimate, with exact ties."""
    usual = [(2, None, 8), (3, None, 4), (6, None, 0), (256, None, 0)]
    for alphabet, beta, tabled in [*usual, (2, "1/6", 6), (2, "1", 4), (3, "1/5", 4)]:
        claim = parse_claim({"kind": "plug-in", "alphabet": alphabet, "beta": beta})
        yield claim, _estimated(claim, tabled, (16, 64, 256, 1024))
    for beta in ("1/2", "1/4"):
        claim = parse_claim({"kind": "plug-in", "beta": beta})
        yield (
            claim,
            (each for each in table(claim.model, 1, 2, 4) if cases.is_tie(each.symbols, claim)),
        )


def _estimating_groups(kind: str, lengths: dict[int, tuple[int, ...]]) -> Groups:
    variants: list[dict[str, object]] = [
        {},
        {"ordering": "colex"},
        {"target": "all"},
        {"beta": "1/6"},
        {"alphabet": 3},
    ]
    for keys in variants:
        claim = parse_claim({"kind": kind, **keys})
        alphabet = claim.model.alphabet
        tables = table(claim.model, 4) if alphabet == 2 else ()
        yield (
            claim,
            chain(
                tables,
                _estimated(claim, (7 if alphabet == 2 else 4) + (not keys), lengths[alphabet]),
            ),
        )


@_family(cases.DRAW)
def twice_universal() -> Groups:
    """The twice-universal generator of Theorem 4."""
    yield from _estimating_groups("twice-universal", {2: (10, 12), 3: (7,)})


@_family(cases.DRAW)
def plug_in() -> Groups:
    """The plug-in generator of Remark 7."""
    yield from _estimating_groups("plug-in", {2: (12, 64, 300), 3: (12, 200)})


@_family(cases.BLOCK_STREAM)
def fvr_stream() -> Groups:
    """E2 on block after block, with the state carried and an incomplete last block dropped."""
    for block, keys in ((8, {}), (21, {"target": "pow3", "ordering": "colex"})):
        for claim, _ in _claims(_MODELS[::2] + _UNKNOWN, lengths=block, **keys):
            yield claim, random_inputs(claim.model, 4 * block, 6 * block - 1)


@_family(cases.WORD_STREAM)
def vfr_stream() -> Groups:
    """G2 on word after word, with the state carried, also past a failure."""
    for span, depth in (("3", None), ("3", 5), ("256", None), ("10", 12)):
        for claim, _ in _claims(_MODELS[::3] + _UNKNOWN[:3], kind="vfr", range=span, depth=depth):
            yield claim, random_inputs(claim.model, 90)
