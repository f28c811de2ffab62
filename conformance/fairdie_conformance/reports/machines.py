"""The words for proofs at every length, and for what stands in their way."""

from collections.abc import Sequence

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.support.text import shortened

CANNOT_EXPLORE = (
    "a proof for every length chooses its inputs from earlier answers, which a challenge cannot "
    "do; use `fairdie check`"
)

_SHRINK = "name the state before the packer, or shrink a width"
_SHOWN = 48


def _or_name_lengths(claim: Claim) -> str:
    flag = "--depth" if claim.kind == "vfr" else "--lengths"
    return f"or give {flag} a number, to be judged without the proof"


def _quoted(token: bytes) -> str:
    return "@" + shortened(token.decode(errors="replace"), _SHOWN)


def extent_text(claim: Claim) -> str:
    return "every depth" if claim.kind == "vfr" else "every length"


def no_token_text(claim: Claim, line: str) -> str:
    return (
        f"a proof for {extent_text(claim)} needs a state token on each answer, as in `0110 @3fa0`, "
        f"and the answer to {shortened(line, _SHOWN)} has none; add it, {_or_name_lengths(claim)}"
    )


def too_many_states_text(claim: Claim, most: int) -> str:
    return (
        f"the tokens name more than {most:,} states, the limit for this alphabet; {_SHRINK}, and "
        f"leave the output so far out of the token; {_or_name_lengths(claim)}"
    )


def too_deep_text(claim: Claim, states: int, depth: int) -> str:
    return (
        f"new states still appear after {depth:,} symbols ({states:,} so far), which is past the "
        f"limit; leave counts of samples and of output out of the token, {_SHRINK}; "
        f"{_or_name_lengths(claim)}"
    )


def too_many_with_context_text(most: int) -> str:
    return (
        f"with the source's last symbols and the digits still to be discarded, there are more "
        f"than {most:,} states, the limit for this alphabet; {_SHRINK}"
    )


def too_tangled_text(claim: Claim, name: str, is_biased: bool) -> str:
    machine = f"the machine {name}".strip()
    if is_biased:
        problem = f"{machine} is biased at some length, but finding inputs that show it"
    else:
        problem = f"proving {machine}"
    return f"{problem} is past the limit on work; {_SHRINK}; {_or_name_lengths(claim)}"


def hidden_state_text(token: bytes, lines: Sequence[str], symbol: int, in_output: bool) -> str:
    first, second = (shortened(each, _SHOWN) for each in lines)
    what = "output" if in_output else "tokens"
    return (
        f"the token hides state: the inputs {first} and {second} share the token {_quoted(token)}, "
        f"yet one more symbol, {symbol}, gives them different {what}; put the whole state in it"
    )


def taken_back_text(claim: Claim, lines: Sequence[str], answers: Sequence[str]) -> str:
    short, long, first, second = (shortened(each, _SHOWN) for each in (*lines, *answers))
    return (
        f"output is taken back: the input {short} gives {first}, but the longer {long} gives "
        f"{second}; a proof for {extent_text(claim)} needs new output to go at the end and stay; "
        f"mend that, {_or_name_lengths(claim)}"
    )


def unsteady_text(line: str) -> str:
    return (
        f"the answer or token for the input {shortened(line, _SHOWN)} changes from run to run; "
        "reset the state for each line, and keep addresses and padding out of the token"
    )


def too_long_text(problem: str) -> str:
    return f"{problem}; it was asked to test the token, since every length is claimed"


def not_replayed_text(line: str) -> str:
    return f"the machine is biased, but the subject departs from it on {shortened(line, _SHOWN)}"
