"""The two forms of answer line: an FVR's `r M`, and a VFR's `r consumed`."""

import re
from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np

from fairdie import Target
from fairdie_conformance.arithmetic import targets
from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.arithmetic.digits import digit_text
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.subjects.lines import (
    NO_WORD,
    Answer,
    MalformedAnswerError,
    decimal,
    read_digits,
    read_integer,
    spell_answer,
)
from fairdie_conformance.subjects.tables import Answers

Notation = Literal["digits", "decimal", "hex"]
_Numbers = TypeVar("_Numbers", int, Array)

_FIRST_ANSWER = re.compile(rb"^[ \t]*(\d\w*)([ \t]+\d)?", re.MULTILINE)


@dataclass(frozen=True)
class DrawLines:
    """Each line is a draw (r, M), or its digits as one word. A blank line has no digits."""

    target: Target

    no_output = (0, 1)
    may_be_blank = True
    impossibility = "in `r M`, r must be less than M"
    range_text = ""

    @property
    def word_base(self) -> int | None:
        """The base of answers that are one word of digits, where the target allows those."""
        return self.target.base if self.target.base and self.target.base <= 10 else None

    @property
    def expected(self) -> str:
        return f"`r M`, base-{self.word_base} digits" if self.word_base else "`r M`"

    @property
    def instruction(self) -> str:
        as_word = ", or the output digits as one word" if self.word_base else ""
        return f"Write `r M`, for the value r out of M{as_word}"

    def is_impossible(self, value: _Numbers, size: _Numbers, length: _Numbers) -> bool | Array:
        return value >= size

    def draws(self, answers: Answers) -> Answers:
        return answers

    def shown_draw(self, draw: Answer) -> Answer | str:
        return draw

    def written(self, answer: Answer, notation: Notation) -> str:
        (value, size), base = answer, self.word_base
        if notation == "digits" and base and targets.in_target(size, self.target):
            return digit_text(value, base, targets.largest_power(base, size)[1]) or "-"
        return f"{value:#x} {size:#x}" if notation == "hex" else spell_answer(answer)

    def output_text(self, draw: Answer, notation: Notation) -> str:
        return self.written(draw, notation)


@dataclass(frozen=True)
class WordLines:
    """Each line is a value below `range` and how many symbols it took, which a draw leaves out."""

    range: int

    no_output = NO_WORD
    may_be_blank = False
    impossibility = "it says it consumed more symbols than it was given"
    word_base = None
    expected = "`r consumed`"
    instruction = "Write `r consumed`: the value, and how many symbols it took"

    @property
    def range_text(self) -> str:
        return decimal(self.range)

    def is_impossible(self, value: _Numbers, consumed: _Numbers, length: _Numbers) -> bool | Array:
        return consumed > length

    def draws(self, answers: Answers) -> Answers:
        decided = answers.values >= 0
        ranges = np.array([1, self.range], np.int64 if self.range < 2**31 else object)
        return Answers(np.maximum(answers.values, 0), ranges[decided.astype(np.intp)])

    def shown_draw(self, draw: Answer) -> Answer | str:
        return "-" if draw[1] == 1 else f"r = {decimal(draw[0])}"

    def written(self, answer: Answer, notation: Notation) -> str:
        is_hex = notation == "hex" and answer != NO_WORD
        return f"{answer[0]:#x} {answer[1]}" if is_hex else spell_answer(answer)

    def output_text(self, draw: Answer, notation: Notation) -> str:
        return decimal(draw[0])


Form = DrawLines | WordLines


def form_of(claim: Claim) -> Form:
    return WordLines(claim.range) if claim.rate.stops else DrawLines(claim.target)


def parse_answer(line: bytes, claim: Claim, length: int) -> Answer:
    """Read the answer to an input of `length` symbols."""
    words, form = line.split(), form_of(claim)
    if words == [b"-"] or (not words and form.may_be_blank):
        return form.no_output
    value, second = map(read_integer, words) if len(words) == 2 else (None, None)
    if value is not None and second is not None:
        if form.is_impossible(value, second, length):
            raise MalformedAnswerError(form.impossibility)
        return value, second
    base = form.word_base
    if base and len(words) == 1 and not words[0].translate(None, b"0123456789"[:base]):
        return read_digits(words[0], base), base ** len(words[0])
    raise MalformedAnswerError(f"expected {form.expected} or `-`")


def notation_of(raw: bytes) -> Notation | None:
    """Tell how the first line of a batch that holds any number is written."""
    found = _FIRST_ANSWER.search(raw)
    if found is None:
        return None
    if found[2] is None:
        return "digits"
    return "decimal" if found[1].isdigit() else "hex"
