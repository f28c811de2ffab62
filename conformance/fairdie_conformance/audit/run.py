"""The second half of an audit: the conditioner and its output, and the answer to the whole."""

from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field

from msgspec.structs import replace

from fairdie_conformance.audit import conditioner
from fairdie_conformance.audit.files import Files
from fairdie_conformance.audit.output import output_tests
from fairdie_conformance.audit.rates import with_rates
from fairdie_conformance.audit.replay import Output, replay_implementation, replay_reference
from fairdie_conformance.audit.request import Audit
from fairdie_conformance.audit.source import Source
from fairdie_conformance.audit.summary import summary_of
from fairdie_conformance.captures.conditioning import Piece, Totals, condition
from fairdie_conformance.captures.output import digit_base
from fairdie_conformance.gate.jobs import Job, run_job
from fairdie_conformance.reports.capture import OutputStatistics
from fairdie_conformance.reports.progress import Progress
from fairdie_conformance.reports.report import Finding, Result, not_checked, undecided, verdict_of
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.support.errors import InputError, UndecidedError
from fairdie_conformance.support.workers import Workers


@dataclass
class _Steps:
    """The steps that follow the test of the source, and what they have found so far."""

    audit: Audit
    files: Files
    source: Source
    workers: Workers
    progress: Progress
    findings: list[Finding] = field(default_factory=list)
    gate: Result | None = None
    replayed: Totals | None = None
    statistics: OutputStatistics | None = None

    @contextmanager
    def keeping_the_rest(self, check: str) -> Iterator[None]:
        """Let a step that hits a limit leave its own check undecided, and lose nothing else."""
        try:
            yield
        except ImplementationError as error:
            self.findings.append(undecided(check, str(error), error.stderr or None))
        except (InputError, UndecidedError) as error:
            self.findings.append(undecided(check, str(error)))
        except MemoryError:
            self.findings.append(undecided(check, "out of memory"))

    def judge(self, job: Job) -> None:
        self.gate = run_job(job, self.workers, self.progress)

    def _shown(self, pieces: Iterator[Piece]) -> Generator[Piece]:
        for number, piece in enumerate(pieces):
            if piece.samples >= 64 or number % 64 == 0:
                self.progress(piece.offset, self.files.samples.length, "replaying the capture")
            yield piece

    def replay(self, output: Output) -> None:
        """Compare the output with the reference's, and failing that with the implementation's."""
        audit, samples, totals = self.audit, self.files.samples, Totals()
        claim, job, block = audit.claim, audit.job, audit.block
        if not audit.says_how_to_cut:
            self.findings.append(not_checked("replay", "give --block N to recompute the output"))
            return
        pieces = self._shown(condition(samples, claim, block, totals, jobs=self.workers.jobs))
        with closing(pieces):
            finding = replay_reference(samples, pieces, claim, block, output)
        self.findings.append(finding)
        if finding.status == "holds":
            self.replayed = totals
        # An implementation that is told one state cannot follow a stream through the others.
        elif job and block and (claim.model.state == "unknown" or not claim.model.order):
            own = self._shown(conditioner.pieces_on(job, samples, block))
            if (other := replay_implementation(samples, own, claim, output)).status == "holds":
                self.findings[-1] = other

    def test_output(self) -> None:
        """Test the device's output if there is any, or else the implementation's."""
        audit, samples, output = self.audit, self.files.samples, self.files.output
        length, base = audit.block or audit.claim.depth, digit_base(audit.claim, None)
        if output and output.base:
            origin, tests = "from the device", output_tests(output.digits, output.base)
        elif audit.job and length and base:
            used = min(samples.length, conditioner.MEASURED_SAMPLES)
            self.progress(0, None, "running the implementation on the capture")
            draws = list(conditioner.draws_on(audit.job, samples, length, used))
            origin = f"from the implementation on {used:,} samples"
            tests = output_tests([conditioner.digits_in(draws, base)], base)
        else:
            why = "give --block N or --depth N" if base else "it is tested as digits of a base"
            self.findings.append(not_checked("output", why))
            return
        # Output that is only claimed to be near uniform may show a bias in a long capture.
        exact = audit.claim.levels[0] == "uniform"
        self.findings += [
            replace(each, required=each.required and exact) for each in tests.findings
        ]
        self.statistics = OutputStatistics(origin=origin, digits=tests.frequencies)

    def take(self) -> None:
        job, output = self.audit.job, self.files.output
        if job:
            with self.keeping_the_rest("algorithm"):
                self.judge(job)
        if output:
            with self.keeping_the_rest("replay"):
                self.replay(output)
        else:
            self.findings.append(not_checked("replay", "no --conditioned output was given"))
        answers = self.gate and not any(each.check == "answers" for each in self.gate.findings)
        if output or answers:
            with self.keeping_the_rest("output"):
                self.test_output()
        if self.gate:
            self.findings += [each for each in self.gate.findings if each.check != "source"]
        elif not job:
            self.findings.append(not_checked("algorithm", "no implementation was given"))


def _claim_keys(audit: Audit) -> dict[str, str]:
    """Spell what was claimed. Of a source alone, that is only its alphabet and order."""
    keys = {key: value for key, value in audit.claim.keys().items() if key != "require"}
    if not (audit.says_how_to_cut or audit.job or audit.conditioned):
        return {key: keys.get(key, "0") for key in ("alphabet", "order")}
    return keys | ({"block": str(audit.block)} if audit.block else {})


def conclude(
    audit: Audit, files: Files, source: Source, workers: Workers, progress: Progress
) -> Result:
    """Judge the implementation and the output, and join that to the verdict on the source."""
    steps = _Steps(audit, files, source, workers, progress)
    steps.take()
    findings, gate = [*source.fit.findings, *steps.findings], steps.gate
    verdict, names = verdict_of(findings), (audit.capture, audit.conditioned, gate and gate.subject)
    own = Result(
        name="audit", subject="", claim={}, verdict=verdict, level=None, summary="", findings=[]
    )
    result = gate or own
    return replace(
        result,
        subject=", ".join(str(each) for each in names if each),
        claim=_claim_keys(audit) | result.claim,
        verdict=verdict,
        strength=result.strength if verdict == "pass" else None,
        summary=summary_of(findings, source.fit.cause, gate),
        findings=findings,
        yields=result.yields if source.verdict != "refuted" else [],
        capture=replace(with_rates(audit, files, source, steps.replayed), output=steps.statistics),
        sha256=files.sha256 | result.sha256,
        reproduce=audit.reproduce,
    )
