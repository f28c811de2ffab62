"""A claim: what kind of generator an implementation is, for which sources, and how good."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from fairdie import Model, Target
from fairdie.order import twice_universal_limit
from fairdie.ranking import Ordering
from fairdie_conformance.claims import spelling
from fairdie_conformance.claims.rates import FIXED, VARIABLE, Rate
from fairdie_conformance.claims.source import Sources, every_source
from fairdie_conformance.claims.thresholds import Threshold

Kind = Literal["fvr", "vfr", "twice-universal", "plug-in"]
Level = Literal["near-uniform", "bounded", "uniform", "optimal", "exact"]
ESTIMATING: tuple[Kind, ...] = ("twice-universal", "plug-in")


def levels_of(kind: Kind, has_source: bool, has_threshold: bool) -> tuple[Level, ...]:
    if has_threshold:
        return ("bounded", "uniform")
    if has_source:
        return ("uniform",)
    return ("near-uniform", "exact") if kind in ESTIMATING else ("uniform", "optimal", "exact")


@dataclass(frozen=True)
class Claim:
    """A valid claim, as `parse_claim` builds it. Fields of other kinds hold their defaults."""

    kind: Kind
    model: Model
    target: Target
    range: int
    ordering: Ordering
    beta: Fraction
    lengths: tuple[int, ...] | None
    depth: int | None
    require: Level
    discard: int = 0
    every_length: bool = False
    """Whether the lengths, or the depth, were given as `all`. Those fields are then None."""
    source: Sources | None = None
    thresholds: tuple[Threshold, ...] = ()
    fitted: bool = False
    """Whether the source's intervals estimate one source, so that all must fail to refute."""
    runs_on: bool = False
    """Whether a threshold is about the stream even if lengths are named, as in an audit."""
    gives_up_at: int | None = None
    """After how many samples without a word a VFR's stream starts it again, if it ever does."""

    @property
    def is_stated(self) -> bool:
        """Whether it states sources or a threshold."""
        return bool(self.source or self.thresholds)

    @property
    def is_exact(self) -> bool:
        """Whether only exactly uniform output meets it, on each of its sources."""
        is_perfect = any(not each.flaw for each in self.thresholds) and not self.fitted
        return is_perfect or not self.thresholds

    @property
    def narrowed(self) -> bool:
        """Whether it asks less than exact uniformity on every source, as class counts would.

        Chances are polynomials in the source's parameters. So if each parameter is free within an
        interval, however narrow, uniformity on those sources is uniformity on all.
        """
        rows = self.source.rows if self.source else ()
        return not (self.is_exact and all(row.is_free for row in rows))

    @property
    def sources(self) -> Sources:
        """The sources that it covers."""
        return self.source or every_source(self.model)

    @property
    def rate(self) -> Rate:
        return VARIABLE if self.kind == "vfr" else FIXED

    @property
    def ranges(self) -> Target:
        """The ranges that outputs may have. At one length, a VFR is an FVR with only 1 and M."""
        return Target([1, self.range]) if self.rate.stops else self.target

    @property
    def digit_base(self) -> int | None:
        """The base of the output's digits, if it has any. A VFR's value is one digit."""
        return self.range if self.rate.stops else self.target.base

    @property
    def named_lengths(self) -> tuple[int, ...]:
        """The lengths, or the depth, that were given as numbers."""
        return self.lengths or ((self.depth,) if self.depth else ())

    def at(self, length: int) -> "Claim":
        """Return the claim of just one length or depth."""
        if self.rate.stops:
            return replace(self, depth=length, every_length=False)
        return replace(self, lengths=(length,), every_length=False)

    @property
    def estimates_order(self) -> bool:
        return self.kind in ESTIMATING

    @property
    def levels(self) -> tuple[Level, ...]:
        """The levels that it can reach, lowest first."""
        return levels_of(self.kind, bool(self.source), bool(self.thresholds))

    @property
    def state_text(self) -> str:
        state = self.model.state
        return (
            state if isinstance(state, str) else spelling.spell_symbols(state, self.model.alphabet)
        )

    def generator_keys(self) -> dict[str, str]:
        """Spell the keys that decide what the reference answers."""
        keys = {"kind": self.kind, "alphabet": str(self.model.alphabet)}
        if self.estimates_order:
            keys["beta"] = str(self.beta)
        else:
            keys["order"] = str(self.model.order)
            if self.model.order:
                keys["state"] = self.state_text
        if self.kind == "vfr":
            return keys | {"range": spelling.spell_integer(self.range)}
        return keys | {"target": str(self.target), "ordering": self.ordering}

    def keys(self) -> dict[str, str]:
        """Spell the whole claim, so that `parse_claim` gives it back."""
        keys = self.generator_keys()
        if self.model.order:
            keys["order"] = str(self.model.order)
        if self.lengths:
            keys["lengths"] = spelling.spell_lengths(self.lengths)
        if self.depth:
            keys["depth"] = str(self.depth)
        if self.every_length:
            keys[self.rate.extent_key] = "all"
        if self.discard:
            keys["discard"] = str(self.discard)
        if self.source:
            keys["source"] = str(self.source)
        keys |= {each.measure: each.text for each in self.thresholds}
        return keys | {"require": self.require}


def as_flags(keys: Mapping[str, str]) -> list[str]:
    """Turn keys into command-line words."""
    words = []
    for key, value in keys.items():
        words += [f"--{key}"] if value == spelling.YES else [f"--{key}", value]
    return words


def longest_input(kind: Kind, alphabet: int, otherwise: int) -> int:
    """Return the limit on an input's length."""
    return twice_universal_limit(alphabet) if kind == "twice-universal" else otherwise
