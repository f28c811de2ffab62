"""Dropping the label that firmware prints before each sample, as in `Dur:1234`."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TextIO

from fairdie_conformance.captures.format import Format
from fairdie_conformance.captures.source import Source
from fairdie_conformance.captures.text.columns import NARROW, ROWS_EXAMINED
from fairdie_conformance.captures.text.layout import MOST_TITLES, WORD
from fairdie_conformance.captures.text.rows import is_blank, is_comment
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import shortened

# A few words that each begin with a letter, with perhaps a unit in brackets; or a key of JSON.
_NAME = (
    r'(?<![\w.])(?:[^\W\d][\w./-]{0,40}(?: ?[(\[]\w{1,9}[)\]]| [^\W\d]\w{0,40}){0,5}|"\w{1,40}")'
)
_JOINED = re.compile(rf"{_NAME}[:=](?=[^\s:=/])")
_SPACED = re.compile(rf"{_NAME}[ \t]*[:=][ \t]*")
_NO_BRACES = str.maketrans("", "", "{}")
# Only a line longer than this is taken in parts.
_LONGEST_LINE = 2**24


@dataclass(frozen=True)
class Labels:
    """Every line with samples has all these `names`, from line `first` on, counted from 0."""

    names: tuple[str, ...]
    pattern: re.Pattern[str]
    first: int

    def __str__(self) -> str:
        listed = ", ".join(repr(shortened(each.strip(), 40)) for each in self.names)
        return f"the label{'s' if self.names[1:] else ''} {listed}"

    def _dropped(self, match: re.Match[str]) -> str:
        return "" if match[0] in self.names else match[0]

    def _lines(self, text: TextIO) -> Iterator[str]:
        number, is_start = 0, True
        # A sample must not be read from a line that is about something else, such as `Temp:23`.
        while line := text.readline(_LONGEST_LINE):
            if number >= self.first and not is_blank(line):
                if is_start and not all(each in line for each in self.names):
                    raise InputError(
                        f"line {number + 1}, {shortened(line.strip(), 40)!r}, lacks {self} of "
                        "the others; keep only the lines with samples, as grep does"
                    )
                line = self.pattern.sub(self._dropped, line).translate(_NO_BRACES)
            is_start = line.endswith("\n")
            number += is_start
            yield line

    def dropped_from(self, source: Source) -> Source:
        """Return the text without them. Its lines keep their numbers."""
        return source.rewritten(self._lines(source.text()))


def _shared(lines: dict[int, str], pattern: re.Pattern[str]) -> Labels | None:
    """Return the labels of most lines. Those with a constant value are left, as fixed columns."""
    names_at = {at: tuple(dict.fromkeys(pattern.findall(line))) for at, line in lines.items()}
    names = Counter(list(names_at.values())[len(lines) // 2 :]).most_common(1)[0][0]
    labelled = [at for at in lines if names_at[at] == names]
    if not names or 2 * len(labelled) < len(lines) - MOST_TITLES:
        return None

    def varies(name: str) -> bool:
        return len({tuple(WORD.findall(lines[at].partition(name)[2])[:1]) for at in labelled}) > 1

    is_alone = len(names) == 1 and len(WORD.findall(pattern.sub("", lines[labelled[-1]]))) == 1
    kept = names if is_alone else tuple(filter(varies, names))
    return Labels(kept, pattern, labelled[0]) if kept else None


def labels_of(first_lines: list[str], given: Format) -> Labels | None:
    """Find the labels of a text from its first lines."""
    numbered = list(enumerate(first_lines))[given.skip_lines or 0 :][:ROWS_EXAMINED]
    lines = {at: line for at, line in numbered if not is_blank(line) and not is_comment(line)}
    if not any(":" in line or "=" in line for line in lines.values()):
        return None
    # A label that a blank follows is also a column, and counts as one wherever columns matter.
    if not given.names_signals and (found := _shared(lines, _SPACED)):
        words = WORD.findall(_SPACED.sub("", lines[found.first]))
        if not found.names[1:] and (len(words) == 1 or len(words) > NARROW):
            return found
    return _shared(lines, _JOINED)
