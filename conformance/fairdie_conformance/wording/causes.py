"""The notes that lead from a witness to its cause."""

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings import causes as facts
from fairdie_conformance.findings.causes import CauseFact, OfCause
from fairdie_conformance.support.text import counted
from fairdie_conformance.wording.runs import passed_text

_PLAIN = {
    OfCause.EVERY_SOURCE_CLAIMED: (
        "The claim covered every biased source. To claim fewer, give --source."
    ),
    OfCause.SHOWN_AFTER_DISCARD: "Outputs are shown without the {digits} that --discard drops.",
    OfCause.STATE_SURVIVES: (
        "As the only line of a new process, this input always gets one answer, so state seems to "
        "survive from line to line: reset your state (statics, buffers, counters) for each line."
    ),
    OfCause.NOT_DETERMINISTIC: (
        "This input gets different answers even as the only line of a new process. Look for a "
        "clock, a random seed, or memory that is never set."
    ),
    OfCause.BIASED_UNTRUNCATED: (
        "The counts are of inputs cut off at this length, but that is not the cause: runs that "
        "were left to finish are biased too."
    ),
}


def sentence(fact: CauseFact, claim: Claim) -> str:
    match fact:
        case OfCause():
            return _PLAIN[fact].format(digits=counted(claim.discard, "digit"))
        case facts.Truncation(length, runs):
            seen = f": {runs:,} such runs showed no bias" if runs else ""
            return (
                f"This is the bias of a truncation: of the generator cut off after {length} "
                "symbols. The claim covers every truncation, since a timeout or the end of the "
                f"data makes one. It may be fair if it is never cut off{seen}."
            )
        case facts.Padded(width, digit):
            words = f"Outputs come in words of {width} digits, and" if width > 1 else "Outputs"
            return (
                f"{words} mostly end in {digit}: the last word looks padded. "
                "Drop an incomplete word in place of filling it."
            )
        case facts.StartUp(digits, passed):
            first = "digit is" if digits == 1 else f"{digits} digits are"
            return (
                f"Only the first output {first} biased, as when a register's reset value stands in "
                f"for a sample. The claim holds with --discard {digits}: "
                f"{passed_text(passed, claim)}."
            )
        case facts.Persistent(digits):
            dropped = counted(digits, "output digit")
            return f"The bias is not just one of start-up: it remains without the first {dropped}."
