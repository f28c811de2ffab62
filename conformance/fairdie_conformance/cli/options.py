"""Options that several commands share."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import click

from fairdie_conformance.claims.claim import KEYS, Claim, parse_claim

Command = TypeVar("Command", bound=Callable[..., Any])

FILE = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)
RENDERINGS = {"json": "JSON", "junit": "JUnit XML", "markdown": "Markdown", "html": "one HTML page"}
CAPTURE_FORMATS = ("bytes", "packed-msb", "packed-lsb", "text", "csv")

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


def sampling_options(command: Command) -> Command:
    """Add --samples and --max-inputs, as text or None."""
    samples = "Draws from each large class. Default up to 1024, by their cost."
    most = "Lengths with more inputs than this are sampled, not enumerated. Default 2^24."
    command = click.option("--max-inputs", metavar="N", help=most)(command)
    return click.option("--samples", metavar="N", help=samples)(command)


def running_options(command: Command) -> Command:
    """Add the options that name an implementation and say where and how it runs."""
    options = [
        click.option("--python", metavar="MODULE:FUNCTION", help="Judge a Python function."),
        click.option("--timeout", metavar="SECONDS", help="Time allowed per batch. Default 60."),
        click.option("--seed", metavar="N", help="Seed of all sampling. Default 0."),
        click.option(
            "--jobs",
            type=click.IntRange(1, 1024),
            metavar="N",
            help="Local processes. Default all cores.",
        ),
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    ]
    command = sampling_options(command)
    for option in reversed(options):
        command = option(command)
    return command


def report_options(command: Command) -> Command:
    """Add a flag for each rendering. The files arrive as keywords, for `reporting.deliver`."""
    for name in reversed(RENDERINGS):
        command = click.option(
            f"--{name}",
            type=FILE,
            metavar="FILE",
            help=f"Also write the report as {RENDERINGS[name]}.",
        )(command)
    return command


def format_options(prefix: str = "") -> Callable[[Command], Command]:
    """Add the options that say how to read a file of samples, for `format_values`."""
    described: dict[str, tuple[Any, str | None, str]] = {
        "format": (
            click.Choice(CAPTURE_FORMATS),
            None,
            "How samples are stored. Detected if safe.",
        ),
        "symbols": (str, "LIST", "What stands for 0, 1, ... in the file, such as TH, 1-6 or hex."),
        "column": (str, "NAME", "The column of the samples, by heading or by number from 1."),
        "skip-lines": (click.IntRange(0), "N", "Lines of text to skip at the start."),
    }

    def decorate(command: Command) -> Command:
        for name, (kind, metavar, text) in reversed(described.items()):
            shown = f"Like --{name}." if prefix else text
            command = click.option(f"--{prefix}{name}", type=kind, metavar=metavar, help=shown)(
                command
            )
        return command

    return decorate


def format_values(options: Mapping[str, Any], prefix: str = "") -> list[Any]:
    """Return the values of `format_options`, in the order of a `Format`'s fields."""
    return [options[prefix + name] for name in ("format", "symbols", "column", "skip_lines")]


block_option = click.option("--block", metavar="N", help="Samples per block of an FVR.")


def capture_claim(options: Mapping[str, Any]) -> Claim:
    """Read the claim about a capture, whose state is unknown by default; a range implies a VFR."""
    keys = {key: options[key] for key in KEYS}
    if keys["range"] and not keys["kind"]:
        keys["kind"] = "vfr"
    return parse_claim(keys, default_state="unknown")
