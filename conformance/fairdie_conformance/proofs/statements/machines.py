"""The gate's proof for every length, against two other ways to the same answer."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from itertools import count
from typing import Any

from sympy import ZZ, symbols
from sympy.polys.matrices import DomainMatrix

from fairdie import Model
from fairdie.model import Symbols
from fairdie_conformance.gate.machines.search import Unevenness
from fairdie_conformance.proofs.statement import Scale, Tally, statement
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute
from fairdie_conformance.proofs.tools.random_machines import random_case
from fairdie_conformance.subjects.machine import BARRED, SILENCE, Digits, Machine

Counts = dict[Hashable, Counter[Digits]]
"""For each class, how many of its inputs give each output."""

# A symbolic adjugate soon grows slow, and each further digit multiplies by one again.
_SYMBOLIC_STATES = 6
_SYMBOLIC_DIGITS = 3


def _class_of(start: int, letters: Symbols, model: Model) -> Hashable:
    """Idle letters are counted, and are no part of the source's sequence."""
    from_source = tuple(each for each in letters if each < model.alphabet)
    idle = sorted(each for each in letters if each >= model.alphabet)
    return start, brute.key(from_source, model), tuple(idle)


def _counts(machine: Machine, model: Model, most: int) -> Iterator[Counts]:
    """Yield the counts at lengths 1, 2 and so on, while there are at most `most` inputs."""
    runs: list[tuple[int, Symbols, int, Digits]] = [
        (number, (), state, SILENCE) for number, state in enumerate(machine.starts)
    ]
    for length in count(1):
        if machine.letters**length > most:
            return
        shorter, runs = runs, []
        counts: Counts = defaultdict(Counter)
        for start, letters, state, (value, digits) in shorter:
            for letter, (successor, word) in enumerate(machine.rows[state]):
                if successor != BARRED:
                    more, added = machine.words[word]
                    output = value * machine.base**added + more, digits + added
                    runs.append((start, (*letters, letter), successor, output))
                    counts[_class_of(start, (*letters, letter), model)][output] += 1
        yield counts


def _is_even(outputs: Counter[Digits], base: int) -> bool:
    totals = Counter[int]()
    for (_, digits), times in outputs.items():
        totals[digits] += times
    return all(times * base**digits == totals[digits] for (_, digits), times in outputs.items())


def _agrees_with_counting(
    tally: Tally, case: int, machine: Machine, model: Model, found: Unevenness | None, most: int
) -> None:
    for length, counts in enumerate(_counts(machine, model, most), 1):
        is_biased = not all(_is_even(each, machine.base) for each in counts.values())
        is_named = found is not None and found.length == length
        tally.require(is_biased == is_named, "counting finds the same length", case=case, n=length)
        if found and is_named:
            outputs = counts[_class_of(found.start, tuple(found.common.inputs[0]), model)]
            counted = [outputs[each.output] for each in (found.common, found.rare)]
            named = [found.common.count, found.rare.count]
            holds = counted == named and named[0] > named[1]
            tally.require(holds, "the witness's counts are right", case=case)
            return


class _Series:
    """The numerator of F(w), for a machine of order 0 that emits single digits.

    The denominator is a power of det(I - E) that depends only on the length of w, and is 1 at the
    origin. Keeping it apart spares sympy's heuristic for common factors, which can give up.
    """

    def __init__(self, machine: Machine) -> None:
        ring, size = ZZ.poly_ring(*symbols(f"p:{machine.letters}")), machine.states
        steps: dict[Digits, Any] = defaultdict(lambda: DomainMatrix.zeros((size, size), ring))
        for state, row in enumerate(machine.rows):
            for letter, (successor, word) in enumerate(row):
                if successor != BARRED:
                    entry = {state: {successor: ring.gens[letter]}}
                    steps[machine.words[word]] += DomainMatrix(entry, (size, size), ring)
        silent = (DomainMatrix.eye(size, ring) - steps[SILENCE]).adjugate()
        self._start = silent[machine.starts[0], :]
        self._steps = [steps[digit, 1] * silent for digit in range(machine.base)]

    def __call__(self, output: Digits) -> Any:
        (value, digits), base, vector = output, len(self._steps), self._start
        for place in reversed(range(digits)):
            vector *= self._steps[value // base**place % base]
        return sum(vector.to_list_flat())


def _is_small(machine: Machine, model: Model) -> bool:
    is_plain = not model.order and len(machine.starts) == 1 and machine.letters == 2
    return is_plain and machine.states <= _SYMBOLIC_STATES and all(n < 2 for _, n in machine.words)


def _agrees_with_sympy(tally: Tally, case: int, machine: Machine, found: Unevenness | None) -> None:
    series = _Series(machine)
    for digits in range(1, _SYMBOLIC_DIGITS + 1):
        zeros = series((0, digits))
        for value in range(1, machine.base**digits):
            # The denominator is 1 at the origin, so the numerator has the series' lowest terms.
            degrees = [sum(each) for each in series((value, digits)) - zeros]
            holds = not degrees or (found is not None and found.length <= min(degrees))
            tally.require(holds, "sympy finds no earlier difference", case=case)
    if found:
        difference = series(found.common.output) - series(found.rare.output)
        member = tuple(map(found.common.inputs[0].count, range(machine.letters)))
        term = difference.get(member, 0)
        excess = found.common.count - found.rare.count
        tally.require(term == excess, "the witness is a term of sympy's difference", case=case)


@statement("exhaustive")
def all_lengths(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """The proof that a finite machine is uniform at every length agrees with Lemmas 1 and 5.

    On seeded random machines, its verdict, its shortest biased length and its counts are those of
    counting every input. On small ones they are also those of exact rational functions.
    """
    machines, most = scale.pick((120, 2**7), (2000, 2**8), (20_000, 2**10))
    verdicts = Counter[tuple[str, bool]]()
    for case in range(machines):
        machine, model = random_case(case)
        found = subjects.first_bias(machine, model)
        _agrees_with_counting(tally, case, machine, model, found, most)
        verdicts["counted", found is None] += 1
        if _is_small(machine, model):
            _agrees_with_sympy(tally, case, machine, found)
            verdicts["symbolic", found is None] += 1
    tally.require(len(verdicts) == 4, "both ways meet sound machines and biased ones")
    return (
        f"{machines:,} machines, {verdicts['counted', True]:,} of them sound, of alphabets 2-3 and "
        f"orders 0-2, at the lengths with up to {most:,} inputs; "
        f"{verdicts['symbolic', True] + verdicts['symbolic', False]:,} also by sympy"
    )
