"""The right-hand sides of Lemmas 2 and 4."""

from fractions import Fraction


def entropy_ceiling(density: Fraction) -> Fraction:
    """Return 2 to the power b c h(1/c), for c = a/b. In that form Lemma 2's bound is rational."""
    above, below = density.as_integer_ratio()
    return density**above / (density - 1) ** (above - below)


def spread_ceiling(size: int, mass: int) -> int:
    """Return Lemma 4's bound on the sum of |R(u) - R(v)| over a set of this size and mass."""
    return 2 * (size - 1) * mass
