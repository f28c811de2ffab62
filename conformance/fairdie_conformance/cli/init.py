"""`fairdie init`."""

import os
from pathlib import Path

import click

from fairdie_conformance.cli.options import FOLDER
from fairdie_conformance.cli.starter import STARTERS
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.files import write_file
from fairdie_conformance.support.text import printable


@click.command("init")
@click.argument("folder", metavar="[DIR]", type=FOLDER, default=".")
@click.option(
    "--language",
    type=click.Choice(list(STARTERS), case_sensitive=False),
    default="python",
    help="Of the adapter. Default python.",
)
def command(folder: Path, language: str) -> None:
    """Write a fairdie.toml and a working adapter to start from."""
    starter = STARTERS[language]
    files = {folder / name: text for name, text in starter.files().items()}
    for path in filter(os.path.lexists, files):
        raise InputError(f"{path} already exists; nothing was written")
    for path, text in files.items():
        write_file(path, text)
        click.echo(printable(f"wrote {path}"))
    steps = " && ".join(filter(None, [starter.build, "fairdie check"]))
    click.echo(f"Call your extractor from {starter.adapter}, then run there: {steps}")
