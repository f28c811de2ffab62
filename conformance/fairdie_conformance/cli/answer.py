"""`fairdie answer`."""

import sys

import click

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.cli.options import Keys, claim_options


@click.command("answer")
@claim_options
@click.option("--slim", is_flag=True, help="Use the slim reference, not the fast arithmetic.")
def command(slim: bool, claim_keys: Keys) -> None:
    """Be the reference as a filter: one input per line in, one answer per line out."""
    from fairdie_conformance.subjects.lines import serve, spell_answer
    from fairdie_conformance.subjects.reference import reference_answer

    claim = parse_claim(claim_keys)

    def respond(symbols: list[int]) -> str:
        return spell_answer(reference_answer(claim, symbols, slim))

    serve(respond, claim.model.alphabet, sys.stdout.fileno())
