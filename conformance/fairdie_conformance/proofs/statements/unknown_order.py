"""The order estimate, and how far from uniform the generators that use it are."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations_with_replacement, product
from math import fsum, log2

from fairdie import Draw, Model, Target
from fairdie.model import Symbols
from fairdie_conformance.proofs.statement import Scale, Tally, some, statement
from fairdie_conformance.proofs.statements.fvr_optimality import nearly_whole
from fairdie_conformance.proofs.subjects import Estimating, Subjects
from fairdie_conformance.proofs.tools import brute, trends
from fairdie_conformance.proofs.tools.ranges import CHAIN, COIN, DIE, STICKY, Sample, listed
from fairdie_conformance.support.seeded import Seeded

_BETAS = (Fraction(1, 2), Fraction(1))
_TARGET = Target("pow2")
_LARGE_BETA = 4

Pairs = tuple[int, ...]
"""How often 00, 01, 10 and 11 occur in bits that follow a 0."""


@dataclass(frozen=True)
class _Trial:
    """A generator's draws on every input of one length, beside the checker's order estimates."""

    alphabet: int
    length: int
    beta: Fraction
    orders: Mapping[Symbols, int]
    draws: Mapping[Symbols, Draw]


def _longest(scale: Scale) -> dict[int, int]:
    return scale.pick({2: 7}, {2: 9, 3: 4}, {2: 13, 3: 7})


def _trials(generator: Estimating, scale: Scale) -> Iterator[_Trial]:
    for (alphabet, longest), beta in product(_longest(scale).items(), _BETAS):
        for length in range(1, longest + 1):
            inputs = list(brute.sequences(alphabet, length))
            orders = {each: brute.best_order(each, alphabet, beta) for each in inputs}
            draws = {each: generator(each, alphabet, _TARGET, "lex", beta) for each in inputs}
            yield _Trial(alphabet, length, beta, orders, draws)


def _covered(scale: Scale) -> str:
    spans = "; ".join(f"A={alphabet} n<={length}" for alphabet, length in _longest(scale).items())
    return f"{spans}; beta={listed(_BETAS)}"


def _require_close(tally: Tally, subjects: Subjects, trial: _Trial, under: int, over: int) -> bool:
    """Require D <= `under` P(estimate < k) + `over` P(estimate > k) for each sample source.

    Return whether some bound was below 1, and so far from the trivial 2.
    """
    sharp = False
    for sample in (COIN, DIE, CHAIN, STICKY):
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
        sharp |= bound < 1
    return sharp


@statement("exhaustive")
def theorem_4(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """The twice-universal FVR has D <= 2 P(the order is underestimated).

    Of its claim on length, the finite step is checked: each class U loses at most c h(1/c) bits.
    """
    for trial in _trials(subjects.twice_universal, scale):
        _require_close(tally, subjects, trial, under=2, over=0)
        alike = defaultdict(list)
        for each, order in trial.orders.items():
            alike[brute.key(each, Model(trial.alphabet, order))].append(trial.draws[each])
        for key, draws in alike.items():
            tally.require(
                nearly_whole(subjects, draws, 2), "U loses little", beta=trial.beta, U=key
            )
    return f"the bound on D, and the loss in each class U: {_covered(scale)}"


@statement("exhaustive")
def remark_7(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """E2 at the estimated order has D <= 4 P(the order is misjudged)."""
    trials, sharp = list(_trials(subjects.plug_in, scale)), False
    for trial in trials:
        sharp |= _require_close(tally, subjects, trial, under=4, over=4) and trial.length > 2
    for trial in trials:
        for each, order in trial.orders.items():
            tally.require(
                trial.draws[each] == subjects.e2(each, Model(trial.alphabet, order), _TARGET),
                "the plug-in FVR is E2 at the estimated order",
                input=each,
            )
    tally.require(sharp, "the bound is below 1 somewhere in the range")
    return f"the bound on D: {_covered(scale)}"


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


def _pair_counts(lengths: list[int]) -> Iterator[Counter[Pairs]]:
    """Yield, for each length, how many sequences have each vector of pair counts."""
    census = Counter[Pairs]({(0, 0, 0, 0): 1})
    for length in range(1, max(lengths) + 1):
        shorter, census = census, Counter()
        for (stay_0, rise, fall, stay_1), count in shorter.items():
            if rise == fall:
                census[stay_0 + 1, rise, fall, stay_1] += count
                census[stay_0, rise + 1, fall, stay_1] += count
            else:
                census[stay_0, rise, fall + 1, stay_1] += count
                census[stay_0, rise, fall, stay_1 + 1] += count
        if length in lengths:
            yield census


def _code_length(*counts: int) -> float:
    return fsum(count * log2(sum(counts) / count) for count in counts if count)


def _log_misjudged(census: Mapping[Pairs, int], sample: Sample, beta: float) -> float:
    """Return log2 of the probability that, of orders 0 and 1, the wrong one scores better."""
    order, masses = sample.source.model.order, []
    logs = [log2(sample.source.rows[(last,)[:order]][bit]) for last in (0, 1) for bit in (0, 1)]
    for pairs, count in census.items():
        pooled = _code_length(pairs[0] + pairs[2], pairs[1] + pairs[3])
        gain = pooled - _code_length(*pairs[:2]) - _code_length(*pairs[2:])
        if (gain > beta * log2(sum(pairs))) != order:
            masses.append(count * 2 ** fsum(map(float.__mul__, logs, map(float, pairs))))
    return log2(fsum(some("misjudged class", masses)))


@statement("numerical evidence")
def lemma_3(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """Underestimating the order is exponentially rare, and overestimating it polynomially rare.

    The estimate is held to its definition, and that definition's errors are summed over classes.
    """
    for (alphabet, longest), beta in product(_longest(scale).items(), _BETAS):
        # A repeated pattern has a high order, which random inputs of this length never have.
        patterns = (Seeded("lemma 3", size).symbols(alphabet, size) for size in range(1, 33))
        inputs = [*brute.sequences(alphabet, longest), *((each * 96)[:96] for each in patterns)]
        for each in inputs:
            tally.require(
                subjects.estimate_order(each, alphabet, beta)
                == brute.best_order(each, alphabet, beta),
                "the estimate minimises the criterion",
                beta=beta,
                input=each,
            )
    lengths = trends.doublings(scale.pick(96, 160, 384))
    under, over = [], []
    for length, census in zip(lengths, _pair_counts(lengths), strict=True):
        under.append((length, _log_misjudged(census, STICKY, float(_BETAS[0]))))
        over.append(_log_misjudged(census, COIN, _LARGE_BETA) + 2 * log2(length + 1))
    rate = trends.require_exponential(tally, under, "underestimating")
    powers = [over[0] - over[1], over[1] - over[2]]
    tally.require(min(powers) > 1, "(n+1)^2 P(overestimating) falls faster than 1/n", powers=powers)
    return (
        f"order 0 against 1, n={listed(lengths)}: P(under) loses {rate:.3f} bits a symbol; "
        f"(n+1)^2 P(over) falls as n^-{powers[-1]:.1f} at beta={_LARGE_BETA}"
    )
