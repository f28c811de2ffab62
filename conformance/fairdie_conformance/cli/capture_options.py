"""The options of the commands that read captures."""

from collections.abc import Callable
from typing import Any

import click

from fairdie_conformance.captures.format import Format, parse_bits
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.cli.options import Keys, grouped

CAPTURE_FORMATS = (
    "bytes", "packed-msb", "packed-lsb", "text", "csv", "vcd",
    "u16le", "u16be", "u32le", "u32be", "i16le", "i16be", "i32le", "i32be",
)  # fmt: skip

# In the order of a `Format`'s fields.
_FORMAT: dict[str, tuple[Any, str | None, str]] = {
    "format": (
        click.Choice(CAPTURE_FORMATS),
        "FORMAT",
        f"How samples are stored: {', '.join(CAPTURE_FORMATS)}. Detected if safe.",
    ),
    "symbols": (str, "LIST", "What stands for 0, 1, ... in the file: TH, 1-6, -4..3 or hex."),
    "column": (str, "NAME", "The samples' column, by heading or by number from 1, or VCD signal."),
    "skip-lines": (click.IntRange(0, 2**32), "N", "Lines of text to skip at the start."),
    "bits": (str, "RANGE", "Keep these bits of each sample, such as 0 or 0-7. Sets the alphabet."),
    "every": (click.IntRange(1, 2**32), "N", "Keep the first sample and each Nth after it."),
    "clock": (str, "NAME", "Take a sample at each rising edge of this column or VCD signal."),
    "start": (click.IntRange(0, 2**62), "N", "Begin at sample N, counted from 0 before --every."),
    "stop": (click.IntRange(1, 2**62), "N", "End before sample N, counted like --start."),
}

block_option = click.option("--block", metavar="N", help="Samples per block of an FVR.")


def _format(**values: Any) -> Format:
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


def capture_claim(keys: Keys, given: Format) -> Claim:
    """Read the claim about a capture, whose state is unknown by default.

    A range implies a VFR, and --bits the alphabet.
    """
    kind = keys["kind"] or ("vfr" if keys["range"] else None)
    alphabet = keys["alphabet"]
    if alphabet is None and given.bits is not None:
        alphabet = str(2 ** len(parse_bits(given.bits)))
    return parse_claim({**keys, "kind": kind, "alphabet": alphabet}, default_state="unknown")
