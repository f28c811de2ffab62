"""`fairdie extract`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from fairdie_conformance.cli import options as shared
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.files import check_writable, replacing
from fairdie_conformance.support.text import counted, printable


@click.command("extract")
@click.argument("capture", type=shared.FILE)
@shared.claim_options
@shared.block_option
@shared.format_options()
@click.option(
    "-o", "--output", type=shared.FILE, required=True, help="Where to write; - for stdout."
)
@click.option(
    "--output-format",
    type=click.Choice(["text", "packed-msb", "packed-lsb"]),
    default="text",
    help="Default text.",
)
def command(capture: Path, output: Path, output_format: str, **options: Any) -> None:
    """Condition CAPTURE, a file or - for standard input, with the reference generator."""
    from fairdie_conformance.captures import conditioning
    from fairdie_conformance.captures.reading import Format, open_capture
    from fairdie_conformance.reports.progress import shown_progress

    claim = shared.capture_claim(options)
    block, totals = conditioning.parse_block(options["block"], claim), conditioning.Totals()
    base = conditioning.digit_base(claim, output_format)
    given = Format(*shared.format_values(options))
    piece = "block" if block else "word"
    check_writable(output, capture)
    size = capture.stat().st_size if capture.is_file() else None
    with open_capture(capture, claim.model.alphabet, given) as reading, replacing(output) as file:
        click.echo(printable(f"read as   {reading.description}"), err=True)
        with shown_progress("extract") as progress:

            def shown() -> Iterator[conditioning.Piece]:
                for each in conditioning.condition(reading.chunks, claim, block, totals):
                    progress(reading.source.position, size, f"{totals.used:,} samples")
                    yield each

            written, held = conditioning.write_output(shown(), claim, output_format, file)
        if not totals.pieces:
            raise InputError(f"{capture} has {counted(totals.read, 'sample')}: not one {piece}")
    unit = "value" if not block else f"base-{base} digit" if base else "draw"
    used, dropped = counted(totals.used, "sample"), counted(totals.read - totals.used, "sample")
    rate = f"{totals.bits / totals.used:.5f} bits per sample"
    lines = [
        f"used      {used} in {counted(totals.pieces, piece)}, {totals.empty:,} without output",
        f"dropped   {dropped} of an incomplete last {piece}"
        + f", {counted(held, 'bit')} of an incomplete last byte" * (output_format != "text"),
        f"produced  {counted(written, 'bit' if base == 2 else unit)}, {rate}",
    ]
    click.echo("\n".join(lines), err=True)
