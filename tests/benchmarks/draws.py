"""Drawing members of a class in bulk."""

from functools import partial

import numpy as np

from fairdie import Model, type_of
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.arithmetic.class_draws import draw_members
from fairdie_conformance.support.seeded import Seeded
from tests.benchmarks.timing import ratio

UNRANKED, DRAWN = 40, 4000


def unranked(type_class, random):
    size = fast.class_size(type_class)
    return [fast.unrank(type_class, random.below(size)) for _ in range(UNRANKED)]


def rows(folder):
    random = Seeded("benchmark")
    for order, target in ((0, 10), (1, 30), (4, 30)):
        type_class = type_of(random.symbols(2, 1024), Model(2, order))
        drawn = partial(draw_members, type_class, DRAWN, random, np.uint8)
        gain = ratio(partial(unranked, type_class, random), drawn) * DRAWN / UNRANKED
        yield f"draws a second, order {order}, n = 1024: against unranking", gain, ">=", target
