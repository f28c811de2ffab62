"""Judging the two kinds that estimate the order. Neither is ever uniform."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import product

import numpy as np

from fairdie import Draw, MarkovSource, Model, TypeClass, distance
from fairdie.model import Symbols
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.census import Listing
from fairdie_conformance.gate.exhaustive.whole_classes import judge_classes
from fairdie_conformance.gate.outcome import Flaw
from fairdie_conformance.gate.sampled.class_sample import by_answer, sample_members
from fairdie_conformance.reports.report import Distance
from fairdie_conformance.subjects.tables import Answers, Rows, as_rows

_MOST_STATES = 256


def _by_estimate(claim: Claim, inputs: Sequence[Sequence[int]]) -> dict[TypeClass, list[int]]:
    """Group the places of the inputs by class U: the same estimate, and the same type under it."""
    groups: defaultdict[TypeClass, list[int]] = defaultdict(list)
    for at, symbols in enumerate(inputs):
        groups[fast.estimated_type(symbols, claim.model.alphabet, claim.beta)].append(at)
    return groups


def _judge_plug_in(examiner: Examiner, rows: Rows, classes: dict[TypeClass, list[int]]) -> Answers:
    answers, outcome = examiner.ask_twice("", rows), examiner.outcome
    outcome.inputs, outcome.classes = len(rows), len(classes)
    outcome.outputs = int((answers.seconds > 1).sum())
    for type_class, places in classes.items():
        size = fast.class_size(type_class)
        outcome.output_possible |= next(fast.blocks(size, examiner.target))[0] > 1
        for draw, members in by_answer(rows[places], [answers[at] for at in places]).items():
            if len(members) > (copies := fast.multiplicity(draw[1], size, examiner.target)):
                message = (
                    f"an answer occurs more often than under E2 on the estimated class ({copies})"
                )
                evidence = [examiner.shown(draw, members, len(members))]
                examiner.refute(
                    Flaw("wrong-block", message, rows.shape[1], evidence, type_class, size)
                )
                return answers
    examiner.compare_with_reference(rows, answers)
    return answers


def _sources(model: Model) -> dict[str, MarkovSource]:
    """Return a biased memoryless source, and one with memory of the claimed order, at least 1."""
    alphabet, order = model.alphabet, max(model.order, 1)

    def row(favourite: int, weight: int) -> list[Fraction]:
        total = alphabet - 1 + weight
        return [Fraction(weight if each == favourite else 1, total) for each in range(alphabet)]

    biased = row(0, 2)
    sources = {f"order 0, p(0) = {biased[0]}": MarkovSource(Model(alphabet), {(): biased})}
    if alphabet**order <= _MOST_STATES:
        rows = {state: row(state[0], 4) for state in product(range(alphabet), repeat=order)}
        name = f"order {order}, p(x[t] = x[t-{order}]) = {row(0, 4)[0]}"
        sources[name] = MarkovSource(Model(alphabet, order), rows)
    return sources


def _distances(
    claim: Claim, draws: dict[Symbols, Draw], orders: dict[Symbols, int]
) -> list[Distance]:
    """Measure D from the answers, beside the bound of Theorem 4 or Remark 7."""
    length, found = len(next(iter(draws))), []
    for name, source in _sources(claim.model).items():
        true = source.model.order
        under = sum(source.probability(each) for each, order in orders.items() if order < true)
        over = sum(source.probability(each) for each, order in orders.items() if order > true)
        bound = 4 * (under + over) if claim.kind == "plug-in" else 2 * under
        found.append(
            Distance(length, name, str(distance(draws.__getitem__, source, length)), str(bound))
        )
    return found


def judge_length(examiner: Examiner, length: int, measure: bool) -> None:
    """Judge every input of a length; with `measure`, also find the distance to uniformity."""
    claim = examiner.claim
    way = 1 if claim.ordering == "lex" else -1
    inputs = [each[::way] for each in product(range(claim.model.alphabet), repeat=length)]
    classes, rows = _by_estimate(claim, inputs), as_rows(inputs, claim.model.alphabet)
    answers: Answers | None
    if claim.kind == "plug-in":
        answers = _judge_plug_in(examiner, rows, classes)
    else:
        rows = rows[np.concatenate(list(classes.values()))]
        sizes = np.array([len(places) for places in classes.values()])
        answers = judge_classes(examiner, Listing(sizes, rows.__getitem__), whole=False)
    if measure and answers and not examiner.refuted:
        asked = zip(map(tuple, rows.tolist()), answers.pairs(), strict=True)
        orders = {inputs[at]: len(each.start) for each, places in classes.items() for at in places}
        draws = {symbols: Draw(*answer) for symbols, answer in asked}
        examiner.outcome.distances = _distances(claim, draws, orders)


def judge_plug_in_sample(examiner: Examiner, member: Symbols, samples: int) -> None:
    """Judge members of the estimated class of `member`. Any flaw found is certain."""
    claim = examiner.claim
    type_class = fast.estimated_type(member, claim.model.alphabet, claim.beta)
    rows = sample_members(examiner, type_class, samples)
    _judge_plug_in(examiner, rows, _by_estimate(claim, rows.tolist()))
