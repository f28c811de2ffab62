"""When a threshold is claimed of the stream, and the units that judge it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.machines import HiddenState
from fairdie_conformance.findings.scopes import Scope, StreamScope, Way
from fairdie_conformance.findings.streams import OfStream
from fairdie_conformance.gate.entropy.judged_lengths import OnSources
from fairdie_conformance.gate.entropy.program import TooLargeError
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.behaviour import found_machines
from fairdie_conformance.gate.machines.planning import ask_for_token, claims_stream, has_machine
from fairdie_conformance.gate.method import Coverage, Method, Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled import probes
from fairdie_conformance.gate.streams import blocks
from fairdie_conformance.gate.streams.joining import Conduct, Joins, try_joining
from fairdie_conformance.gate.streams.judging import Judged, judge_stream
from fairdie_conformance.reports.bounds import worst_of
from fairdie_conformance.reports.report import Strength
from fairdie_conformance.subjects.machine import NoMachineError


@dataclass(frozen=True, kw_only=True)
class Streamed(Coverage):
    holds: bool = False
    is_uniform: bool = False
    states: int = 0
    predicted: int = 0


class Streams(Method[Streamed]):
    way = Way.STREAM
    role = "proof"
    basis = "proved"
    caption = "the stream"
    levels = ("bounded", "uniform")

    def scope(self, parts: Sequence[Streamed], claim: Claim) -> Scope:
        (part,), usual = parts, super().scope(parts, claim)
        strength: Strength | None = "all lengths" if part.holds and part.outputs else None
        return StreamScope(
            **vars(
                replace(usual, lengths=(), vouched=(), strength=strength, is_silent=not strength)
            ),
            states=part.states,
            predicted=part.predicted,
            is_uniform=part.is_uniform,
        )

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        if claim.gives_up_at:  # No flag says so, but its words are those of the named depth.
            return claim
        return replace(claim, every_length=True, lengths=None, depth=None)


class ShortInputs(OnSources):
    """Under the stream claim, short inputs only show whether the output is exactly uniform."""

    levels = ("uniform",)


def _ask_one(examiner: Examiner) -> Coverage:
    ask_for_token(examiner, min(examiner.claim.named_lengths or [1]))
    return Coverage(length=0)


def look_for_states(record: Record) -> Iterator[Unit]:
    """Yield the unit that sees if the subject gives tokens, where the claim depends on that."""
    if claims_stream(record, has_states=True) and not has_machine(record):
        yield Unit(probes.Probes(), 0, "token", _ask_one, optional=True)


def _without_threshold(examiner: Examiner, work: Callable[[Examiner], Coverage]) -> Coverage:
    claim, examiner.claim = examiner.claim, replace(examiner.claim, thresholds=())
    try:
        return replace(work(examiner), bounds=())
    finally:
        examiner.claim = claim
        if (flaw := examiner.flaws.get("uniform")) and flaw.reason != "biased":
            examiner.refute(flaw)


def short_inputs(listing: Callable[[Record], Iterable[Unit]], record: Record) -> Iterator[Unit]:
    """Yield the unit that lists the short inputs, unless one block may be all that is taken."""
    if claims_stream(record) and not record.claim.named_lengths:
        for unit in listing(record):
            work = partial(_without_threshold, work=unit.work)
            yield replace(unit, method=ShortInputs(), name="short", work=work)


def _judge_machines(examiner: Examiner, may_be_uniform: bool) -> Streamed:
    judged: list[Judged] = []
    states = predicted = 0
    try:
        for found in found_machines(examiner):
            states, predicted = max(states, found.machine.states), predicted + found.predicted
            for start in found.machine.starts:
                one = replace(found, machine=replace(found.machine, starts=(start,)))
                if all(each.holds for each in judged):
                    judged.append(judge_stream(examiner, one, may_be_uniform))
    except (NoMachineError, TooLargeError) as error:
        # What was seen to hide state cannot be taken to restart for each block.
        if not (isinstance(error, NoMachineError) and isinstance(error.fact, HiddenState)):
            examiner.assumptions.clear()
            return Streamed(length=int(examiner.refuted), obstacle=error.fact)
        examiner.leave_open(error.fact, error.shown)
        return Streamed(length=1)
    examiner.assume(OfStream.GIVEN_EARLIER_OUTPUT)
    bounds = worst_of([each.bounds] for each in judged if each.bounds)
    return Streamed(
        length=1,
        outputs=len(bounds),
        bounds=tuple(bounds),
        holds=all(each.holds for each in judged),
        is_uniform=all(each.is_uniform for each in judged),
        states=states,
        predicted=predicted,
    )


def from_states(record: Record) -> Iterator[Unit]:
    """Yield the unit that judges the stream. If the subject fails on it, one block is left."""
    if claims_stream(record) and has_machine(record):
        work = partial(_judge_machines, may_be_uniform=not record.fails("uniform"))
        yield Unit(Streams(), 0, "stream", work, optional=True)


def _falls_back(record: Record) -> bool:
    return claims_stream(record) and Streams() not in record.scopes


def _block(record: Record) -> int | None:
    """Return the length that is named, or else the first with output."""
    listed = (length for each in record.finished(ShortInputs()) for length in each.answered)
    biased = (each.flaws["uniform"].length for each in record.outcomes if "uniform" in each.flaws)
    first = min([*listed, *biased], default=probes.probed(record).first_output)
    return None if record.claim.rate.stops else max(record.claim.named_lengths, default=first)


def look_for_output(record: Record) -> Iterator[Unit]:
    if _falls_back(record) and not record.claim.rate.stops and not _block(record):
        listed = max(each.length for each in record.finished(ShortInputs()))
        yield replace(probes.onset_unit(listed), name="onset", optional=True)


def _obstacle(record: Record) -> Fact | None:
    met = (each.coverage for each in record.outcomes)
    return next((each.obstacle for each in met if isinstance(each, Streamed)), None)


def joining(record: Record) -> Iterator[Unit]:
    if _falls_back(record) and (block := _block(record)):
        work = partial(try_joining, block=block, obstacle=_obstacle(record))
        yield Unit(Joins(), block, "joins", work)


def _is_by_one_block(record: Record) -> bool:
    """Tell whether the stream rests on a block that the claim does not name."""
    conducts = {each.conduct for each in record.finished(Joins())} - {Conduct.TAKES_THE_WHOLE}
    return bool(conducts) and not record.claim.named_lengths


def _give_up(examiner: Examiner, obstacle: Fact) -> Coverage:
    examiner.leave_open(obstacle)
    return Coverage(length=0)


def one_block(record: Record) -> Iterator[Unit]:
    if _is_by_one_block(record) and (block := _block(record)):
        yield Unit(OnSources(), block, "block", partial(blocks.judge_block, block=block))
    elif _falls_back(record) and record.claim.every_length:
        work = partial(_give_up, obstacle=_obstacle(record) or OfStream.NO_BLOCK)
        yield Unit(OnSources(), 0, "block", work)


def by_lengths(planner: Callable[[Record], Iterable[Unit]], record: Record) -> Iterable[Unit]:
    """Give a planner's units if the claim is of blocks from reset, or has fallen back on those."""
    has_fallen_back = _falls_back(record) and not _is_by_one_block(record)
    is_of_blocks = not claims_stream(record) or (has_fallen_back and not record.claim.every_length)
    return planner(record) if is_of_blocks else ()
