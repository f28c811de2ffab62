"""Type classes: their sizes, their final state, and how they arise from shorter ones."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import combinations_with_replacement, product

from fairdie import Model, TypeClass
from fairdie.model import Symbols
from fairdie_conformance.proofs.statement import Scale, Tally, some, statement
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute, competitors, eulerian
from fairdie_conformance.proofs.tools.polynomials import Probabilities
from fairdie_conformance.proofs.tools.ranges import sweep
from fairdie_conformance.support.seeded import Seeded


def _type_class(start: Symbols, counts: Mapping[Symbols, int]) -> TypeClass:
    return TypeClass(start, tuple(sorted(counts.items())))


@statement("exhaustive")
def fact_1(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """All members of a type class end in the same state."""
    span = sweep(
        scale, ([4, 5, 5], []), ([9, 9, 9], [6, 5, 5]), ([13, 13, 13], [8, 7, 7]), unknown=True
    )
    for model, members in span.classes():
        for member in members:
            tally.require(
                subjects.final_state(subjects.type_of(member, model))
                == brute.last_state(member, model)
                == brute.last_state(members[0], model),
                "a member ends in its class's final state",
                model=model,
                member=member,
            )
    return str(span)


@statement("symbolic")
def type_classes(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """Sequences have the same transition counts just if every source makes them equally likely."""
    span = sweep(
        scale, ([4, 5, 5], []), ([8, 8, 8], [5, 5, 4]), ([11, 11, 11], [7, 6, 6]), unknown=True
    )
    for model, length in span.lengths():
        chances = Probabilities(model)
        labels = {
            (chances.of(each), brute.key(each, model), subjects.type_of(each, model))
            for each in brute.sequences(model.alphabet, length)
        }
        for label in zip(*labels, strict=True):
            tally.require(
                len(set(label)) == len(labels),
                "probabilities, counts and type_of make the same classes",
                model=model,
                n=length,
            )
    return str(span)


def _long_walks(length: int) -> Iterator[tuple[Model, Symbols]]:
    for alphabet, order in [(2, 0), (2, 1), (2, 2), (2, 4), (3, 0), (3, 1), (3, 2), (5, 1)]:
        model, random = Model(alphabet, order), Seeded("whittle", alphabet, order)
        yield model, random.symbols(alphabet, length)
        # With one symbol unused, some states are unvisited. Long runs make many self-loops.
        yield Model(alphabet + 1, order), random.symbols(alphabet, length)
        yield model, tuple(each for each in random.symbols(alphabet, length // 8) for _ in range(8))


@statement("Eulerian")
def whittle(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """Whittle's formula equals brute force, the Eulerian trails walked, and the BEST theorem."""
    span = sweep(scale, ([4, 4, 3], []), ([9, 8, 6], [6, 5, 2]), ([12, 11, 7], [8, 6, 3]))
    impossible = 0
    for model, length in span.lengths():
        start, existing = brute.last_state((), model), brute.classes(model, length)
        steps = brute.sequences(model.alphabet, model.order + 1)
        for made in combinations_with_replacement(steps, length):
            counts, size = Counter(made), len(existing.get((start, made), ()))
            impossible += not size
            tally.require(
                subjects.class_size(_type_class(start, counts))
                == size
                == eulerian.walked_count(start, counts)
                == eulerian.best_count(start, counts),
                "the four counts agree",
                start=start,
                counts=dict(counts),
            )
    tally.require(impossible > 0, "the range holds counts that no sequence has")
    longest = scale.pick(64, 4000, 10000)
    for model, walk in _long_walks(longest):
        start, counts = brute.last_state((), model), Counter(brute.transitions(walk, model))
        tally.require(
            subjects.class_size(_type_class(start, counts))
            == eulerian.best_count(start, counts)
            > 0,
            "Whittle's formula equals the BEST theorem's count",
            model=model,
            counts=dict(counts),
        )
    return f"all counts, {impossible:,} of them impossible: {span}; BEST alone at n={longest}"


@statement("exhaustive")
def lemma_7(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """Each S^-_u is empty or a whole type class."""
    span = sweep(scale, ([5, 5, 5], []), ([9, 9, 8], [6, 4, 3]), ([12, 12, 11], [7, 6, 4]))
    for model, members in span.classes():
        type_class = subjects.type_of(members[0], model)
        for length in range(model.order + 3):
            for suffix in brute.sequences(model.alphabet, length):
                part, named = brute.cut_members(members, model, suffix), None
                if part:
                    whole = sorted(part) == brute.class_of(part[0], model)
                    tally.require(whole, "S^-_u is a class", model=model, of=members[0], u=suffix)
                    named = subjects.type_of(part[0], model)
                tally.require(
                    subjects.cut(type_class, suffix) == named,
                    "cut returns S^-_u",
                    model=model,
                    of=members[0],
                    u=suffix,
                )
    return f"{span}; |u|<=k+2"


@statement("exhaustive")
def lemma_8(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """In any dictionary, a class has as many nodes as the classes S^-_a have undecided members."""
    span = sweep(scale, ([3, 3], []), ([4, 4, 4], [3, 2, 2]), ([4, 4, 4], [3, 3, 3]))
    for model, depth in span.models():
        class_of = {
            each: subjects.type_of(each, model)
            for length in range(depth + 1)
            for each in brute.sequences(model.alphabet, length)
        }
        parents = {
            type_class: [subjects.cut(type_class, (each,)) for each in range(model.alphabet)]
            for type_class in class_of.values()
            if type_class.counts
        }
        for words in competitors.dictionaries(model.alphabet, depth):
            inner = {word[:length] for word in words for length in range(len(word))}
            undecided = Counter[TypeClass | None](class_of[node] for node in inner)
            taken = Counter(class_of[word] for word in words)
            for type_class, shorter in parents.items():
                tally.require(
                    undecided[type_class]
                    == sum(undecided[each] for each in shorter) - taken[type_class],
                    "the recursion for undecided sequences holds",
                    dictionary=words,
                    type=type_class,
                )
    return f"every full dictionary: {span}"


@statement("exhaustive")
def lemma_14(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """For symbols b and c, some u of length k + 1 has |S^-_u(S^-_c(T))| <= |S^-_b(T)|."""
    span = sweep(scale, ([6, 6, 6], []), ([12, 12, 11], [8, 7, 4]), ([15, 15, 14], [9, 8, 5]))
    for model, members in span.classes():
        type_class = subjects.type_of(members[0], model)
        for b, c in some("symbol", product(range(model.alphabet), repeat=2)):
            sibling = len(brute.cut_members(members, model, (b,)))
            ancestors = (
                subjects.cut(type_class, (*suffix, c))
                for suffix in brute.sequences(model.alphabet, model.order + 1)
            )
            tally.require(
                any(each is None or subjects.class_size(each) <= sibling for each in ancestors),
                "some ancestor of S^-_c is no larger than S^-_b",
                model=model,
                of=members[0],
                b=b,
                c=c,
            )
    return str(span)
