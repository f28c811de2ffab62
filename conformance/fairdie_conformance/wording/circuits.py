"""The sentences on designs."""

from collections.abc import Sequence

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.circuits import (
    CircuitFact,
    GuessedRoles,
    HeldWire,
    IdleDataMatters,
    OfCircuit,
    OnePattern,
    OtherWires,
    SeededGaps,
    Setting,
    SpelledByClocks,
    Unreset,
)
from fairdie_conformance.support.text import counted, shortened


def timings_text(timings: Sequence[str]) -> str:
    """Return what follows a design's pass."""
    if timings[1:]:
        return f", under each of {len(timings)} timings"
    return f", {timings[0]}" if timings else ""


def placed_text(text: str, setting: Setting, mark: str) -> str:
    """Say under which timing and power-up something was found."""
    if setting.power_ups > 1:
        text += f", from each of {counted(setting.power_ups, 'power-up')}"
    elif setting.power_up:
        text += f" (from the power-up {shortened(setting.power_up)})"
    return f"{setting.timing}{mark} {text}" if setting.timing else text


def sentence(fact: CircuitFact, claim: Claim) -> str:
    match fact:
        case OfCircuit.IDLE_DATA_SAMPLED:
            return "seeded data on idle clocks changed no output, but only zeros there are covered"
        case OfCircuit.IDLE_DATA_IGNORED:
            return "The data on idle clocks does not matter. That was sampled, and not proved."
        case OfCircuit.DISCARD_TRIED_ONCE:
            return "That was tried only for this timing and power-up."
        case OfCircuit.THE_SAME:
            return "the same"
        case HeldWire(name, value):
            return f"The wire `{name}` stays at {value}."
        case GuessedRoles(wires):
            listed = ", ".join(f"{role}={name}" for role, name in wires)
            return f"These roles, guessed from the wires' names, are right: {listed}."
        case IdleDataMatters(source):
            return f"the output depends on what `{source}` holds on a clock with no sample"
        case OtherWires(source, out):
            return (
                f"whatever comes before {source} or after {out}; delays, glitches and metastability"
            )
        case SpelledByClocks(source, valid):
            return f"Each number is `{source}` on one clock, in brackets while `{valid}` is low."
        case SeededGaps(gaps):
            return f"The samples are followed, in turn, by {', '.join(map(str, gaps))} idle clocks."
        case OnePattern(gaps):
            return (
                f"Uneven gaps were judged in one seeded pattern ({', '.join(map(str, gaps))}). "
                "Other patterns do no harm."
            )
        case Unreset(power_up):
            return f"No reset settles these, which may power up as {power_up}."
