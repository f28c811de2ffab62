"""The gate for a device that cannot be run here: inputs go out as files, answers come back so.

Both directions run the same plan as `fairdie check`. Grading makes every input again from the
seed, so a challenge whose inputs were altered cannot pass.
"""

import shlex
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path
from typing import Literal

import msgspec

from fairdie_conformance.claims.claim import Claim, as_flags, parse_claim
from fairdie_conformance.claims.settings import Settings, parse_settings
from fairdie_conformance.gate.run import check_claim
from fairdie_conformance.reports.progress import Progress
from fairdie_conformance.reports.report import Result
from fairdie_conformance.subjects.batch_text import BrokenBatchError, parse_answers
from fairdie_conformance.subjects.command import ImplementationError, fault_at
from fairdie_conformance.subjects.lines import spell_answer, word_base
from fairdie_conformance.subjects.reference import reference_answer
from fairdie_conformance.subjects.tables import Answers, Rows
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.files import as_utf8, read_text, write_file
from fairdie_conformance.support.workers import Workers

MANIFEST = "challenge.json"
_LARGEST_ANSWERS = 2**28
_INSTRUCTIONS = """\
Answering this challenge

Claim: {claim}

The folder inputs/ holds {files} files. For each, write a file of the same name in answers/.

1. Reset the device or simulator before each file.
2. Each line is one complete input: {input_form}.
   Start each line afresh{state}. All lines of a file have one length.
3. Write exactly one line per input, in the same order, and end every line, the last too.
   {answer_form}
   Integers are decimal, or hex with 0x.
4. Some inputs occur more than once. Run them again each time.
5. Change nothing in inputs/ or {manifest}, and send back the whole folder.
"""


class _Manifest(msgspec.Struct, forbid_unknown_fields=True):
    format: Literal["fairdie-challenge"]
    version: Literal[1]
    claim: dict[str, str]
    settings: dict[str, str]
    inputs_sha256: str


def _unrefuted(claim: Claim, rows: Rows) -> Answers:
    """Return answers that let a plan run to its end. Silence does, except for a plug-in."""
    lines = ["-"] * len(rows)
    if claim.kind == "plug-in":
        lines = [spell_answer(reference_answer(claim, row)) for row in rows.tolist()]
    return parse_answers("\n".join(lines).encode(), claim, rows)


@dataclass(frozen=True)
class _Folder:
    """A challenge's folder as an implementation: it takes down questions, or looks up answers."""

    path: Path
    writing: bool

    def __str__(self) -> str:
        return f"the answers in {self.path}"

    def rerun(self, flags: list[str]) -> str | None:
        return shlex.join(["fairdie", "grade", str(self.path)])

    def by_hand(self, claim: Claim, length: int, lines: list[str]) -> str | None:
        return None

    def _read(self, name: str) -> bytes:
        try:
            with (self.path / name).open("rb") as file:
                data = file.read(_LARGEST_ANSWERS + 1)
        except OSError as error:
            raise ImplementationError(f"cannot read {name}: {error.strerror}") from None
        if len(data) > _LARGEST_ANSWERS:
            raise ImplementationError(f"{name} is past the limit of {_LARGEST_ANSWERS:,} bytes")
        return as_utf8(data)

    def ask(self, claim: Claim, name: str, rows: Rows, text: bytes) -> tuple[Answers, bytes]:
        questions, answers = f"inputs/{name}.txt", f"answers/{name}.txt"
        if self.writing:
            write_file(self.path / questions, text)
            return _unrefuted(claim, rows), b""
        if self._read(questions).replace(b"\r\n", b"\n") != text:
            raise ImplementationError(f"{questions} is not what {MANIFEST} asks; one was altered")
        data = self._read(answers)
        if data and not data.endswith(b"\n"):
            raise ImplementationError(f"{answers} does not end with LF, so it may be cut short")
        try:
            return parse_answers(data, claim, rows), data
        except BrokenBatchError as error:
            if error.line is None:
                raise ImplementationError(f"{answers} {error}") from None
            problem = fault_at(str(error), rows[error.line], claim.model.alphabet)
            raise ImplementationError(f"{answers}, line {error.line + 1}, {problem}") from None


def _instructions(claim: Claim, files: int) -> str:
    known = claim.model.order and claim.model.state != "unknown"
    fvr = "Write `r M`, for the value r out of M"
    if word_base(claim):
        fvr += ", or the output digits as one word"
    vfr = "Write `r consumed`: the value, and how many symbols it took"
    return _INSTRUCTIONS.format(
        claim=" ".join(as_flags(claim.keys())),
        files=files,
        input_form="one digit per symbol"
        if claim.model.alphabet <= 10
        else "decimals with spaces between",
        state=f", in the state {claim.state_text}" if known else "",
        answer_form=f"{vfr if claim.kind == 'vfr' else fvr}.\n   Write `-` if there is no output.",
        manifest=MANIFEST,
    )


def write_challenge(
    folder: Path, claim: Claim, settings: Settings, workers: Workers, progress: Progress
) -> tuple[int, str]:
    """Write a challenge; return its number of input files and the SHA-256 of its manifest."""
    settings = replace(settings, adaptive=False)
    asked = check_claim(claim, _Folder(folder, writing=True), settings, workers, progress=progress)
    files = len(list(folder.glob("inputs/*.txt")))
    write_file(folder / "INSTRUCTIONS.txt", _instructions(claim, files))
    (folder / "answers").mkdir(exist_ok=True)
    manifest = _Manifest(
        "fairdie-challenge", 1, claim.keys(), settings.keys(), asked.sha256["inputs"]
    )
    data = msgspec.json.format(msgspec.json.encode(manifest)) + b"\n"
    write_file(folder / MANIFEST, data)
    return files, sha256(data).hexdigest()


def grade(folder: Path, workers: Workers, progress: Progress) -> Result:
    """Judge the answers in a challenge's folder."""
    text = read_text(folder / MANIFEST)
    try:
        manifest = msgspec.json.decode(text, type=_Manifest)
        claim, settings = parse_claim(manifest.claim), parse_settings(manifest.settings)
    except (msgspec.MsgspecError, InputError) as error:
        raise InputError(f"{folder / MANIFEST} is not a version 1 challenge: {error}") from None
    settings = replace(settings, adaptive=False)
    result = check_claim(
        claim, _Folder(folder, writing=False), settings, workers, "grade", progress
    )
    if result.verdict == "pass" and result.sha256["inputs"] != manifest.inputs_sha256:
        raise InputError(f"{folder / MANIFEST} was altered: it asks other inputs than it records")
    digest = sha256(text.replace("\r\n", "\n").encode()).hexdigest()
    return msgspec.structs.replace(result, sha256={"challenge": digest} | result.sha256)
