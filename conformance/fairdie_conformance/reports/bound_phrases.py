"""The words of findings on stated sources."""

from collections.abc import Sequence

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.thresholds import Measure
from fairdie_conformance.reports.bound_tables import NAMES, figure_text, source_text, worst_at
from fairdie_conformance.reports.bounds import Bounds, Figure
from fairdie_conformance.support.text import counted, shortened
from fairdie_conformance.wording.terms import extent_text

_ADD_TOKEN = (
    "end each answer line with ` @TOKEN`, a word that names the whole state after that input "
    "(for an XOR, the count of bits so far and their parity: `- @17,1`), or give the circuit "
    "with --rtl"
)
NO_STATES = f"a proof for every length needs the subject's states: {_ADD_TOKEN}"
BEYOND = " (beyond the intervals, but a bias there means some bias within them)"
TOO_TANGLED = "the machine is too large for a proof at every length; name --lengths or --depth"


def sources_text(claim: Claim) -> str:
    if claim.source is None:
        return "on every source"
    spelled = str(claim.source)
    if len(spelled) > 40:
        return "on every stated source" if claim.source.parameters else "on the stated source"
    return f"on {'every source in' if claim.source.parameters else 'the source'} {spelled}"


def on_source_text(source: str, state: str) -> str:
    return f"on the source {source_text(shortened(source, 200), state)}"


def _amount(measure: Measure, text: str) -> str:
    return text if measure == "distance" else f"{text} per bit"


def _side(measure: Measure) -> str:
    return "above" if measure == "distance" else "below"


def _digits(figure: Figure) -> int:
    """Return enough digits to tell the attained figure from the threshold."""
    spelled = ((figure_text(figure.measure, figure.attained, digits=n), n) for n in range(6, 12))
    return next((n for text, n in spelled if text.rstrip("0") != figure.threshold), 12)


def missed_text(figure: Figure) -> str:
    measure = figure.measure
    attained = _amount(measure, figure_text(measure, figure.attained, digits=_digits(figure)))
    return (
        f"{NAMES[measure]} is {attained} {on_source_text(figure.source, figure.state)}, "
        f"which is {_side(measure)} {figure.threshold}"
    )


def _best_text(figure: Figure, best: float) -> str:
    relation = "at least" if figure.measure == "distance" else "at most"
    return f"{relation} {_amount(figure.measure, figure_text(figure.measure, best, 'better'))}"


def all_missed_text(figure: Figure, best: float) -> str:
    return (
        f"{NAMES[figure.measure]} is {_best_text(figure, best)} on every source within the "
        f"intervals, which is {_side(figure.measure)} {figure.threshold}"
    )


def some_missed_text(figure: Figure, some_meet: bool) -> str:
    worst = _amount(figure.measure, figure_text(figure.measure, figure.attained))
    others = "others meet it" if some_meet else "not all were shown to"
    return (
        f"some sources within the intervals miss the threshold of {figure.threshold}, and "
        f"{others}: {NAMES[figure.measure]} is {worst} on the worst found; a longer capture "
        "narrows the intervals"
    )


def between_text(figure: Figure) -> str:
    certified = figure_text(figure.measure, figure.certified, "worse", 9)
    attained = figure_text(figure.measure, figure.attained, digits=9)
    return (
        f"the threshold {figure.threshold} lies between the certified {NAMES[figure.measure]} of "
        f"{certified} and the {attained} of the worst source found; move the threshold, or "
        "narrow the intervals"
    )


def sampled_miss_text(measure: Measure, reached: float, threshold: str) -> str:
    relation = "at least" if measure == "distance" else "at most"
    amount = _amount(measure, figure_text(measure, reached, "better"))
    return f"so {NAMES[measure]} is {relation} {amount}, which is {_side(measure)} {threshold}"


def unproved_text(claim: Claim, lengths: Sequence[int], reason: str) -> str:
    return f"{extent_text(claim, lengths)} is not certified, and draws can only refute: {reason}"


def too_many_inputs_text(adaptive: bool) -> str:
    if not adaptive:
        return "there are too many inputs to ask them all (see --max-inputs)"
    return f"there are too many inputs to ask them all; to work from states, {_ADD_TOKEN}"


def not_always_text(claim: Claim) -> str:
    flag = "--depth" if claim.kind == "vfr" else "--lengths"
    if claim.thresholds:
        return f"only uniform output is certified at every length, and this is not; name {flag}"
    return f"the output is biased at some length, but no witness was found; name {flag}"


def stopped_text(length: int) -> str:
    return f"length {length} and on, which take longer to bound; name one to have it done"


def scope_text(claim: Claim, extent: str, asked: int, states: int, condition: str) -> str:
    ways = [f"{counted(asked, 'input')} asked"] if asked else []
    if states:
        ways.append(", ".join(filter(None, [f"from {counted(states, 'state')}", condition])))
    if not claim.thresholds and (states or claim.sources.parameters):
        ways.append("a test of exact equality may err, with a chance below 2^-100")
    up_to = "every truncation up to " if extent.startswith("depth") else "all inputs of "
    return f"{up_to}{extent}, {sources_text(claim)} ({'; '.join(ways)})"


def certified_text(claim: Claim, bounds: Sequence[Bounds]) -> str:
    """Return what follows a pass: the worst certified figure for each threshold."""
    if not bounds:
        return ""
    figures = (worst_at(bounds, each.measure)[1] for each in claim.thresholds)
    return ": " + ", ".join(
        f"{NAMES[each.measure]} at {'most' if each.measure == 'distance' else 'least'} "
        + _amount(each.measure, figure_text(each.measure, each.certified, "worse"))
        for each in figures
    )
