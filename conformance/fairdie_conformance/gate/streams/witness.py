"""Turning a miss into a flaw, once the subject itself has confirmed its output history."""

from collections.abc import Iterator, Sequence

import numpy as np
from msgspec import structs

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.streams import MissedAfter
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.behaviour import Found
from fairdie_conformance.gate.machines.search import Tally
from fairdie_conformance.gate.machines.witness import evidence_of
from fairdie_conformance.gate.streams.figures import figure_of_miss
from fairdie_conformance.gate.streams.refuting import Miss
from fairdie_conformance.subjects.machine import Digits, joined

_SHOWN_RUNS = 4


def _runs(
    pieces: Sequence[list[int]], words: Sequence[Digits], base: int, restarts: bool
) -> Iterator[Tally]:
    """Yield the input that gives the words; or the last few, if each word is a run of its own."""
    if not restarts:
        yield Tally(joined(words, base), 1, [[letter for each in pieces for letter in each]])
        return
    for letters, word in list(zip(pieces, words, strict=True))[-_SHOWN_RUNS:]:
        yield Tally(word, 1, [letters])


def last_try(letters: list[int], depth: int, alphabet: int) -> list[int]:
    """Return the letters since a VFR last gave up."""
    samples = [at for at, letter in enumerate(letters) if letter < alphabet]
    ends = [at + 1 for at in samples[depth - 1 :: depth] if at + 1 < len(letters)]
    return letters[max(ends, default=0) :]


def _likeliest(chances: Array, words: Sequence[Digits]) -> tuple[int, float, int | None]:
    """Return the word with the least min-entropy, its chance given its size, and any such size."""
    present = np.flatnonzero(chances)
    sizes = np.array([words[each][1] for each in present.tolist()])
    shares = chances[present] / np.bincount(sizes, chances[present])[sizes]
    at = int((np.log(shares) / sizes).argmax())
    return int(present[at]), float(shares[at]), int(sizes[at]) if np.ptp(sizes) else None


def flaw_of(examiner: Examiner, found: Found, miss: Miss) -> Flaw:
    claim, machine, prospect = examiner.claim, miss.chain.pairs.machine, miss.prospect
    likeliest, chance, size = _likeliest(prospect.by_word, machine.words)
    history = [each.word for each in prospect.belief.lineage()[1:]]
    words = [machine.words[each] for each in (*history, likeliest)]
    pieces = miss.chain.letters_for(prospect.belief, likeliest)
    if claim.gives_up_at:
        pieces = [last_try(each, claim.gives_up_at, machine.alphabet) for each in pieces]
    runs = list(_runs(pieces, words, machine.base, claim.rate.stops))
    evidence = [structs.replace(evidence_of(examiner, found, 0, at), count=None) for at in runs]

    *earlier, last = (examiner.output_text((value, machine.base**size)) for value, size in words)
    fact = MissedAfter(
        figure=figure_of_miss(miss, claim),
        history=tuple(earlier),
        likeliest=last,
        chance=chance,
        size=size,
        on_every_source=miss.on_every_source,
        idleness=miss.chain.idleness,
    )
    return Flaw("threshold", fact, len(runs[-1].inputs[0]), evidence)
