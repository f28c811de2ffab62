"""Proving the small classes of a length that is too long to enumerate."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, pairwise

import numpy as np

from fairdie import Model, TypeClass, type_of
from fairdie.classes import adjusted
from fairdie.model import Symbols
from fairdie.ranking import Ordering
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.arithmetic.arrays import row_keys
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.scopes import Scope, Way
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.census import Listing
from fairdie_conformance.gate.exhaustive.whole_classes import judge_classes
from fairdie_conformance.gate.method import Coverage, Method, Unit
from fairdie_conformance.subjects.tables import Rows, as_rows
from fairdie_conformance.support.seeded import Seeded

# One batch, and no more inputs than a default length has. Stored challenges rest on both.
_SMALL_CLASS_SYMBOLS = 2**22
_SMALL_CLASS_INPUTS = 2**14


def _commonest_loop(type_class: TypeClass) -> tuple[int, Symbols]:
    """Return the count and the transition of the commonest self-loop; the count is 0 if none."""
    loops = ((count, step) for step, count in type_class.counts if len(set(step)) == 1)
    return max(loops, default=(0, ()))


def _members(type_class: TypeClass) -> Iterator[Symbols]:
    """List a class that is mostly one symbol, without unranking each long member.

    Take the commonest self-loop out of the counts. The members are those of the short class that
    remains, with the loops shared out among the visits to their state.
    """
    count, loop = _commonest_loop(type_class)
    skeleton = adjusted(type_class, loop, -count) if count else type_class
    order, start = len(type_class.start), () if type_class.includes_start else type_class.start
    for index in range(fast.class_size(skeleton)):
        past = start + fast.unrank(skeleton, index)
        if not count:
            yield past[len(start) :]
            continue
        visits = [at for at in range(order, len(past) + 1) if past[at - order : at] == loop[1:]]
        pieces = [past[left:right] for left, right in pairwise([len(start), *visits, len(past)])]
        slots = count + len(visits) - 1
        for bars in combinations(range(slots), len(visits) - 1):
            member = pieces[0]
            for (left, right), piece in zip(pairwise((-1, *bars, slots)), pieces[1:], strict=True):
                member += loop[:1] * (right - left - 1) + piece
            yield member


def _near_constant(model: Model, length: int, random: Seeded) -> Iterator[Symbols]:
    """Yield constant and alternating inputs, then ever more changes to them."""
    top = model.alphabet - 1
    patterns = [(0,), (top,), (random.below(model.alphabet),), (0, top), (top, 0)]
    queue = deque((pattern * length)[:length] for pattern in patterns)
    for _ in range(60):
        sequence = queue.popleft()
        yield sequence
        for at in (random.below(length), random.pick([0, 1 % length, length - 1])):
            other = (sequence[at] + 1 + random.below(top)) % model.alphabet
            queue.append((*sequence[:at], other, *sequence[at + 1 :]))


def small_classes(model: Model, length: int, ordering: Ordering, random: Seeded) -> Listing:
    """List in full as many small classes of a length as a fixed budget allows."""
    found = dict.fromkeys(type_of(each, model) for each in _near_constant(model, length, random))
    room = min(_SMALL_CLASS_SYMBOLS // length, _SMALL_CLASS_INPUTS)
    # Members of a class that is not mostly self-loops are unranked in full, at a higher cost.
    unranking_room = room // 64
    parts: list[Rows] = []
    for type_class in sorted(found, key=fast.class_size):
        size = fast.class_size(type_class)
        costly = size if _commonest_loop(type_class)[0] < length // 2 else 0
        if size > room or costly > max(unranking_room, not parts):
            continue
        room, unranking_room = room - size, unranking_room - costly
        rows = as_rows(_members(type_class), model.alphabet)
        significant = (rows if ordering == "lex" else rows[:, ::-1]).astype(">u2")
        parts.append(rows[np.argsort(row_keys(significant))])
    return Listing(np.array([len(part) for part in parts]), np.concatenate(parts).__getitem__)


class SmallClasses(Method[Coverage]):
    way = Way.SMALL_CLASSES
    role = "sample"
    basis = "proved"
    caption = "length {}, small classes"

    def scope(self, parts: Sequence[Coverage], claim: Claim) -> Scope:
        """Small classes say nothing of what usual inputs yield."""
        return replace(super().scope(parts, claim), yields=())

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        return claim if claim.rate.stops else claim.at(flaw.length)


def judge_small_classes(examiner: Examiner, length: int) -> Coverage:
    claim = examiner.claim
    listing = small_classes(claim.model, length, claim.ordering, examiner.random)
    return judge_classes(examiner, listing, whole=False)


def small_unit(length: int) -> Unit:
    work = partial(judge_small_classes, length=length)
    return Unit(SmallClasses(), length, f"n{length}-small", work)
