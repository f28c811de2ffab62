"""`fairdie yield`."""

from pathlib import Path

import click

from fairdie_conformance.cli.options import FILE, Keys, claim_options
from fairdie_conformance.support.errors import InputError


@click.command("yield")
@claim_options
@click.option(
    "--source",
    metavar="ROWS",
    default="fair",
    help="fair (default); the probability of a 1, such as 0.3; or a weight per symbol, such as "
    "1:2:3. Give one for all states, or one per state with commas between: 1/5,4/5.",
)
@click.option("--plot", type=FILE, help="Also draw the result in a .png, .svg or .pdf file.")
def command(source: str, plot: Path | None, claim_keys: Keys) -> None:
    """Show what the optimal generator yields from a source.

    For an FVR, the expected output at each of --lengths. For a VFR of --range M, the expected
    input and the failure probability up to --depth. A sum that would take more than about half a
    minute is refused, with the greatest length that the model allows.
    """
    from fairdie_conformance.claims.parsing import parse_claim
    from fairdie_conformance.reports.yield_table import as_text
    from fairdie_conformance.support.files import write_file
    from fairdie_conformance.yields.report import measure
    from fairdie_conformance.yields.source import parse_source

    claim = parse_claim(claim_keys)
    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"the name of a plot must end in .png, .svg or .pdf, unlike {plot}")
    report = measure(claim, parse_source(source, claim.model))
    click.echo(as_text(report))
    if plot:
        from fairdie_conformance.reports.yield_plot import as_image

        write_file(plot, as_image(report, plot.suffix[1:].lower()))
