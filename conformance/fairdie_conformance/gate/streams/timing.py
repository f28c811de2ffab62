"""Finding states from which the next word is a function of the samples alone, whatever the timing.

Earlier output says no more of the next word than the state in which the last word ended. But that
state may hold the next word already, in a pipeline or a buffer. So each word is first moved up to
the step that settles it.

Gaps and stalls may also lose a word, or the samples gathered for one. That does no harm where the
times of all events depend on the timing alone, and not on the samples: given the timing, the words
delivered are then a fixed choice among those settled, and each is made afresh from a known step on.
"""

from dataclasses import dataclass, replace

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.gate.machines.reshaping import merged
from fairdie_conformance.gate.streams.edges import edges_of
from fairdie_conformance.gate.streams.next_word import NO_WORD, NextWord, next_word, spoken
from fairdie_conformance.subjects.machine import BARRED, SILENCE, Machine

_BUFFERED_WORDS = 8
"""A deeper queue of words of even two bits has too many states in any case."""


class TimingMattersError(Exception):
    """Which words come depends on gaps or stalls, in a way that may depend on the samples."""


@dataclass(frozen=True, eq=False)
class Settled:
    """A machine that emits each word as soon as it is settled."""

    machine: Machine
    next_word: NextWord
    begins_word: Array
    """Axes: state, letter. Whether the next word may be begun afresh after that step."""


def _whatever_the_samples(machine: Machine, marked: Array) -> Array:
    """Mark every step that other samples could put in the place of a marked one.

    Raise TimingMattersError unless the times and sizes of the words are the same for all samples.
    """
    digits = np.array([each for _, each in machine.words])[machine.emissions]
    every = tuple(range(machine.states))
    control = merged(replace(machine, emissions=digits, starts=every))
    for table in (control.successors, control.emissions):
        if (table[:, : machine.alphabet] != table[:, :1]).any():
            raise TimingMattersError
    phases, kinds = np.array(control.starts), np.arange(machine.letters)
    kinds[: machine.alphabet] = 0
    found = np.zeros(control.successors.shape, bool)
    states, letters = np.nonzero(marked)
    found[phases[states], kinds[letters]] = True
    spread: Array = found[phases][:, kinds]
    return spread


def _reachable_part(machine: Machine) -> Machine:
    reached = edges_of(machine.successors).reached(np.array(machine.starts))
    numbers, successors = np.cumsum(reached) - 1, machine.successors[reached]
    return replace(
        machine,
        successors=np.where(successors == BARRED, BARRED, numbers[successors]),
        emissions=machine.emissions[reached],
        starts=tuple(numbers[list(machine.starts)].tolist()),
    )


def _held_words(machine: Machine) -> Array:
    """Return the word that each state holds: the one that comes if the source pauses or goes on."""
    paused, running = (next_word(machine, each).certain_words() for each in (True, False))
    return np.where(paused != NO_WORD, paused, running)


def _one_word_early(machine: Machine, held: Array) -> tuple[Machine, bool]:
    """Emit each word on entering a state that holds it. Tell whether a held word can be lost.

    The new machine has a second copy of each state, in which the held word is out already.
    """
    words, allowed = spoken(machine), machine.successors != BARRED
    speaks, held_next = words != NO_WORD, held[machine.successors]
    holds = allowed & (held != NO_WORD)[:, None]
    loses = holds & (np.where(speaks, words, held_next) != held[:, None])
    is_lossy = bool(loses.any())
    keeps = holds & ~(_whatever_the_samples(machine, loses) if is_lossy else loses)

    # A step is a word, and whether it leads to a second copy.
    early = np.array([held_next, held_next != NO_WORD])
    first = np.where(speaks, [words, np.zeros_like(words)], early)
    stay = np.array([np.full_like(words, NO_WORD), np.ones_like(words)])
    second = np.where(keeps, np.where(speaks, early, stay), first)
    emitted, is_copy = np.concatenate([first, second], axis=1)
    successors = np.tile(machine.successors, (2, 1))
    doubled = replace(
        machine,
        successors=np.where(successors == BARRED, BARRED, successors + machine.states * is_copy),
        emissions=np.where(emitted == NO_WORD, machine.words.index(SILENCE), emitted),
    )
    return _reachable_part(doubled), is_lossy


def settled(machine: Machine) -> Settled:
    """Move a machine's words up, and find where each may begin; or raise TimingMattersError."""
    if SILENCE not in machine.words:
        machine = replace(machine, words=(*machine.words, SILENCE))
    machine = _reachable_part(machine)
    for _ in range(_BUFFERED_WORDS):
        if ((held := _held_words(machine)) == NO_WORD).all():
            break
        machine, is_lossy = _one_word_early(machine, held)
        if is_lossy:
            _whatever_the_samples(machine, np.zeros(machine.successors.shape, bool))

    automaton, words = next_word(machine).merged(), spoken(machine)
    speaks, before = words != NO_WORD, automaton.of_state
    expected = np.tile(before[:, None], machine.letters)
    expected[:, : machine.alphabet] = automaton.table[before]
    actual = np.where(speaks, automaton.ends[words], before[machine.successors])
    departs = (machine.successors != BARRED) & (actual != expected)
    if (departs & speaks).any():
        raise TimingMattersError
    restarts = _whatever_the_samples(machine, departs) if departs.any() else departs
    return Settled(machine, automaton, speaks | restarts)
