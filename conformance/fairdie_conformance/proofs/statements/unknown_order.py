"""The generators that estimate the order: how far from uniform they are, and what they output."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations_with_replacement, product
from math import isclose, log2

from fairdie import Draw, Model, Target
from fairdie.model import Symbols
from fairdie_conformance.proofs.statement import Scale, Tally, statement
from fairdie_conformance.proofs.statements.order_estimate import betas, mdl_beta
from fairdie_conformance.proofs.subjects import Estimating, Subjects
from fairdie_conformance.proofs.tools import brute
from fairdie_conformance.proofs.tools.competitors import allowed_ranges
from fairdie_conformance.proofs.tools.guessed_orders import Guesses, guessed
from fairdie_conformance.proofs.tools.ranges import GROWING, REPEATING, STICKY, Sample, listed

_TARGET = Target("pow2")

_SHARP = Fraction(1, 4)
"""A bound on D counts as a test only below this. No D exceeds 2."""

_GAP = 1 / 4
"""Bits by which an output may differ from E1's. One parameter too many costs (1/2) log n."""


@dataclass(frozen=True)
class _Trial:
    """A generator's draws on every input of one length, beside the checker's order estimates."""

    alphabet: int
    length: int
    beta: Fraction
    orders: Mapping[Symbols, int]
    draws: Mapping[Symbols, Draw]


def _longest(scale: Scale) -> dict[int, int]:
    return scale.pick({2: 7, 3: 4}, {2: 9, 3: 5}, {2: 12, 3: 6})


def _trials(generator: Estimating, scale: Scale) -> Iterator[_Trial]:
    for alphabet, longest in _longest(scale).items():
        for (beta, given), length in product(betas(alphabet), range(1, longest + 1)):
            inputs = list(brute.sequences(alphabet, length))
            orders = {each: brute.best_order(each, alphabet, beta) for each in inputs}
            draws = {each: generator(each, alphabet, _TARGET, "lex", *given) for each in inputs}
            yield _Trial(alphabet, length, beta, orders, draws)


def _require_close(
    tally: Tally, subjects: Subjects, trials: Sequence[_Trial], under: int, over: int
) -> str:
    """Require D <= `under` P(estimate < k) + `over` P(estimate > k). Return the range covered."""
    least = dict.fromkeys(REPEATING, Fraction(2))
    for trial, sample in product(trials, (*GROWING, STICKY, *REPEATING)):
        source, order = sample.source, sample.source.model.order
        if source.model.alphabet != trial.alphabet:
            continue
        bound = sum(
            brute.probability(each, source) * (under if estimate < order else over)
            for each, estimate in trial.orders.items()
            if estimate != order
        )
        distance = brute.distance(trial.draws.__getitem__, source, trial.length)
        case = {"source": sample.name, "n": trial.length, "beta": trial.beta}
        tally.require(distance <= bound, "D is within its bound", **case, D=distance, bound=bound)
        claimed = subjects.distance(trial.draws.__getitem__, source, trial.length)
        tally.require(claimed == distance, "distance returns D", **case)
        if sample in least:
            least[sample] = min(least[sample], Fraction(bound))
    for sample, each in least.items():
        tally.require(each < _SHARP, "the bound is far from trivial somewhere", source=sample.name)
    longest = {trial.alphabet: trial.length for trial in trials}
    spans = "; ".join(f"A={alphabet} n<={length}" for alphabet, length in longest.items())
    bounds = " ".join(f"{float(each):.3f}" for each in least.values())
    return f"D exactly: {spans}; 2 betas; with memory the bound falls to {bounds}"


def _long_inputs(
    tally: Tally, subjects: Subjects, scale: Scale
) -> Iterator[tuple[Sample, Guesses]]:
    """Yield sampled inputs with their estimates, once the reference confirms one estimate."""
    for sample, length in product(GROWING, _lengths(scale)):
        model = sample.source.model
        guesses = guessed(sample, length, scale.pick(64, 256, 1024), mdl_beta(model.alphabet))
        if length == _lengths(scale)[0]:
            tally.require(
                subjects.estimate_order(guesses.first, model.alphabet) == guesses.orders[0],
                "the estimate on a long input minimises the criterion",
                source=sample.name,
            )
        yield sample, guesses


def _lengths(scale: Scale) -> tuple[int, ...]:
    return scale.pick((1024,), (1024, 4096), (1024, 4096, 16384))


def _require_output_near_e1(tally: Tally, gaps: Mapping[str, float], scale: Scale) -> str:
    for case, gap in gaps.items():
        tally.require(gap < _GAP, "the output is that of E1 at the true order", case=case, gap=gap)
    return (
        f"length, sampled at n={listed(_lengths(scale))}: within {max(gaps.values()):.2f} bits of "
        f"E1's, beside E2's loss, where {_GAP} is allowed"
    )


@statement("numerical evidence")
def theorem_4(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """The twice-universal FVR has D <= 2 P(underestimating), and outputs what E1 does, up to O(1).

    The bound on D is checked exactly. No U can be listed at the lengths that show the second claim,
    so its size is bounded instead.
    """
    trials = list(_trials(subjects.twice_universal, scale))
    covered = _require_close(tally, subjects, trials, under=2, over=0)
    for trial in trials:
        alike = defaultdict(list)
        for each, order in trial.orders.items():
            alike[brute.key(each, Model(trial.alphabet, order))].append(trial.draws[each])
        for key, draws in alike.items():
            blocks = brute.greedy_blocks(len(draws), allowed_ranges(_TARGET, len(draws)))
            tally.require(
                draws == brute.block_draws(blocks), "it is E2 on U", beta=trial.beta, U=key
            )
    gaps = {}
    for sample, guesses in _long_inputs(tally, subjects, scale):
        # U is a share of its class T. At the true order or above, the members of T are equally
        # likely, so by Jensen's inequality the shares cost at most the entropy of the estimate.
        # Below it, the whole output is written off.
        model = sample.source.model
        shares = [count / len(guesses.orders) for count in Counter(guesses.orders).values()]
        entropy = -sum(share * log2(share) for share in shares)
        under = sum(order < model.order for order in guesses.orders) / len(guesses.orders)
        written_off = under * len(guesses.first) * log2(model.alphabet)
        gaps[f"{sample.name} n={len(guesses.first)}"] = guesses.gap + entropy + written_off
    return f"{covered}; {_require_output_near_e1(tally, gaps, scale)}"


@statement("numerical evidence")
def remark_7(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """E2 at the estimated order has D <= 4 P(misjudging it), and outputs what E1 does, up to O(1).

    The bound on D is checked exactly.
    """
    trials = list(_trials(subjects.plug_in, scale))
    covered = _require_close(tally, subjects, trials, under=4, over=4)
    for trial in trials:
        for each, order in trial.orders.items():
            tally.require(
                trial.draws[each] == subjects.e2(each, Model(trial.alphabet, order), _TARGET),
                "the plug-in FVR is E2 at the estimated order",
                beta=trial.beta,
                input=each,
            )
    gaps = {}
    for sample, guesses in _long_inputs(tally, subjects, scale):
        gaps[f"{sample.name} n={len(guesses.first)}"] = guesses.gap
        if len(guesses.first) == _lengths(scale)[0]:
            draw = subjects.plug_in(guesses.first, sample.source.model.alphabet, Target("all"))
            tally.require(
                isclose(log2(draw.range), guesses.first_output),
                "its range on a long input is the size of the estimated class",
                source=sample.name,
            )
    return f"{covered}; {_require_output_near_e1(tally, gaps, scale)}"


@statement("exhaustive")
def lemma_4(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """Over a set B, the differences |R(u) - R(v)| sum to at most 2 (|B| - 1) R(B)."""
    largest = scale.pick(4, 8, 11)
    for size in range(1, largest + 1):
        slack = []
        for weights in combinations_with_replacement(range(largest + 1), size):
            spread = sum(abs(one - other) for one, other in product(weights, repeat=2))
            ceiling = subjects.spread_ceiling(size, sum(weights))
            tally.require(spread <= ceiling, "the spread is within its bound", weights=weights)
            slack += [ceiling - spread] if any(weights) else []
        tally.require(min(slack) == 0, "the bound is attained", size=size)
    return f"every set of up to {largest} whole weights from 0 to {largest}"
