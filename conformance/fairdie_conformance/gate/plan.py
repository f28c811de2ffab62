"""The ways of judging, in the order in which they run.

A stored challenge is graded by making its plan again, so for given settings the inputs that a plan
asks may change only together with the challenge format's version.
"""

from collections.abc import Callable, Iterable
from functools import partial

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate import published
from fairdie_conformance.gate.exhaustive import planning as exhaustive
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.record import Record

Planner = Callable[[Record], Iterable[Unit]]
"""Gives the units that a claim needs of one way of judging, knowing the earlier stages' results."""

Stages = tuple[tuple[Planner, ...], ...]
"""The planners of one stage share the workers. A refutation at the lowest level ends the stages."""

ALWAYS: tuple[Planner, ...] = (published.units,)
"""These run last, even after a refutation: the names of failing cases lead to its cause."""


def counting(claim: Claim) -> Planner:
    """Return what counts the classes of short inputs: a VFR's tree, or an FVR's lengths."""
    if claim.rate.stops:
        from fairdie_conformance.gate.exhaustive import tree

        return tree.units
    return exhaustive.units


def _sampling_stages(claim: Claim) -> Stages:
    """Return what follows the proofs, for each kind."""
    from fairdie_conformance.gate.exhaustive import long_runs
    from fairdie_conformance.gate.sampled import (
        bulk,
        edges,
        fvr_lengths,
        long_streams,
        plug_in,
        pooling,
        probes,
        remainders,
        vfr_depths,
    )

    def after_the_bulk(*last: Planner) -> Stages:
        planners = (pooling.first_rounds, bulk.second_look, pooling.second_look, *last)
        return tuple((each,) for each in planners)

    match claim.kind:
        case "fvr":
            rest = after_the_bulk(remainders.fvr_units, long_streams.units, long_runs.units)
            return ((probes.fvr_units,), (fvr_lengths.units,), (bulk.fvr_units, edges.units), *rest)
        case "vfr":
            rest = after_the_bulk(remainders.vfr_units, long_runs.units)
            return ((probes.vfr_units,), (vfr_depths.units,), (bulk.vfr_units,), *rest)
        case "plug-in" | "twice-universal":
            return ((plug_in.units,),)


def _narrowed_stages(claim: Claim) -> Stages:
    """An uneven class refutes no narrowed claim, so the same steps are judged by chances."""
    from fairdie_conformance.gate.entropy import planning, sampled_lengths
    from fairdie_conformance.gate.streams import planning as streams

    listing: Planner
    if claim.rate.stops:
        listing, probing = planning.whole_tree, sampled_lengths.vfr_probes
        lengths, remainders = sampled_lengths.vfr_depths, sampled_lengths.vfr_remainders
        longest = [sampled_lengths.runs]
    else:
        listing, probing = planning.all_inputs, sampled_lengths.fvr_probes
        lengths, remainders = sampled_lengths.fvr_lengths, sampled_lengths.fvr_remainders
        longest = [sampled_lengths.runs, sampled_lengths.long_stream]
    of_the_stream = (
        streams.look_for_states,
        partial(streams.short_inputs, listing),
        streams.from_states,
        streams.look_for_output,
        streams.joining,
        streams.one_block,
    )
    of_blocks = (
        (listing,),
        (planning.every_length, planning.named),
        (probing,),
        (planning.first_output,),
        (partial(sampled_lengths.usual, lengths),),
        (remainders,),
        longest,
    )
    return (
        *((each,) for each in of_the_stream),
        *(tuple(partial(streams.by_lengths, each) for each in stage) for stage in of_blocks),
    )


def stages_for(claim: Claim, settings: Settings) -> Stages:
    """Return a claim's stages. Each way of judging is loaded only if it is needed."""
    if claim.narrowed:
        return _narrowed_stages(claim)
    is_listed = bool(claim.lengths) and not exhaustive.lengths_to_sample(claim, settings)
    if is_listed and not claim.is_stated:
        return ((exhaustive.units,),)

    from fairdie_conformance.gate.machines import planning as machines

    if claim.estimates_order or not (claim.is_stated or claim.named_lengths):
        return ((counting(claim),), (machines.units,), *_sampling_stages(claim))

    from fairdie_conformance.gate.entropy import planning as entropy

    probing, surveying, *rest = _sampling_stages(claim)
    with_figures = entropy.counted_tree if claim.rate.stops else entropy.counted_lengths
    listing = with_figures if claim.is_stated else counting(claim)
    proofs = ((listing,), (machines.units, entropy.named))
    return (*proofs, probing, (*surveying, entropy.first_output), *rest)


def plan(stage: Iterable[Planner], record: Record) -> list[Unit]:
    """List the units of a stage."""
    return [unit for planner in stage for unit in planner(record)]
