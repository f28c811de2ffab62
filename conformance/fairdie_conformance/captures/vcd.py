"""Value change dumps, as simulators and logic analysers write them, sampled by a clock.

Only the declarations go through pyvcd. Its tokenizer builds several objects for each change of each
signal, and takes many times as long as the loop here.
"""

import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import TextIO

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.captures.format import WIDEST_SAMPLE, Format
from fairdie_conformance.captures.numbers import Numbers
from fairdie_conformance.captures.source import PIECE, Source
from fairdie_conformance.captures.vcd_signals import (
    Signal,
    chosen,
    declared_signals,
    listed,
    until_end,
)
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import shortened

_START = re.compile(r"\s*(META [^$]*)?\$(date|version|comment|timescale|scope|var)\s")
_ANALYSER = re.compile("sigrok|saleae", re.IGNORECASE)
_WEAK_LEVELS = str.maketrans("LlHh", "0011")
_SCALARS = frozenset("01xXzZuUwWhHlL-")


def _start(source: Source) -> str:
    return source.head[:4096].decode(source.encoding or "utf-8", "replace")


def is_vcd(source: Source) -> bool:
    return bool(_START.match(_start(source)))


def _word_lists(text: TextIO) -> Iterator[list[str]]:
    rest = ""
    while piece := text.read(PIECE):
        words = (rest + piece).split()
        rest = "" if piece[-1].isspace() else words.pop()
        if len(rest) > 16 * PIECE:
            raise InputError(f"a word is longer than {16 * PIECE:,} characters")
        yield words
    yield rest.split()


def _steps(words: Iterator[str], clock: str, data: str) -> Iterator[tuple[str, str, str]]:
    """Yield each time at which the clock or the data changed, with the values that they took."""
    time, level, value, changed = "#0", "x", "x", False
    for word in words:
        mark = word[0]
        if mark == "#":
            if changed and word != time:
                yield time, level, value
                changed = False
            time = word
            continue
        if mark in _SCALARS:
            code, new = word[1:], mark
        elif mark in "bBrRsS":
            code, new = next(words, ""), word[1:] if mark in "bB" else word
        elif mark == "$":
            for _ in until_end(words) if word == "$comment" else ():
                pass
            continue
        else:
            code = ""
        if code == data:
            value, changed = new, True
        elif code == clock:
            level, changed = new.translate(_WEAK_LEVELS), True
        elif not code:
            raise InputError(f"{shortened(word, 40)!r}, after {time}, is not a change of value")
    yield time, level, value


def _at_edges(steps: Iterator[tuple[str, str, str]], before: bool) -> Iterator[tuple[str, str]]:
    """Yield the time of each rising edge, and the data's value at that time or just `before`."""
    last_level, last_value, started, lapsed = "x", "x", False, False
    for time, level, value in steps:
        if last_level == "0" and level == "1":
            if lapsed:
                raise InputError(f"its clock is unknown before {time}, so samples may be lost")
            started = True
            yield time, last_value if before else value
        elif started and level not in ("0", "1"):
            lapsed = True
        last_level, last_value = level, value


def _values(edges: Iterator[tuple[str, str]], signal: Signal) -> Iterator[int]:
    """Yield the values from the first known one on: a design's output is unknown until reset."""
    started = False
    for time, text in edges:
        bits = text.translate(_WEAK_LEVELS)
        if bits and not bits.strip("01") and len(bits) <= signal.size:
            started = True
            yield int(bits, 2)
        elif started or not _SCALARS.issuperset(bits) or len(bits) > signal.size:
            raise InputError(f"{signal.path} is {shortened(text, 40)!r} at the edge at {time}")
    if not started:
        raise InputError(f"{signal.path} has a value at no rising edge of the clock")


def vcd_numbers(source: Source, given: Format) -> Numbers:
    """Read the signal that --column names, or the only other one, at each edge of --clock."""
    words = chain.from_iterable(_word_lists(source.text()))
    signals = declared_signals(words)
    if given.clock is None:
        raise InputError(
            "a VCD lists only changes of level; name the clock with --clock, and the samples with "
            f"--column, among its {listed(signals)}"
        )
    clock = chosen(signals, "--clock", given.clock)
    others = [each for each in signals if each.code != clock.code]
    if given.column is None and len({each.code for each in others}) != 1:
        raise InputError(f"pick the samples with --column, among its {listed(signals)}")
    data = others[0] if given.column is None else chosen(signals, "--column", given.column)
    if clock.size != 1 or data.code == clock.code:
        raise InputError(f"--clock {given.clock} must be one bit wide, and not the samples")
    if data.size > WIDEST_SAMPLE:
        raise InputError(f"{data.path} is past the limit of {WIDEST_SAMPLE} bits in a sample")
    # In a simulation, what changes with an edge was caused by it, and a flip-flop does not see it.
    # An analyser samples both lines at once, and its dump should give the samples of its CSV.
    before = not _ANALYSER.search(_start(source).partition("$var")[0])
    values = _values(_at_edges(_steps(words, clock.code, data.code), before), data)

    def chunks() -> Iterator[Array]:
        while len(chunk := np.fromiter(islice(values, PIECE), np.uint64)):
            yield chunk

    when = "just before" if before else "at"
    description = f"vcd, {data.path}{data.index} {when} each rising edge of {clock.path}"
    return Numbers(f"{description}, from its first known value", chunks(), data.size)
