"""Measuring the K in a term (K/2) log n, or (K/2) log log M, from two sizes far apart."""

from collections.abc import Callable, Iterator
from math import hypot, log2

from fairdie_conformance.proofs.statement import Scale, Tally
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools.ranges import GROWING, Sample
from fairdie_conformance.proofs.tools.walks import Estimate

TOLERANCE = 0.1
"""The share of K by which a measurement may miss it. Under 1/9, no measurement fits both a K and
that K off by a quarter."""

_STANDARD_ERRORS = 5  # A normal estimate is so far out less than once in a million.


def sizes(scale: Scale) -> tuple[int, int]:
    """Return the two values of n, or of log M.

    The terms that vanish are near (K/2) log(1 + c/size), with c up to a few dozen. From 256 on
    they move the measurement by a few percent.
    """
    return scale.pick((256, 4096), (256, 16384), (1024, 65536))


def samples(scale: Scale) -> Iterator[tuple[Sample, int]]:
    """Yield each source with a number of inputs. The relative error goes as 1/sqrt(K inputs)."""
    for sample in GROWING:
        rows = sample.source.rows.values()
        yield sample, scale.pick(2048, 2048, 8192) // sum(len(row) - 1 for row in rows)


def require_model_cost(
    tally: Tally,
    subjects: Subjects,
    scale: Scale,
    size_name: str,
    excess: Callable[[Sample, int, int], Estimate],
) -> str:
    """Require that `excess`(source, size, inputs) grows as (K/2) log(size). Return the K found."""
    (low, high), shown = sizes(scale), []
    for sample, number in samples(scale):
        near, far = excess(sample, low, number), excess(sample, high, number)
        growth = log2(high / low) / 2
        measured, error = (far.mean - near.mean) / growth, hypot(near.error, far.error) / growth
        claimed = subjects.free_parameters(sample.source.model)
        case = {"source": sample.name, "K": claimed, "measured": f"{measured:.2f} +- {error:.2f}"}
        tally.require(
            measured < claimed * (1 + TOLERANCE), "the model cost is at most K/2 a doubling", **case
        )
        tally.require(
            measured > claimed * (1 - TOLERANCE),
            "the model cost is at least K/2 a doubling",
            **case,
        )
        tally.require(3 * error < claimed * TOLERANCE, "there are enough inputs to tell", **case)
        shown.append(f"{sample.name} {measured:.2f}")
    return f"K to within {TOLERANCE:.0%}, from {size_name}={low} to {high}: {', '.join(shown)}"


def require_near(
    tally: Tally, found: Estimate, expected: float, claim: str, **case: object
) -> None:
    """Require that an estimate differs from another figure by no more than chance explains."""
    tally.require(
        abs(found.mean - expected) < _STANDARD_ERRORS * found.error,
        claim,
        **case,
        sampled=f"{found.mean:.3f} +- {found.error:.3f}",
        expected=f"{expected:.3f}",
    )
