"""Logic as AND gates and inverters, and a circuit made of them.

A literal is twice the number of a node, plus 1 if it is inverted.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from fairdie_conformance.subjects.circuit.netlist import Wire

FALSE, TRUE, UNDEFINED = 0, 1, 2
CONSTANT_NODES = 2


def rails_of(literals: Iterable[int]) -> list[int]:
    """Follow each literal with its inverse."""
    return [each for literal in literals for each in (literal, literal ^ 1)]


@dataclass
class Logic:
    """A growing graph. Constants fold as it grows, so a held input cuts off what it disables."""

    operands: list[tuple[int, ...]] = field(default_factory=lambda: [()] * CONSTANT_NODES)
    _known: dict[tuple[int, int], int] = field(default_factory=dict)
    _guards: dict[int, tuple[int, int, int]] = field(default_factory=dict)
    """The choices of a value, under a condition, over an undefined one: those three literals."""

    def variable(self) -> int:
        self.operands.append(())
        return 2 * (len(self.operands) - 1)

    def undefined(self) -> int:
        """Return an undefined value of its own, which no other can cancel."""
        self.operands.append((UNDEFINED, UNDEFINED))
        return 2 * (len(self.operands) - 1)

    def both(self, first: int, second: int) -> int:
        low, high = sorted((first, second))
        # Two undefined values need not be the same, so one and its inverse do not cancel.
        if low == FALSE or (low == high ^ 1 and low != UNDEFINED):
            return FALSE
        if low in (TRUE, high):
            return high
        if (low, high) not in self._known:
            self._known[low, high] = 2 * len(self.operands)
            self.operands.append((low, high))
        return self._known[low, high]

    def either(self, first: int, second: int) -> int:
        return self.both(first ^ 1, second ^ 1) ^ 1

    def _given(self, literal: int, condition: int) -> int:
        """Drop the guards of a literal that a condition settles."""
        if literal not in self._guards:
            return literal
        value, guard, undefined = self._guards[literal]
        inner = self._given(value, condition)
        if guard == condition:
            return inner
        return literal if inner == value else self.choice(undefined, inner, guard)

    def choice(self, if_low: int, if_high: int, select: int) -> int:
        """Yosys guards a value anew for each `if` around it. Those are a third of all gates."""
        if_low, if_high = self._given(if_low, select ^ 1), self._given(if_high, select)
        if if_low == if_high:
            return if_low
        chosen = self.either(self.both(select, if_high), self.both(select ^ 1, if_low))
        for value, guard, other in ((if_high, select, if_low), (if_low, select ^ 1, if_high)):
            is_undefined = other == UNDEFINED or self.operands[other // 2] == (UNDEFINED, UNDEFINED)
            if is_undefined and chosen // 2 > max(value, guard, other) // 2:
                self._guards[chosen] = value, guard, other
        return chosen

    def differ(self, first: int, second: int) -> int:
        return self.choice(first, first ^ 1, second)

    def fan_in(self, literals: Iterable[int], seen: set[int]) -> Iterator[int]:
        """Yield the nodes on which literals depend within one clock, and add them to `seen`."""
        pending = [literal // 2 for literal in literals]
        while pending:
            if (node := pending.pop()) not in seen:
                seen.add(node)
                pending += [literal // 2 for literal in self.operands[node]]
                yield node


@dataclass(frozen=True)
class FlipFlop:
    name: str
    initial: int | None


@dataclass(frozen=True, kw_only=True)
class Circuit:
    """All that a design's outputs depend on, and its harness, as logic between a clock's edges.

    The nodes are, in order: FALSE, UNDEFINED, the reset, whether a word is offered, whether a
    reader at random is ready, the bits of the word, the design's flip-flops, the harness's, and the
    gates. Bits are listed least significant first.
    """

    in_width: int
    flip_flops: tuple[FlipFlop, ...]
    """The design's own."""
    next_values: tuple[int, ...]
    """Those of the design's flip-flops, and then of the harness's."""
    gates: tuple[tuple[int, ...], ...]
    delivers: int
    """True when a word counts: out-valid and out-ready are both active."""
    out_valid: int
    out: tuple[int, ...]
    wires: Mapping[Wire, tuple[int, ...]]
    """The wires that are held or have a role, but for the clock."""
    latency: int
    """The fewest flip-flops on any path from what a clock brings to the outputs."""
    out_registers: tuple[int, ...]
    """The places in `flip_flops` of those that are `out` itself."""
    undriven: tuple[str, ...]
    falling_edge: bool
    has_reset: bool
    source_waits: bool
    """If so, the harness's first flip-flop is set while a sample has not been taken."""

    @cached_property
    def gate_rails(self) -> list[tuple[int, ...]]:
        """Each gate's operands with their inverses. Having them ready saves a quarter of a step."""
        return [tuple(rails_of(gate)) for gate in self.gates]

    @cached_property
    def output_rails(self) -> list[int]:
        """The literals of `delivers` and of `out`, each followed by its inverse."""
        return rails_of((self.delivers, *self.out))

    @cached_property
    def next_rails(self) -> list[int]:
        """The same for the next values of the flip-flops."""
        return rails_of(self.next_values)
