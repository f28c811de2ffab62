"""What only the user can settle about a design's wires, asked all at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fairdie_conformance.claims.claim import Claim, as_flags
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.subjects.circuit.design import Design, Pairs
from fairdie_conformance.support.errors import InputError

# A design with a bus has many inputs, and the command names them all.
_MOST_LISTED = 12


@dataclass(frozen=True)
class Doubt:
    """A problem, with the values of --signal and --hold that are most likely to settle it."""

    problem: str
    signals: Pairs = ()
    holds: Pairs = ()


def _command(doubts: Sequence[Doubt], design: Design, claim: Claim) -> str:
    signals = (*design.signals, *(pair for each in doubts for pair in each.signals))
    holds = (*design.holds, *(pair for each in doubts for pair in each.holds))
    usual = parse_claim({}).keys()
    keys = {key: value for key, value in claim.keys().items() if usual.get(key) != value}
    return replace(design, signals=signals, holds=holds).rerun(as_flags(keys))


def asking(doubts: Sequence[Doubt], top: str, design: Design, claim: Claim) -> InputError:
    """Build the one error that lists all doubts, and ends in a command to paste."""
    problems = list(dict.fromkeys(each.problem for each in doubts))
    lines = [f"{top} cannot be judged yet:", *(f"  - {each}" for each in problems[:_MOST_LISTED])]
    if problems[_MOST_LISTED:]:
        lines.append(f"  - and {len(problems) - _MOST_LISTED} more")
    if any(each.signals or each.holds for each in doubts):
        lines += ["Check the guesses in this command, and run it:"]
        lines += [f"  {_command(doubts, design, claim)}"]
    return InputError("\n".join(lines))
