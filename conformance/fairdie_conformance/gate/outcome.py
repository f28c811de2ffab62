"""What one unit of work found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from fairdie import TypeClass
from fairdie_conformance.claims.claim import Level
from fairdie_conformance.reports.report import Distance, Evidence, Failure

Scope = Literal["length", "tree", "classes", "sample", "vectors"]


@dataclass(frozen=True)
class Imbalance:
    """By how many members one output outnumbers another in each class where they differ."""

    event: str
    excess: Mapping[TypeClass, int]
    whole_length: bool


@dataclass(frozen=True)
class Flaw:
    """Why a level fails. It is certain unless it is `statistical`."""

    reason: str
    message: str
    length: int
    evidence: list[Evidence] = field(default_factory=list)
    type_class: TypeClass | None = None
    class_size: int | None = None
    imbalance: Imbalance | None = None
    statistical: bool = False
    cases: tuple[str, ...] = ()


@dataclass
class Outcome:
    """A unit's running totals, and the first flaw that it found at each level."""

    scope: Scope
    length: int
    inputs: int = 0
    classes: int = 0
    repeated: int = 0
    outputs: int = 0
    output_possible: bool = False
    achieved: float = 0.0
    optimum: float = 0.0
    measured: int = 0
    flaws: dict[Level, Flaw] = field(default_factory=dict)
    continued_to: int = 0
    failure: Failure | None = None
    distances: list[Distance] = field(default_factory=list)
    error: str | None = None
    stderr: str = ""
    input_digest: bytes = b""
    answer_digest: bytes = b""

    def note(self, level: Level, flaw: Flaw | None) -> None:
        """Keep a flaw unless the level already has one."""
        if flaw:
            self.flaws.setdefault(level, flaw)
