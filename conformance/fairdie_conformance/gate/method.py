"""What a way of judging gives the gate: units of work, and what their coverage amounts to."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, ClassVar, Generic, Literal, TypeVar, get_args

from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.scopes import Scope, Way
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.reports.bounds import Bounds
from fairdie_conformance.reports.report import Basis, Distance, Strength, Yield

Role = Literal["proof", "sample", "guard"]
"""A proof takes in every input of its lengths, and a sample some. Either can be the ground of a
pass, if it saw output. A guard can only refute."""

_STRENGTHS: dict[Role, Strength] = {"proof": "proved", "sample": "sampled"}


@dataclass(frozen=True)
class YieldSums:
    """Output bits of an FVR, or symbols read by a VFR, summed over `inputs` inputs."""

    inputs: int = 0
    achieved: float = 0.0
    optimum: float = 0.0

    def __add__(self, other: "YieldSums") -> "YieldSums":
        return YieldSums(
            self.inputs + other.inputs, self.achieved + other.achieved, self.optimum + other.optimum
        )


@dataclass(frozen=True, kw_only=True)
class Coverage:
    """What one unit examined. A method that has more to tell extends this."""

    length: int
    """0 if the unit has nothing to tell."""
    inputs: int = 0
    classes: int = 0
    outputs: int = 0
    output_possible: bool = False
    sums: YieldSums = field(default_factory=YieldSums)
    distances: tuple[Distance, ...] = ()
    bounds: tuple[Bounds, ...] = ()
    obstacle: Fact | None = None
    """Why a subject that names its states could not be judged from them."""


Covered = TypeVar("Covered", bound=Coverage)


def _yields(parts: Sequence[Coverage], claim: Claim, basis: Basis) -> Iterator[Yield]:
    """Yield the mean yield at each length where it was measured."""
    measured = (each for each in parts if each.sums.inputs)
    for length, group in groupby(measured, lambda each: each.length):
        sums = sum((each.sums for each in group), YieldSums())
        achieved, optimum = sums.achieved / sums.inputs, sums.optimum / sums.inputs
        share = claim.rate.share(achieved, optimum)
        yield Yield(length, basis, claim.rate.yield_unit, achieved, optimum, share)


@dataclass(frozen=True)
class Method(Generic[Covered]):
    """A way of judging."""

    way: ClassVar[Way]
    role: ClassVar[Role]
    basis: ClassVar[Basis]
    caption: ClassVar[str]
    """What the progress display says of a unit, with {} for its length."""
    levels: ClassVar[tuple[Level, ...]] = get_args(Level)
    """Those at which its units look for flaws."""
    takes_chances: ClassVar[bool] = False
    """Whether its units need a share of the chance of a false alarm."""

    def scope(self, parts: Sequence[Covered], claim: Claim) -> Scope:
        """Add up the coverages of its units that finished, which come shortest first."""
        lengths = sorted({each.length for each in parts})
        vouched = sorted({each.length for each in parts if each.outputs})
        if self.role == "proof" and vouched:
            # Where the subject could have answered and did not, silence is no part of a proof.
            held_back = any(each.output_possible and each.length < vouched[0] for each in parts)
            vouched = [each for each in lengths if each >= vouched[0] or not held_back]
        return Scope(
            way=self.way,
            lengths=tuple(lengths),
            is_silent=not vouched and self.role != "guard",
            strength=_STRENGTHS.get(self.role) if vouched else None,
            vouched=tuple(vouched),
            inputs=sum(each.inputs for each in parts),
            classes=sum(each.classes for each in parts),
            outputs=sum(each.outputs for each in parts),
            yields=tuple(_yields(parts, claim, self.basis)),
            distances=tuple(at for each in parts for at in each.distances),
            bounds=tuple(at for each in parts for at in each.bounds),
        )

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        """Return a claim that is quicker to check and is sure to show the same flaw."""
        return claim


@dataclass(frozen=True)
class Unit:
    """Work that needs nothing from any other unit of its stage. Its name seeds its choices."""

    method: Method[Any]
    length: int
    name: str
    work: Callable[[Examiner], Coverage]
    optional: bool = False
    """Whether it asks beyond the claim, so that an error on it only limits the scope."""
    share: float = 1.0
    """Roughly how much of its length's inputs it asks, if its method is a proof."""

    @property
    def caption(self) -> str:
        return self.method.caption.format(self.length)
