"""What a way of judging gives the gate: units of work, and what their coverage amounts to."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, ClassVar, Generic, TypeVar

from msgspec import Struct

from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.reports.phrases import lengths_text
from fairdie_conformance.reports.report import Basis, Result, Sensitivity, Strength, Yield


class YieldSums(Struct, frozen=True):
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
    inputs: int = 0
    classes: int = 0
    outputs: int = 0
    output_possible: bool = False
    sums: YieldSums = field(default_factory=YieldSums)


class Reach(Struct, frozen=True):
    """How strongly a method saw a claim hold, and where: `at lengths 1-14`, `to depth 32`."""

    strength: Strength
    text: str


Covered = TypeVar("Covered", bound=Coverage)


@dataclass(frozen=True)
class Method(ABC, Generic[Covered]):
    """A way of judging. `parts` are the coverages of its units that finished, shortest first."""

    basis: ClassVar[Basis]
    covers_whole_lengths: ClassVar[bool] = False
    """Whether its units take in every input of their lengths."""
    takes_chances: ClassVar[bool] = False
    """Whether its units need a share of the chance of a false alarm."""

    @abstractmethod
    def doing(self, length: int) -> str:
        """Say, for the progress display, what a unit is at."""

    @abstractmethod
    def scope(self, parts: Sequence[Covered], settings: Settings) -> str:
        """Say what was examined."""

    def vouches_for(self, level: Level) -> bool:
        """Tell whether its units look for flaws at a level."""
        return True

    def lengths(self, parts: Sequence[Covered]) -> list[int]:
        """Return the lengths that were examined."""
        return sorted({each.length for each in parts})

    def is_silent(self, parts: Sequence[Covered]) -> bool:
        """Tell whether there was no output to judge, so that nothing follows."""
        return not any(each.outputs for each in parts)

    def reach(self, parts: Sequence[Covered]) -> Reach | None:
        """Return what a pass may say on this method's account. There was output."""
        if not self.covers_whole_lengths:
            return Reach("sampled", f"at {lengths_text(self.answered_lengths(parts))}")
        first_output = min(each.length for each in parts if each.outputs)
        lengths = self.lengths(parts)
        if any(each.output_possible and each.length < first_output for each in parts):
            # Where the subject could have answered and did not, silence is no part of a proof.
            lengths = [each for each in lengths if each >= first_output]
        return Reach("proved", f"at {lengths_text(lengths)}")

    def answered_lengths(self, parts: Sequence[Covered]) -> list[int]:
        """Return the lengths at which there was output."""
        return sorted({each.length for each in parts if each.outputs})

    def sensitivity(self, parts: Sequence[Covered]) -> Sensitivity | None:
        """Return how small a bias would have shown, where that is a matter of chance."""
        return None

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        """Return a claim that is quicker to check and is sure to show the same flaw."""
        return claim

    def left_out(self, parts: Sequence[Covered], claim: Claim) -> list[str]:
        """Name what a reader might take to be covered, and is not."""
        return []

    def repeatability(self, parts: Sequence[Covered]) -> list[str]:
        """Name what was seen, beyond asking again, of answers depending on the input alone."""
        return []

    def measured(self, result: Result, parts: Sequence[Covered]) -> Result:
        """Add to a result what was measured beside the verdict."""
        return result

    def yields(self, parts: Sequence[Covered], claim: Claim) -> list[Yield]:
        """Return the mean yield at each length where it was measured."""
        found = []
        measured = (each for each in parts if each.sums.inputs)
        for length, group in groupby(measured, lambda each: each.length):
            sums = sum((each.sums for each in group), YieldSums())
            achieved, optimum = sums.achieved / sums.inputs, sums.optimum / sums.inputs
            if claim.kind == "vfr":
                share = optimum / achieved if achieved else None
                found.append(Yield(length, self.basis, "symbols in", achieved, optimum, share))
            else:
                share = achieved / optimum if optimum else None
                found.append(Yield(length, self.basis, "bits out", achieved, optimum, share))
        return found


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
    """Roughly how much of its length's inputs it asks, if its method covers whole lengths."""
