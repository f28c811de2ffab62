"""Making text from users and implementations safe and short enough to show."""


def printable(text: str) -> str:
    """Write control characters as escapes, so that they cannot act on a terminal or a parser."""
    return "".join(
        char if char.isprintable() or char == "\n" else char.encode("unicode_escape").decode()
        for char in text
    )


def shortened(text: str, width: int = 72) -> str:
    """Keep both ends of a long text and say how long it was."""
    if len(text) <= width:
        return text
    return f"{text[: width // 2]}...{text[-(width // 6) :]} ({len(text):,} characters)"


def counted(number: int, noun: str, plural: str = "") -> str:
    """Write a number with its noun: 1 input, 2,048 inputs."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
