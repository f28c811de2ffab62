"""The errors that reach users as a message and an exit code, with no traceback."""

from collections.abc import Iterable


class InputError(ValueError):
    """A flag, a configuration or a file is wrong. Commands exit with 2."""


class UndecidedError(Exception):
    """Answers could not be had, so nothing can be said either way. Commands exit with 3."""


def unknown_name(what: str, name: object, known: Iterable[str]) -> InputError:
    """Build the error for a name outside a fixed list, suggesting the nearest."""
    from difflib import get_close_matches

    choices = list(known)
    nearest = get_close_matches(str(name).lower(), choices, n=1)
    advice = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(choices)}"
    return InputError(f"unknown {what} {name!r}; {advice}")
