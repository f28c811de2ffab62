"""Logic as AND gates and inverters, and a circuit made of them.

A literal is twice the number of a node, plus 1 if it is inverted.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

FALSE, TRUE, UNDEFINED = 0, 1, 2
CONSTANT_NODES = 2


@dataclass
class Logic:
    """A growing graph. Constants fold as it grows, so a held input cuts off what it disables."""

    operands: list[tuple[int, ...]] = field(default_factory=lambda: [()] * CONSTANT_NODES)
    _known: dict[tuple[int, int], int] = field(default_factory=dict)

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

    def choice(self, if_low: int, if_high: int, select: int) -> int:
        if if_low == if_high:
            return if_low
        return self.either(self.both(select, if_high), self.both(select ^ 1, if_low))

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
    next: int
    initial: int | None


@dataclass(frozen=True, kw_only=True)
class Circuit:
    """All that a design's outputs depend on, as logic between the edges of one clock.

    The nodes are, in order: FALSE, UNDEFINED, reset, in-valid, the bits of `in`, the flip-flops,
    and the gates. Bits are listed least significant first.
    """

    in_width: int
    flip_flops: tuple[FlipFlop, ...]
    gates: tuple[tuple[int, int], ...]
    out_valid: int
    out: tuple[int, ...]
    latency: int
    """The fewest flip-flops on any path from `in` or in-valid to the outputs."""
    out_registers: tuple[int, ...]
    """The places in `flip_flops` of those that are `out` itself."""
    undriven: tuple[str, ...]
    falling_edge: bool
    has_reset: bool

    @cached_property
    def output_rails(self) -> list[int]:
        """The literals of out-valid and of `out`, each followed by its inverse."""
        return [each for literal in (self.out_valid, *self.out) for each in (literal, literal ^ 1)]

    @cached_property
    def next_rails(self) -> list[int]:
        """The same for the next values of the flip-flops."""
        return [each for flop in self.flip_flops for each in (flop.next, flop.next ^ 1)]
