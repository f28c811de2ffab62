"""D-tilde and D-tilde-star, word by word: the dictionaries behind the upper bound of Theorem 9."""

from functools import cache
from itertools import chain, product

from fairdie import Model
from fairdie.model import Symbols
from fairdie_conformance.proofs.statement import Scale, Tally, some, statement
from fairdie_conformance.proofs.statements.universality import require_universal
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute
from fairdie_conformance.proofs.tools.ranges import listed, sweep


def _by_definition(model: Model, threshold: int, depth: int) -> set[Symbols]:
    """List D-tilde with the sets S^-_u written out."""

    @cache
    def ready(key: brute.Key) -> bool:
        members = brute.classes(model, len(key[1]))[key]
        return all(
            len(brute.cut_members(members, model, suffix)) >= threshold
            for suffix in brute.sequences(model.alphabet, model.order + 1)
        )

    def words_from(prefix: Symbols) -> set[Symbols]:
        if ready(brute.key(prefix, model)):
            return {prefix}
        symbols = range(model.alphabet if len(prefix) < depth else 0)
        return set().union(*(words_from((*prefix, symbol)) for symbol in symbols))

    return words_from(())


@statement("exhaustive")
def lemma_13(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """A class that has a word of D-tilde has at least M of them."""
    span = sweep(scale, ([9, 9], []), ([12, 12], [7]), ([16, 16, 15], [10]))
    ranges = scale.pick((2, 3), (2, 3, 5, 8), (2, 3, 4, 5, 8, 13))
    for model, depth in span.models():
        built = {size: subjects.d_tilde(model, size, depth) for size in ranges}
        tally.require(any(built.values()), "some dictionary has a word", model=model)
        for size, words in built.items():
            case = {"model": model, "M": size}
            for members in brute.by_type(words, model).values():
                tally.require(len(members) >= size, "a class has M words", **case, words=members)
            expected = sorted(_by_definition(model, size, depth))
            tally.require(sorted(words) == expected, "d_tilde follows the definition", **case)
    return f"M={listed(ranges)}: {span}"


@statement("exhaustive")
def lemma_15(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """Each group in the making of D-tilde-star has at least M members, so the VFR is universal."""
    span = sweep(scale, ([14], []), ([16, 17], []), ([24, 19], [13]))
    ranges = scale.pick((2, 3), (2, 3), (2, 3, 4))
    rounds: dict[Model, int] = {}
    for (model, depth), size in product(span.models(), ranges):
        built = subjects.d_tilde_star(model, size, depth)
        rounds[model] = max(rounds.get(model, 0), len(built.rounds))
        for group in some("group", chain.from_iterable(built.rounds)):
            case = {"model": model, "M": size, "group": group}
            tally.require(len(set(group)) >= size, "a group has M members", **case)
            tally.require(len(brute.by_type(group, model)) == 1, "a group has one type", **case)
            left_over = sum(member not in built.words for member in group)
            tally.require(left_over == len(group) % size, "a group leaves |G| mod M over", **case)
        require_universal(tally, built.words, model, size)
    for model, most in rounds.items():
        tally.require(most > 1, "the range reaches a second round", model=model)
    return f"up to {max(rounds.values())} rounds, M={listed(ranges)}: {span}"
