"""The reference's functions at real block sizes, held equal to it by tests.

They take valid symbols on trust; the readers of lines and captures do the checking.
"""

from fairdie_conformance.arithmetic.fast.generators import e1, e2, g2, plug_in, rank
from fairdie_conformance.arithmetic.fast.members import class_size, unrank
from fairdie_conformance.arithmetic.fast.order import estimate_order, estimated_type

__all__ = [
    "class_size",
    "e1",
    "e2",
    "estimate_order",
    "estimated_type",
    "g2",
    "plug_in",
    "rank",
    "unrank",
]
