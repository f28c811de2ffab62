"""The ways of judging, in the order in which they run.

A stored challenge is graded by making its plan again, so for given settings the inputs that a plan
asks may change only together with the challenge format's version.
"""

from collections.abc import Callable, Iterable
from pkgutil import resolve_name

from fairdie_conformance.gate import published
from fairdie_conformance.gate.exhaustive import planning as exhaustive
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.record import Record

Planner = Callable[[Record], Iterable[Unit]]
"""Gives the units that a claim needs of one way of judging, knowing the earlier stages' results."""

Stages = tuple[tuple[Planner, ...], ...]


def _past_enumeration(name: str) -> Planner:
    """Name a planner that a wholly enumerated claim needs neither to run nor to load."""

    def units(record: Record) -> Iterable[Unit]:
        claim, settings = record.claim, record.settings
        enumerated = (
            exhaustive.is_enumerated(claim, settings, each) for each in claim.lengths or ()
        )
        if claim.lengths and not claim.every_length and all(enumerated):
            return ()
        planner: Planner = resolve_name(f"{__package__}.{name}")
        return planner(record)

    return units


STAGES: Stages = (
    (exhaustive.units,),
    (_past_enumeration("machines.planning:units"),),
    (_past_enumeration("sampled.scouting:units"),),
    (_past_enumeration("sampled.survey:units"),),
    (_past_enumeration("sampled.bulk:units"),),
    (_past_enumeration("sampled.pooling:first_rounds"),),
    (_past_enumeration("sampled.bulk:second_look"),),
    (_past_enumeration("sampled.pooling:second_look"),),
    (_past_enumeration("exhaustive.long_runs:units"),),
)
"""The planners of one stage share the workers. A refutation at the lowest level ends the stages."""

ALWAYS: tuple[Planner, ...] = (published.units,)
"""These run last, even after a refutation: the names of failing cases lead to its cause."""


def plan(stage: Iterable[Planner], record: Record) -> list[Unit]:
    """List the units of a stage."""
    return [unit for planner in stage for unit in planner(record)]
