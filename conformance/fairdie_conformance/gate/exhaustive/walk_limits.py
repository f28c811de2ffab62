"""How far a VFR's tree is walked. Every limit counts symbols or inputs, never time."""

from dataclasses import dataclass

from fairdie import Model
from fairdie_conformance.arithmetic import targets
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.claims.source import free_parameters
from fairdie_conformance.gate.exhaustive.extent import USUAL_INPUTS, with_pairs

# Stored challenges rest on the first two, and on _LEVEL_SYMBOLS.
DEEPEST_WALK = 1024
USUAL_DEPTH = 32
ALWAYS_ONE_BY_ONE = 8
"""Most faults show by this level, and their replay at that depth then asks the same lines."""
_LEVEL_SYMBOLS = 2**24
_WIDEST_UNASKED = 2**17
"""The widest level that the default --max-inputs allows, so raising that slows no default walk."""
_OVERFLOWS = ((32, 44, 2**24), (53, 65, 2**24), (64, 76, 2**24), (128, 176, 3 * 2**21))
"""The bits of an integer type, the bits of class size to walk to, and the symbols allowed in all.

A wrapped size does harm only once its class has undecided members. For a small range that can take
long: from level 125, a range of 5 has none in the largest classes for some 40 levels.
"""
_MOST_PARAMETERS = 64  # With more, classes grow too slowly for a walk to see one overflow.


@dataclass(frozen=True)
class Overflow:
    """Class sizes outgrow an integer type near the level `onset`; the walk looks to `end`."""

    onset: int
    end: int
    budget: int


@dataclass(frozen=True)
class Further:
    """How a walk whose depth the claim leaves open may go on past its usual end."""

    overflows: tuple[Overflow, ...]
    widest: int

    def allows(self, length: int, inputs: int, spent: int) -> bool:
        """Tell whether, at this width, the next overflow is within its budget of symbols."""
        ahead = next((each for each in self.overflows if length <= each.end), None)
        if ahead is None or not level_fits(inputs, length, self.widest):
            return False
        return spent + max(ahead.onset - length + 1, 1) * inputs * length <= ahead.budget

    def longest_in_full(self, alphabet: int) -> int:
        """Return the deepest level that fits even if no input is decided before it."""
        return targets.largest_power(alphabet, self.widest)[1]


@dataclass(frozen=True)
class WalkLimits:
    """The depth of a walk, and the most inputs that a level of it may have."""

    depth: int
    widest: int
    further: Further | None = None
    in_full: int = 0
    """Down to this level the walk goes on, however wide the tree is."""

    @property
    def deepest(self) -> int:
        """The level that no walk passes."""
        ends = [each.end for each in self.further.overflows] if self.further else []
        return max([self.depth, *ends])

    @property
    def one_by_one(self) -> int:
        """How many levels each get a batch. A deep walk saves its batches for later."""
        return USUAL_DEPTH if self.depth <= 2 * USUAL_DEPTH else ALWAYS_ONE_BY_ONE

    def takes(self, length: int, inputs: int) -> bool:
        """Tell whether a level of this many inputs is taken without going further."""
        is_usual = length <= self.depth and level_fits(inputs, length, self.widest)
        return is_usual or length <= self.in_full


def level_fits(inputs: int, length: int, widest: int) -> bool:
    """Tell whether a level of this many inputs is narrow enough."""
    return length == 1 or inputs <= min(widest, _LEVEL_SYMBOLS // length)


def _first_length_past(bits: int, model: Model, parameters: int) -> int:
    """Return about where the largest class, of alphabet^n / n^(parameters / 2), passes 2^bits."""
    length = 1
    while model.alphabet ** (2 * length) < 4**bits * length**parameters:
        length += 1
    return length


def _overflows(model: Model) -> tuple[Overflow, ...]:
    parameters = free_parameters(model)
    if parameters > _MOST_PARAMETERS:
        return ()
    return tuple(
        Overflow(
            _first_length_past(bits, model, parameters),
            _first_length_past(last_bits, model, parameters),
            budget,
        )
        for bits, last_bits, budget in _OVERFLOWS
    )


def walk_limits(claim: Claim, settings: Settings) -> WalkLimits:
    """Return the limits of a claim's walk."""
    allowed, further = settings.max_inputs // 128, None
    widest = allowed if claim.depth and claim.range <= allowed else min(allowed, USUAL_INPUTS)
    if claim.depth is None and settings.adaptive and claim.range <= allowed:
        further = Further(_overflows(claim.model), min(allowed, _WIDEST_UNASKED))
    widest = with_pairs(widest, claim.model.alphabet)
    return WalkLimits(min(claim.depth or USUAL_DEPTH, DEEPEST_WALK), widest, further)


def is_sure_to_be_walked(claim: Claim, settings: Settings, length: int) -> bool:
    """Tell whether the walk takes on a level whatever the answers are."""
    return walk_limits(claim, settings).takes(length, claim.model.alphabet ** min(length, 64))
