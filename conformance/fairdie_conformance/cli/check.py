"""`fairdie check`."""

from pathlib import Path
from typing import Any

import click

from fairdie_conformance.cli.options import FILE, claim_options, report_options, running_options
from fairdie_conformance.support.errors import InputError, unknown_name


@click.command("check")
@claim_options
@running_options
@click.option("--config", type=FILE, help="File of claims. Default: the nearest fairdie.toml.")
@click.option("--claim", "names", metavar="NAME", multiple=True, help="Run only this claim of it.")
@report_options
@click.argument("words", metavar="[-- COMMAND...]", nargs=-1)
def command(
    words: tuple[str, ...], config: Path | None, names: tuple[str, ...], **options: Any
) -> None:
    """Prove or refute a claim about an implementation.

    COMMAND reads one input per line and writes one answer per line. With neither it nor --python,
    all claims in fairdie.toml are checked, and flags override their keys.
    """
    from fairdie_conformance.claims.config import find_config
    from fairdie_conformance.cli import reporting
    from fairdie_conformance.gate.jobs import load_jobs, parse_job

    files, workers = reporting.take_files(options, config), reporting.take_workers(options)
    keys = reporting.as_keys(options)
    if words or keys["python"]:
        if config or names:
            raise InputError("--config and --claim do not go with a COMMAND or --python")
        jobs = [parse_job("check", keys | {"command": words}, Path.cwd())]
    else:
        jobs = load_jobs(config or find_config(Path.cwd()), keys)
        for name in set(names) - {job.name for job in jobs}:
            raise unknown_name("claim", name, (job.name for job in jobs))
    chosen = [job for job in jobs if job.name in names or not names]
    reporting.deliver([reporting.run_job(job, workers) for job in chosen], files)
