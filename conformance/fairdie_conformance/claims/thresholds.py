"""The figures that a claim of level `bounded` sets."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, get_args

from fairdie_conformance.claims.spelling import parse_fraction
from fairdie_conformance.support.errors import InputError

Measure = Literal["min-entropy", "shannon", "distance"]
THRESHOLD_KEYS: tuple[Measure, ...] = get_args(Measure)


@dataclass(frozen=True)
class Threshold:
    """The least entropy per bit, or the greatest distance, that any stated source may give."""

    measure: Measure
    value: Fraction
    text: str = field(compare=False)

    @property
    def flaw(self) -> Fraction:
        """How far from uniform the output may be."""
        return self.value if self.measure == "distance" else 1 - self.value


def flaw_of(measure: Measure, value: float) -> float:
    """Turn a figure into one that grows as the output gets worse, or back again."""
    return value if measure == "distance" else 1 - value


def _number(name: str, text: str) -> Fraction:
    if power := re.fullmatch(r"([1-9][0-9]?)\^(-[0-9]{1,3})", text):
        return Fraction(power[1]) ** int(power[2])
    if re.fullmatch(r"[0-9]{1,20}(\.[0-9]{0,20})?[eE]-?[0-9]{1,3}", text):
        return Fraction(text)
    return parse_fraction(name, text)


def _threshold(measure: Measure, text: str) -> Threshold:
    value = _number(measure, text)
    if measure == "distance" and value > 2:
        raise InputError(f"a distance is at most 2, not {text}")
    if measure != "distance" and value > 1:
        raise InputError(f"{measure} is counted per output bit, so it is at most 1, not {text}")
    return Threshold(measure, value, text)


def parse_thresholds(given: Mapping[str, str]) -> tuple[Threshold, ...]:
    """Read the thresholds among a claim's keys, written like 0.98, 1/3, 1e-6 or 2^-20."""
    return tuple(_threshold(key, given[key].strip()) for key in THRESHOLD_KEYS if key in given)
