"""The signals that a value change dump declares, and finding one by name."""

import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice, takewhile

from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import counted, shortened

MOST_SIGNALS = 2**18
_LONGEST_DECLARATION = 1024


@dataclass(frozen=True)
class Signal:
    """A declared signal. Its changes are marked with `code`, which its aliases share."""

    path: str
    index: str
    code: str
    size: int

    def is_called(self, name: str, fold: Callable[[str], str] = str) -> bool:
        return any(fold(f".{self.path}{each}").endswith(f".{name}") for each in ("", self.index))


def until_end(words: Iterator[str]) -> Iterator[str]:
    return takewhile("$end".__ne__, words)


def _declared(parts: list[str], scopes: list[str]) -> Signal:
    from vcd.reader import VCDParseError, tokenize

    # Analysers allow blanks in a channel's name, and simulators invent types.
    name = re.sub(r" (?![^\[]*\]$)(?!\[)", "_", " ".join(parts[3:]))
    line = f"$var wire {' '.join(parts[1:3])} {name} $end ".encode("ascii", "backslashreplace")
    try:
        declared = next(tokenize(io.BytesIO(line), len(line))).var
    except (VCDParseError, StopIteration, ValueError):
        raise InputError(f"its declaration {shortened(' '.join(parts))!r} is damaged") from None
    index = declared.ref_str.removeprefix(declared.reference)
    return Signal(".".join([*scopes, declared.reference]), index, declared.id_code, declared.size)


def declared_signals(words: Iterator[str]) -> list[Signal]:
    """Read the words up to the end of the declarations."""
    signals: list[Signal] = []
    scopes: list[str] = []
    for keyword in filter(lambda word: word.startswith("$"), words):
        command = until_end(words)
        parts = list(islice(command, 64))
        for _ in command:
            pass
        if keyword == "$enddefinitions":
            return signals
        if keyword == "$scope":
            scopes.append("_".join(parts[1:]))
        elif keyword == "$upscope":
            del scopes[-1:]
        elif keyword == "$var":
            signals.append(_declared(parts, scopes))
        if keyword in ("$scope", "$var") and (
            len(signals) > MOST_SIGNALS or len(".".join(scopes + parts)) > _LONGEST_DECLARATION
        ):
            raise InputError(
                f"it is past the limit of {MOST_SIGNALS:,} signals, with names of "
                f"{_LONGEST_DECLARATION:,} characters; dump only the clock and the samples"
            )
    raise InputError("it has no $enddefinitions, so it is cut short or is no VCD")


def listed(signals: list[Signal]) -> str:
    names = ", ".join(each.path + each.index for each in signals[:12])
    return f"{counted(len(signals), 'signal')} ({names}{', ...' if signals[12:] else ''})"


def chosen(signals: list[Signal], flag: str, name: str) -> Signal:
    """Find a signal by its full name, or else by the end of its name, or else in another case."""
    wanted = name.replace(" [", "[").replace(" ", "_").encode("ascii", "backslashreplace").decode()
    found = (
        [each for each in signals if wanted in (each.path, each.path + each.index)]
        or [each for each in signals if each.is_called(wanted)]
        or [each for each in signals if each.is_called(wanted.lower(), str.lower)]
    )
    if not found:
        raise InputError(f"{flag} {name} is not one of its {listed(signals)}")
    if len({each.code for each in found}) > 1:
        raise InputError(f"{flag} {name} could be any of {listed(found)}; give the full name")
    return found[0]
