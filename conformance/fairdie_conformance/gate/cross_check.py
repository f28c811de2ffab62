"""Seeing that a cluster's workers judge the client's implementation.

Hashes cover the files that a command names. What those import, link or read can differ too, so
each unit's worker and the client both put some of the unit's inputs to their own copy.
"""

import socket
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.gate.examiner import Examiner, shuffled
from fairdie_conformance.gate.record import Outcome
from fairdie_conformance.gate.token_lines import ask_lines
from fairdie_conformance.subjects.command import Command, Implementation
from fairdie_conformance.subjects.fingerprint import check_same_files
from fairdie_conformance.subjects.lines import Answer, parse_input, spell_answer
from fairdie_conformance.support.errors import InputError, UndecidedError
from fairdie_conformance.support.seeded import Seeded
from fairdie_conformance.support.tasks import Heard, Runner
from fairdie_conformance.support.text import shortened

# A specimen is kept small, since the client asks it again for every unit of every worker.
_INPUTS = 1024
_BYTES = 2**15
_FEWEST_INPUTS = 4

Performance = Callable[[], tuple[Outcome, Examiner]]
"""Performs one unit."""


@dataclass(frozen=True)
class _Specimen:
    """Some inputs of a unit, and what the implementation on `host` answers to just those."""

    host: str
    inputs: list[list[int]]
    answers: list[Answer]


def _answers(claim: Claim, implementation: Implementation, inputs: list[list[int]]) -> list[Answer]:
    # A unit's own examiner would count these inputs, and the report must equal a local run's.
    examiner = Examiner(claim, implementation, "specimen", Seeded(), 0.0)
    return [answer for answer, _ in ask_lines(examiner, "", inputs)]


def _specimen_of(examiner: Examiner) -> _Specimen | None:
    """On a worker, after a unit: ask again some of its largest batch, chosen by the seed."""
    claim, lines = examiner.claim, examiner.largest_batch.splitlines()
    if not lines:
        return None
    count = min(max(_BYTES // (max(map(len, lines)) + 1), _FEWEST_INPUTS), _INPUTS)
    chosen = shuffled(len(lines), Seeded(examiner.random.label, "specimen"))[:count]
    inputs = [parse_input(lines[at], claim.model.alphabet) for at in sorted(chosen)]
    return _Specimen(socket.gethostname(), inputs, _answers(claim, examiner.implementation, inputs))


def _disagreement(specimen: _Specimen, claim: Claim, implementation: Implementation) -> str | None:
    """On the client: say how its implementation departs from a worker's, if it does."""
    worker = f"a worker on {specimen.host}"
    try:
        answers = _answers(claim, implementation, specimen.inputs)
    except (InputError, UndecidedError) as error:
        return f"{worker} got answers where the client, which checks them, got none: {error}"
    for symbols, theirs, ours in zip(specimen.inputs, specimen.answers, answers, strict=True):
        if theirs != ours:
            spelled = shortened(spell_symbols(symbols, claim.model.alphabet))
            return (
                f"{worker} does not run the client's implementation: to the input {spelled} it "
                f"answers {shortened(spell_answer(theirs))}, "
                f"and the client's answers {shortened(spell_answer(ours))}"
            )
    return None


def _on_worker(
    perform: Performance, claim: Claim, command: Command, hashes: Mapping[str, str]
) -> tuple[Outcome, _Specimen | None]:
    check_same_files(command, claim, hashes)
    outcome, examiner = perform()
    return outcome, None if outcome.error else _specimen_of(examiner)


def _outcome(perform: Performance) -> Outcome:
    return perform()[0]


@dataclass(frozen=True)
class Performer:
    """Performs units. `hashes` are those of a command's files on a cluster, and else None."""

    runner: Runner
    claim: Claim
    implementation: Implementation
    hashes: Mapping[str, str] | None

    def outcomes(
        self, performances: Sequence[Performance], heard: Heard, costs: Sequence[int]
    ) -> Generator[Outcome]:
        """Yield each outcome in turn, or raise UndecidedError if it cannot be trusted."""
        claim, command = self.claim, self.implementation
        if self.hashes is None or not isinstance(command, Command):
            yield from self.runner([partial(_outcome, each) for each in performances], heard, costs)
            return
        tasks = [partial(_on_worker, each, claim, command, self.hashes) for each in performances]
        with closing(self.runner(tasks, heard, costs)) as results:
            for perform, (outcome, specimen) in zip(performances, results, strict=True):
                if not (problem := specimen and _disagreement(specimen, claim, command)):
                    yield outcome
                # One that disagrees even with itself is refuted for that, as it is in a local run.
                elif claim.levels[0] in outcome.flaws and (
                    claim.levels[0] in (own := _outcome(perform)).flaws
                ):
                    yield own
                else:
                    raise UndecidedError(problem)
