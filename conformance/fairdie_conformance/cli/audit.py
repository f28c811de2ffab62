"""`fairdie audit`."""

import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fairdie_conformance.cli import options
from fairdie_conformance.cli.capture_options import block_option, capture_claim, format_options
from fairdie_conformance.cli.options import FILE, Keys
from fairdie_conformance.support.workers import Workers

if TYPE_CHECKING:
    from fairdie_conformance.captures.reading import Format


@click.command("audit")
@click.argument("capture", type=FILE)
@options.judged_claim_options
@block_option
@format_options("capture_format")
@click.option("--conditioned", type=FILE, help="The device's output for this capture.")
@format_options("conditioned_format", "conditioned-")
@options.subject_options
@options.setting_options
@options.worker_options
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
    setting_keys: Keys,
    workers: Workers,
    files: dict[str, Path],
    words: tuple[str, ...],
) -> None:
    """Test that CAPTURE fits the claim, and replay a device's output on it.

    With a COMMAND or --python, the implementation is also checked, at the block length too.
    """
    from fairdie_conformance.audit.request import Audit, gate_job
    from fairdie_conformance.audit.run import run_audit, with_gate
    from fairdie_conformance.captures.conditioning import parse_block
    from fairdie_conformance.cli import reporting
    from fairdie_conformance.reports.progress import shown_progress

    reporting.check_files(files, capture, conditioned)
    claim = capture_claim(claim_keys)
    audit = Audit(
        claim, parse_block(block, claim), capture, capture_format, conditioned, conditioned_format
    )
    job = gate_job(audit, {**claim_keys, **subject_keys, **setting_keys, "command": words})
    with shown_progress("audit") as progress:
        result = run_audit(audit, shlex.join(["fairdie", *sys.argv[1:]]), progress)
    gate = reporting.run_shown(job, workers) if job else None
    reporting.deliver([with_gate(result, gate)], files)
