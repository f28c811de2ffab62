"""Testing a threshold by guessing the output. It needs no model of the source.

A threshold limits how often any guess about the next word can be right, whatever came before. Let
a guess cover the share a of the word's M values. Its chance p is at most a M^(1 - H) under a
min-entropy H, and at most a + D / 2 under a distance D. Under a Shannon entropy H, the divergence
of p from a is at most (1 - H) log M, since merging values never adds to a divergence.

A guess of one digit is such a guess, even if it looks at earlier digits of the same word. The
divergences of a word's digits add up to at most the word's, so on average each gets its own part.
Min-entropy is never above Shannon entropy, so that limit holds for it too.

Let a word hold m guesses, with m at most w, and h of them be right, where h - p m has mean at most
0. For any stake s, put Y = e^(s h / m) / (1 - p + p e^s). Then Y^(m / w) is at most
1 + (m / w) (Y - 1), and by convexity that has mean at most 1. So the product over all words reaches
2^b with probability at most 2^-b, however long the output is and wherever its words begin. The
stake and the guesses are chosen after seeing the output, and are paid for.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from math import exp, lgamma, log, log1p, log2

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.fit.evidence import Evidence
from fairdie_conformance.claims.thresholds import Threshold

# Steps of the root of 2 lose at most 3% of the evidence. The ends suit 10^7 guesses and 2^-700.
_STAKES = 2 ** (np.arange(-20, 19) / 2)
_HALVINGS = 50
_ALL_SIZES = 16
LEAST_SHARE = 1e-300
"""A smaller share is taken as this one, which only weakens the evidence."""


@dataclass(frozen=True)
class Game:
    """Guesses about words of `word_bits` bits, at most `per_word` in each.

    A distance on blocks is a mean over all answers, so an answer with fewer digits than the largest
    leaves room for more bias in the others. `spare` counts the guesses that such answers lack.
    """

    threshold: Threshold
    word_bits: float
    per_word: int = 1
    spare: int = 0


def _within(share: float, nats: float) -> float:
    """Return a chance no less than any whose divergence from `share` is at most `nats`."""
    inside, outside = share, 1.0
    for _ in range(_HALVINGS):
        if (chance := (inside + outside) / 2) >= 1:
            break
        divergence = chance * log(chance / share) + (1 - chance) * (log1p(-chance) - log1p(-share))
        inside, outside = (inside, chance) if divergence > nats else (chance, outside)
    return outside


@cache
def allowed(game: Game, share: float) -> float:
    """Return the greatest chance that the threshold allows a guess which covers `share`."""
    flaw = float(game.threshold.flaw)
    if game.threshold.measure == "distance":
        return min(share + flaw / 2, 1)
    nats = flaw * game.word_bits * log(2)
    chance = _within(share, nats / game.per_word)
    if game.threshold.measure == "min-entropy":
        return min(chance, exp(min(log(share) + nats, 0)))
    return chance


def nth(number: int) -> float:
    """Return the bits that naming the `number`th of any list takes, counted from 1."""
    return log2(number * (number + 1))


def winnings(game: Game, share: float, hits: Array, trials: Array) -> Array:
    """Return the evidence in each count of right guesses."""
    if (chance := allowed(game, share)) >= 1:
        return np.full(len(hits), -np.inf)
    spare = game.spare if game.threshold.measure == "distance" else 0
    # The output may end in the middle of a word, whose guesses are then taken to be wrong.
    hits = hits - (game.per_word - 1) + share * spare
    prices = np.logaddexp(log1p(-chance), log(chance) + _STAKES)
    nats = (np.outer(hits, _STAKES) - np.outer(trials + spare, prices)).max(axis=1)
    bits: Array = nats / (game.per_word * log(2)) - log2(len(_STAKES))
    return bits


def outcome_text(game: Game, share: float, hits: int, trials: int) -> str:
    limit = f"{game.threshold.measure} {game.threshold.text}"
    return (
        f"is right {hits:,} times in {trials:,} ({hits / trials:.2%}), where {limit} allows "
        f"{allowed(game, share):.2%}"
    )


def guesses(game: Game, table: Array, share: float, what: str, given: str) -> Iterator[Evidence]:
    """Guess the commonest classes in each context. The table's axes are context and class.

    Each class covers at most `share` of the values. `what` is guessed, and `given` is the context.
    """
    contexts, classes = table.shape
    rows = table[table.any(axis=1)]
    if not len(rows):
        return
    best, trials = np.sort(rows, axis=1)[:, ::-1].cumsum(axis=1), rows.sum(axis=1)
    powers = (2**power for power in range((classes - 1).bit_length()))
    for number, size in enumerate(range(1, classes) if classes <= _ALL_SIZES else powers, 1):
        naming = (lgamma(classes + 1) - lgamma(size + 1) - lgamma(classes - size + 1)) / log(2)
        hits = best[:, size - 1]
        ways = [(hits.sum(keepdims=True), trials.sum(keepdims=True), naming * len(rows), given)]
        # A context may depend on the word's own digits, so only one guess to a word may be picked.
        if contexts > 1 and game.per_word == 1:
            ways.append((hits, trials, naming + log2(contexts), f"{given}, in its worst case,"))
        among = "" if size == 1 else f" among {size:,} of {classes:,} values"
        for right, tried, cost, context in ways:
            bits = winnings(game, size * share, right, tried)
            at = int(bits.argmax())
            outcome = outcome_text(game, size * share, int(right[at]), int(tried[at]))
            text = f"a guess of {what}{among}{context} {outcome}"
            yield Evidence(bits[at] - cost - nth(number) - log2(len(ways)), text.__str__)
