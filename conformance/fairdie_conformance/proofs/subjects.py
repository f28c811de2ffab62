"""Everything that the statements check, in one value, so that a test can swap in a wrong part."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from fractions import Fraction

import fairdie
from fairdie import Draw, MarkovSource, Model, Target, TypeClass, Word, targets
from fairdie.model import Symbols
from fairdie.ranking import Ordering
from fairdie_conformance.claims.source import free_parameters
from fairdie_conformance.gate.machines import deciding
from fairdie_conformance.gate.machines.search import Unevenness
from fairdie_conformance.proofs.constructions import bounds, dictionaries, examples
from fairdie_conformance.reports.yields import Truncation
from fairdie_conformance.subjects.machine import Machine
from fairdie_conformance.yields import expectations, source

Estimating = Callable[..., Draw]
"""Takes the input, the alphabet size and the target, and maybe an ordering and beta."""


@dataclass(frozen=True)
class Subjects:
    """The defaults are the real things: the reference, the constructions and the yield sums."""

    type_of: Callable[[Symbols, Model], TypeClass] = fairdie.type_of
    final_state: Callable[[TypeClass], Symbols | None] = fairdie.final_state
    class_size: Callable[[TypeClass], int] = fairdie.class_size
    decomposition: Callable[[int, Target], Iterable[tuple[int, int]]] = targets.decomposition
    e1: Callable[[Symbols, Model, Ordering], Draw] = fairdie.e1
    e2: Callable[[Symbols, Model, Target], Draw] = fairdie.e2
    g1: Callable[[Model, int, int], dict[Symbols, int]] = fairdie.g1
    g2: Callable[[Symbols, Model, int, int], Word | None] = fairdie.g2
    estimate_order: Callable[..., int] = fairdie.estimate_order
    twice_universal: Estimating = fairdie.twice_universal
    plug_in: Estimating = fairdie.plug_in
    distance: Callable[[Callable[[Symbols], Draw], MarkovSource, int], Fraction] = fairdie.distance

    entropy_ceiling: Callable[[Fraction], Fraction] = bounds.entropy_ceiling
    spread_ceiling: Callable[[int, int], int] = bounds.spread_ceiling
    both_ones: Callable[[Symbols], Draw] = examples.both_ones
    iterated_von_neumann: Callable[[Symbols], Word | None] = examples.iterated_von_neumann
    shorter_variant: Callable[[Symbols], Word | None] = examples.shorter_variant
    cut: Callable[[TypeClass, Symbols], TypeClass | None] = dictionaries.cut
    stops: dictionaries.Stops = dictionaries.stops
    hanging_threshold: Callable[[int, int], int] = dictionaries.hanging_threshold
    d_tilde: Callable[[Model, int, int], list[Symbols]] = dictionaries.d_tilde
    d_tilde_star: Callable[[Model, int, int], dictionaries.Grouped] = dictionaries.d_tilde_star

    free_parameters: Callable[[Model], int] = free_parameters
    entropy_rate: Callable[[MarkovSource], float] = source.entropy_rate
    block_entropy: Callable[[MarkovSource, int], float] = source.block_entropy
    expected_outputs: Callable[[MarkovSource, Target, Collection[int]], dict[int, float]] = (
        expectations.expected_outputs
    )
    truncations: Callable[[MarkovSource, int, int], Iterable[Truncation]] = expectations.truncations

    first_bias: Callable[[Machine, Model], Unevenness | None] = deciding.first_bias
