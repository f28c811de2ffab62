"""`fairdie demo`."""

import sys
from pathlib import Path

import click


@click.command("demo")
def command() -> None:
    """Prove the reference, then refute a faulty extractor whose output looks balanced."""
    from fairdie_conformance.cli.reporting import run_shown, wants_colour
    from fairdie_conformance.gate.jobs import parse_job
    from fairdie_conformance.reports.terminal import result_text
    from fairdie_conformance.subjects import demo
    from fairdie_conformance.support.workers import Workers, local_cores

    def shown(name: str, **keys: object) -> str:
        result = run_shown(parse_job(name, keys, Path.cwd()), Workers(local_cores()))
        click.echo(result_text(result, colour=wants_colour()))
        return result.verdict

    click.echo("1. The reference, run as a black box on sources with one bit of memory.\n")
    answer = [sys.executable, "-m", "fairdie_conformance", "answer", "--order", "1"]
    proved = shown("reference", order=1, lengths="8-12", require="optimal", command=answer)
    share, bits = demo.share_of_ones(200, 1000)
    click.echo(
        "\n\n2. Peres's extractor, made to stream. On a coin with p(1) = 0.3 it looks fine:\n"
        f"   {share:.2%} of its {bits:,} output bits are ones.\n"
    )
    faulty = shown("faulty", python=f"{demo.__name__}:{demo.eager_peres.__name__}")
    sys.exit(0 if (proved, faulty) == ("pass", "refuted") else 3)
