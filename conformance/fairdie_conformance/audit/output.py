"""Testing conditioned output for bias and for dependence, whatever algorithm made it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from math import log2

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.checks import FALSE_ALARM, Check, judged
from fairdie_conformance.audit.fit.chain import chain_of
from fairdie_conformance.audit.fit.evidence import Evidence, mixture_length, strongest
from fairdie_conformance.audit.fit.intervals import interval
from fairdie_conformance.audit.fit.memory import memory_evidence
from fairdie_conformance.audit.fit.views import views_of
from fairdie_conformance.audit.samples import Samples, stored
from fairdie_conformance.claims import limits
from fairdie_conformance.reports.capture import Frequency
from fairdie_conformance.reports.report import Finding, not_checked
from fairdie_conformance.support.text import counted

_LISTED_DIGITS = 16
_PARTS = (2, 16)


@dataclass(frozen=True)
class OutputTests:
    findings: list[Finding]
    frequencies: list[Frequency]


def frequency(event: str, count: int, trials: int, expected: float, risk: float) -> Frequency:
    low, high = (float(each[0]) for each in interval(np.array([count]), np.array([trials]), risk))
    return Frequency(
        event=event, count=count, trials=trials, low=low, high=high, expected=float(expected)
    )


def _share_text(found: Frequency) -> str:
    return f"{found.count / found.trials:.2%} {found.event}, against {found.expected:.2%}"


def _groupings(base: int) -> Iterator[tuple[Array, list[str]]]:
    """Yield the group of each digit, and the groups' names: whole digits, top parts, low parts."""
    digits = np.arange(base)
    yield digits, ["zeros", "ones"] if base == 2 else [f"equal to {each}" for each in range(base)]
    for parts in _PARTS:
        if parts < base:
            yield digits * parts // base, [f"in part {at + 1} of {parts}" for at in range(parts)]
            yield digits % parts, [f"equal to {at} modulo {parts}" for at in range(parts)]


def _bias(digits: Samples) -> Evidence:
    """Set codes that learn the digits' frequencies against the uniform one, which is known."""
    groupings = list(_groupings(digits.alphabet))

    def weighed(groups: Array, names: list[str]) -> Evidence:
        counts = np.bincount(groups, digits.counts).astype(np.int64)
        chances = np.bincount(groups) / digits.alphabet
        bits = -float(counts @ np.log2(chances)) - mixture_length(counts) - log2(len(groupings))
        at = 1 if digits.alphabet == 2 else int(np.abs(counts - chances * digits.length).argmax())
        found = frequency(names[at], int(counts[at]), digits.length, chances[at], FALSE_ALARM)
        return Evidence(bits, lambda: f"the output is {_share_text(found)}")

    return strongest(weighed(*each) for each in groupings)


def _frequencies(digits: Samples) -> list[Frequency]:
    """Return the share of each digit, or of the upper half, and last that of differing pairs."""
    base, length = digits.alphabet, digits.length
    if base == 2:
        events = [("ones", int(digits.counts[1]), length, 1 / 2)]
    elif base <= _LISTED_DIGITS:
        events = [
            (f"{at}s", int(count), length, 1 / base) for at, count in enumerate(digits.counts)
        ]
    else:
        upper = int(digits.counts[base // 2 :].sum())
        events = [("in the upper half", upper, length, (base - base // 2) / base)]
    events.append(("neighbours differ", digits.changes(), length - 1, 1 - 1 / base))
    return [frequency(*each, FALSE_ALARM / len(events)) for each in events]


def _ends(chunk: Array, base: int) -> Array:
    """Cut each large digit to a byte: which sixteenth of the range it is in, and its low 4 bits.

    The few highest values are dropped, which leaves the byte exactly uniform.
    """
    sixteenth = base // 256 * 16
    kept = chunk[chunk < 16 * sixteenth]
    ends: Array = kept // sixteenth * 16 + kept % 16
    return ends


def output_tests(chunks: Iterable[Array], base: int) -> OutputTests:
    """Test digits against the hypothesis that they are independent and uniform."""
    cut = ""
    if base > limits.ALPHABET:
        cut = ", with each value cut to its top and bottom 4 bits"
        chunks, base = map(partial(_ends, base=base), chunks), 256
    with stored(chunks, base) as digits:
        if digits.length < 2:
            return OutputTests([not_checked(Check.OUTPUT, "there are fewer than two digits")], [])
        frequencies, seen = _frequencies(digits), counted(digits.length, "digit")
        views = views_of(digits, 0) if digits.counts.max() < digits.length else []
        memory = memory_evidence(chain_of(digits, 0), views, FALSE_ALARM, "digit")
        pairs = f"{frequencies[-1].count / frequencies[-1].trials:.2%} of neighbours differ"

        def dependence() -> str:
            return f"{pairs}; {memory.describe()}"

        bias = _bias(digits)
        checks = (
            (Check.BALANCED, bias.bits, lambda: bias.describe() + cut, "bias"),
            (Check.INDEPENDENT, memory.bits, lambda: dependence() + cut, "dependence"),
        )
        findings = [
            judged(check, Evidence(bits, words), f"no {fault} shows in {seen}{cut}", digits.length)
            for check, bits, words, fault in checks
        ]
    return OutputTests(findings, frequencies)
