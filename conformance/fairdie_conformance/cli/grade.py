"""`fairdie grade`."""

from pathlib import Path

import click

from fairdie_conformance.claims.spelling import YES
from fairdie_conformance.cli.options import FOLDER, Keys, grading_options, report_options


@click.command("grade")
@click.argument("folder", metavar="DIR", type=FOLDER)
@grading_options
@report_options
def command(folder: Path, keys: Keys, files: dict[str, Path]) -> None:
    """Judge the answer files of a challenge, as `check` would."""
    from fairdie_conformance.cli import reporting
    from fairdie_conformance.offline.challenge import grade
    from fairdie_conformance.offline.folder import MANIFEST
    from fairdie_conformance.support.workers import Workers, local_cores

    reporting.check_files(files, folder / MANIFEST)
    given = {key: YES if value is True else str(value) for key, value in keys.items() if value}
    with reporting.working_on("grade") as progress:
        result = grade(folder, Workers(local_cores()), progress, given)
    reporting.deliver([result], files)
