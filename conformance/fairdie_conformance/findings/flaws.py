"""What a unit of work can find wrong."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from fairdie import TypeClass
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.reports.report import Bias, Evidence

Reason = Literal[
    "unbalanced", "overfull", "skewed", "crowded", "linear", "biased", "biased-late", "threshold",
    "low-yield", "wrong-block", "differs", "vectors",
    "not-repeatable", "out-of-range", "reads-ahead", "hidden-state", "taken-back", "idle-data",
]  # fmt: skip
"""The code of a witness in the JSON report."""


@dataclass(frozen=True)
class Imbalance:
    """By how many members one output outnumbers another in each class where they differ."""

    event: str
    excess: Mapping[TypeClass, int]
    whole_length: bool


@dataclass(frozen=True)
class Flaw:
    """Why a level fails. It is certain unless it is `statistical`."""

    reason: Reason
    fact: Fact
    length: int
    evidence: list[Evidence] = field(default_factory=list)
    type_class: TypeClass | None = None
    class_size: int | None = None
    imbalance: Imbalance | None = None
    statistical: bool = False
    cases: tuple[str, ...] = ()
    bias: Bias | None = None
    """The bias, where it does not come from an `imbalance`."""
    notes: tuple[Fact, ...] = ()
