"""`fairdie check`."""

from dataclasses import replace
from pathlib import Path

import click

from fairdie_conformance.cli import options
from fairdie_conformance.cli.circuit_options import circuit_options
from fairdie_conformance.cli.options import FILE, Keys
from fairdie_conformance.support.errors import InputError, unknown_name
from fairdie_conformance.support.workers import Workers


@click.command("check")
@options.judged_claim_options
@options.subject_options
@circuit_options
@options.setting_options
@options.worker_options
@click.option("--config", type=FILE, help="File of claims. Default: the nearest fairdie.toml.")
@click.option("--claim", "names", metavar="NAME", multiple=True, help="Run only this claim of it.")
@options.report_options
@click.argument("words", metavar="[-- COMMAND...]", nargs=-1)
def command(
    words: tuple[str, ...],
    claim_keys: Keys,
    subject_keys: Keys,
    circuit_keys: Keys,
    setting_keys: Keys,
    workers: Workers,
    config: Path | None,
    names: tuple[str, ...],
    files: dict[str, Path],
) -> None:
    """Prove or refute a claim about an implementation.

    COMMAND reads one input per line and writes one answer per line. Without it, --python or --rtl,
    all claims in fairdie.toml are checked, and flags override their keys.
    """
    from fairdie_conformance.claims.config import find_config
    from fairdie_conformance.cli import reporting
    from fairdie_conformance.jobs.job import load_jobs, parse_job
    from fairdie_conformance.subjects.circuit.design import Design
    from fairdie_conformance.subjects.naming import names_subject

    keys = {**claim_keys, **subject_keys, **circuit_keys, **setting_keys}
    if words or names_subject(keys):
        if config or names:
            raise InputError("--config and --claim do not go with a COMMAND, --python or --rtl")
        jobs = [parse_job("check", keys | {"command": words}, Path.cwd())]
    else:
        jobs = load_jobs(config or find_config(Path.cwd()), keys)
        for name in set(names) - {job.name for job in jobs}:
            raise unknown_name("claim", name, (job.name for job in jobs))
    chosen = [job for job in jobs if job.name in names or not names]
    if not files:
        chosen = [replace(job, settings=replace(job.settings, digests=False)) for job in chosen]
    designs = {job.name: job.subject for job in chosen if isinstance(job.subject, Design)}
    waveforms = {f"vcd of {name}": each.vcd_path for name, each in designs.items() if each.vcd_path}
    sources = (path for each in designs.values() for path in each.every_path)
    reporting.check_files(files | waveforms, config, *sources)
    reporting.deliver([reporting.run_shown(job, workers) for job in chosen], files)
