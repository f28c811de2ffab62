"""`fairdie vectors`."""

import sys
from itertools import islice
from pathlib import Path

import click

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.spelling import parse_integer, spell_symbols
from fairdie_conformance.cli.options import FOLDER, Keys, claim_options
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.files import read_text, require_empty, write_file
from fairdie_conformance.support.text import counted, printable

_SHOWN_DIFFERENCES = 200  # One damaged file can have thousands.


@click.group("vectors")
def command() -> None:
    """Generate, check or export the published test vectors."""


def _generated() -> dict[str, bytes]:
    from fairdie_conformance.support.workers import Workers, local_cores
    from fairdie_conformance.vectors.generate import generate

    return dict(generate(Workers(local_cores())))


@command.command("generate")
@click.argument("folder", metavar="DIR", type=FOLDER)
def generate_command(folder: Path) -> None:
    """Regenerate the vectors, schemas and manifest into DIR, which holds nothing else."""
    manifest = folder / "manifest.json"
    if not (manifest.is_file() and "fairdie-vectors" in read_text(manifest)):
        require_empty(folder)
    files = _generated()
    for name, data in files.items():
        write_file(folder / name, data)
    click.echo(printable(f"wrote {counted(len(files), 'file')} to {folder}"))


@command.command("check")
@click.argument(
    "folder",
    metavar="[DIR]",
    required=False,
    type=click.Path(exists=True, file_okay=False, path_type=Path),
)
def check_command(folder: Path | None) -> None:
    """Regenerate the vectors and compare them with DIR, by default the installed ones.

    Exits with 1 if anything differs.
    """
    from fairdie_conformance.vectors.compare import differences
    from fairdie_vectors import FOLDER as INSTALLED

    files = _generated()
    found = list(differences(folder or INSTALLED, files))
    for line in islice(found, _SHOWN_DIFFERENCES):
        click.echo(printable(line))
    same = f"all {len(files)} files match, byte for byte"
    click.echo(counted(len(found), "difference") if found else same)
    sys.exit(1 if found else 0)


@command.command("export")
@click.argument("folder", metavar="DIR", type=FOLDER)
@claim_options
@click.option("--seed", metavar="N", help="Make fresh cases from this seed, for any claim.")
@click.option("--count", metavar="N", help="Fresh cases of each length. Default 100.")
def export_command(folder: Path, seed: str | None, count: str | None, claim_keys: Keys) -> None:
    """Write a claim's cases to DIR as inputs.txt, answers.txt and ids.txt, line for line."""
    from fairdie_conformance.claims import limits
    from fairdie_conformance.subjects.lines import spell_answer
    from fairdie_conformance.vectors.matching import fresh_cases, matching_cases

    claim = parse_claim(claim_keys)
    require_empty(folder)
    if seed is not None:
        each = parse_integer("count", count or 100, 1, limits.FRESH_CASES)
        cases = list(fresh_cases(claim, parse_integer("seed", seed, 0), each))
    elif count is not None:
        raise InputError("--count applies to fresh cases; give --seed too")
    elif not (cases := matching_cases(claim)):
        raise InputError("no published case matches this claim; --seed N makes fresh ones")
    columns = {
        "inputs": (spell_symbols(case.symbols, claim.model.alphabet) for case in cases),
        "answers": (spell_answer(case.answer) for case in cases),
        "ids": (case.name for case in cases),
    }
    for name, lines in columns.items():
        write_file(folder / f"{name}.txt", "".join(line + "\n" for line in lines))
    click.echo(printable(f"wrote {counted(len(cases), 'case')} to {folder}"))
