"""Target sets: the ranges that a fixed-to-variable generator may output (Section III)."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fairdie.model import whole_number


@dataclass(frozen=True, init=False)
class Target:
    """The powers of a base ("pow2"), every positive integer ("all"), or a list ("1,3,4").

    A list must hold 1, the range that stands for no output.

    >>> 8 in Target("pow2"), 5 in Target([1, 3, 4]), str(Target([4, 1]))
    (True, False, '1,4')
    """

    base: int | None
    listed: tuple[int, ...] | None

    def __init__(self, members: str | Iterable[int] = "pow2") -> None:
        base = listed = None
        if not isinstance(members, str):
            listed = tuple(sorted({whole_number("a range", each, 1) for each in members}))
        elif re.fullmatch("pow[0-9]+", members):
            base = whole_number("the base of a target set", int(members[3:]), 2)
        elif re.fullmatch(" *[0-9]+ *(, *[0-9]+ *)*", members):
            listed = Target(map(int, members.split(","))).listed
        elif members != "all":
            raise ValueError(f"target must be like pow2, all or 1,3,4, not {members!r}")
        if listed is not None and 1 not in listed:
            raise ValueError("a listed target set must hold 1, which stands for no output")
        object.__setattr__(self, "base", base)
        object.__setattr__(self, "listed", listed)

    def __str__(self) -> str:
        if self.listed:
            return ",".join(map(str, self.listed))
        return f"pow{self.base}" if self.base else "all"

    def __contains__(self, candidate: int) -> bool:
        return candidate >= 1 and largest_member(self, candidate) == candidate


def largest_member(target: Target, bound: int) -> int:
    """Return the largest member of `target` that is at most `bound`."""
    if target.listed:
        return max(member for member in target.listed if member <= bound)
    if target.base is None:
        return bound
    power = 1
    while power * target.base <= bound:
        power *= target.base
    return power


def decomposition(size: int, target: Target) -> Iterator[tuple[int, int]]:
    """Split `size` greedily into members of `target`: yield (term, multiplicity), largest first.

    Dividing takes all copies of a term at once, where Procedure E2 subtracts them one by one.
    """
    while size:
        term = largest_member(target, size)
        multiplicity, size = divmod(size, term)
        yield term, multiplicity
