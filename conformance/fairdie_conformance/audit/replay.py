"""Recomputing a device's conditioned output, and looking for the convention that it follows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, product
from typing import Any

from fairdie import Model
from fairdie.ranking import Ordering
from fairdie_conformance.audit.samples import Samples
from fairdie_conformance.audit.spool import Spool
from fairdie_conformance.captures.conditioning import Piece, Totals, condition
from fairdie_conformance.captures.output import digits_of
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.reports.report import Finding, undecided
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


def _difference(pieces: Iterable[Piece], output: Output, way: _Convention) -> str | None:
    """Describe the first place where the output departs from the pieces' digits."""
    chunks = (
        each.reshape(-1, 8)[:, ::-1].ravel() if way.reversed_bytes else each
        for each in output.digits
    )
    given, matched, missing = chain.from_iterable(chunk.tolist() for chunk in chunks), 0, 0
    kind, ending = "word" if way.claim.kind == "vfr" else "block", None
    for number, piece in enumerate(pieces):
        expected = digits_of(piece, output.base)[:: -1 if way.reversed_digits else 1]
        found = list(islice(given, len(expected)))
        if found != expected:
            at = next((at for at, digit in enumerate(found) if digit != expected[at]), len(found))
            place = (
                f"{kind} {number:,}, digit {at:,} (output digit {matched + at:,}; "
                f"the {kind} starts at sample {piece.offset:,})"
            )
            if at < len(found):
                was, due = (shortened(decimal(each[at]), 40) for each in (found, expected))
                return f"the first difference is in {place}: the output has {was}, not {due}"
            ending, missing = ending or place, missing + len(expected) - at
            # Packed output rightly lacks an incomplete last byte.
            if missing >= (8 if output.packed else 1):
                return f"the output is cut short: it ends at {ending}"
        matched += len(found)
    if extra := output.digits.length - matched:
        padding = "; a last byte may not be padded" if output.packed and extra < 8 else ""
        return f"the output is too long, by {counted(extra, 'digit')} after {matched:,}{padding}"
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
    if claim.kind != "vfr":
        other: Ordering = "colex" if claim.ordering == "lex" else "lex"
        ways += [
            replace(way, claim=replace(way.claim, ordering=other))
            for way in vary(f"--ordering {other}")
        ]
    if output.base and (claim.kind != "vfr" or output.base != claim.range):
        ways += vary("digits least significant first", reversed_digits=True)
    if output.packed:
        ways += vary("the other bit order within bytes", reversed_bytes=True)
    yield from sorted(ways[1:], key=lambda way: len(way.changes))


def _finding(problem: str | None, whose: str, samples: Samples, output: Output) -> Finding:
    if problem is None and not output.digits.length:
        return undecided("replay", "the capture gives no output, so there is nothing to compare")
    return Finding(
        check="replay",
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
    problem = _difference(pieces, output, _Convention(claim))
    for way in _other_conventions(claim, output) if problem and output.digits.length else ():
        if not _difference(condition(samples, way.claim, block, Totals(), way.carry), output, way):
            problem = f"{problem}; all of it would match with {' and '.join(way.changes)}"
            break
    return _finding(problem, "the reference's", samples, output)


def replay_implementation(
    samples: Samples, pieces: Iterator[Piece], claim: Claim, output: Output
) -> Finding:
    """Compare the output with `pieces`, the implementation's on the same samples."""
    problem = _difference(pieces, output, _Convention(claim))
    return _finding(problem, "the implementation's", samples, output)
