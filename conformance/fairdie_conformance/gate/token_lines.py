"""Asking inputs of mixed lengths together, and reading the state token of each answer."""

from collections.abc import Sequence
from itertools import groupby

from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.subjects.batch_text import parse_answers
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.subjects.forms import parse_answer
from fairdie_conformance.subjects.lines import (
    Answer,
    MalformedAnswerError,
    token_of,
    without_tokens,
)
from fairdie_conformance.subjects.tables import as_rows

TokenAnswer = tuple[Answer, bytes | None]


def takes_mixed_lengths(examiner: Examiner) -> bool:
    """Tell whether one start of the subject can answer inputs of several lengths."""
    subject = examiner.implementation
    return isinstance(subject, Command) and not subject.takes_length


def _mixed_lines(examiner: Examiner, inputs: Sequence[Sequence[int]]) -> list[TokenAnswer] | None:
    claim, subject = examiner.claim, examiner.implementation
    if not isinstance(subject, Command):
        return None
    alphabet = claim.model.alphabet
    text = "".join(spell_symbols(each, alphabet) + "\n" for each in inputs).encode()
    raw = subject.ask_mixed(claim, text, max(map(len, inputs)))
    if raw is None or len(lines := raw.splitlines()) != len(inputs):
        return None
    try:
        answers = [
            parse_answer(without_tokens(line), claim, len(symbols))
            for line, symbols in zip(lines, inputs, strict=True)
        ]
    except MalformedAnswerError:
        return None
    examiner.keep(text, raw)
    return list(zip(answers, map(token_of, lines), strict=True))


def ask_lines(examiner: Examiner, label: str, inputs: Sequence[Sequence[int]]) -> list[TokenAnswer]:
    """Ask one batch of inputs of any lengths; give each answer, undiscarded, with its token.

    A subject that cannot take mixed lengths, or fails on them, is asked length by length.
    """
    if mixed := _mixed_lines(examiner, inputs):
        return mixed
    found: dict[int, TokenAnswer] = {}
    by_length = sorted(range(len(inputs)), key=lambda at: len(inputs[at]))
    for length, group in groupby(by_length, lambda at: len(inputs[at])):
        places = list(group)
        rows = as_rows((inputs[at] for at in places), examiner.claim.model.alphabet)
        raw = examiner.exchange(f"{label}n{length}", rows)[1]
        answers = parse_answers(raw, examiner.claim, rows).pairs()
        tokens = map(token_of, raw.split(b"\n"))
        found.update(zip(places, zip(answers, tokens, strict=False), strict=True))
    return [found[at] for at in range(len(inputs))]
