"""Witnesses as a value change dump, for a waveform viewer."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from fairdie_conformance.support.text import shortened

_HALF_CLOCK_NS = 5  # Only for display: a clock of 100 MHz.


@dataclass(frozen=True)
class Waveform:
    """One input's run. Each name has its bits, most significant first, for each half clock."""

    title: str
    signals: Mapping[str, Sequence[str]]
    registers: Mapping[str, Sequence[str]]


def _plain(name: str) -> str:
    """A blank would end a name, and a word that begins with $ is a keyword."""
    return re.sub(r"[^!-~]|^\$", "_", name)


def _lines(waveforms: Sequence[Waveform]) -> Iterator[str]:
    codes = (f"s{number}" for number in count())
    tracks: dict[str, Sequence[str]] = {}

    def declared(signals: Mapping[str, Sequence[str]]) -> Iterator[str]:
        for (name, values), code in zip(signals.items(), codes, strict=False):
            tracks[code] = values
            yield f"$var wire {len(values[0])} {code} {_plain(name)} $end"

    yield "$timescale 1ns $end"
    for number, each in enumerate(waveforms, 1):
        yield f"$comment input{number} is {shortened(each.title, 400)} $end"
        yield f"$scope module input{number} $end"
        yield from declared(each.signals)
        yield "$scope module flip_flops $end"
        yield from declared(each.registers)
        yield from ("$upscope $end", "$upscope $end")
    yield "$enddefinitions $end"
    for time in range(max(map(len, tracks.values()), default=0) + 1):
        yield f"#{time * _HALF_CLOCK_NS}"
        for code, values in tracks.items():
            if time < len(values) and (time == 0 or values[time] != values[time - 1]):
                yield f"b{values[time]} {code}" if values[time][1:] else f"{values[time]}{code}"


def render(waveforms: Sequence[Waveform]) -> str:
    """Show runs side by side, each in a scope of its own."""
    return "".join(f"{line}\n" for line in _lines(waveforms))
