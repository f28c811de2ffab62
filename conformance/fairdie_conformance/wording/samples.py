"""The sentences on flaws that random draws show."""

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.samples import ConstantSum, Counted, Excess, SampleFact
from fairdie_conformance.wording.terms import lengths_text, phrases_of, size_text

_EVENTS = {
    Counted.ANY_BIT: "an output bit was 1",
    Counted.BIT_AT: "output bit {label}, counted from 0, was 1",
    Counted.BIT_FROM_END: "the output bit {label} before the last was 1",
    Counted.CHANGE_AT: "output bit {label}, counted from 0, differed from the next",
    Counted.BIT_IN_WORD: "bit {label} of a {size}-bit output word was 1",
    Counted.CHANGE_IN_WORD: "bit {label} of a {size}-bit output word differed from the next",
    Counted.BYTE: "{byte} was {label:08b}",
    Counted.BYTE_SUM: "the bits {label:08b} of {byte} had an odd sum",
    Counted.TAPS: "the output bits at the offsets {label} had an odd sum",
    Counted.DISTANT_TAPS: "the distant output bits at the offsets {label} had an odd sum",
    Counted.RESIDUE: "r mod {size} was {label}",
    Counted.PART: "r lay in part {label}, from 0, of {size} equal parts of its range",
    Counted.DIGIT: "an output digit was {label}",
    Counted.DIGIT_STEP: "a digit was the last plus {label}, mod {size}",
    Counted.REPEAT: "an output of {size} bits had been given before",
    Counted.RANGE_TAKEN: "the range was one of {size:.1f} bits",
    Counted.RANGE_BELOW: "the range was below the best split's term of {size:.1f} bits",
    Counted.OUTPUT_LOST: "the equivalent of all output was lost",
}
_BYTES: dict[float | None, str] = {0: "the first output byte", -1: "the last output byte"}
_SHOWN_PLACES = 12


def excess_text(excess: Excess, claim: Claim) -> str:
    """Say what was counted, and how often it came."""
    event, label, given = excess.event, excess.label, ""
    if event.is_conditional and isinstance(label, tuple):
        second, label = label
        condition = phrases_of(claim).second_number.format(size=size_text(second), count=second)
        given = f"given {condition}, "
    if isinstance(label, tuple):
        label = ", ".join(map(str, label))
    byte = _BYTES.get(event.size, "an output byte")
    what = _EVENTS[event.counted].format(label=label, size=event.size, byte=byte)
    return (
        f"{given}{what} in {excess.hits:,.0f} of {excess.trials:,.0f} cases, "
        f"where chance gives {excess.expected:,.{0 if excess.expected >= 100 else 2}f}"
    )


def sum_text(found: ConstantSum) -> str:
    listed = ", ".join(map(str, found.places[:_SHOWN_PLACES]))
    if len(found.places) > _SHOWN_PLACES:
        listed += f", ..., {found.places[-1]} ({len(found.places)} bits)"
    outputs = f"outputs of {found.output_bits} bits" if found.output_bits else "outputs"
    bits = "the bits before the last by" if found.from_end else "the bits"
    return f"in each of {found.outputs} {outputs}, {bits} {listed} summed to {found.total} modulo 2"


def sentence(fact: SampleFact, claim: Claim) -> str:
    match fact:
        case Excess(pooled_lengths=lengths):
            where = f"classes of {lengths_text(lengths)}" if lengths else "one class"
            return f"on uniform draws from {where}, {excess_text(fact, claim)}"
        case ConstantSum():
            return f"on uniform draws from one class, {sum_text(fact)}"
