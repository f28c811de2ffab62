"""`fairdie challenge`."""

import secrets
from pathlib import Path

import click

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.cli.options import FOLDER, Keys, judged_claim_options, setting_options
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.files import require_empty
from fairdie_conformance.support.text import printable


@click.command("challenge")
@click.argument("folder", metavar="DIR", type=FOLDER)
@judged_claim_options
@setting_options
@click.option(
    "--output-from", metavar="N", help="The length at which output begins, if it is late."
)
@click.option(
    "--longest-run",
    metavar="N",
    default="4096",
    help="Length of the constant inputs, without --lengths or --depth. Default 4096; 0 for none.",
)
def command(
    folder: Path, claim_keys: Keys, setting_keys: Keys, output_from: str | None, longest_run: str
) -> None:
    """Write input files to DIR, for a device that cannot be run here."""
    from fairdie_conformance.claims.settings import parse_settings
    from fairdie_conformance.offline.challenge import write_challenge
    from fairdie_conformance.offline.folder import MANIFEST
    from fairdie_conformance.reports.progress import shown_progress
    from fairdie_conformance.support.workers import Workers, local_cores

    claim = parse_claim(claim_keys)
    if output_from and claim.lengths:
        raise InputError("--output-from chooses lengths, so it does not go with --lengths")
    seed = setting_keys["seed"] or secrets.randbits(128)
    offline_keys = {"seed": seed, "output-from": output_from, "longest-run": longest_run}
    settings = parse_settings({**setting_keys, **offline_keys})
    require_empty(folder)
    with shown_progress("challenge") as progress:
        files, digest = write_challenge(folder, claim, settings, Workers(local_cores()), progress)
    click.echo(printable(f"Wrote {files} input files and INSTRUCTIONS.txt to {folder}."))
    click.echo(f"Keep the SHA-256 of {MANIFEST}; `fairdie grade` shows it again:\n{digest}")
