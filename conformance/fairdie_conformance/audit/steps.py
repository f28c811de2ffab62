"""The steps that follow the test of the source: the algorithm, the replay and the output."""

import dataclasses
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from math import log2

from msgspec.structs import replace

from fairdie_conformance.audit import conditioner, threshold
from fairdie_conformance.audit.files import Files
from fairdie_conformance.audit.output import OutputTests, output_tests
from fairdie_conformance.audit.replay import Output, replay_implementation, replay_reference
from fairdie_conformance.audit.request import Audit
from fairdie_conformance.audit.source import Source
from fairdie_conformance.captures.conditioning import Piece, Totals, condition
from fairdie_conformance.captures.output import digit_base
from fairdie_conformance.jobs.job import Job, run_job
from fairdie_conformance.reports.capture import OutputStatistics
from fairdie_conformance.reports.progress import Progress
from fairdie_conformance.reports.report import Finding, Result, not_checked, undecided
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.support.errors import InputError, UndecidedError
from fairdie_conformance.support.workers import Workers

_SAMPLES_BETWEEN_NOTICES = 1024


@dataclasses.dataclass
class Steps:
    """What the steps work on, and what they have found so far."""

    audit: Audit
    files: Files
    source: Source
    workers: Workers
    progress: Progress
    findings: list[Finding] = dataclasses.field(default_factory=list)
    gate: Result | None = None
    replayed: Totals | None = None
    own_rate: float | None = None
    statistics: OutputStatistics | None = None

    @contextmanager
    def _keeping_the_rest(self, check: str) -> Iterator[None]:
        """Let a step that hits a limit leave its own check undecided, and lose nothing else."""
        try:
            yield
        except ImplementationError as error:
            self.findings.append(undecided(check, str(error), error.stderr or None))
        except (InputError, UndecidedError) as error:
            self.findings.append(undecided(check, str(error)))
        except MemoryError:
            self.findings.append(undecided(check, "out of memory"))

    def _judge(self, job: Job) -> None:
        if job.claim.fitted:
            model = self.source.capture.model
            if self.source.verdict != "pass" or model is None:
                why = "no bound is certified on a model that was not seen to fit"
                self.findings.append(not_checked("algorithm", why))
                return
            job = dataclasses.replace(job, claim=threshold.over_the_intervals(job.claim, model))
        self.gate = run_job(job, self.workers, self.progress)

    def _block(self) -> int | None:
        """Return how many samples the implementation takes at a time, if anything says so."""
        claim = self.audit.claim
        lengths = [each.length for each in self.gate.bounds[:1]] if self.gate else []
        if claim.lengths and len(claim.lengths) == 1 and claim.thresholds:
            lengths = list(claim.lengths)
        return self.audit.block or claim.depth or next(iter(lengths), None)

    def _shown(self, pieces: Iterator[Piece]) -> Generator[Piece]:
        due = 0
        for piece in pieces:
            if piece.offset >= due:
                due = piece.offset + _SAMPLES_BETWEEN_NOTICES
                self.progress(piece.offset, self.files.samples.length, "replaying the capture")
            yield piece

    def _replay(self, output: Output, job: Job | None) -> Finding:
        """Compare the output with the reference's, and failing that with the implementation's."""
        audit, samples, block = self.audit, self.files.samples, self._block()
        claim, totals = audit.claim, Totals()
        finding = not_checked("replay", "give --block N to recompute the output")
        if audit.reference_applies and not (job and claim.thresholds):
            conditioned = condition(samples, claim, audit.block, totals, jobs=self.workers.jobs)
            with closing(self._shown(conditioned)) as pieces:
                finding = replay_reference(samples, pieces, claim, audit.block, output)
            if finding.status == "holds":
                self.replayed = totals
                return finding
        # An implementation that is told one state cannot follow a stream through the others.
        follows = claim.kind != "vfr" and (claim.model.state == "unknown" or not claim.model.order)
        if job and block and follows and not (self.gate and self.gate.level == "exact"):
            pieces = self._shown(conditioner.pieces_on(job, samples, block))
            return replay_implementation(samples, pieces, claim, output)
        return finding

    def _note(self, origin: str, tests: OutputTests) -> None:
        # Output that is only claimed to be close to uniform may show a bias in a long capture.
        exact = self.audit.claim.require != "bounded" and not self.audit.claim.estimates_order
        self.findings += [
            replace(each, required=each.required and exact) for each in tests.findings
        ]
        self.statistics = OutputStatistics(origin=origin, digits=tests.frequencies)

    def _run_on_the_capture(self, job: Job, block: int) -> None:
        claim, samples, chain = job.claim, self.files.samples, self.source.fit.chain
        used, base = min(samples.length, conditioner.MEASURED_SAMPLES), digit_base(claim, None)
        self.progress(0, None, "running the implementation on the capture")
        draws = list(conditioner.draws_on(job, samples, block, used))
        origin, counts = f"from the implementation on {used:,} samples", Counter(draws)
        if draws and claim.kind != "vfr":
            bits = sum(count * log2(span) for (_, span), count in counts.items())
            self.own_rate = bits / (len(draws) * block)
        if base and not self.statistics:
            self._note(origin, output_tests([conditioner.digits_in(draws, base)], base))
        for each in claim.thresholds:
            if each.measure == "min-entropy" and draws:
                self.findings.append(threshold.entropy_finding(counts, each, claim))
        for bounds in self.gate.bounds if self.gate else ():
            if claim.fitted and chain and bounds.length == block:
                answers = threshold.beside_prediction(counts, bounds, chain, claim)
                statistics = self.statistics or OutputStatistics(origin=origin, digits=[])
                self.statistics = replace(statistics, answers=answers)

    def _test_output(self, output: Output | None, job: Job | None) -> None:
        """Test the device's output if there is any, and else the implementation's."""
        if output and output.base:
            self._note("from the device", output_tests(output.digits, output.base))
        block = self._block()
        if job and block and (job.claim.thresholds or not self.statistics):
            self._run_on_the_capture(job, block)
        if not self.statistics:
            flag = "--depth" if self.audit.claim.kind == "vfr" else "--block"
            why = f"give {flag} N to run the implementation on the capture"
            has_digits = digit_base(self.audit.claim, None)
            self.findings.append(not_checked("output", why if has_digits else "it is not digits"))

    def take(self) -> None:
        """Take every step that the request has the means for."""
        job, output = self.audit.job, self.files.output
        if job:
            with self._keeping_the_rest("algorithm"):
                self._judge(job)
        on_the_algorithm, self.findings = self.findings, []
        if self.gate:
            on_the_algorithm = [each for each in self.gate.findings if each.check != "source"]
        # An implementation that has just failed to answer is not asked again.
        asked = None if any(each.check == "answers" for each in on_the_algorithm) else job
        if output:
            with self._keeping_the_rest("replay"):
                self.findings.append(self._replay(output, asked))
        else:
            self.findings.append(not_checked("replay", "no --conditioned output was given"))
        if output or asked:
            with self._keeping_the_rest("output"):
                self._test_output(output, asked)
        self.findings += on_the_algorithm or [
            not_checked("algorithm", "no implementation was given")
        ]
