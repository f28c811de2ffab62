"""The sentences on a run as a whole."""

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings import runs as facts
from fairdie_conformance.findings.runs import OfRun, RunFact
from fairdie_conformance.findings.scopes import Way
from fairdie_conformance.support.text import counted, shortened
from fairdie_conformance.wording import scopes
from fairdie_conformance.wording.terms import extent_text, lengths_text, listed

_PLAIN = {
    OfRun.NO_OUTPUT: (
        "no input gave any output, so there is nothing to judge; "
        "if it takes longer inputs, give --{rate.extent_key}"
    ),
    OfRun.NOTHING_PROVED: (
        "--proved is given, and no length or level with output was proved on all its inputs"
    ),
    OfRun.NOT_EVERY_LENGTH: (
        "every {rate.extent} is claimed, and {require} was not proved at every {rate.extent}"
    ),
    OfRun.VECTORS_NOT_RUN: (
        "no answer differed from the reference's, but the published vectors were not run; "
        "--require exact runs them"
    ),
    OfRun.SOURCE_NOT_CHECKED: "whether a real source fits the model, which `fairdie audit` tests",
    OfRun.NOTHING_ELSE_CHECKED: "everything that is not listed",
    OfRun.FROM_RESET: "Each input is one block from reset: the device restarts for each.",
}


def _source_text(claim: Claim) -> str:
    model = claim.model
    if not model.order:
        text = "The source's samples are independent, with the same chances each time (order 0)."
    else:
        start = "any state" if model.state == "unknown" else f"the state {claim.state_text}"
        text = f"The source is Markov of order {model.order}, and starts in {start}."
    return text + (f" Its chances are {shortened(str(claim.source))}." if claim.source else "")


def _left_out_text(fact: facts.LeftOut, claim: Claim) -> str:
    omitted = [line for scope in fact.scopes for line in scopes.left_out(scope, claim)]
    if fact.strength != "all lengths":
        omitted.insert(0, f"other {claim.rate.extent}s")
    if claim.source:
        omitted.append("other sources")
    if all(each.way != Way.VECTORS for each in fact.scopes):
        omitted.append("published vectors" + (" (none match)" if claim.require == "exact" else ""))
    return "; ".join(dict.fromkeys(omitted))


def passed_text(passed: facts.Passed, claim: Claim, under: str = "") -> str:
    """Return the line that follows a pass. `under` follows what was seen to hold."""
    level = passed.level
    nothing_found = "no bias found" if level == "uniform" else f"nothing found against {level}"
    holds: str = level
    if level == "exact":
        nothing_found = "no difference from the reference found"
        holds = "exact" if passed.vectors_ran else "equal to the reference"
    if passed.proof is None:
        return f"{nothing_found} at {lengths_text(passed.sampled)}{under}; nothing is proved"
    sampled = f"; {nothing_found} at {listed(passed.sampled)}" if passed.sampled else ""
    return f"proved {holds} {scopes.reach_text(passed.proof, claim)}{sampled}{under}"


def sentence(fact: RunFact, claim: Claim) -> str:
    match fact:
        case OfRun.MARKOV_SOURCE:
            return _source_text(claim)
        case OfRun():
            return _PLAIN[fact].format(rate=claim.rate, require=claim.require)
        case facts.Broken(message):
            return message
        case facts.Unproved(lengths):
            where = extent_text(claim, lengths)
            return f"--proved is given, and not all inputs of {where} were judged; see --max-inputs"
        case facts.Repeatable(repeated):
            again = "got the same answer again, in another order and batch"
            more = filter(None, map(scopes.repeatability, fact.scopes))
            return "; ".join([f"{counted(repeated, 'input')} {again}", *more])
        case facts.LeftOut():
            return _left_out_text(fact, claim)
        case facts.Passed():
            return passed_text(fact, claim)
