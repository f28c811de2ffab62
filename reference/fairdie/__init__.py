"""An exact reference for universal random number generators.

It follows G. Seroussi and M. J. Weinberger, "Optimal algorithms for universal random number
generation from finite memory sources", in integers and fractions, with clarity put above speed.

>>> import fairdie
>>> fairdie.e2([0, 1, 1, 0], fairdie.Model())
Draw(value=2, range=4)
"""

from fairdie.classes import TypeClass, class_size, final_state, type_classes, type_of
from fairdie.fvr import Draw, digits, e1, e2
from fairdie.model import Model
from fairdie.order import estimate_order, plug_in, twice_universal
from fairdie.ranking import rank, unrank
from fairdie.sources import MarkovSource, distance
from fairdie.streams import fvr_stream, vfr_stream
from fairdie.targets import Target
from fairdie.vfr import Word, g1, g2

__all__ = [
    "Draw",
    "MarkovSource",
    "Model",
    "Target",
    "TypeClass",
    "Word",
    "class_size",
    "digits",
    "distance",
    "e1",
    "e2",
    "estimate_order",
    "final_state",
    "fvr_stream",
    "g1",
    "g2",
    "plug_in",
    "rank",
    "twice_universal",
    "type_classes",
    "type_of",
    "unrank",
    "vfr_stream",
]
