"""Letting slang read `initial x <= 0;`, which is common, and which it takes only with `=`."""

import re
from collections.abc import Iterator

_TOKEN = re.compile(r"<=|[\w$`]+|\S")
_LITERAL = re.compile(r"<=\s*(?:[\d'][\w']*|\{[^{};]+\{[\d'][\w']*\}\})\s*;")
_NESTING = {"begin": 1, "end": -1}
_BRACKETS = dict.fromkeys("([{", 1) | dict.fromkeys(")]}", -1)
# After these, time may have passed, or the block's end cannot be told by counting.
_STOP = re.compile(r"[@#]|`.*|always\w*|assign|endmodule|forever|fork|wait|case[xz]?")


def _constant_assignments(code: str, start: int) -> Iterator[int]:
    """Yield where each `<=` of the statement at `start` assigns a literal."""
    blocks, brackets, has_assigned = 0, 0, False
    for found in _TOKEN.finditer(code, start):
        token = found[0]
        blocks, brackets = blocks + _NESTING.get(token, 0), brackets + _BRACKETS.get(token, 0)
        if brackets:
            continue
        if token == "<=" and not has_assigned and _LITERAL.match(code, found.start()):
            yield found.start()
        has_assigned = token in ("=", "<=") or (has_assigned and token != ";")
        if _STOP.fullmatch(token) or (token in (";", "end") and not blocks):
            return


def with_blocking_initials(text: str, code: str) -> str:
    """`code` is the text with its comments and strings blanked."""
    characters = list(text)
    for block in re.finditer(r"(?<![\\$`])\binitial\b", code):
        for place in _constant_assignments(code, block.end()):
            characters[place] = " "
    return "".join(characters)
