"""Judging the two kinds that estimate the order. Neither is ever uniform."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np

from fairdie import Draw, MarkovSource, Model, TypeClass, distance
from fairdie.model import Symbols
from fairdie_conformance.arithmetic import fast, targets
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.answers import TooOftenForE2
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.census import Listing
from fairdie_conformance.gate.exhaustive.whole_classes import ask_listing, judge_answers
from fairdie_conformance.gate.method import Coverage
from fairdie_conformance.reports.report import Distance
from fairdie_conformance.subjects.tables import Answers, Rows, as_rows, overused

_MOST_STATES = 256  # A source has a row of exact fractions for each.


def by_estimate(claim: Claim, inputs: Sequence[Sequence[int]]) -> dict[TypeClass, list[int]]:
    """Group the places of the inputs by class U: the same estimate, and the same type under it."""
    groups: defaultdict[TypeClass, list[int]] = defaultdict(list)
    for at, symbols in enumerate(inputs):
        groups[fast.estimated_type(symbols, claim.model.alphabet, claim.beta)].append(at)
    return groups


def _check_class(examiner: Examiner, type_class: TypeClass, rows: Rows, answers: Answers) -> None:
    """Refute an answer that more members gave than E2 has blocks of its range."""
    size, draws = fast.class_size(type_class), answers.pairs()
    copies = {span: targets.multiplicity(span, size, examiner.claim.ranges) for _, span in draws}
    if found := overused(rows, draws, copies):
        draw, members = found
        fact, shown = TooOftenForE2(copies[draw[1]]), examiner.shown(draw, members, len(members))
        examiner.refute(Flaw("wrong-block", fact, rows.shape[1], [shown], type_class, size))


def judge_plug_in(
    examiner: Examiner, rows: Rows, answers: Answers, classes: dict[TypeClass, list[int]]
) -> Coverage:
    """Judge a plug-in on any inputs, grouped by `by_estimate`. Any flaw found is certain."""
    for type_class, places in classes.items():
        members = np.array(places)
        _check_class(examiner, type_class, rows[members], answers.take(members))
    if not examiner.refuted:
        examiner.compare_with_reference(rows, answers)
    largest_blocks = (
        next(targets.blocks(fast.class_size(each), examiner.claim.ranges)) for each in classes
    )
    return Coverage(
        length=rows.shape[1],
        inputs=len(rows),
        classes=len(classes),
        outputs=int((answers.ranges > 1).sum()),
        output_possible=any(term > 1 for term, _ in largest_blocks),
    )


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
) -> Iterator[Distance]:
    """Measure D from the answers, beside the bound of Theorem 4 or Remark 7."""
    length = len(next(iter(draws)))
    for name, source in _sources(claim.model).items():
        true = source.model.order
        under = sum(source.probability(each) for each, order in orders.items() if order < true)
        over = sum(source.probability(each) for each, order in orders.items() if order > true)
        bound = 4 * (under + over) if claim.kind == "plug-in" else 2 * under
        yield Distance(length, name, str(distance(draws.__getitem__, source, length)), str(bound))


def judge_length(examiner: Examiner, length: int, measure: bool) -> Coverage:
    """Judge every input of a length; with `measure`, also find the distance to uniformity."""
    claim = examiner.claim
    way = 1 if claim.ordering == "lex" else -1
    inputs = [each[::way] for each in product(range(claim.model.alphabet), repeat=length)]
    classes, rows = by_estimate(claim, inputs), as_rows(inputs, claim.model.alphabet)
    if claim.kind == "plug-in":
        answers = examiner.ask_twice("", rows)
        coverage = judge_plug_in(examiner, rows, answers, classes)
    else:
        rows = rows[np.concatenate(list(classes.values()))]
        listing = Listing(np.array([len(each) for each in classes.values()]), rows.__getitem__)
        answers = ask_listing(examiner, listing)
        coverage = judge_answers(examiner, listing, answers, whole=False)
    if not measure or examiner.refuted:
        return coverage
    asked = zip(map(tuple, rows.tolist()), answers.pairs(), strict=True)
    orders = {inputs[at]: len(each.start) for each, places in classes.items() for at in places}
    draws = {symbols: Draw(*answer) for symbols, answer in asked}
    return replace(coverage, distances=tuple(_distances(claim, draws, orders)))
