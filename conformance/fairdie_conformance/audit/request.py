"""What an audit is asked to do, and which requests make sense."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from fairdie_conformance.captures.reading import Format
from fairdie_conformance.claims import limits
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import parse_settings
from fairdie_conformance.gate.exhaustive.planning import default_lengths
from fairdie_conformance.gate.jobs import Job
from fairdie_conformance.subjects.naming import parse_command
from fairdie_conformance.support.errors import InputError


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
    def says_how_to_cut(self) -> bool:
        """Whether it is known where each block or word of the capture ends."""
        return bool(self.block) or self.claim.kind == "vfr"


def gate_job(claim: Claim, block: int | None, keys: Mapping[str, object]) -> Job | None:
    """Return the check of the implementation that `keys` name, at the block length too."""
    if not (keys["command"] or keys["python"]):
        if keys["require"] or keys["lengths"]:
            raise InputError(
                "--require and --lengths are about an implementation; name one with -- COMMAND"
            )
        return None
    settings = parse_settings(keys)
    if block and block > limits.CHECKED_LENGTH:
        raise InputError(f"a COMMAND is checked on blocks of at most {limits.CHECKED_LENGTH}")
    if block and not claim.every_length:
        lengths = {*(claim.lengths or default_lengths(claim, settings)), block}
        claim = replace(claim, lengths=tuple(sorted(lengths)))
    job = Job("audit", claim, parse_command(keys, Path.cwd()), settings)
    # A mistake in a flag is an error at once, and not a later step that stays undecided.
    job.command.check_loads(claim)
    return job
