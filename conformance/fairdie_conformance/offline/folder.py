"""A challenge's folder as an implementation: it takes down questions, or looks up answers."""

import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.offline.answer_files import answer_lines, same_lines
from fairdie_conformance.subjects.batch_text import BrokenBatchError, parse_answers
from fairdie_conformance.subjects.command import ImplementationError, fault_at
from fairdie_conformance.subjects.lines import spell_answer
from fairdie_conformance.subjects.reference import reference_answer
from fairdie_conformance.subjects.tables import Answers, Rows
from fairdie_conformance.support.files import write_file

MANIFEST = "challenge.json"
_LARGEST_FILE = 2**28  # A file is read whole.


def _unrefuted(claim: Claim, rows: Rows) -> Answers:
    """Return answers that let a plan run to its end. Silence does, except for a plug-in."""
    lines = ["-"] * len(rows)
    if claim.kind == "plug-in":
        lines = [spell_answer(reference_answer(claim, row)) for row in rows.tolist()]
    return parse_answers("\n".join(lines).encode(), claim, rows)


@dataclass(frozen=True)
class Folder:
    """When it is `rehearsing`, it neither writes nor reads, so a run only hashes the questions."""

    path: Path
    mode: Literal["writing", "grading", "rehearsing"]
    flags: tuple[str, ...] = ()
    """Those that `fairdie grade` was given."""

    def __str__(self) -> str:
        return f"the answers in {self.path}"

    def rerun(self, flags: list[str]) -> str | None:
        return shlex.join(["fairdie", "grade", str(self.path), *self.flags])

    def by_hand(self, claim: Claim, length: int, lines: list[str]) -> str | None:
        return None

    def read(self, name: str) -> bytes:
        try:
            with (self.path / name).open("rb") as file:
                data = file.read(_LARGEST_FILE + 1)
        except OSError as error:
            raise ImplementationError(f"cannot read {name}: {error.strerror}") from None
        if len(data) > _LARGEST_FILE:
            raise ImplementationError(f"{name} is past the limit of {_LARGEST_FILE:,} bytes")
        return data

    def ask(self, claim: Claim, name: str, rows: Rows, text: bytes) -> tuple[Answers, bytes]:
        questions, answers = f"inputs/{name}.txt", f"answers/{name}.txt"
        if self.mode == "writing":
            write_file(self.path / questions, text)
        if self.mode != "grading":
            return _unrefuted(claim, rows), b""
        if not same_lines(self.read(questions), text):
            raise ImplementationError(f"{questions} is not what {MANIFEST} asks; one was altered")
        try:
            data = answer_lines(self.read(answers), len(rows))
            return parse_answers(data, claim, rows), data
        except BrokenBatchError as error:
            if error.line is None:
                raise ImplementationError(f"{answers} {error}") from None
            problem = fault_at(str(error), rows[error.line], claim.model.alphabet)
            raise ImplementationError(f"{answers}, line {error.line + 1}, {problem}") from None
