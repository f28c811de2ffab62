"""The words for what each way of judging examined, and for what it left out."""

from collections.abc import Iterator
from fractions import Fraction

from fairdie_conformance.arithmetic.seeded_inputs import MOST_STATES, MOST_SYMBOLS
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.limits import CHECKED_LENGTH
from fairdie_conformance.findings.scopes import (
    MachineScope,
    Scope,
    SourcesScope,
    StreamScope,
    TreeScope,
    Way,
)
from fairdie_conformance.reports.report import Sensitivity
from fairdie_conformance.support.text import counted
from fairdie_conformance.wording import sources
from fairdie_conformance.wording.terms import extent_text, lengths_text, phrases_of
from fairdie_conformance.wording.thresholds import certified_text

_SAMPLED = (Way.CLASS_SAMPLES, Way.LONG_STREAMS, Way.PLUG_IN_SAMPLES)


def _power_text(found: Sensitivity | None) -> str:
    if found is None or found.any_bit >= 0.5:
        return "too few to show a bias by counting"
    overall = f"{found.any_bit:.2g} in all bits"
    if found.first_or_last_bit >= 0.5:
        return f"enough to show a bias of {overall}"
    at_ends = f"{found.first_or_last_bit:.2g} in the first or last bit"
    return f"enough to show a bias of {at_ends}, or {overall}"


def _every_length_text(scope: MachineScope, claim: Claim) -> str:
    states = counted(max(each.states for each in scope.proofs), "state")
    return f"every {claim.rate.extent} ({'up to ' if scope.proofs[1:] else ''}{states})"


def _machine_text(scope: MachineScope, claim: Claim) -> str:
    # The chances of several proofs add up.
    error = sum(Fraction(1, 2**each.error_bits) for each in scope.proofs)
    bits = int(1 / error).bit_length() - 1
    names = dict.fromkeys(each.name for each in scope.proofs if each.name)
    covered = ", ".join([_every_length_text(scope, claim), *names])
    return f"{covered}; chance of error below 2^-{bits}"


def _stated_extent(scope: Scope, lengths: tuple[int, ...], claim: Claim) -> str:
    if scope.strength == "all lengths":
        return f"every {claim.rate.extent}"
    return extent_text(claim, lengths)


def _examined(scope: Scope, claim: Claim, seed: int) -> str:
    inputs, lengths = counted(scope.inputs, "input"), lengths_text(scope.lengths)
    classes = counted(scope.classes, "class", "classes")
    match scope:
        case MachineScope():
            return _machine_text(scope, claim)
        case StreamScope():
            words = "every word of the stream, given all earlier output"
            return f"{words}, {sources.sources_text(claim)} (from {counted(scope.states, 'state')})"
        case Scope(way=Way.JOINS) if scope.is_silent:
            return f"several blocks of {lengths} in one input, which it does not answer one by one"
        case Scope(way=Way.JOINS):
            return f"{inputs} of several blocks of {lengths} got the blocks' answers, joined"
        case SourcesScope() if not scope.outputs:
            return "no length with output was certified"
        case SourcesScope():
            extent = _stated_extent(scope, scope.lengths, claim)
            return sources.scope_text(scope, extent, claim)
        case TreeScope():
            return f"every truncation level up to depth {scope.lengths[-1]}, in {classes}"
        case Scope(way=Way.ALL_INPUTS):
            return f"all {inputs} of {lengths}, in {classes}"
        case Scope(way=Way.SMALL_CLASSES):
            return f"all {counted(scope.inputs, 'member')} of {classes} of {lengths}"
        case Scope(way=Way.LONG_RUNS):
            runs = counted(scope.inputs, "constant or periodic input")
            return f"{runs} of {lengths}, each alone in its class, rightly gave no output"
        case Scope(way=Way.REMAINDERS):
            return f"{inputs} of {lengths}, which leave each remainder of the usual word sizes"
        case Scope(way=Way.VECTORS):
            return f"the {counted(scope.inputs, 'published case')} that match the claim"
        case Scope(way=Way.DRAWS):
            return f"{inputs} of {lengths}, drawn from the source"
        case _:
            return f"{inputs} from {classes} of {lengths}, seed {seed}"


def scope_text(scope: Scope, claim: Claim, seed: int) -> str:
    """Say what was examined."""
    text = _examined(scope, claim, seed)
    if scope.is_silent and scope.way not in (Way.ON_SOURCES, Way.STREAM, Way.JOINS):
        return f"{text}; none gave output, so this shows nothing"
    if scope.way == Way.PLUG_IN_SAMPLES:
        return f"{text}; {scope.outputs:,} gave output, none more often than its class allows"
    if scope.way in _SAMPLED:
        return f"{text}; {scope.outputs:,} gave output, {_power_text(scope.sensitivity)}"
    return text


def reach_text(scope: Scope, claim: Claim) -> str:
    """Say where a proof holds: `at lengths 1-14`, `to depth 32`, `at every length (3 states)`."""
    if isinstance(scope, MachineScope):
        text = f"at {_every_length_text(scope, claim)}"
    elif isinstance(scope, StreamScope):
        text = "for each word of the stream"
    else:
        lead = "at" if scope.strength == "all lengths" else phrases_of(claim).reach
        text = f"{lead} {_stated_extent(scope, scope.vouched, claim)}"
    if claim.is_stated:
        text += f" {sources.sources_text(claim)}"
    if claim.require == "bounded" and scope.bounds:
        text += f": {certified_text(claim, scope.bounds)}"
    return text


def left_out(scope: Scope, claim: Claim) -> Iterator[str]:
    """Name what a reader might take to be covered, and is not."""
    if isinstance(scope, TreeScope) and scope.implied:
        levels = f"{counted(len(scope.implied), 'level')} from {scope.implied[0]} on"
        yield f"lines that end at {levels}, where `consumed` on longer lines was relied on"
    if isinstance(scope, SourcesScope) and scope.stopped_at:
        yield f"length {scope.stopped_at} and on, which are slow to bound unless one is named"
    if scope.way in _SAMPLED:
        yield "other classes of the sampled lengths"
        if claim.model.alphabet**claim.model.order > MOST_STATES:
            yield f"long inputs that visit over about {MOST_STATES} states"
        elif claim.model.alphabet > MOST_SYMBOLS:
            yield f"long inputs with over {MOST_SYMBOLS} different symbols"


def repeatability(scope: Scope) -> str | None:
    """Name what was seen, beyond asking again, of answers depending on the input alone."""
    if isinstance(scope, TreeScope):
        return f"no symbol past `consumed` mattered (all tried up to depth {scope.continued_to})"
    if isinstance(scope, MachineScope | StreamScope) and scope.predicted:
        return (
            f"the state machine predicted {counted(scope.predicted, 'further answer')}, "
            f"to inputs of up to {CHECKED_LENGTH:,} symbols"
        )
    return None
