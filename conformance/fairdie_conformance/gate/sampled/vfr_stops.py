"""Checks on where a VFR stops: not by looking ahead, and only where its class allows."""

from statistics import median_low

from fairdie import type_of
from fairdie.ranking import split_by_last
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.findings.answers import OfAnswers
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.continuations import Answered, check_prefixes
from fairdie_conformance.gate.method import YieldSums
from fairdie_conformance.subjects.lines import NO_WORD
from fairdie_conformance.subjects.reference import reference_answer
from fairdie_conformance.subjects.tables import Answers, Rows

_PACED_INPUTS = 32  # The reference is run on each, and they only give a mean.
_CUT_INPUTS = 256  # The most that a survey draws from one class.
_WEIGHED_CLASSES = 16  # Of the shortest words, and again of the longest.


def check_stops(examiner: Examiner, rows: Rows, answers: Answers) -> None:
    """Refute a word from a class where no even, or no optimal, dictionary has any."""
    claim, span = examiner.claim, examiner.claim.range
    words = {
        type_of(rows[at, :consumed].tolist(), claim.model): at
        for at, consumed in enumerate(answers.consumed.tolist())
        if answers[at] != NO_WORD
    }
    ordered = sorted(words, key=lambda each: each.length)
    for word in dict.fromkeys(ordered[:_WEIGHED_CLASSES] + ordered[-_WEIGHED_CLASSES:]):
        size, at = fast.class_size(word), words[word]
        evidence = [examiner.shown(answers[at], rows[[at]])]
        if size < span:
            fact = OfAnswers.WORD_FROM_A_SMALL_CLASS
            examiner.refute(Flaw("overfull", fact, rows.shape[1], evidence, word, size))
        elif sum(fast.class_size(each) % span for each in split_by_last(word).values()) < span:
            fact = OfAnswers.WORD_TOO_EARLY_FOR_THE_BEST
            examiner.note("optimal", Flaw("wrong-block", fact, rows.shape[1], evidence, word, size))


def usual_cuts(examiner: Examiner, rows: Rows, answers: Answers) -> list[int]:
    """Return where to cut inputs: where many words end, and just short of the whole."""
    length, stops = rows.shape[1], answers.consumed[:_CUT_INPUTS]
    if examiner.settings.adaptive:
        usual = median_low(stops[stops > 0].tolist() or [0])
    else:
        paced = rows[:_PACED_INPUTS].tolist()
        usual = median_low(reference_answer(examiner.claim, row)[1] or length for row in paced)
    return sorted({usual, 3 * length // 4, length - 1} - {0, length})


def check_cuts(examiner: Examiner, rows: Rows, answers: Answers, cuts: list[int]) -> None:
    """Ask prefixes of sampled inputs, to see that no symbol past a word's end mattered."""
    whole = Answered(rows, answers).take(slice(_CUT_INPUTS))
    for cut in cuts:
        check_prefixes(examiner, whole, cut, examiner.ask_rows(f"cut{cut}-", whole.rows[:, :cut]))


def pace(examiner: Examiner, rows: Rows, answers: Answers) -> YieldSums:
    """Measure, on the first few rows, how many symbols the subject and the reference read."""
    length, paced = rows.shape[1], rows[:_PACED_INPUTS].tolist()
    best = sum(reference_answer(examiner.claim, row)[1] or length for row in paced)
    read = sum(each or length for each in answers.consumed[: len(paced)].tolist())
    return YieldSums(len(paced), read, best)
