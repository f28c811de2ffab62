"""`fairdie demo`."""

import sys
from pathlib import Path

import click


@click.command("demo")
def command() -> None:
    """Prove a debiaser at every length, then refute one whose output looks balanced."""
    from fairdie_conformance.cli.reporting import run_shown, wants_colour
    from fairdie_conformance.jobs.job import parse_job
    from fairdie_conformance.reports.terminal import result_text
    from fairdie_conformance.subjects import demo
    from fairdie_conformance.support.workers import Workers, local_cores

    def shown(name: str, **keys: object) -> str:
        result = run_shown(parse_job(name, keys, Path.cwd()), Workers(local_cores()))
        click.echo(result_text(result, colour=wants_colour()))
        return result.verdict

    click.echo("1. Von Neumann's debiaser, releasing whole bytes, as a black box.\n")
    proved = shown("sound", python=f"{demo.__name__}:{demo.in_bytes.__name__}")
    share, bits = demo.share_of_ones(10**6)
    click.echo(
        "\n\n2. One that gives up after 100 equal pairs in a row, and passes a raw bit.\n"
        f"   On a coin with p(1) = 0.3 it looks fine: {share:.2%} of its {bits:,} bits are ones.\n"
    )
    faulty = shown("faulty", python=f"{demo.__name__}:{demo.impatient.__name__}")
    sys.exit(0 if (proved, faulty) == ("pass", "refuted") else 3)
