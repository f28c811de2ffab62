"""Groups of options that several commands share. Each group arrives as one argument."""

from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from fairdie_conformance.support.workers import Workers

FILE = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)
RENDERINGS = {"json": "JSON", "junit": "JUnit XML", "markdown": "Markdown", "html": "one HTML page"}

_CLAIM = {
    "kind": ("KIND", "fvr (default), vfr, twice-universal or plug-in."),
    "alphabet": ("A", "Symbols are 0 to A-1. Default 2."),
    "order": ("K", "Markov order of the source. Default 0."),
    "state": ("S", "The K symbols before the input, or unknown. Default zeros; capture: unknown."),
    "target": ("T", "Output ranges of an FVR: pow2 (default), pow3, ..., all, or like 1,3,4."),
    "range": ("M", "Output range of a VFR, such as 6 or 2^128."),
    "ordering": ("O", "Numbering of a class: lex (default) or colex."),
    "beta": ("B", "Penalty weight of the order estimate. Default (A-1)/2."),
    "lengths": ("LIST", "Input lengths of an FVR, such as 1-16,64,1024; or all."),
    "depth": ("N", "Truncation level of a VFR; or all."),
    "require": (
        "LEVEL",
        "uniform (default), optimal or exact; near-uniform if estimating.",
    ),
}

_JUDGED = {
    "discard": ("N", "Drop the first N output digits of each input before judging."),
    "source": (
        "ROWS",
        "Claim only these sources: fair, a probability of 1 such as 0.3 or 0.45..0.55, or one "
        "for each symbol with colons between; for each state with commas between.",
    ),
    "min-entropy": ("H", "Claim at least this min-entropy per output bit, such as 0.98."),
    "shannon": ("H", "Claim at least this Shannon entropy per output bit, such as 0.9998."),
    "distance": ("D", "Claim at most this distance to uniformity, such as 1e-6."),
}
"""The keys of a claim that bear only on how an implementation is judged."""

Keys = Mapping[str, object]
"""Flags by their names in fairdie.toml, as typed. None means not given."""


def grouped(
    name: str, build: Callable[..., object], *options: click.Option
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Add options to a command, which gets `build(**their values)` as its argument `name`."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(command)
        def with_group(**values: Any) -> Any:
            own = {str(each.name): values.pop(str(each.name)) for each in options}
            return command(**values, **{name: build(**own)})

        # Click reverses the list when it makes the command, as decorators apply bottom up.
        earlier = getattr(command, "__click_params__", [])
        vars(with_group)["__click_params__"] = [*earlier, *reversed(options)]
        return with_group

    return decorate


def as_keys(**values: object) -> Keys:
    """Spell the names of options as flags and files do."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def text_option(key: str, metavar: str, text: str) -> click.Option:
    return click.Option([f"--{key}"], metavar=metavar, help=text)


def _workers(jobs: int | None, scheduler: str | None) -> "Workers":
    from fairdie_conformance.support.workers import Workers, local_cores

    return Workers(jobs or local_cores(), scheduler)


def _print_schema(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from fairdie_conformance.reports.json import schema_text

        click.echo(schema_text(), nl=False)
        context.exit()


def _report_files(schema: None, **files: Path | None) -> dict[str, Path]:
    return {name: path for name, path in files.items() if path}


claim_options = grouped(
    "claim_keys", as_keys, *(text_option(key, *described) for key, described in _CLAIM.items())
)
judged_claim_options = grouped(
    "claim_keys",
    as_keys,
    *(text_option(key, *described) for key, described in (_CLAIM | _JUDGED).items()),
)
proved_option = click.Option(
    ["--proved"],
    is_flag=True,
    default=None,
    help="Be undecided unless output was proved, and at every length or depth that is named.",
)
grading_options = grouped(
    "keys",
    as_keys,
    *(text_option(key, *described) for key, described in _JUDGED.items()),
    proved_option,
)
subject_options = grouped(
    "subject_keys",
    as_keys,
    text_option("python", "MODULE:FUNCTION", "Judge a Python function."),
    text_option("timeout", "SECONDS", "Time allowed per batch. Default 60."),
)
setting_options = grouped(
    "setting_keys",
    as_keys,
    text_option("seed", "N", "Seed of all sampling. Default 0; for a challenge, a fresh one."),
    text_option("samples", "N", "Draws from each typical large class. Default thousands."),
    text_option(
        "max-inputs",
        "N",
        "Lengths with more inputs than this are sampled, not enumerated. Default 2^24.",
    ),
    text_option("batch", "N", "Most inputs for one start of COMMAND. Default up to 2^17."),
    proved_option,
)
worker_options = grouped(
    "workers",
    _workers,
    click.Option(
        ["--jobs"],
        type=click.IntRange(1, 1024),
        metavar="N",
        help="Local processes. Default all cores.",
    ),
    text_option("scheduler", "ADDRESS", "Run on this Dask cluster."),
)
report_options = grouped(
    "files",
    _report_files,
    *(
        click.Option(
            [f"--{name}"], type=FILE, metavar="FILE", help=f"Also write the report as {form}."
        )
        for name, form in RENDERINGS.items()
    ),
    click.Option(
        ["--schema"],
        is_flag=True,
        is_eager=True,
        callback=_print_schema,
        help="Print the JSON Schema of the report, and exit.",
    ),
)
