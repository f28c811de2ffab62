"""Spelling an answer the way in which its subject writes answers."""

import re
from typing import Literal

from fairdie_conformance.arithmetic import targets
from fairdie_conformance.arithmetic.digits import digit_text
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.subjects.lines import NO_WORD, Answer, spell_answer, word_base

Notation = Literal["digits", "decimal", "hex"]

_FIRST_ANSWER = re.compile(rb"^[ \t]*(\d\w*)([ \t]+\d)?", re.MULTILINE)


def notation_of(raw: bytes) -> Notation | None:
    """Tell how the first line of a batch that holds any number is written."""
    found = _FIRST_ANSWER.search(raw)
    if found is None:
        return None
    if found[2] is None:
        return "digits"
    return "decimal" if found[1].isdigit() else "hex"


def as_written(answer: Answer, claim: Claim, notation: Notation | None) -> str:
    """Spell an answer line in a notation."""
    (value, second), base = answer, word_base(claim)
    if notation == "digits" and base and targets.in_target(second, claim.target):
        return digit_text(value, base, targets.largest_power(base, second)[1]) or "-"
    if notation == "hex" and answer != NO_WORD:
        return f"{value:#x} {second if claim.kind == 'vfr' else hex(second)}"
    return spell_answer(answer)
