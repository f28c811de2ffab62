"""A command as an implementation: asking it a batch, and finding the input that breaks it."""

import re
import shlex
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.subjects import process
from fairdie_conformance.subjects.batch_text import (
    BrokenBatchError,
    input_text,
    parse_answers,
    parse_mixed,
)
from fairdie_conformance.subjects.forms import form_of
from fairdie_conformance.subjects.tables import Answers, Rows
from fairdie_conformance.support.errors import InputError, UndecidedError
from fairdie_conformance.support.text import counted, shortened

# Output past all this is a flood. No sound subject should come near it.
_SPARE_OUTPUT = 2**24
_TOKEN_BYTES = 1024
_SEARCH_SECONDS = 15  # The search only improves a message.


class ImplementationError(UndecidedError):
    """An implementation gave no usable answers to a batch."""

    def __init__(self, message: str, stderr: str = "") -> None:
        super().__init__(message)
        self.stderr = stderr


class Implementation(Protocol):
    """Whatever can answer batches of inputs."""

    def ask(self, claim: Claim, name: str, rows: Rows, text: bytes) -> tuple[Answers, bytes]:
        """Answer the batch `name`, given as rows and as lines. Return the raw answers too."""

    def rerun(self, flags: list[str]) -> str | None:
        """Return the shell line that judges it again under `flags`, if there is one."""

    def by_hand(self, claim: Claim, length: int, lines: list[str]) -> str | None:
        """Return a shell line that pipes inputs of one length through it, if there is one."""


def fault_at(problem: str, row: Rows, alphabet: int) -> str:
    """Say what went wrong on which input."""
    return f"{problem} on the input {shortened(spell_symbols(row.tolist(), alphabet), 300)}"


def _python_error(stderr: str) -> str:
    """Return the last line of a traceback, and advice if it says that a module is missing."""
    line = shortened(stderr.rpartition("\n")[2], 300)
    if line.startswith("ModuleNotFoundError"):
        line += (
            f". --python runs in fairdie's own interpreter, {sys.executable}, which under pipx or "
            "uvx does not see your packages. Add them to it (pipx inject, uvx --with), or give a "
            "COMMAND such as `-- python adapter.py`"
        )
    return line


@dataclass(frozen=True)
class Command:
    """A filter given by its words, or a Python function that `adapter` makes into one."""

    argv: tuple[str, ...] = ()
    function: str | None = None
    folder: str | None = None
    timeout: float = 60

    def __str__(self) -> str:
        return self.function or shlex.join(self.argv)

    @property
    def takes_length(self) -> bool:
        """Whether its words name the length, so that it is started once for each."""
        return any("{n}" in word for word in self.argv)

    def _in_folder(self, line: str) -> str:
        here = self.folder is None or Path(self.folder) == Path.cwd()
        return line if here else f"(cd {shlex.quote(str(self.folder))} && {line})"

    def rerun(self, flags: list[str]) -> str | None:
        timeout = []
        if self.timeout != Command.timeout:
            timeout = ["--timeout", f"{self.timeout:f}".rstrip("0").rstrip(".")]
        naming = ["--python", self.function] if self.function else ["--", *self.argv]
        return self._in_folder(shlex.join(["fairdie", "check", *flags, *timeout, *naming]))

    def by_hand(self, claim: Claim, length: int, lines: list[str]) -> str | None:
        command = shlex.join(self.words(claim, length))
        return self._in_folder(f"printf '%s\\n' {shlex.join(lines)} | {command}")

    def words(self, claim: Claim, length: int) -> list[str]:
        """Return the words that start it for inputs of a length."""
        model = claim.model
        if self.function:
            settings = [self.function, claim.kind, str(model.alphabet), str(claim.target.base or 0)]
            return [sys.executable, "-m", "fairdie_conformance.subjects.adapter", *settings]
        filled = {
            "n": str(length),
            "alphabet": str(model.alphabet),
            "order": str(model.order),
            "state": claim.state_text,
            "target": str(claim.target),
            "range": form_of(claim).range_text,
        }
        return [re.sub(r"\{(\w+)\}", lambda m: filled.get(m[1], m[0]), word) for word in self.argv]

    def _run(
        self, claim: Claim, length: int, count: int, text: bytes, seconds: float
    ) -> process.Run:
        # No sound answer is much longer than its input, written in bits, or than its range.
        longest = 2 * length * claim.model.alphabet.bit_length() + claim.range.bit_length() + 64
        most = _SPARE_OUTPUT + count * (longest + _TOKEN_BYTES)
        return process.run(self.words(claim, length), self.folder, text, seconds, most)

    def check_loads(self, claim: Claim) -> None:
        """Refuse a Python function that cannot be imported, as the mistake in a flag that it is."""
        if self.function and (run := self._run(claim, 1, 0, b"", self.timeout)).problem:
            cause = _python_error(run.stderr) or f"it {run.problem}"
            raise InputError(f"cannot load {self.function}: {cause}")

    def _attempt(
        self, claim: Claim, rows: Rows, text: bytes, seconds: float
    ) -> tuple[Answers | BrokenBatchError, process.Run]:
        run = self._run(claim, rows.shape[1], len(rows), text, seconds)
        try:
            if run.problem:
                raise BrokenBatchError(run.problem)
            return parse_answers(run.stdout, claim, rows), run
        except BrokenBatchError as error:
            return error, run

    def ask(self, claim: Claim, name: str, rows: Rows, text: bytes) -> tuple[Answers, bytes]:
        result, run = self._attempt(claim, rows, text, self.timeout)
        if isinstance(result, Answers):
            return result, run.stdout
        line = result.line if result.line is not None else self._search(claim, rows)
        batch = f"{counted(len(rows), 'input')} of length {rows.shape[1]}"
        if line is None:
            message = f"{result} on a batch of {batch}; no single input was found to cause it"
        elif result.line is None:
            culprit = fault_at("it also fails when run alone", rows[line], claim.model.alphabet)
            message = f"{result} on a batch of {batch}; {culprit}"
        else:
            message = fault_at(str(result), rows[line], claim.model.alphabet)
        if self.function and run.stderr:
            message += f": {_python_error(run.stderr)}"
        raise ImplementationError(f"the implementation {message}", run.stderr)

    def ask_mixed(self, claim: Claim, text: bytes, lengths: Array) -> tuple[Answers, bytes] | None:
        """Answer lines of several lengths in one start; None if it cannot, or fails on them."""
        if self.takes_length:
            return None
        run = self._run(claim, int(lengths.max()), len(lengths), text, self.timeout)
        try:
            return None if run.problem else (parse_mixed(run.stdout, claim, lengths), run.stdout)
        except BrokenBatchError:
            return None

    def _search(self, claim: Claim, rows: Rows) -> int | None:
        """Halve a failed batch down to one input that fails alone, within a bounded time."""
        deadline = time.monotonic() + _SEARCH_SECONDS

        def fails(start: int, stop: int, seconds: float) -> bool:
            part = rows[start:stop]
            text = input_text(part, claim.model.alphabet)
            return not isinstance(self._attempt(claim, part, text, seconds)[0], Answers)

        start, stop = 0, len(rows)
        while stop - start > 1:
            if time.monotonic() > deadline:
                return None
            middle = (start + stop) // 2
            start, stop = (
                (start, middle) if fails(start, middle, min(self.timeout, 2)) else (middle, stop)
            )
        return start if len(rows) == 1 or fails(start, stop, self.timeout) else None
