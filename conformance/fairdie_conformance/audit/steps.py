"""The steps that follow the test of the source: the algorithm, the replay and the output."""

import dataclasses
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from math import log2

from msgspec.structs import replace

from fairdie_conformance.audit import output_entropy
from fairdie_conformance.audit.checks import Check
from fairdie_conformance.audit.conditioner import Conditioner
from fairdie_conformance.audit.files import Files
from fairdie_conformance.audit.output import output_tests
from fairdie_conformance.audit.prediction import beside_prediction
from fairdie_conformance.audit.replay import Output, replay_implementation, replay_reference
from fairdie_conformance.audit.request import Audit, block_by_block, giving_up, over_the_intervals
from fairdie_conformance.audit.runs import Runs, Way
from fairdie_conformance.audit.source import Source
from fairdie_conformance.audit.spool import Spool, spooled
from fairdie_conformance.captures.conditioning import Piece, Totals, condition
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
    """What the steps work on, and what they have found so far.

    `way` is how the implementation was run to match the device. `restarts` says when the device
    starts its conditioner afresh, if it was seen or has to be taken to.
    """

    audit: Audit
    files: Files
    source: Source
    workers: Workers
    progress: Progress
    findings: list[Finding] = dataclasses.field(default_factory=list)
    gate: Result | None = None
    replayed: Totals | None = None
    way: Way | None = None
    restarts: str | None = None
    own_rate: float | None = None
    statistics: OutputStatistics | None = None

    @contextmanager
    def _keeping_the_rest(self, check: Check) -> Iterator[None]:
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
                self.findings.append(not_checked(Check.ALGORITHM, why))
                return
            job = over_the_intervals(job, model)
        if self.way and self.way.restarts and self.audit.block:
            job = block_by_block(job)
        if not self.way or self.way.gives_up:
            job = giving_up(job)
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

    def _replay(self, output: Output, runs: Runs | None) -> Finding:
        """Compare the output with the reference's, and failing that with the implementation's."""
        audit, samples = self.audit, self.files.samples
        claim, totals = audit.claim, Totals()
        finding = not_checked(Check.REPLAY, "give --block N to recompute the output")
        if audit.reference_applies and not (audit.job and claim.thresholds):
            conditioned = condition(samples, claim, audit.block, totals, jobs=self.workers.jobs)
            with closing(self._shown(conditioned)) as pieces:
                finding = replay_reference(samples, pieces, claim, audit.block, output)
            if finding.status == "holds":
                self.replayed = totals
                return finding
        if runs and not (self.gate and self.gate.level == "exact") and (ways := list(runs.ways())):
            finding, self.way = replay_implementation(samples, ways, claim, output, self._shown)
            self.restarts = self.way.restarts if self.way else None
        return finding

    def _test_digits(self, digits: Spool, base: int, origin: str, runs: Runs | None) -> None:
        claim, tests = self.audit.claim, output_tests(digits, base)
        # Output that is only claimed to be close to uniform may show a bias in a long capture.
        exact = claim.require != "bounded" and not claim.estimates_order
        self.findings += [
            replace(each, required=each.required and exact) for each in tests.findings
        ]
        self.statistics = OutputStatistics(origin=origin, digits=tests.frequencies)
        if not claim.thresholds:
            return
        restarted = bool(self.way and self.way.restarts)
        words = runs.words(base, restarted) if runs else output_entropy.UNKNOWN_WORDS
        evidence = list(output_entropy.digit_evidence(digits, base, words, claim.thresholds))
        if runs and words.answers and not words.is_even:
            evidence += output_entropy.range_evidence(runs.draws, claim.thresholds)
        self.findings.append(
            output_entropy.entropy_finding(evidence, claim.thresholds, digits.length, "digit")
        )

    def _test_implementation(self, runs: Runs) -> None:
        """Test the implementation's own output on the capture."""
        claim, base = self.audit.claim, self.audit.claim.digit_base
        self.progress(0, None, "running the implementation on the capture")
        if not runs.running and not runs.block:
            flag = "--depth" if claim.rate.stops else "--block"
            why = f"give {flag} N to run the implementation on the capture"
            self.findings.append(not_checked(Check.OUTPUT, why))
        elif base:
            digits, used = runs.digits(base)
            with spooled([digits]) as kept:
                self._test_digits(kept, base, f"from the implementation on {used:,} samples", runs)
        elif claim.thresholds:
            evidence = output_entropy.range_evidence(runs.draws, claim.thresholds)
            self.findings.append(
                output_entropy.entropy_finding(evidence, claim.thresholds, len(runs.draws), "block")
            )
        else:
            self.findings.append(not_checked(Check.OUTPUT, "it is not digits"))

    def _measure_blocks(self, runs: Runs, block: int) -> None:
        """Note the yield of blocks, and their answers beside those that the model predicts."""
        claim, chain, counts = self.audit.claim, self.source.fit.chain, Counter(runs.draws)
        if counts and not claim.rate.stops:
            bits = sum(count * log2(span) for (_, span), count in counts.items())
            self.own_rate = bits / (counts.total() * block)
        for bounds in self.gate.bounds if self.gate else ():
            if claim.fitted and chain and bounds.length == block:
                origin = "from the implementation"
                statistics = self.statistics or OutputStatistics(origin=origin, digits=[])
                answers = beside_prediction(counts, bounds, chain, claim)
                self.statistics = replace(statistics, answers=answers)

    def _test_output(self, output: Output | None, runs: Runs | None) -> None:
        """Test the device's output if there is any, and else the implementation's."""
        from_device = bool(output and output.base)
        if output and output.base:
            self._test_digits(output.digits, output.base, "from the device", runs)
        elif runs:
            self._test_implementation(runs)
        else:
            self.findings.append(not_checked(Check.OUTPUT, "it is not digits"))
        if runs and not self.way and not self.replayed:
            self.restarts = runs.restarts
        if runs and runs.block and (self.audit.claim.thresholds or not from_device):
            self._measure_blocks(runs, runs.block)

    def _take_replay(self, runs: Runs | None) -> None:
        if output := self.files.output:
            with self._keeping_the_rest(Check.REPLAY):
                self.findings.append(self._replay(output, runs))
        else:
            self.findings.append(not_checked(Check.REPLAY, "no --conditioned output was given"))

    def _runs(self, job: Job) -> Runs:
        return Runs(Conditioner(job, self.files.samples), self._block(), bool(self.files.output))

    def take(self) -> None:
        """Take every step that the request has the means for."""
        job, output, runs = self.audit.job, self.files.output, None
        # Whether the device restarts decides what a threshold is about, so that is found first.
        if job and job.claim.thresholds and (self.audit.block or job.claim.depth):
            self._take_replay(runs := self._runs(job))
        of_replay, self.findings = self.findings, []
        if job:
            with self._keeping_the_rest(Check.ALGORITHM):
                self._judge(job)
        on_the_algorithm, self.findings = self.findings, of_replay
        if self.gate:
            on_the_algorithm = [each for each in self.gate.findings if each.check != "source"]
        # An implementation that has just failed to answer is not asked again.
        has_failed = any(each.check == "answers" for each in on_the_algorithm)
        runs = (runs or self._runs(job)) if job and not has_failed else None
        if not of_replay:
            self._take_replay(runs)
        if output or runs:
            with self._keeping_the_rest(Check.OUTPUT):
                self._test_output(output, runs)
        self.findings += on_the_algorithm or [
            not_checked(Check.ALGORITHM, "no implementation was given")
        ]
