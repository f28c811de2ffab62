"""Asking inputs of mixed lengths together, and reading the state token of each answer."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.subjects.batch_text import parse_answers
from fairdie_conformance.subjects.lines import Answer, token_of
from fairdie_conformance.subjects.tables import Answers, as_rows

TokenAnswer = tuple[Answer, bytes | None]


def _with_tokens(answers: Answers, raw: bytes) -> Iterator[TokenAnswer]:
    return zip(answers.pairs(), map(token_of, raw.split(b"\n")), strict=False)


def ask_lines(examiner: Examiner, label: str, inputs: Sequence[Sequence[int]]) -> list[TokenAnswer]:
    """Ask one batch of inputs of any lengths; give each answer, undiscarded, with its token.

    A subject that cannot take mixed lengths, or fails on them, is asked length by length.
    """
    claim, alphabet = examiner.claim, examiner.claim.model.alphabet
    if examiner.takes_mixed_lengths:
        text = "".join([spell_symbols(each, alphabet) + "\n" for each in inputs]).encode()
        if mixed := examiner.ask_mixed(text, np.array(list(map(len, inputs)))):
            return list(_with_tokens(*mixed))
    found: dict[int, TokenAnswer] = {}
    by_length = sorted(range(len(inputs)), key=lambda at: len(inputs[at]))
    for length, group in groupby(by_length, lambda at: len(inputs[at])):
        places = list(group)
        rows = as_rows((inputs[at] for at in places), alphabet)
        raw = examiner.exchange(f"{label}n{length}", rows)[1]
        found.update(zip(places, _with_tokens(parse_answers(raw, claim, rows), raw), strict=True))
    return [found[at] for at in range(len(inputs))]
