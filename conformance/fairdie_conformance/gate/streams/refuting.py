"""Refuting a stream: a stated source, and earlier output after which the next word misses."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.regions import centre, landmarks
from fairdie_conformance.claims.source import Source, initial_states
from fairdie_conformance.claims.thresholds import Measure, Threshold
from fairdie_conformance.gate.entropy.measures import flaws, margin
from fairdie_conformance.gate.entropy.program import Program, TooLargeError, draws_of, outcomes_of
from fairdie_conformance.gate.machines.field import Allowance, TooMuchWorkError
from fairdie_conformance.gate.streams.beginnings import Beginning
from fairdie_conformance.gate.streams.bounding import Worst, search_from
from fairdie_conformance.gate.streams.histories import STEP_WORK, Chain, Prospect, prospects
from fairdie_conformance.gate.streams.horizon import horizons
from fairdie_conformance.gate.streams.next_word import NO_WORD, next_word, spoken
from fairdie_conformance.gate.streams.pairs import Pairs
from fairdie_conformance.subjects.machine import Machine

FURTHER_WORDS = 80
"""Enough to show the contents of a 64-bit register, bit by bit, and to pass most start-ups."""
_LONG_START_UP = 2**11
"""Twice the usual start-up test of 1,024. Following so many words may take some seconds."""
_WORK = 2**25
"""Half a second for each lead, beside what its own input takes."""
_STEPS_FOR_A_LETTER = 64
"""At a variable rate, a word is followed about this much further than its shortest input."""
_MOST_LEADS = 8
_IDLENESS = (1.0, 8.0)
"""Gaps as likely as samples, and then gaps long enough to set off a short time-out."""
_BEST_SEARCHES = 3
_CUT_OFF_MARGIN = 1e-6
"""Far more than the slack at a horizon can take from a flaw."""


@dataclass(frozen=True)
class Lead:
    """Where to look: a source, its first state, and an input whose words are the first history."""

    source: Source
    context: int
    letters: tuple[int, ...] = ()


@dataclass(frozen=True)
class Miss:
    """`flaw` is certain to be reached: on the chain's source, or else on every stated one."""

    threshold: Threshold
    flaw: float
    chain: Chain
    prospect: Prospect
    context: int
    on_every_source: bool = False
    last_word: range | None = None
    """The places of the digits of the last word that was seen to miss; None if the misses go on."""


def leads(worst: Sequence[Worst], claim: Claim) -> list[Lead]:
    """List the worst cases that the bounds found, and then the corners of the stated sources."""
    found = [
        Lead(each.bracket.found.source, each.beginning.first_context, each.beginning.letters)
        for each in sorted(worst, key=lambda each: -round(each.bracket.found.value, 8))
    ]
    found += [Lead(each, initial_states(claim.model)[0]) for each in landmarks(claim.sources)[::-1]]
    if claim.fitted:  # At the centre, whatever any source can do has some chance.
        found = [replace(each, source=tuple(map(centre, claim.sources.rows))) for each in found]
    return list(dict.fromkeys(found))[:_MOST_LEADS]


def _least_flaw(measure: Measure, prospect: Prospect, machine: Machine) -> float:
    present = np.flatnonzero(prospect.by_word)
    outcomes, numbers = outcomes_of(draws_of([machine.words[at] for at in present], machine.base))
    chances = np.bincount(numbers, prospect.by_word[present])
    flaw = flaws(measure, chances[:, None], Program((), outcomes).groups).item()
    return float(flaw) - margin(2 * prospect.error, len(chances))


def _words_on(machine: Machine, letters: Sequence[int]) -> list[int]:
    state, emitted, words = machine.starts[0], [], spoken(machine)
    for letter in letters:
        emitted.append(int(words[state, letter]))
        state = int(machine.successors[state, letter])
    return [each for each in emitted if each != NO_WORD]


def _misses(
    chain: Chain, lead: Lead, claim: Claim, further: int
) -> Iterator[tuple[range, Miss | None]]:
    """Yield, along a lead, the places of each word's digits and how it misses, if it does."""
    machine, digits = chain.pairs.machine, 0
    start = machine.starts[0] * chain.pairs.contexts + lead.context
    with suppress(TooMuchWorkError):
        for each in prospects(chain, start, _words_on(machine, lead.letters), further):
            digits += 0 if each.belief.word == NO_WORD else machine.words[each.belief.word][1]
            reached = ((at, _least_flaw(at.measure, each, machine)) for at in claim.thresholds)
            missed = (Miss(*at, chain, each, lead.context) for at in reached if at[1] > at[0].flaw)
            size = machine.words[int(each.by_word.argmax())][1]
            yield range(digits, digits + size), next(missed, None)


def _can_recur(miss: Miss) -> bool:
    """Tell whether a state in which the word began can come again after it."""
    later = miss.chain.pairs.edges.reached(miss.prospect.pairs)
    return bool(later[miss.prospect.belief.pairs].any())


def _last_missed_word(
    along: Sequence[tuple[range, Miss | None]], lead: Lead, claim: Claim
) -> range | None:
    """Return where the misses were seen to end, or None if they go on."""
    if (last := along[-1][1]) and not _can_recur(last):
        chain = replace(last.chain, allowance=Allowance(8 * _WORK))
        along = max(along, list(_misses(chain, lead, claim, _LONG_START_UP)), key=len)
    if (last := along[-1][1]) and len(along) > FURTHER_WORDS and _can_recur(last):
        return None
    return next(word for word, miss in reversed(along) if miss)


def _on_every_source(miss: Miss, claim: Claim) -> Miss | None:
    """Return the miss if every stated source has it too.

    That is worked out at the start, and where the history leaves no doubt of the state.
    """
    machine, belief = miss.chain.pairs.machine, miss.prospect.belief
    automaton = next_word(machine).merged()
    states, contexts = np.divmod(belief.pairs, miss.chain.pairs.contexts)
    if len(nodes := np.unique(automaton.of_state[states])) > 1:
        return None
    if not belief.before:
        contexts = np.array(initial_states(claim.model))
    elif automaton.certain_words()[states[0]] != NO_WORD:
        contexts = contexts[:1]
    elif len(set(contexts.tolist())) > 1:
        return None
    starts = [Beginning(int(nodes[0]), each, each, ()) for each in np.unique(contexts).tolist()]
    found = horizons(automaton, starts, claim.model, claim.sources)
    if max(each.slack for each in found) > _CUT_OFF_MARGIN / 100:
        return None
    try:
        search = search_from(automaton, starts, max(each.depth for each in found), claim)
    except TooLargeError:
        return None
    least = -search.best(miss.threshold.measure, miss.threshold.flaw).bound - _CUT_OFF_MARGIN
    return replace(miss, flaw=least, on_every_source=True) if least > miss.threshold.flaw else None


def first_miss(pairs: Pairs, found: Sequence[Lead], claim: Claim) -> Miss | None:
    """Follow each lead until a word misses. Of fitted intervals, look for a miss on all sources."""
    has_idle_letters = pairs.machine.letters > pairs.machine.alphabet
    if claim.fitted and has_idle_letters:
        return None
    searches, at_the_centre = _BEST_SEARCHES, None
    for idleness in _IDLENESS if has_idle_letters else (0.0,):
        for lead in found:
            work = _WORK + len(lead.letters) * _STEPS_FOR_A_LETTER * STEP_WORK
            chain = Chain(pairs, lead.source, idleness, Allowance(work))
            along = list(_misses(chain, lead, claim, FURTHER_WORDS))
            if not (misses := [each for _, each in along if each]):
                continue
            miss: Miss | None = misses[0]
            if claim.fitted:
                tried = [*misses[:1], *misses[1:][-1:]][: max(searches, 0)]
                searches, at_the_centre = searches - len(tried), at_the_centre or miss
                miss = next(filter(None, (_on_every_source(at, claim) for at in tried)), None)
            if miss:
                return replace(miss, last_word=_last_missed_word(along, lead, claim))
    return at_the_centre
