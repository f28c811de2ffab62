"""G1 against every dictionary that a universal VFR could have."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import product

from fairdie import Model, Word
from fairdie_conformance.proofs.statement import Scale, Tally, some, statement
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute
from fairdie_conformance.proofs.tools.competitors import Profile, profile_of, profiles
from fairdie_conformance.proofs.tools.ranges import Sweep, listed, sweep

_RANGES = (2, 3, 4)


Spans = Mapping[int, Sweep]
"""The depths to try for each M. One level more can multiply the profiles by thousands."""


def _known_start(scale: Scale) -> Spans:
    return {
        2: sweep(scale, ([4, 4], []), ([5, 5, 5], [3]), ([5, 5, 5], [3, 3, 4])),
        3: sweep(scale, ([5, 5], []), ([5, 5, 6], [3]), ([6, 5, 6], [3, 4, 5])),
        4: sweep(scale, ([5], []), ([5, 6, 7], []), ([6, 6, 7], [3, 4, 5])),
    }


def _described(spans: Spans) -> str:
    return ". ".join(f"M={size}: {span}" for size, span in spans.items())


def _contests(subjects: Subjects, spans: Spans) -> Iterator[tuple[Model, int, Profile, Profile]]:
    """Yield a model, M, G1's profile and a rival's, for every rival."""
    for size, span in spans.items():
        for model, depth in span.models():
            greedy = profile_of(subjects.g1(model, size, depth), model, depth)
            for rival in some("profile", profiles(model, size, depth)):
                yield model, size, greedy, rival


def _require_optimal(tally: Tally, subjects: Subjects, spans: Spans) -> str:
    """Require that G1 leaves no more undecided than a rival in any class, and fewer if they differ.

    Members of a class are equally likely, and the expected input is a sum of failure
    probabilities. So this settles both figures for every source at once.
    """
    rivals = contests = matches = 0
    for model, size, greedy, rival in _contests(subjects, spans):
        case = {"model": model, "M": size, "rival": rival.words}
        for depth, (ours, theirs) in enumerate(zip(greedy.undecided, rival.undecided, strict=True)):
            tally.require(
                all(count <= theirs.get(key, 0) for key, count in ours.items()),
                "G1 leaves the fewest undecided",
                **case,
            )
            if greedy.words[: depth + 1] != rival.words[: depth + 1]:
                tally.require(
                    greedy.undecided[: depth + 1] != rival.undecided[: depth + 1],
                    "any other profile is strictly worse",
                    **case,
                )
        rivals += 1
        matches += greedy == rival
        contests += not any(rival.words)
    tally.require(matches == contests, "G1's own profile is always admissible")
    tally.require(rivals > contests, "some rival differs from G1")
    return f"all {rivals:,} admissible profiles. {_described(spans)}"


@statement("exhaustive")
def theorem_6(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """G1 has the least expected input and failure probability, and no other profile ties it."""
    return _require_optimal(tally, subjects, _known_start(scale))


@statement("exhaustive")
def lemma_6(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """A universal VFR leaves |T| members undecided, modulo M; only G1 always leaves under M."""
    spans = _known_start(scale)
    for model, size, greedy, rival in _contests(subjects, spans):
        case = {"model": model, "M": size, "rival": rival.words}
        for length, undecided in enumerate(rival.undecided, 1):
            congruent = all(
                (len(members) - undecided.get(key, 0)) % size == 0
                for key, members in brute.classes(model, length).items()
            )
            tally.require(congruent, "|T| members are undecided, modulo M", **case)
        least = all(count < size for level in rival.undecided for count in level.values())
        tally.require(least == (rival == greedy), "G1 alone leaves fewer than M", **case)
    longer = sweep(scale, ([7, 7], []), ([12, 10, 9], [7, 5]), ([16, 16, 14], [9, 8, 7]))
    for (model, depth), size in product(longer.models(), _RANGES):
        greedy = profile_of(subjects.g1(model, size, depth), model, depth)
        for length, undecided in enumerate(greedy.undecided, 1):
            for key, members in brute.classes(model, length).items():
                tally.require(
                    undecided.get(key, 0) == len(members) % size,
                    "G1 leaves |T| mod M undecided",
                    model=model,
                    M=size,
                    of=members[0],
                )
    return f"the profiles of theorem-6; G1 alone for M={listed(_RANGES)}: {longer}"


@statement("exhaustive")
def remark_10(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """Spending k symbols on the state is the best VFR that is fair from every initial state.

    Lemma 5's row has its uniformity.
    """
    unknown = partial(sweep, scale, known=False, unknown=True)
    spans = {
        2: unknown(([0, 5], []), ([0, 5, 6], [0, 4]), ([0, 5, 6], [0, 4])),
        3: unknown(([0, 5], []), ([0, 6, 7], []), ([0, 6, 7], [0, 5])),
    }
    cases = ((size, *each) for size, span in spans.items() for each in span.models())
    for size, model, depth in cases:
        for each in brute.sequences(model.alphabet, depth):
            spent = model.order
            resumed = Model(model.alphabet, spent, each[:spent])
            word = subjects.g2(each[spent:], resumed, size, depth - spent)
            tally.require(
                subjects.g2(each, model, size, depth)
                == (Word(word.value, word.consumed + spent) if word else None),
                "the first k symbols only set the state",
                model=model,
                M=size,
                input=each,
            )
    return _require_optimal(tally, subjects, spans)
