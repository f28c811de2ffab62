"""`fairdie challenge`."""

import secrets
from pathlib import Path
from typing import Any

import click

from fairdie_conformance.claims.claim import KEYS, parse_claim
from fairdie_conformance.cli.options import FOLDER, claim_options, sampling_options
from fairdie_conformance.support.files import require_empty
from fairdie_conformance.support.text import printable


@click.command("challenge")
@click.argument("folder", metavar="DIR", type=FOLDER)
@claim_options
@sampling_options
@click.option("--seed", metavar="N", help="Seed of all sampling. Default: a fresh one.")
def command(folder: Path, seed: str | None, **options: Any) -> None:
    """Write input files to DIR, for a device that cannot be run here."""
    from fairdie_conformance.claims.settings import parse_settings
    from fairdie_conformance.cli.reporting import as_keys
    from fairdie_conformance.offline.challenge import MANIFEST, write_challenge
    from fairdie_conformance.reports.progress import shown_progress
    from fairdie_conformance.support.workers import Workers, local_cores

    claim = parse_claim({key: options[key] for key in KEYS})
    settings = parse_settings(as_keys(options) | {"seed": seed or secrets.randbits(128)})
    require_empty(folder)
    with shown_progress("challenge") as progress:
        files, digest = write_challenge(folder, claim, settings, Workers(local_cores()), progress)
    click.echo(printable(f"Wrote {files} input files and INSTRUCTIONS.txt to {folder}."))
    click.echo(f"Keep the SHA-256 of {MANIFEST}; `fairdie grade` shows it again:\n{digest}")
