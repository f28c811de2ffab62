"""Recomputing a device's conditioned output, and looking for the convention that it follows."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, product
from typing import Any

from fairdie import Model
from fairdie.ranking import Ordering
from fairdie_conformance.audit.checks import Check
from fairdie_conformance.audit.conditioner import CutShortError
from fairdie_conformance.audit.runs import Way
from fairdie_conformance.audit.samples import Samples
from fairdie_conformance.audit.spool import Spool
from fairdie_conformance.captures.conditioning import Piece, Totals, condition
from fairdie_conformance.captures.output import digits_of
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.reports.report import Finding, not_checked, undecided
from fairdie_conformance.subjects.lines import decimal
from fairdie_conformance.support.text import counted, shortened

_MOST_STATES = 64


@dataclass(frozen=True)
class Output:
    """The device's output as digits of `base`; None stands for pairs of r and M."""

    digits: Spool
    base: int | None
    packed: bool


@dataclass(frozen=True)
class _Convention:
    claim: Claim
    changes: tuple[str, ...] = ()
    carry: bool = True
    reversed_digits: bool = False
    reversed_bytes: bool = False


@dataclass(frozen=True)
class _Departure:
    """Where a comparison ended, after `matched` digits. If `is_open`, no difference ended it."""

    matched: int
    text: str
    is_open: bool = False


def _place(unit: str | None, number: int, piece: Piece, before: int, at: int) -> str:
    """Name digit `at` of a piece. `unit` is what the piece is, unless it is the whole output."""
    if unit is None:
        return f"output digit {before + at:,}"
    return (
        f"{unit} {number:,}, digit {at:,} (output digit {before + at:,}; "
        f"the {unit} starts at sample {piece.offset:,})"
    )


def _difference(
    pieces: Iterable[Piece], unit: str | None, output: Output, way: _Convention
) -> _Departure | None:
    """Describe the first place where the output departs from the pieces' digits."""
    chunks = (
        each.reshape(-1, 8)[:, ::-1].ravel() if way.reversed_bytes else each
        for each in output.digits
    )
    given, matched, missing = chain.from_iterable(chunk.tolist() for chunk in chunks), 0, 0
    ending = None
    try:
        for number, piece in enumerate(pieces):
            expected = digits_of(piece, output.base)[:: -1 if way.reversed_digits else 1]
            found = list(islice(given, len(expected)))
            if found != expected:
                at = next((at for at, each in enumerate(found) if each != expected[at]), len(found))
                place = _place(unit, number, piece, matched, at)
                if at < len(found):
                    was, due = (shortened(decimal(each[at]), 40) for each in (found, expected))
                    text = f"the first difference is in {place}: the output has {was}, not {due}"
                    return _Departure(matched + at, text)
                ending, missing = ending or place, missing + len(expected) - at
                # Packed output rightly lacks an incomplete last byte.
                if missing >= (8 if output.packed else 1):
                    return _Departure(matched + at, f"the output is cut short: it ends at {ending}")
            matched += len(found)
    except CutShortError as error:
        agreeing = f"{matched:,} of the {counted(output.digits.length, 'output digit')}"
        return _Departure(matched, f"the first {agreeing} are right, but {error}", is_open=True)
    if extra := output.digits.length - matched:
        padding = "; a last byte may not be padded" if output.packed and extra < 8 else ""
        text = f"the output is too long, by {counted(extra, 'digit')} after {matched:,}{padding}"
        return _Departure(matched, text)
    return None


def _other_conventions(claim: Claim, output: Output) -> Iterator[_Convention]:
    """Yield the usual departures from a claim, the fewest changes first."""
    model, ways = claim.model, [_Convention(claim)]

    def vary(change: str, **fields: Any) -> list[_Convention]:
        return [replace(way, changes=(*way.changes, change), **fields) for way in ways]

    if model.order and not claim.estimates_order:
        states = islice(product(range(model.alphabet), repeat=model.order), _MOST_STATES)
        models = [Model(model.alphabet, model.order, "unknown")]
        models += [Model(model.alphabet, model.order, each) for each in states]
        others = [replace(claim, model=each) for each in models if each != model]
        ways += [_Convention(each, (f"--state {each.state_text}",)) for each in others]
        ways += vary("the state reset for each block, which is not uniform", carry=False)
    if not claim.rate.stops:
        other: Ordering = "colex" if claim.ordering == "lex" else "lex"
        ways += [
            replace(way, claim=replace(way.claim, ordering=other))
            for way in vary(f"--ordering {other}")
        ]
    if output.base and (not claim.rate.stops or output.base != claim.range):
        ways += vary("digits least significant first", reversed_digits=True)
    if output.packed:
        ways += vary("the other bit order within bytes", reversed_bytes=True)
    yield from sorted(ways[1:], key=lambda way: len(way.changes))


def _finding(problem: str | None, whose: str, samples: Samples, output: Output) -> Finding:
    if problem is None and not output.digits.length:
        return undecided(
            Check.REPLAY, "the capture gives no output, so there is nothing to compare"
        )
    return Finding(
        check=Check.REPLAY,
        status="refuted" if problem else "holds",
        basis="proved",
        required=True,
        detail=problem or f"all {counted(output.digits.length, 'output digit')} equal {whose}",
        inputs=samples.length,
    )


def replay_reference(
    samples: Samples, pieces: Iterator[Piece], claim: Claim, block: int | None, output: Output
) -> Finding:
    """Compare the output with `pieces`, the reference's on the same samples."""
    unit = "word" if claim.rate.stops else "block"
    departure = _difference(pieces, unit, output, _Convention(claim))
    problem = departure.text if departure else None
    for way in _other_conventions(claim, output) if problem and output.digits.length else ():
        others = condition(samples, way.claim, block, Totals(), way.carry)
        if not _difference(others, unit, output, way):
            problem = f"{problem}; all of it would match with {' and '.join(way.changes)}"
            break
    return _finding(problem, "the reference's", samples, output)


def replay_implementation(
    samples: Samples,
    ways: list[Way],
    claim: Claim,
    output: Output,
    shown: Callable[[Iterator[Piece]], Iterator[Piece]],
) -> tuple[Finding, Way | None]:
    """Compare the output with the implementation's. Return the way of running it that matches."""
    departures = []
    for way in ways:
        departure = _difference(shown(way.pieces()), way.unit, output, _Convention(claim))
        if not departure:
            how = f"started afresh {way.restarts}" if way.restarts else "run once over the capture"
            return _finding(None, f"the implementation's, {how}", samples, output), way
        departures.append(departure)
    # The way that agrees the longest is the likeliest to be the device's.
    last = max(departures, key=lambda each: (each.matched, each.is_open))
    if last.is_open:
        # A VFR is followed for as long as that is quick, so its limit is no fault of the subject's.
        return (not_checked if claim.rate.stops else undecided)(Check.REPLAY, last.text), None
    advice = "; if the device starts afresh for each block, give --block N"
    problem = last.text + ("" if any(way.restarts for way in ways) else advice)
    return _finding(problem, "the implementation's", samples, output), None
