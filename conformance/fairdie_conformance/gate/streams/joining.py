"""Testing that a subject's answer to several blocks is the blocks' answers joined."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import accumulate

import numpy as np

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.scopes import Scope, Way
from fairdie_conformance.findings.streams import CarriesState, OfStream
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.method import Coverage, Method
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.subjects.lines import Answer
from fairdie_conformance.subjects.tables import Rows, random_rows

_SYMBOLS = 2**18
_FEWEST_INPUTS = 16
_ASKED_ALONE = 8
_LONG_INPUT = 2**14
"""After two blocks and three, as many as fill this: what is carried over may show only late."""


class Conduct(Enum):
    """What a subject makes of several blocks in one input."""

    JOINS = auto()
    CARRIES_STATE = auto()
    TAKES_ONE = auto()
    """It fails, or ignores the later ones."""
    TAKES_THE_WHOLE = auto()
    """It changes its answer to the first, so it is a function of a whole input."""


@dataclass(frozen=True, kw_only=True)
class Joined(Coverage):
    conduct: Conduct


class Joins(Method[Joined]):
    way = Way.JOINS
    role = "guard"
    basis = "sampled"
    caption = "blocks of {}, joined"
    levels = ("bounded",)

    def scope(self, parts: Sequence[Joined], claim: Claim) -> Scope:
        return replace(super().scope(parts, claim), is_silent=parts[0].conduct != Conduct.JOINS)


@dataclass(frozen=True)
class _Trial:
    """How the answers to some inputs of several blocks compare with those to their blocks."""

    inputs: int
    blocks: int
    joins: set[int]
    """Each n such that every answer is those to the first n blocks, joined."""
    keeps_the_first: bool


def _join(first: Answer, second: Answer) -> Answer:
    return first[0] * second[1] + second[0], first[1] * second[1]


def _inputs(examiner: Examiner, count: int, length: int) -> Rows:
    """Return fair inputs, lopsided ones and constant ones, which set off different health tests."""
    alphabet = examiner.claim.model.alphabet
    rows, others = (random_rows(examiner.random, alphabet, count, length) for _ in range(2))
    half = count // 2
    rows[half::2] = np.minimum(rows, others)[half::2]
    rows[half + 1 :: 2] = np.maximum(rows, others)[half + 1 :: 2]
    rows[-2], rows[-1] = 0, alphabet - 1
    # What an alarm does to later words shows only if the source recovers.
    rows[-4:-2] = np.hstack([rows[-2:, : length // 2], others[-2:, length // 2 :]])
    return rows


def _answers(examiner: Examiner, label: str, rows: Rows) -> list[Answer]:
    """Return the answers to all inputs, or to some first ones, or to none.

    One health alarm may end a command, so after an error the fair inputs are asked one by one.
    """
    with suppress(ImplementationError):
        return examiner.ask(label, len(rows), rows.__getitem__).pairs()
    answers: list[Answer] = []
    with suppress(ImplementationError):
        for at in range(_ASKED_ALONE):
            answers += examiner.exchange(f"{label}-alone{at}", rows[[at]])[0].pairs()
    return answers


def _trial(examiner: Examiner, block: int, blocks: int) -> _Trial | None:
    """Return None if the subject refuses so many blocks, by an error or by giving no output."""
    count = max(min(_SYMBOLS // (block * blocks), _SYMBOLS // 256), _FEWEST_INPUTS)
    rows = _inputs(examiner, count, block * blocks)
    if not (together := _answers(examiner, f"{blocks}-joined", rows)):
        return None
    parts = rows[: len(together)].reshape(-1, block)
    apart = examiner.ask(f"{blocks}-apart", len(parts), parts.__getitem__).pairs()
    joins = set(range(1, blocks + 1))
    for at, answer in enumerate(together):
        joined = accumulate(apart[at * blocks : (at + 1) * blocks], _join)
        joins &= {number for number, each in enumerate(joined, 1) if each == answer}
    if not joins and all(span == 1 for _, span in together):
        return None
    keeps_the_first = all(
        span % size == 0 and value // (span // size) == first
        for (value, span), (first, size) in zip(together, apart[::blocks], strict=True)
    )
    return _Trial(len(together), blocks, joins, keeps_the_first)


def _trials(examiner: Examiner, block: int) -> Iterator[_Trial]:
    """Try two blocks, three, and many; or as many as the subject takes, to within a half."""
    for blocks in (2, 3):
        if not (trial := _trial(examiner, block, blocks)):
            return
        yield trial
    most = max(_LONG_INPUT // block, 4)
    if trial := _trial(examiner, block, most):
        yield trial
        return
    while (blocks := 2 * blocks) < most and (trial := _trial(examiner, block, blocks)):
        yield trial


def try_joining(examiner: Examiner, block: int, obstacle: Fact | None) -> Joined:
    """Find the subject's conduct. `obstacle` says why its states, if it has any, were no use."""
    claim, inputs, conduct = examiner.claim, 0, Conduct.TAKES_ONE
    examiner.claim = replace(claim, discard=0)
    # A subject may ignore what its buffer cannot hold. These are the sizes that it may still have.
    buffers = set(range(1, _LONG_INPUT + 1))
    for trial in _trials(examiner, block):
        buffers = {each for each in buffers if min(each, trial.blocks) in trial.joins}
        if not buffers:
            conduct = Conduct.CARRIES_STATE if trial.keeps_the_first else Conduct.TAKES_THE_WHOLE
            break
        conduct = Conduct.JOINS if max(buffers) > 1 else Conduct.TAKES_ONE
        inputs += trial.inputs
    # A running device discards once, which no one block can stand for.
    if conduct == Conduct.CARRIES_STATE or (conduct == Conduct.JOINS and claim.discard):
        if obstacle:
            examiner.leave_open(obstacle)
        if conduct == Conduct.CARRIES_STATE:
            examiner.leave_open(CarriesState(block, has_states=bool(obstacle)))
        elif not obstacle:
            examiner.leave_open(OfStream.NO_BLOCK)
    return Joined(length=block, inputs=inputs if conduct == Conduct.JOINS else 0, conduct=conduct)
