"""The options of the commands that read captures."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from fairdie_conformance.claims.claim import Claim, parse_claim
from fairdie_conformance.cli.options import Keys, grouped

if TYPE_CHECKING:
    from fairdie_conformance.captures.reading import Format

CAPTURE_FORMATS = ("bytes", "packed-msb", "packed-lsb", "text", "csv")

# In the order of a `Format`'s fields.
_FORMAT: dict[str, tuple[Any, str | None, str]] = {
    "format": (click.Choice(CAPTURE_FORMATS), None, "How samples are stored. Detected if safe."),
    "symbols": (str, "LIST", "What stands for 0, 1, ... in the file, such as TH, 1-6 or hex."),
    "column": (str, "NAME", "The column of the samples, by heading or by number from 1."),
    "skip-lines": (click.IntRange(0), "N", "Lines of text to skip at the start."),
}

block_option = click.option("--block", metavar="N", help="Samples per block of an FVR.")


def _format(**values: Any) -> "Format":
    from fairdie_conformance.captures.reading import Format

    return Format(*values.values())


def format_options(name: str, prefix: str = "") -> Callable[[Callable[..., Any]], Any]:
    """Add the options that say how to read a file of samples; they arrive as a `Format`."""
    options = (
        click.Option(
            [f"--{prefix}{key}"],
            type=kind,
            metavar=metavar,
            help=f"Like --{key}." if prefix else text,
        )
        for key, (kind, metavar, text) in _FORMAT.items()
    )
    return grouped(name, _format, *options)


def capture_claim(keys: Keys, given: "Format | None" = None) -> Claim:
    """Read the claim about a capture, whose state is unknown by default; a range implies a VFR."""
    kind = keys["kind"] or ("vfr" if keys["range"] else None)
    return parse_claim({**keys, "kind": kind}, default_state="unknown")
