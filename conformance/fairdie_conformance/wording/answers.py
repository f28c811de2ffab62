"""The sentences on flaws that are certain. Each follows `at length 8, `."""

from collections.abc import Mapping

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings import answers as facts
from fairdie_conformance.findings.answers import AnswerFact, OfAnswers
from fairdie_conformance.subjects.lines import decimal
from fairdie_conformance.support.text import counted, shortened
from fairdie_conformance.wording.terms import phrases_of

_PLAIN = {
    OfAnswers.FOREIGN_RANGE: "an answer's range is not in the target set {ranges}",
    OfAnswers.VALUE_PAST_RANGE: "an answer's value is not below the claimed range",
    OfAnswers.READS_AHEAD: "an answer depends on more than the symbols that it says it consumed",
    OfAnswers.TWO_ANSWERS: "one input got two answers, so answers do not depend on the input alone",
    OfAnswers.NOT_THE_REFERENCE: "an answer (first below) differs from the reference's (second)",
    OfAnswers.OUTPUT_FROM_A_CLASS_OF_ONE: (
        "an input that is alone in its class gave output, which cannot be uniform"
    ),
    OfAnswers.TOO_OFTEN_FOR_ANY_SPLIT: (
        "the class is too small to give every value of a range as often as this one"
    ),
    OfAnswers.TOO_OFTEN_FOR_THE_BEST_SPLIT: (
        "an answer occurs more often than the best split of the class allows"
    ),
    OfAnswers.RANGE_OUTSIDE_THE_BEST_SPLIT: (
        "an answer's range is not a term of the best split of the class"
    ),
    OfAnswers.WORD_FROM_A_SMALL_CLASS: (
        "a word is accepted from a class with fewer members than the range has values"
    ),
    OfAnswers.WORD_TOO_EARLY_FOR_THE_BEST: (
        "a word is accepted from a class where an optimal VFR has too few left for that"
    ),
}


def _uneven_text(uneven: facts.UnevenClass, claim: Claim) -> str:
    among = counted(uneven.members, "equally likely input")
    cut_off = phrases_of(claim).cut_off.format(length=uneven.length)
    if cut_off and uneven.only_undecided:
        among += " not decided earlier"
    if uneven.as_digits:
        what = "outputs {} and {}".format(*(shortened(each, 40) for each in uneven.as_digits))
    else:
        numbers = (shortened(decimal(each), 30) for each in (*uneven.values, uneven.range))
        what = "values {} and {} of range {}".format(*numbers)
    return f"in a class of {among}, the {what} do not occur equally often{cut_off}"


def _split_text(totals: Mapping[int, int]) -> str:
    blocks = {span: total // span for span, total in sorted(totals.items(), reverse=True)}
    return " + ".join(
        f"{copies} x {span}" if copies > 1 else str(span) for span, copies in blocks.items()
    )


def sentence(fact: AnswerFact, claim: Claim) -> str:
    match fact:
        case OfAnswers():
            return _PLAIN[fact].format(ranges=claim.ranges)
        case facts.UnevenClass():
            return _uneven_text(fact, claim)
        case facts.PoorSplit(actual, best):
            return (
                f"a class of {counted(sum(actual.values()), 'input')} is split into ranges "
                f"{_split_text(actual)}, which yields less than {_split_text(best)}"
            )
        case facts.LeftUndecided(inputs, least):
            return f"a class leaves {inputs} inputs undecided where {least} would do"
        case facts.TooOftenForE2(copies):
            return f"an answer occurs more often than under E2 on the estimated class ({copies})"
        case facts.FailedVectors(failed, total):
            return (
                "an answer (first below) differs from the published one (second); "
                f"{failed:,} of {total:,} published cases fail"
            )
