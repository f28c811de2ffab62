"""`fairdie challenge`."""

import secrets
from pathlib import Path

import click

from fairdie_conformance.claims.claim import parse_claim
from fairdie_conformance.cli.options import FOLDER, Keys, judged_claim_options, setting_options
from fairdie_conformance.support.files import require_empty
from fairdie_conformance.support.text import printable


@click.command("challenge")
@click.argument("folder", metavar="DIR", type=FOLDER)
@judged_claim_options
@setting_options
def command(folder: Path, claim_keys: Keys, setting_keys: Keys) -> None:
    """Write input files to DIR, for a device that cannot be run here."""
    from fairdie_conformance.claims.settings import parse_settings
    from fairdie_conformance.offline.challenge import MANIFEST, write_challenge
    from fairdie_conformance.reports.progress import shown_progress
    from fairdie_conformance.support.workers import Workers, local_cores

    claim = parse_claim(claim_keys)
    settings = parse_settings(
        {**setting_keys, "seed": setting_keys["seed"] or secrets.randbits(128)}
    )
    require_empty(folder)
    with shown_progress("challenge") as progress:
        files, digest = write_challenge(folder, claim, settings, Workers(local_cores()), progress)
    click.echo(printable(f"Wrote {files} input files and INSTRUCTIONS.txt to {folder}."))
    click.echo(f"Keep the SHA-256 of {MANIFEST}; `fairdie grade` shows it again:\n{digest}")
