"""Certifying a stream by one block, where the subject's states are not known or are too many."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from fairdie import Model
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.scopes import Scope, Way
from fairdie_conformance.findings.sources import OnSource, Unmet
from fairdie_conformance.findings.streams import BlockMisses, CarriesState, OfStream
from fairdie_conformance.gate.entropy.from_states import States
from fairdie_conformance.gate.entropy.judged_lengths import JudgedLengths, Worked
from fairdie_conformance.gate.entropy.long_lengths import judge_all
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.method import Coverage, Method
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.subjects.lines import Answer
from fairdie_conformance.subjects.tables import Rows, random_rows

_SYMBOLS = 2**18
_FEWEST_INPUTS = 16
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


def _joined(answers: list[Answer]) -> Answer:
    value, span = 0, 1
    for more, size in answers:
        value, span = value * size + more, span * size
    return value, span


def _inputs(examiner: Examiner, count: int, length: int) -> Rows:
    """Return fair inputs, lopsided ones and constant ones, which set off different health tests."""
    alphabet = examiner.claim.model.alphabet
    rows, others = (random_rows(examiner.random, alphabet, count, length) for _ in range(2))
    rows[1::4], rows[2::4] = np.minimum(rows, others)[1::4], np.maximum(rows, others)[2::4]
    rows[-2], rows[-1] = 0, alphabet - 1
    return rows


def _conduct(examiner: Examiner, block: int, blocks: int) -> tuple[Conduct, int]:
    count = max(min(_SYMBOLS // (block * blocks), _SYMBOLS // 256), _FEWEST_INPUTS)
    rows = _inputs(examiner, count, block * blocks)
    parts = rows.reshape(-1, block)
    apart = examiner.ask(f"{blocks}-apart", len(parts), parts.__getitem__).pairs()
    try:
        together = examiner.ask(f"{blocks}-joined", count, rows.__getitem__).pairs()
    except ImplementationError:
        return Conduct.TAKES_ONE, count
    firsts = apart[::blocks]
    if together == [_joined(apart[at : at + blocks]) for at in range(0, len(apart), blocks)]:
        return Conduct.JOINS, count
    if together == firsts or all(span == 1 for _, span in together):
        return Conduct.TAKES_ONE, count
    keeps_the_first = all(
        span % size == 0 and value // (span // size) == first
        for (value, span), (first, size) in zip(together, firsts, strict=True)
    )
    return Conduct.CARRIES_STATE if keeps_the_first else Conduct.TAKES_THE_WHOLE, count


def try_joining(examiner: Examiner, block: int) -> Joined:
    """Test that the answer to several blocks is their answers joined."""
    claim, inputs, conduct = examiner.claim, 0, Conduct.JOINS
    examiner.claim = replace(claim, discard=0)
    for blocks in (2, 3, max(_LONG_INPUT // block, 4)):
        found, count = _conduct(examiner, block, blocks)
        inputs += count
        if found != Conduct.JOINS:
            # A subject that joins two blocks may still refuse many.
            conduct = conduct if blocks > 2 and found == Conduct.TAKES_ONE else found
            break
    # A running device discards once, which no one block can stand for.
    if conduct == Conduct.CARRIES_STATE or (conduct == Conduct.JOINS and claim.discard):
        examiner.leave_open(CarriesState(block) if conduct != Conduct.JOINS else OfStream.NO_BLOCK)
    return Joined(length=block, inputs=inputs if conduct == Conduct.JOINS else 0, conduct=conduct)


def _as_doubt(examiner: Examiner, trial: Examiner, block: int) -> None:
    """Leave the claim open for a block that misses where the stream need not."""
    flaw = trial.flaws.get("bounded")
    if flaw and isinstance(flaw.fact, Unmet):
        del trial.flaws["bounded"]
        figure = flaw.fact.figure
        examiner.leave_open(BlockMisses(block, OnSource(figure.source, figure.state)))


def judge_block(examiner: Examiner, block: int) -> Worked:
    """Bound one block from every state of the source.

    It refutes the stream only as its first word: from a claimed state, and if it always has output.
    """
    claim, judged = examiner.claim, JudgedLengths(examiner)
    worked = judge_all(judged, States(examiner), [block], 0)
    if any(each.outcomes.ranges[0] == 1 for each in judged.programs):
        _as_doubt(examiner, examiner, block)
    if worked.held and claim.model.order and claim.model.state != "unknown":
        anywhere = replace(claim, model=Model(claim.model.alphabet, claim.model.order, "unknown"))
        trial = replace(examiner, claim=anywhere, flaws={})
        again = JudgedLengths(trial)
        again.judge(judged.programs)
        _as_doubt(examiner, trial, block)
        return replace(again.worked(), inputs=worked.inputs, states=worked.states)
    return worked
