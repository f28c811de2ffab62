"""No universal FVR outputs more than E1 and E2 do, and E2 loses little to E1.

Output lengths are logarithms, so they are compared as the integers that they are logarithms of.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise, product
from math import prod

from fairdie import Draw, Model, Target
from fairdie.model import Symbols
from fairdie_conformance.proofs.statement import Scale, Tally, some, statement
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute
from fairdie_conformance.proofs.tools.competitors import (
    allowed_ranges,
    best_merit,
    merit,
    partitions,
)
from fairdie_conformance.proofs.tools.ranges import Sweep, listed, sweep

# For each of these, some size has a split that outputs more than the greedy one.
_LISTS = ("1,3,4", "1,5,6,9,20,21,100")


def _require_unbeaten(
    tally: Tally, generator: Callable[[Symbols, Model], Draw], target: Target, span: Sweep, cap: int
) -> None:
    """Set a generator against every partition of each class that has at most `cap` members."""
    for model, members in some("class", (each for each in span.classes() if len(each[1]) <= cap)):
        draws = [generator(member, model) for member in members]
        case = {"model": model, "target": target, "class of": members[0]}
        allowed = {draw.range for draw in draws} <= set(allowed_ranges(target, len(members)))
        tally.require(allowed and brute.balanced(draws), "the generator is admissible", **case)
        tally.require(
            prod(draw.range for draw in draws) == best_merit(len(members), target),
            "no partition of the class outputs more",
            **case,
        )


def _require_e2_unbeaten(
    tally: Tally, subjects: Subjects, base: int, span: Sweep, cap: int
) -> None:
    target = Target(f"pow{base}")
    _require_unbeaten(
        tally, lambda each, model: subjects.e2(each, model, target), target, span, cap
    )


def loses_little(subjects: Subjects, partition: Mapping[int, int], density: Fraction) -> bool:
    """Tell whether splitting a set this way costs its members at most c h(1/c) bits on average."""
    size = sum(part * copies for part, copies in partition.items())
    loss = Fraction(size**size, merit(partition))
    return 1 <= loss**density.denominator <= subjects.entropy_ceiling(density) ** size


@statement("exhaustive")
def theorem_1(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """No universal FVR has a longer expected output than E1."""
    span = sweep(scale, ([5, 6], []), ([8, 8, 8], [5, 5, 4]), ([11, 11, 11], [7, 6, 6]))
    cap = scale.pick(10, 36, 56)
    _require_unbeaten(
        tally, lambda each, model: subjects.e1(each, model, "lex"), Target("all"), span, cap
    )
    return f"every partition of each class of up to {cap} members: {span}"


@statement("exhaustive")
def theorem_3(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """For the powers of p as target, no universal FVR has a longer expected output than E2."""
    span = sweep(scale, ([6, 6], []), ([8, 8, 7], [5, 4]), ([11, 11, 10], [7, 6, 5]))
    cap, bases = scale.pick(20, 100, 160), (2, 3, 5)
    for base in bases:
        _require_e2_unbeaten(tally, subjects, base, span, cap)
        target = Target(f"pow{base}")
        for size in range(1, cap + 1):
            greedy = dict(subjects.decomposition(size, target))
            tally.require(
                merit(greedy) == best_merit(size, target), "greedy is best", p=base, size=size
            )
    return f"every partition of each size up to {cap}, p={listed(bases)}: {span}"


@statement("exhaustive")
def remark_5(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """Spending k symbols on the state is the best FVR that is fair from every initial state.

    It outputs less than E2 with the state known. Lemma 1's row has its uniformity.
    """
    span = sweep(
        scale,
        ([0, 8], []),
        ([0, 9, 8], [0, 5]),
        ([0, 12, 12], [0, 7, 7]),
        known=False,
        unknown=True,
    )
    cap, target = scale.pick(20, 100, 256), Target("pow2")
    _require_e2_unbeaten(tally, subjects, 2, span, cap)
    for model, length in span.models():
        known, with_state, without = Model(model.alphabet, model.order), 1, 1
        for each in brute.sequences(model.alphabet, length):
            draw = subjects.e2(each, model, target)
            resumed = Model(model.alphabet, model.order, each[: model.order])
            tally.require(
                draw == subjects.e2(each[model.order :], resumed, target),
                "the first k symbols only set the state",
                model=model,
                input=each,
            )
            with_state *= subjects.e2(each, known, target).range
            without *= draw.range
        tally.require(without < with_state, "not knowing the state costs output", model=model)
    return f"every partition into pow2 of each class of up to {cap} members: {span}"


@statement("exhaustive")
def lemma_2(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """If each probability is at least 1/c of what remains, the entropy is at most c h(1/c)."""
    largest = scale.pick(12, 30, 40)
    for size in range(1, largest + 1):
        for partition in partitions(size, range(1, size + 1)):
            # The bound grows with c, so the least c that the distribution admits is the hard case.
            remaining, density = size, Fraction(1)
            for part, copies in partition.items():
                density = max(density, Fraction(remaining, part))
                remaining -= part * copies
            tally.require(
                loses_little(subjects, partition, density),
                "the entropy is at most c h(1/c)",
                copies_of_each_weight=partition,
                c=density,
            )
    return f"every distribution with a denominator up to {largest}, at its least c"


def _density(allowed: Sequence[int], largest: int) -> Fraction:
    """Return the least whole c for which a target is c-dense as far as `largest`."""
    gaps = pairwise([*allowed, largest + 1])
    return Fraction(max(-(-(above - 1) // below) for below, above in gaps))


@statement("exhaustive")
def theorem_2(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """With a c-dense target, E2 outputs at most c h(1/c) bits fewer than E1, class by class.

    No finite list is c-dense, so each size takes the c that holds up to that size.
    """
    span = sweep(scale, ([6, 6], []), ([9, 8], [5]), ([11, 11, 9], [6, 5]))
    largest = scale.pick(64, 300, 1000)
    targets = [Target(each) for each in ("pow2", "pow3", "pow10", *_LISTS)]
    for target, size in product(targets, range(1, largest + 1)):
        allowed, blocks = allowed_ranges(target, size), list(subjects.decomposition(size, target))
        case = {"target": target, "size": size, "copies of each block": blocks}
        tally.require(
            blocks == list(Counter(brute.greedy_blocks(size, allowed)).items()),
            "the decomposition is greedy",
            **case,
        )
        tally.require(
            loses_little(subjects, dict(blocks), _density(allowed, size)),
            "the decomposition loses at most c h(1/c)",
            **case,
        )
    for model, members in span.classes():
        ranked = sorted(members)
        for target in targets:
            blocks_of_class = brute.greedy_blocks(
                len(members), allowed_ranges(target, len(members))
            )
            tally.require(
                [subjects.e2(member, model, target) for member in ranked]
                == brute.block_draws(blocks_of_class),
                "E2 splits a class greedily",
                target=target,
                model=model,
                of=members[0],
            )
    return f"every size up to {largest}, for {' '.join(map(str, targets))}; E2 itself: {span}"
