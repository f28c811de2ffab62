"""Making text from users and implementations safe and short enough to show."""

import re

# CI runners act on `::name::` at the start of a line, and on `##[name]` or `##vso[` anywhere.
_RUNNER_COMMAND = re.compile(r"(?<!\S):(?=:)|##(?:vso)?(?=\[)")


def printable(text: str) -> str:
    """Escape whatever could act on a terminal, a parser or a CI runner that reads the log."""
    shown = "".join(
        char if char.isprintable() or char == "\n" else char.encode("unicode_escape").decode()
        for char in text
    )
    return _RUNNER_COMMAND.sub(r"\g<0>\\", shown)


def shortened(text: str, width: int = 72) -> str:
    """Keep both ends of a long text and say how long it was."""
    if len(text) <= width:
        return text
    return f"{text[: width // 2]}...{text[-(width // 6) :]} ({len(text):,} characters)"


def counted(number: int, noun: str, plural: str = "") -> str:
    """Write a number with its noun: 1 input, 2,048 inputs."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
