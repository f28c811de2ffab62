"""`fairdie grade`."""

from pathlib import Path

import click

from fairdie_conformance.cli.options import FOLDER, report_options


@click.command("grade")
@click.argument("folder", metavar="DIR", type=FOLDER)
@report_options
def command(folder: Path, files: dict[str, Path]) -> None:
    """Judge the answer files of a challenge, as `check` would."""
    from fairdie_conformance.cli import reporting
    from fairdie_conformance.offline.challenge import MANIFEST, grade
    from fairdie_conformance.reports.progress import shown_progress
    from fairdie_conformance.support.workers import Workers, local_cores

    reporting.check_files(files, folder / MANIFEST)
    with shown_progress("grade") as progress:
        result = grade(folder, Workers(local_cores()), progress)
    reporting.deliver([result], files)
