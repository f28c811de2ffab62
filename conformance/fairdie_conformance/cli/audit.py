"""`fairdie audit`."""

import shlex
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.thresholds import THRESHOLD_KEYS
from fairdie_conformance.cli import options
from fairdie_conformance.cli.capture_options import block_option, capture_claim, format_options
from fairdie_conformance.cli.circuit_options import circuit_options
from fairdie_conformance.cli.options import FILE, Keys
from fairdie_conformance.support.workers import Workers

if TYPE_CHECKING:
    from fairdie_conformance.captures.format import Format


def _claim(keys: Keys, given: "Format") -> Claim:
    """Read the claim. A threshold without --source is about the source that is yet to be fitted."""
    if keys["source"] is not None or all(keys[key] is None for key in THRESHOLD_KEYS):
        return capture_claim(keys, given)
    return replace(capture_claim({**keys, "source": "fair"}, given), source=None, fitted=True)


@click.command("audit")
@click.argument("capture", type=FILE)
@options.judged_claim_options
@block_option
@format_options("capture_format")
@click.option("--conditioned", type=FILE, help="The device's output for this capture.")
@format_options("conditioned_format", "conditioned-")
@options.subject_options
@circuit_options
@options.setting_options
@options.worker_options
@click.option(
    "--note",
    "notes",
    metavar="TEXT",
    multiple=True,
    help="A line for the report, such as the device or its temperature. Repeatable.",
)
@options.report_options
@click.argument("words", metavar="[-- COMMAND...]", nargs=-1)
def command(
    capture: Path,
    claim_keys: Keys,
    block: str | None,
    capture_format: "Format",
    conditioned: Path | None,
    conditioned_format: "Format",
    subject_keys: Keys,
    circuit_keys: Keys,
    setting_keys: Keys,
    workers: Workers,
    notes: tuple[str, ...],
    files: dict[str, Path],
    words: tuple[str, ...],
) -> None:
    """Test that CAPTURE fits a source of the claimed order, and judge a conditioner on it.

    With --conditioned, the device's output is tested and replayed. With a COMMAND, --python or
    --rtl, the implementation is checked too, and run on the capture. A threshold such as
    --min-entropy is certified over all the sources that the capture does not rule out.
    """
    from fairdie_conformance.audit.files import files_of
    from fairdie_conformance.audit.request import Audit, block_of, gate_job
    from fairdie_conformance.audit.run import conclude
    from fairdie_conformance.audit.source import examine_source
    from fairdie_conformance.audit.summary import summary_of
    from fairdie_conformance.cli import reporting
    from fairdie_conformance.subjects.circuit.design import Design
    from fairdie_conformance.support.text import printable

    reporting.check_files(files, capture, conditioned)
    claim = _claim(claim_keys, capture_format)
    keys = {**claim_keys, **subject_keys, **circuit_keys, **setting_keys, "command": words}
    length = block_of(block, claim, keys)
    job = gate_job(claim, length, keys)
    if job and isinstance(job.subject, Design):
        reporting.check_files(files, *job.subject.every_path)
    reproduce = shlex.join(["fairdie", *sys.argv[1:]])
    audit = Audit(
        claim,
        capture,
        capture_format,
        conditioned,
        conditioned_format,
        length,
        job,
        notes,
        reproduce,
    )
    with files_of(audit) as read:
        with reporting.working_on("audit") as progress:
            source = examine_source(audit, read, progress)
        if job or conditioned:
            # What follows may take long, and this much is settled.
            summary = summary_of(source.findings, source.fit.cause)
            click.echo(printable(f"audit: the source alone: {source.verdict}: {summary}"), err=True)
        with reporting.working_on("audit") as progress:
            result = conclude(audit, read, source, workers, progress)
    reporting.deliver([result], files)
