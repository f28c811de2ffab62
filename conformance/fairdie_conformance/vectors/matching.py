"""The cases for one claim, as inputs and answers of a filter: published ones, or fresh ones."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import fairdie_vectors
from fairdie.model import Symbols
from fairdie.order import twice_universal_limit
from fairdie_conformance.arithmetic.seeded_inputs import FIXED_STYLES, drawn_sequence
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.subjects.lines import NO_WORD, Answer, parse_input
from fairdie_conformance.subjects.reference import reference_answer
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.seeded import Seeded

_FAMILIES = {
    "fvr": ("e1", "e2", "unknown-state-fvr"),
    "vfr": ("g2", "g2-truncated", "unknown-state-vfr"),
    "twice-universal": ("twice-universal",),
    "plug-in": ("plug-in",),
}


@dataclass(frozen=True)
class LineCase:
    name: str
    symbols: Symbols
    answer: Answer


def _line_case(case: dict[str, Any], claim: Claim, depth: int | None) -> LineCase:
    # To a filter, truncation is an input that ends at the depth.
    symbols = tuple(parse_input(case["input"].encode(), claim.model.alphabet))[:depth]
    answer = (
        NO_WORD if case["r"] is None else (int(case["r"]), int(case.get("M") or case["consumed"]))
    )
    return LineCase(case["id"], symbols, answer)


def _published(claim: Claim) -> Iterator[LineCase]:
    for family in _FAMILIES[claim.kind]:
        try:
            groups = fairdie_vectors.load(family)["groups"]
        except (OSError, ValueError) as error:
            raise InputError(f"the installed vectors are damaged: {error}") from None
        for group in groups:
            published = parse_claim(group["parameters"])
            if published.generator_keys() == claim.generator_keys():
                yield from (_line_case(case, claim, published.depth) for case in group["cases"])


def matching_cases(claim: Claim) -> list[LineCase]:
    """Return the published cases within the claim's lengths or depth, shortest first."""
    allowed = claim.lengths or range(1, (claim.depth or 2**32) + 1)
    cases = (case for case in _published(claim) if len(case.symbols) in allowed)
    return sorted(cases, key=lambda case: len(case.symbols))


def fresh_cases(claim: Claim, seed: int, count: int) -> Iterator[LineCase]:
    """Make `count` cases of each length, from sources of several biases."""
    lengths = claim.lengths or [8, 16, 64, 128, 1024]
    if claim.kind == "twice-universal" and not claim.lengths:
        # Each case lists a whole class, which is quick only well below the limit.
        lengths = [max(2 * twice_universal_limit(claim.model.alphabet) // 3, 1)]
    if claim.kind == "vfr":
        lengths = [claim.depth or 64 + 2 * claim.range.bit_length()]
    for length in lengths:
        for number in range(count):
            random = Seeded(seed, "fresh", length, number)
            symbols = drawn_sequence(
                claim.model, length, FIXED_STYLES[number % len(FIXED_STYLES)], random
            )
            name = f"fresh/seed{seed}/n{length}-{number}"
            yield LineCase(name, symbols, reference_answer(claim, symbols))
