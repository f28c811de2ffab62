"""`fairdie audit`."""

import shlex
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from fairdie_conformance.claims import limits
from fairdie_conformance.cli import options as shared
from fairdie_conformance.support.errors import InputError


@click.command("audit")
@click.argument("capture", type=shared.FILE)
@shared.claim_options
@shared.block_option
@shared.format_options()
@click.option("--conditioned", type=shared.FILE, help="The device's output for this capture.")
@shared.format_options("conditioned-")
@shared.running_options
@shared.report_options
@click.argument("words", metavar="[-- COMMAND...]", nargs=-1)
def command(
    capture: Path,
    conditioned: Path | None,
    words: tuple[str, ...],
    **options: Any,
) -> None:
    """Test that CAPTURE fits the claim, and replay a device's output on it.

    With a COMMAND or --python, the implementation is also checked, at the block length too.
    """
    from fairdie_conformance.audit.run import Audit, run_audit, with_gate
    from fairdie_conformance.captures.conditioning import parse_block
    from fairdie_conformance.captures.reading import Format
    from fairdie_conformance.claims.settings import parse_settings
    from fairdie_conformance.cli import reporting
    from fairdie_conformance.gate.jobs import Job
    from fairdie_conformance.gate.plan import default_lengths
    from fairdie_conformance.reports.progress import shown_progress
    from fairdie_conformance.subjects.naming import parse_command

    files = reporting.take_files(options, capture, conditioned)
    workers, claim = reporting.take_workers(options), shared.capture_claim(options)
    block, keys = parse_block(options["block"], claim), reporting.as_keys(options)
    given, theirs = (Format(*shared.format_values(options, each)) for each in ("", "conditioned_"))
    if theirs != Format() and not conditioned:
        raise InputError("the flags that describe conditioned output need --conditioned FILE")
    if str(capture) == str(conditioned) == "-":
        raise InputError("only one of the capture and the conditioned output can be standard input")
    audit, gate = Audit(claim, block, capture, given, conditioned, theirs), None
    if words or keys["python"]:
        settings = parse_settings(keys)
        if block and block > limits.CHECKED_LENGTH:
            raise InputError(f"a COMMAND is checked on blocks of at most {limits.CHECKED_LENGTH}")
        if block:
            lengths = {*(claim.lengths or default_lengths(claim, settings)), block}
            claim = replace(claim, lengths=tuple(sorted(lengths)))
        job = Job("audit", claim, parse_command(keys | {"command": words}, Path.cwd()), settings)
        gate = partial(reporting.run_job, job, workers)
    elif keys["require"] or keys["lengths"]:
        raise InputError(
            "--require and --lengths are about an implementation; name one with -- COMMAND"
        )
    with shown_progress("audit") as progress:
        result = run_audit(audit, shlex.join(["fairdie", *sys.argv[1:]]), progress)
    reporting.deliver([with_gate(result, gate() if gate else None)], files)
