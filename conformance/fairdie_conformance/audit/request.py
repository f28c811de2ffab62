"""What an audit is asked to do, and which requests make sense."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from fairdie.streams import shortest_piece
from fairdie_conformance.captures.conditioning import parse_block
from fairdie_conformance.captures.format import Format
from fairdie_conformance.claims import limits
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings, parse_settings
from fairdie_conformance.claims.source import PARAMETERS, parse_sources
from fairdie_conformance.claims.spelling import parse_integer
from fairdie_conformance.claims.thresholds import THRESHOLD_KEYS
from fairdie_conformance.gate.exhaustive.planning import default_lengths
from fairdie_conformance.jobs.job import Job
from fairdie_conformance.reports.capture import FittedModel
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.subjects.naming import (
    Subject,
    names_subject,
    parse_subject,
    refuse_design_keys,
)
from fairdie_conformance.support.errors import InputError, UndecidedError

_ABOUT_AN_IMPLEMENTATION = ("require", "lengths", "discard", "proved", *THRESHOLD_KEYS)


@dataclass(frozen=True)
class Audit:
    """The files of an audit, how they are to be read, and the implementation's check, if any."""

    claim: Claim
    capture: Path
    capture_format: Format
    conditioned: Path | None
    conditioned_format: Format
    block: int | None = None
    job: Job | None = None
    notes: tuple[str, ...] = ()
    reproduce: str | None = None

    def __post_init__(self) -> None:
        if self.conditioned_format != Format() and not self.conditioned:
            raise InputError("the flags that describe conditioned output need --conditioned FILE")
        if str(self.capture) == str(self.conditioned) == "-":
            raise InputError(
                "only one of the capture and the conditioned output can be standard input"
            )

    @property
    def reference_applies(self) -> bool:
        """Whether the request says enough for the reference to condition the capture."""
        if self.claim.rate.stops:
            return True
        return self.block is not None and self.block >= shortest_piece(self.claim.model)


def block_of(text: str | None, claim: Claim, keys: Mapping[str, object]) -> int | None:
    """Read --block. Unlike the reference, an implementation may take less than a state."""
    if not claim.rate.stops and text is None:
        return None
    if not (claim.rate.stops or claim.estimates_order) and names_subject(keys):
        return parse_integer("block", text, 1, limits.CHECKED_LENGTH)
    return parse_block(text, claim)


def _at_the_block(claim: Claim, block: int, subject: Subject, settings: Settings) -> Claim:
    """Add the block to the lengths, unless every length is to be proved anyway."""
    if claim.lengths or claim.thresholds:
        others = claim.lengths or ()
    elif isinstance(subject, Command):
        others = () if claim.source else default_lengths(claim, settings)
    else:
        return claim
    return replace(claim, lengths=tuple(sorted({*others, block})))


def gate_job(claim: Claim, block: int | None, keys: Mapping[str, object]) -> Job | None:
    """Return the check of the implementation that `keys` name, at the block length too."""
    if not names_subject(keys):
        refuse_design_keys(keys)
        for key in _ABOUT_AN_IMPLEMENTATION:
            if keys[key]:
                ways = "-- COMMAND, --python or --rtl"
                raise InputError(f"--{key} is about an implementation; name one with {ways}")
        return None
    if claim.thresholds and claim.model.order and claim.model.state != "unknown":
        raise InputError("a capture's blocks begin in every state, so a threshold takes no --state")
    subject, settings = parse_subject(keys, Path.cwd()), parse_settings(keys)
    if block and block > limits.CHECKED_LENGTH:
        raise InputError(f"a COMMAND is checked on blocks of at most {limits.CHECKED_LENGTH}")
    if block and not claim.every_length:
        claim = _at_the_block(claim, block, subject, settings)
    if isinstance(subject, Command):
        # A mistake in a flag is an error at once, and not a later step that stays undecided.
        subject.check_loads(claim)
    return Job("audit", replace(claim, runs_on=bool(claim.thresholds)), subject, settings)


def block_by_block(job: Job) -> Job:
    """Return the check for a device that was seen to restart: of one block, and not the stream."""
    return replace(job, claim=replace(job.claim, runs_on=False))


def giving_up(job: Job) -> Job:
    """Return the check for a VFR that starts again at its depth, if it has one."""
    return replace(job, claim=replace(job.claim, gives_up_at=job.claim.depth))


def over_the_intervals(job: Job, model: FittedModel) -> Job:
    """Return the check on all the sources that the capture does not rule out."""
    if model.intervals is None:
        raise UndecidedError(
            f"a bound is certified for at most {PARAMETERS} free probabilities, and this model has "
            "more; try a lower --order, or fewer --bits"
        )
    sources = parse_sources(model.intervals, job.claim.model)
    return replace(job, claim=replace(job.claim, source=sources))
