"""Whether conditioned output contradicts a threshold, by bias or by dependence on the past."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from math import log2

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.checks import Check, judged
from fairdie_conformance.audit.fit.chain import chain_of
from fairdie_conformance.audit.fit.evidence import Evidence, strongest
from fairdie_conformance.audit.fit.memory import HIGHER_ORDERS
from fairdie_conformance.audit.fit.periods import USUAL_PERIODS
from fairdie_conformance.audit.fit.tables import Feature, affordable, count, cycling, lagged, paired
from fairdie_conformance.audit.fit.views import FARTHEST, View
from fairdie_conformance.audit.guessing import (
    LEAST_SHARE,
    Game,
    guesses,
    nth,
    outcome_text,
    winnings,
)
from fairdie_conformance.audit.samples import Samples, stored
from fairdie_conformance.audit.spool import Spool, spooled
from fairdie_conformance.claims import limits
from fairdie_conformance.claims.thresholds import Threshold
from fairdie_conformance.reports.report import Finding
from fairdie_conformance.subjects.lines import Answer
from fairdie_conformance.support.text import counted

# Whole words and their two ends are guessed from this many earlier words, and digits from FARTHEST.
_FARTHEST_WORD = 8
_PARTS = 16
# Words too wide to count are looked up among this many earlier ones, and this many are looked up.
_REMEMBERED = 2**12
_LOOKED_UP = 2**18
# The views: digits, their places in a word, whole words or repeats, the two ends, and by range.
_CHOICE = log2(6)
_NO_CONTEXT = " by the commonest value"


@dataclass(frozen=True)
class Words:
    """How output falls into words: each has `size` digits or, unless `is_even`, at most that many.

    The first whole word begins at digit `first`. If words are the answers to blocks, `answers`
    counts those, the empty ones too.
    """

    size: int
    is_even: bool = True
    first: int = 0
    answers: int | None = None


UNKNOWN_WORDS = Words(512, is_even=False)
"""If nothing shows how many digits a word has, it has at most those of the widest usual hash."""


def _contexts(view: View, unit: str, farthest: int) -> dict[str, Feature]:
    """Return what a guess may look at, by its name in a sentence. The likeliest come first."""
    found = {f" from the {unit} before it": lagged(view, [1])}
    found |= {f" from the {unit} {at} back": lagged(view, [at]) for at in range(2, farthest + 1)}
    for depth in range(2, min(HIGHER_ORDERS, farthest) + 1):
        found[f" from the {depth} {unit}s before it"] = lagged(view, range(1, depth + 1))
    for period in USUAL_PERIODS:
        found[f" from its position modulo {period}"] = cycling(np.arange(period))
    return found


def _view(classes: Samples) -> View:
    return View("", classes.alphabet, 0, classes.read, str)


def _played(
    games: list[Game], classes: Samples, share: float, what: str, contexts: dict[str, Feature]
) -> Iterator[Evidence]:
    """Guess classes with no context, and then with each that the output is long enough for."""
    if not classes.length:
        return
    chain, view, names = chain_of(classes, 0), _view(classes), [_NO_CONTEXT, *contexts]
    kept = affordable(chain, view, dict(enumerate(contexts.values(), 1)))
    tables = (each[:, 0] for each in count(chain, view, list(kept.values())))
    for at, table in zip([0, *kept], [classes.counts[None], *tables], strict=True):
        for game in games:
            found = strongest(guesses(game, table, share, what, names[at]))
            yield found.less(nth(at + 1))


def _by_digits(games: list[Game], digits: Spool, base: int, words: Words) -> Iterator[Evidence]:
    size, unit = words.size, "bit" if base == 2 else "digit"
    with stored(digits, base) as classes:
        view = _view(classes)
        contexts = _contexts(view, unit, FARTHEST)
        contexts.setdefault(f" from the {unit} {size} back", lagged(view, [size]))
        spread = [replace(each, per_word=size) for each in games]
        yield from _played(spread, classes, 1 / base, f"each output {unit}", contexts)


def _by_places(games: list[Game], digits: Spool, base: int, size: int) -> Iterator[Evidence]:
    """Guess the digit at one place of each word, such as a bit that is stuck."""
    with stored(digits, base) as classes:
        chain, view, place = chain_of(classes, 0), _view(classes), cycling(np.arange(size))
        features = affordable(chain, view, {0: place, 1: paired(place, lagged(view, [size]))})
        for at, table in zip(features, count(chain, view, list(features.values())), strict=True):
            given = " from the same digit of the word before" if at else _NO_CONTEXT
            for number, rows in enumerate(table.reshape(size, -1, base)):
                what = f"the output digits at {number} modulo {size}"
                for game in games:
                    found = strongest(guesses(game, rows, 1 / base, what, given))
                    yield found.less(log2(2 * size))


def _repeats(games: list[Game], values: Iterable[Array], span: int) -> Iterator[Evidence]:
    """Guess that a word is one of the first that came."""
    seen: set[int] = set()
    hits = trials = 0
    for value in islice((each for chunk in values for each in chunk.tolist()), _LOOKED_UP):
        hits, trials = hits + (value in seen), trials + 1
        if len(seen) < _REMEMBERED:
            seen.add(value)
    share = max(_REMEMBERED / span, LEAST_SHARE)
    for game in games if trials else ():
        text = (
            f"a guess that an output word has come before {outcome_text(game, share, hits, trials)}"
        )
        yield Evidence(winnings(game, share, np.array([hits]), np.array([trials]))[0], text.__str__)


def _by_words(games: list[Game], values: Iterable[Array], span: int) -> Iterator[Evidence]:
    """Guess whole words, and the ends of wide ones. `values` can be gone through many times."""
    views: list[tuple[Iterable[Array], int, float, str]] = []
    if span <= limits.ALPHABET:
        views.append((values, span, 1 / span, "each output word"))
    else:
        yield from _repeats(games, values, span)
    if span > _PARTS:
        part = -(-span // _PARTS)
        tops, lows = (each // part for each in values), (each % _PARTS for each in values)
        views.append((tops, _PARTS, part / span, "the top 4 bits of each output word"))
        views.append((lows, _PARTS, part / span, "the low 4 bits of each output word"))
    for chunks, size, share, what in views:
        with stored(chunks, size) as classes:
            contexts = _contexts(_view(classes), "word", _FARTHEST_WORD)
            yield from _played(games, classes, share, what, contexts)


def _values(digits: Spool, base: int, words: Words) -> Iterator[Array]:
    """Yield the whole words as numbers."""
    kind = np.int64 if base**words.size < 2**63 else object
    weights = np.array([base**place for place in reversed(range(words.size))], kind)
    rest, skip = np.zeros(0, kind), words.first
    for chunk in digits:
        held = np.concatenate([rest, chunk[skip:].astype(kind)])
        whole, skip = len(held) - len(held) % words.size, max(skip - len(chunk), 0)
        rest = held[whole:]
        yield held[:whole].reshape(-1, words.size) @ weights


def digit_evidence(
    digits: Spool, base: int, words: Words, thresholds: tuple[Threshold, ...]
) -> Iterator[Evidence]:
    """Yield the evidence against the thresholds in output that is a run of digits."""
    size, length = words.size, digits.length
    answers = words.answers or (0 if words.is_even else length)
    spare = max(answers * size - length, 0)
    games = [Game(each, size * log2(base), spare=spare) for each in thresholds]
    if base <= limits.ALPHABET:
        yield from _by_digits(games, digits, base, words)
    if not words.is_even or (size == 1 and base <= _PARTS):
        return
    games = [replace(each, spare=-(-spare // size)) for each in games]
    if size > 1 and base <= limits.ALPHABET:
        yield from _by_places(games, digits, base, size)
    with spooled(_values(digits, base, words)) as values:
        yield from _by_words(games, values, base**size)


def range_evidence(draws: list[Answer], thresholds: tuple[Threshold, ...]) -> Iterator[Evidence]:
    """Yield the evidence in the answers of each range. Only min-entropy holds for each alone."""
    by_range: defaultdict[int, list[int]] = defaultdict(list)
    for value, span in draws:
        by_range[span].append(value)
    for span, values in by_range.items():
        games = [Game(each, log2(span)) for each in thresholds if each.measure == "min-entropy"]
        if span > 1 and games:
            found = strongest(_by_words(games, [np.array(values, object)], span))
            # The range M gets the share 1 / M^2, which its three views divide.
            yield found.less(2 * log2(span) + log2(3))


def entropy_finding(
    evidence: Iterable[Evidence], thresholds: tuple[Threshold, ...], seen: int, unit: str
) -> Finding:
    """Judge the thresholds by all the evidence in `seen` digits or answers."""
    claimed = " and ".join(f"{each.measure} {each.text}" for each in thresholds)
    holding = f"in {counted(seen, unit)}, no bias or dependence contradicts {claimed}"
    found = strongest(evidence).less(_CHOICE + log2(len(thresholds)))
    return judged(Check.ENTROPY, found, holding, seen)
