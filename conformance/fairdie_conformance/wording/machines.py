"""The sentences on proofs for every length, and on what stands in their way."""

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings import machines as facts
from fairdie_conformance.findings.machines import MachineFact, OfMachine
from fairdie_conformance.subjects.lines import decimal
from fairdie_conformance.subjects.machine import STATE_LIMIT
from fairdie_conformance.support.text import shortened

_SHOWN = 48  # Two such inputs fit on a line.
_SHRINK = "name the state before the packer, or shrink a width"
_NO_COUNTS = "leave counts of samples and of output out of the token"


def or_other_lengths(claim: Claim) -> str:
    """Offer a way round the states, where the flags leave one."""
    flag = f"--{claim.rate.extent_key}"
    if claim.named_lengths:
        return f"; or name a {claim.rate.extent} at which all inputs can be asked"
    if not claim.thresholds:
        return f"; or give {flag} a number, to be judged without the proof"
    return f"; or give {flag} a number, to certify one block" if claim.every_length else ""


def _purpose(claim: Claim) -> str:
    if claim.named_lengths:
        return "working from states"
    return f"a proof for every {claim.rate.extent}"


def _too_many_states(fact: facts.TooManyStates) -> str:
    if fact.length:
        return (
            f"the tokens and the answers so far make more than {fact.most:,} states by length "
            f"{fact.length:,}, which is the limit; shrink a width, or judge a shorter block"
        )
    limit = "which is the limit" if fact.most >= STATE_LIMIT else "the limit for this alphabet"
    return (
        f"the tokens name more than {fact.most:,} states, {limit}; {_SHRINK}, and leave counts and "
        "the output so far out of the token"
    )


def _too_many_with_context(most: int, claim: Claim) -> str:
    added = [
        ("the source's last symbols", "--order", claim.model.order),
        ("the digits still to be discarded", "--discard", claim.discard),
    ]
    causes = " and ".join(cause for cause, _, given in added if given)
    advice = [_SHRINK, *(f"or lower {flag}" for _, flag, given in added if given)]
    problem = f"there are more than {most:,} states, the limit for this alphabet"
    return f"{f'with {causes}, ' if causes else ''}{problem}; {', '.join(advice)}"


def sentence(fact: MachineFact, claim: Claim) -> str:
    otherwise = or_other_lengths(claim)
    match fact:
        case OfMachine.TOKEN_TRUSTED:
            return "Each state token names the whole state. That was tested, and cannot be proved."
        case OfMachine.CANNOT_EXPLORE:
            return (
                "a proof for every length chooses its inputs from earlier answers, which a "
                "challenge cannot do; use `fairdie check`"
            )
        case OfMachine.NO_DIGITS:
            return "only a target such as pow2 has digits for a machine to emit"
        case facts.NoToken(line):
            return (
                f"{_purpose(claim)} needs a state token on each answer, as in `0110 @3fa0`, and "
                f"the answer to {shortened(line, _SHOWN)} has none; add it{otherwise}"
            )
        case facts.UnsteadyToken(line):
            return (
                f"the answer or token for the input {shortened(line, _SHOWN)} changes from run to "
                "run; reset the state for each line, and keep addresses and padding out of the "
                "token"
            )
        case facts.HiddenState(token, lines, symbol, in_output):
            texts = (*lines, token.decode(errors="replace"))
            first, second, shared = (shortened(each, _SHOWN) for each in texts)
            return (
                f"the token hides state: the inputs {first} and {second} share the token "
                f"@{shared}, yet one more symbol, {symbol}, gives them different "
                f"{'output' if in_output else 'tokens'}; put the whole state in it"
            )
        case facts.TakenBack(lines, answers):
            short, long, first, second = (shortened(each, _SHOWN) for each in (*lines, *answers))
            return (
                f"output is taken back: the input {short} gives {first}, but the longer {long} "
                f"gives {second}; {_purpose(claim)} needs new output to go at the end and stay; "
                f"mend that{otherwise}"
            )
        case facts.TooManyStates():
            return _too_many_states(fact) + ("" if fact.length else otherwise)
        case facts.TooManyWithContext(most):
            return _too_many_with_context(most, claim) + otherwise
        case facts.TooDeep(most_symbols, depth):
            return (
                f"new states still appear {depth:,} symbols deep, and finding them is past the "
                f"limit of {most_symbols:,} symbols asked in all; shorten the longest time-out or "
                f"window, and {_NO_COUNTS}{otherwise}"
            )
        case facts.EndlessToken(symbols):
            return (
                f"the token seems to count: it does not repeat within {symbols:,} symbols, and no "
                f"deeper states can be listed; {_NO_COUNTS}, or shorten a time-out{otherwise}"
            )
        case facts.TooTangled(name, is_biased):
            machine = f"the machine {name}".strip()
            work = f"proving {machine}"
            if is_biased:
                work = f"{machine} is biased at some length, but finding inputs that show it"
            return f"{work} is past the limit on work; {_SHRINK}{otherwise}"
        case facts.NotReplayed(line):
            shown = shortened(line, _SHOWN)
            return f"the machine is biased, but the subject departs from it on {shown}"
        case facts.UnevenMachine(outputs, counts, is_shortest, machine):
            figures = (shortened(each, 30) for each in (*outputs, *map(decimal, counts)))
            uneven = "the outputs {} and {} come from {} and {}".format(*figures)
            uneven = f"{machine}, {uneven}" if machine else uneven
            shorter = "no shorter length is biased"
            if not is_shortest:
                shorter = "a shorter length may be biased too"
            return f"{uneven} of a class's equally likely inputs; {shorter}"
