"""All that the gate found about one claim. The verdict follows from it, and from nothing else."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.findings.circuits import Setting
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.runs import Passed
from fairdie_conformance.findings.scopes import Scope
from fairdie_conformance.reports.report import Basis, Status, Verdict, verdict_of


@dataclass(frozen=True)
class Counterexample:
    """A flaw, with the shell lines that judge it again and that run its inputs."""

    flaw: Flaw
    replay: str | None = None
    by_hand: str | None = None


@dataclass(frozen=True)
class Check:
    """How one thing stands. Only required checks decide the verdict."""

    name: str
    """The `check` of the JSON report: a level, or another thing that was looked at."""
    status: Status
    what: Fact | Scope
    required: bool = True
    basis: Basis = "not checked"
    false_alarm: float | None = None
    counterexample: Counterexample | None = None
    stderr: str | None = None
    setting: Setting | None = None
    """For a design, the timing and power-up that this is about."""


def left_out(name: str, what: Fact | Scope) -> Check:
    """Note something that lies outside the run."""
    return Check(name, "not checked", what, required=False)


@dataclass(frozen=True, kw_only=True)
class Judgement:
    claim: Claim
    subject: str
    seed: int
    checks: tuple[Check, ...]
    level: Level | None = None
    """The highest level that held."""
    grounds: Passed | None = None
    """What the claim rests on, if it passes."""
    scopes: tuple[Scope, ...] = ()
    assumptions: tuple[Fact, ...] = ()
    timings: tuple[str, ...] = ()
    """Those under which a design was judged, if it has a choice of them."""
    sha256: Mapping[str, str] = field(default_factory=dict)
    reproduce: str | None = None

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.checks)

    @property
    def passed(self) -> Passed | None:
        return self.grounds if self.verdict == "pass" else None

    @property
    def deciding(self) -> Check:
        """The first required check that stands as the verdict does."""
        status = "holds" if self.verdict == "pass" else self.verdict
        return next(each for each in self.checks if each.required and each.status == status)
