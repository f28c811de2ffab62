"""The notes that lead from a witness to its cause."""

from fairdie_conformance.support.text import counted

EVERY_SOURCE = "The claim covered every biased source. To claim fewer, give --source."
STATE_SURVIVES = (
    "As the only line of a new process, this input always gets one answer, so state seems to "
    "survive from line to line: reset your state (statics, buffers, counters) for each line."
)
NOT_DETERMINISTIC = (
    "This input gets different answers even as the only line of a new process. Look for a clock, "
    "a random seed, or memory that is never set."
)
BIASED_UNTRUNCATED = (
    "The counts are of inputs cut off at this length, but that is not the cause: runs that were "
    "left to finish are biased too."
)


def truncation_text(length: int, runs: int = 0) -> str:
    text = (
        f"This is the bias of a truncation: of the generator cut off after {length} symbols. "
        "The claim covers every truncation, since a timeout or the end of the data makes one. "
    )
    if not runs:
        return text + "It may be fair if it is never cut off."
    return text + f"It may be fair if it is never cut off: {runs:,} such runs showed no bias."


def padded_text(width: int, digit: int) -> str:
    words = f"Outputs come in words of {width} digits, and" if width > 1 else "Outputs"
    return (
        f"{words} mostly end in {digit}: the last word looks padded. "
        "Drop an incomplete word in place of filling it."
    )


def start_up_text(digits: int, summary: str) -> str:
    first = "digit is" if digits == 1 else f"{digits} digits are"
    return (
        f"Only the first output {first} biased, as when a register's reset value stands in for a "
        f"sample. The claim holds with --discard {digits}: {summary}."
    )


def persistent_text(digits: int) -> str:
    dropped = counted(digits, "output digit")
    return f"The bias is not just one of start-up: it remains without the first {dropped}."


def discard_text(digits: int) -> str:
    return f"Outputs are shown without the {counted(digits, 'digit')} that --discard drops."
