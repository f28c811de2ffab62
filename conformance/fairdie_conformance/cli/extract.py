"""`fairdie extract`."""

from collections.abc import Iterator
from pathlib import Path

import click

from fairdie_conformance.captures.format import BIT_ORDERS, Format
from fairdie_conformance.cli.capture_options import block_option, capture_claim, format_options
from fairdie_conformance.cli.options import FILE, Keys, claim_options
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.files import check_writable, replacing
from fairdie_conformance.support.text import counted, printable


@click.command("extract")
@click.argument("capture", type=FILE)
@claim_options
@block_option
@format_options("capture_format")
@click.option("-o", "--output", type=FILE, required=True, help="Where to write; - for stdout.")
@click.option(
    "--output-format",
    type=click.Choice(["text", "bytes", "packed-msb", "packed-lsb"]),
    default="text",
    help="Default text. With bytes, each digit takes a byte.",
)
@click.option(
    "--jobs", type=click.IntRange(1, 1024), metavar="N", help="Processes. Default all cores."
)
def command(
    capture: Path,
    output: Path,
    output_format: str,
    jobs: int | None,
    claim_keys: Keys,
    block: str | None,
    capture_format: Format,
) -> None:
    """Condition CAPTURE, a file or - for standard input, with the reference generator."""
    from fairdie_conformance.captures import conditioning
    from fairdie_conformance.captures.output import digit_base, write_output
    from fairdie_conformance.captures.reading import open_capture
    from fairdie_conformance.reports.progress import shown_progress
    from fairdie_conformance.support.workers import local_cores

    claim = capture_claim(claim_keys, capture_format)
    length, totals = conditioning.parse_block(block, claim), conditioning.Totals()
    base = digit_base(claim, output_format)
    piece = "block" if block else "word"
    check_writable(output, capture)
    size = capture.stat().st_size if capture.is_file() else None
    with (
        open_capture(capture, claim.model.alphabet, capture_format) as reading,
        replacing(output) as file,
    ):
        click.echo(printable(f"read as   {reading.description}"), err=True)
        with shown_progress("extract") as progress:

            def shown() -> Iterator[conditioning.Piece]:
                cores = jobs or local_cores()
                for each in conditioning.condition(
                    reading.chunks, claim, length, totals, jobs=cores
                ):
                    # Reading runs ahead of conditioning.
                    done = reading.source.position * totals.used // totals.read
                    progress(done, size, f"{totals.used:,} samples")
                    yield each

            written, held = write_output(shown(), claim, output_format, file)
        if not totals.pieces:
            raise InputError(f"{capture} has {counted(totals.read, 'sample')}: not one {piece}")
    unit = "value" if not block else f"base-{base} digit" if base else "draw"
    used, dropped = counted(totals.used, "sample"), counted(totals.read - totals.used, "sample")
    rate = f"{totals.bits / totals.used:.5f} bits per sample"
    lines = [
        f"used      {used} in {counted(totals.pieces, piece)}, {totals.empty:,} without output",
        f"dropped   {dropped} of an incomplete last {piece}"
        + (
            f", {counted(held, 'bit')} of an incomplete last byte"
            if output_format in BIT_ORDERS
            else ""
        ),
        f"produced  {counted(written, 'bit' if base == 2 else unit)}, {rate}",
    ]
    click.echo("\n".join(lines), err=True)
