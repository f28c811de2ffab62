"""When a generator is uniform for every source: Lemmas 1 and 5, and what follows from them."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import product

from sympy import Poly

from fairdie import Draw, MarkovSource, Model, Target
from fairdie.model import Symbols
from fairdie_conformance.proofs.statement import Scale, Tally, some, statement
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute
from fairdie_conformance.proofs.tools.polynomials import Probabilities, rank
from fairdie_conformance.proofs.tools.ranges import listed, sweep

_TARGETS = (Target("pow2"), Target("pow3"), Target("1,3,4"))


def _require_perfect(
    tally: Tally, chances: Probabilities, draws: Mapping[Symbols, Draw], **case: object
) -> bool:
    """Require uniformity for all sources, and its loss when one output changes.

    Return whether there was any output to judge.
    """
    for difference in chances.imbalances(draws):
        tally.require(not difference, "P(r, M) - P(r', M) is 0", **case, difference=difference)
    for sequence, draw in draws.items():
        if draw.range > 1:
            spoiled = {**draws, sequence: Draw((draw.value + 1) % draw.range, draw.range)}
            tally.require(any(chances.imbalances(spoiled)), "an unbalanced map is biased", **case)
            return True
    return False


@statement("symbolic")
def lemma_1(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """An FVR is universal just if, in each class, the values of each range occur equally often.

    E1 and E2 meet the condition. The converse rests on the classes' probabilities being linearly
    independent.
    """
    span = sweep(
        scale, ([4, 4, 6], []), ([7, 7, 7], [4, 5, 6]), ([10, 10, 9], [6, 6, 6]), unknown=True
    )
    targets = _TARGETS[: scale.pick(1, 2, 3)]
    productive: set[tuple[Model, str]] = set()
    for model, longest in span.models():
        chances = Probabilities(model)
        for length in range(1, longest + 1):
            inputs = list(brute.sequences(model.alphabet, length))
            tables = {"E1": {each: subjects.e1(each, model, "colex") for each in inputs}}
            for target in targets:
                tables[f"E2 {target}"] = {each: subjects.e2(each, model, target) for each in inputs}
            for name, draws in tables.items():
                if _require_perfect(tally, chances, draws, of=name, model=model, n=length):
                    productive.add((model, name))
            types = [chances.of(each[0]) for each in brute.classes(model, length).values()]
            tally.require(
                rank(types) == len(types),
                "class probabilities are independent",
                model=model,
                n=length,
            )
        for name in ("E1", "E2 pow2"):
            tally.require((model, name) in productive, f"{name} gives output", model=model)
    # The classes of the largest models are too small here for a range of 3.
    tally.require({name for _, name in productive} == set(tables), "each target gives output")
    return f"E1, and E2 for {' '.join(map(str, targets))}: {span}"


@statement("symbolic")
def lemma_5(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """A VFR is universal just if, in each class, its words give each value equally often.

    G2 meets the condition at every truncation level. The converse rests on the independence that
    the row of Lemma 1 checks.
    """
    span = sweep(
        scale, ([5, 5, 6], []), ([8, 7, 7], [4, 5, 6]), ([11, 10, 9], [6, 6, 6]), unknown=True
    )
    ranges = scale.pick((2, 3), (2, 3), (2, 3, 5))
    for model, deepest in span.models():
        chances, had_output = Probabilities(model), False
        for size, depth in product(ranges, range(1, deepest + 1)):
            inputs = brute.sequences(model.alphabet, depth)
            words = {each: subjects.g2(each, model, size, depth) for each in inputs}
            draws = brute.as_draws(words, size)
            had_output |= _require_perfect(tally, chances, draws, model=model, M=size, N=depth)
        tally.require(had_output, "some input gives output", model=model)
    return f"G2 at every level, M={listed(ranges)}: {span}"


@statement("symbolic")
def corollary_1(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """An FVR that is perfect for one generic source is universal; only special sources deceive."""
    model = Model()
    exhibit = {pair: subjects.both_ones(pair) for pair in brute.sequences(2, 2)}
    for difference in some("output", Probabilities(model).imbalances(exhibit)):
        tally.require(bool(difference), "the exhibited map is not universal")
        roots = [root for root in Poly(difference.as_expr()).real_roots() if 0 < root < 1]
        tally.require(len(roots) == 1, "the exhibited map is perfect for one source", roots=roots)
    # The denominator of a rational root divides the leading coefficient, which here is at most 8.
    generic = MarkovSource(model, {(): [Fraction(1008, 1009), Fraction(1, 1009)]})
    longest = scale.pick(2, 3, 3)
    outputs = [Draw(value, size) for size in (1, 2) for value in range(size)]
    for length in range(1, longest + 1):
        inputs = list(brute.sequences(2, length))
        for choice in product(outputs, repeat=len(inputs)):
            draws = dict(zip(inputs, choice, strict=True))
            universal = all(
                brute.balanced(draws[member] for member in members)
                for members in brute.classes(model, length).values()
            )
            perfect = subjects.distance(draws.__getitem__, generic, length) == 0
            tally.require(perfect == universal, "perfect at p = 1/1009 means universal", map=draws)
    return f"a map perfect only at p={roots[0]}; every map of n<={longest} bits to ranges 1 and 2"


@statement("exhaustive")
def theorem_5(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """Procedure G1 builds a prefix-free dictionary that meets Lemma 5's condition."""
    span = sweep(
        scale, ([8, 8, 8], []), ([24, 14, 10], [8, 6, 6]), ([64, 32, 16], [20, 10, 8]), unknown=True
    )
    ranges = scale.pick((2, 3), (2, 3, 6), (2, 3, 4, 5, 6, 10))
    for model, depth in span.models():
        built = {size: subjects.g1(model, size, depth) for size in ranges}
        tally.require(any(built.values()), "some dictionary has a word", model=model)
        for size, words in built.items():
            require_universal(tally, words, model, size)
    return f"M={listed(ranges)}: {span}"


def require_universal(tally: Tally, words: Mapping[Symbols, int], model: Model, size: int) -> None:
    """Require that no word extends another, and that each class gives each value equally often."""
    for members in brute.by_type(words, model).values():
        case = {"model": model, "M": size, "words": members}
        prefixes = (member[:length] for member in members for length in range(len(member)))
        tally.require(words.keys().isdisjoint(prefixes), "no word extends another", **case)
        draws = (Draw(words[member], size) for member in members)
        tally.require(brute.balanced(draws), "a class gives each value equally often", **case)


@statement("exhaustive")
def g1_equals_g2(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """The sequential Procedure G2 stops on the words of G1's dictionary, with the same values."""
    span = sweep(
        scale, ([6, 6, 6], []), ([14, 9, 7], [5, 4, 4]), ([28, 16, 11], [10, 7, 5]), unknown=True
    )
    ranges = scale.pick((2, 3), (2, 3, 6), (2, 3, 5, 6))
    stopped = 0
    for (model, depth), size in product(span.models(), ranges):
        words, unread = subjects.g1(model, size, depth), [Symbols()]
        while unread:
            node = unread.pop()
            if node not in words and len(node) < depth:
                unread += [(*node, symbol) for symbol in range(model.alphabet)]
                continue
            # The padding shows whether G2 reads on past a word.
            word = subjects.g2((*node, *[1] * depth), model, size, depth)
            expected = (words[node], len(node)) if node in words else None
            found = (word.value, word.consumed) if word else None
            tally.require(found == expected, "G2 agrees with G1", model=model, M=size, input=node)
            stopped += node in words
    tally.require(stopped > 0, "some dictionary has a word")
    return f"M={listed(ranges)}: {span}"
