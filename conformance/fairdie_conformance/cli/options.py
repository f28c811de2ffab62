"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])

FILE = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)

_CLAIM = {
    "kind": ("KIND", "fvr (default), vfr, twice-universal or plug-in."),
    "alphabet": ("A", "Symbols are 0 to A-1. Default 2."),
    "order": ("K", "Markov order of the source. Default 0."),
    "state": ("S", "The K symbols before the input, or unknown. Default zeros; capture: unknown."),
    "target": ("T", "Output ranges of an FVR: pow2 (default), pow3, ..., all, or like 1,3,4."),
    "range": ("M", "Output range of a VFR, such as 6 or 2^128."),
    "ordering": ("O", "Numbering of a class: lex (default) or colex."),
    "beta": ("B", "Penalty weight of the order estimate. Default (A-1)/2."),
    "lengths": ("LIST", "Input lengths of an FVR, such as 1-16,64,1024."),
    "depth": ("N", "Truncation level of a VFR."),
    "require": ("LEVEL", "uniform (default), optimal or exact; near-uniform if estimating."),
}


def claim_options(command: Command) -> Command:
    """Add the claim flags. Their values arrive as keywords, as text or None, for `parse_claim`."""
    for key, (metavar, text) in reversed(_CLAIM.items()):
        command = click.option(f"--{key}", metavar=metavar, help=text)(command)
    return command
