"""The report of `fairdie yield`."""

from dataclasses import dataclass

from fairdie import MarkovSource
from fairdie_conformance.claims.claim import Claim

SETTLED = 1e-9
"""With no depth given, a VFR is followed until its failure probability is at most this."""


@dataclass(frozen=True)
class Truncation:
    """G2 cut off at `depth`. The failure probability is kept as its log2, as it can underflow."""

    depth: int
    expected_input: float
    log_failure: float


@dataclass(frozen=True)
class Block:
    """One input length of an FVR. The other fields are in bits."""

    length: int
    expected_output: float
    entropy_limit: float
    model_cost: float


@dataclass(frozen=True)
class FvrYield:
    """E2's expected output at each length asked for."""

    claim: Claim
    source: MarkovSource
    entropy_rate: float
    free_parameters: int
    blocks: tuple[Block, ...]


@dataclass(frozen=True)
class VfrYield:
    """G2 at every truncation level from 0. The limit and the cost are in symbols."""

    claim: Claim
    source: MarkovSource
    entropy_rate: float
    free_parameters: int
    truncations: tuple[Truncation, ...]
    entropy_limit: float
    model_cost: float
