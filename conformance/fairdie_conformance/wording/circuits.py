"""The sentences on designs."""

import shlex
from collections.abc import Sequence

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings import circuits as facts
from fairdie_conformance.findings.circuits import CircuitFact, OfCircuit
from fairdie_conformance.subjects.lines import decimal
from fairdie_conformance.support.text import counted, shortened
from fairdie_conformance.wording.machines import or_other_lengths


def timings_text(timings: Sequence[str]) -> str:
    """Return what follows a design's pass."""
    if timings[1:]:
        return f", under each of {len(timings)} timings"
    return f", {timings[0]}" if timings else ""


def placed_text(text: str, setting: facts.Setting, mark: str) -> str:
    """Say under which timing and power-up something was found."""
    if setting.power_ups > 1:
        text += f", from each of {counted(setting.power_ups, 'power-up')}"
    elif setting.power_up:
        text += f" (from the power-up {shortened(setting.power_up)})"
    return f"{setting.timing}{mark} {text}" if setting.timing else text


def _inverting_advice(role: str, name: str) -> str:
    if role in ("in", "out"):
        return ""
    signal = f"reset-low={name}" if role == "reset" else f"{role}=~{name}"
    return f" If it is, give --signal {shlex.quote(signal)}."


def _too_many_flip_flops(fact: facts.TooManyFlipFlops) -> str:
    widest = ", ".join(f"`{name}` has {bits}" for name, bits in fact.widest)
    readers = ", leave out the stalls with --reader always" * fact.held_for_reader
    source = (
        f", leave out the {fact.held_by_source} bits that the source keeps while it waits with "
        "--signal in-ready=1"
    ) * (fact.held_by_source > 1)
    return (
        f"the {counted(fact.count, 'flip-flop')} that the outputs depend on"
        f"{f' ({widest})' * bool(widest)} have too many states to list. Name the wires before the "
        f"packer with --signal out=WIRE --signal out-valid=WIRE{readers}{source}, or shrink a "
        "width with --parameter"
    )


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
        case OfCircuit.SILENT:
            return "silent, so there was no output to judge"
        case facts.HeldWire(name, value, is_guessed, looks_active_low):
            guessed = " It was guessed to let the design run; --hold gives it another value."
            low = " Its name suggests that it is active low."
            return (
                f"The wire `{name}` stays at {value}.{guessed * is_guessed}{low * looks_active_low}"
            )
        case facts.LooksActiveLow(role, name):
            return (
                f"`{name}` ({role}) is active high, though its name suggests that it is active "
                f"low.{_inverting_advice(role, name)}"
            )
        case facts.UnreadReady(name):
            return (
                f"The source does not wait for `{name}`. If it does, give "
                f"--signal {shlex.quote(f'in-ready={name}')}."
            )
        case facts.SilentWhileWaiting(ready):
            return (
                f"there was no output while the source waited for `{ready}`, which was guessed to "
                "be in-ready. If yours never waits, give --signal in-ready=1"
            )
        case facts.ValidInReset(name):
            return (
                f"The reader takes no word during the reset. `{name}` can be active then, and "
                "that output was not judged."
            )
        case facts.GuessedRoles(wires):
            listed = ", ".join(f"{role}={name}" for role, name in wires)
            return f"These roles, guessed from the wires' names, are right: {listed}."
        case OfCircuit.NOT_EXPLORED:
            return "not judged in full, since another timing is undecided already"
        case facts.TooManyFlipFlops():
            return _too_many_flip_flops(fact) + or_other_lengths(claim)
        case facts.TooWideInput(name, width):
            return (
                f"`{name}` is {width} bits wide, which gives too many values to try from each "
                "state. Name a narrower wire with --signal in=WIRE, or shrink its width with "
                f"--parameter{or_other_lengths(claim)}"
            )
        case facts.StrayDigit(value, base):
            return f"`out` gave {decimal(value)}, which is not below {base}"
        case facts.IdleDataMatters(source):
            return f"the output depends on what `{source}` holds on a clock with no sample"
        case facts.OtherWires(source, out):
            return (
                f"whatever comes before {source} or after {out}; delays, glitches and metastability"
            )
        case facts.SpelledByClocks(source, valid, ready):
            brackets = f", in brackets while `{valid}` is low" if valid else ""
            stars = f" A star marks a stall, on which `{ready}` is low." if ready else ""
            return f"Each number is `{source}` on one clock{brackets}.{stars}"
        case facts.SourceWaits(ready):
            return (
                f"The source keeps each sample on its wires until `{ready}` takes it. If yours "
                "never waits, give --signal in-ready=1."
            )
        case facts.PulsedReader(ready):
            return (
                f"The reader stalls for one clock on each word: `{ready}` is high only on the "
                "clock after that."
            )
        case facts.Stalls(ready, clocks):
            listed = shortened(", ".join(map(str, clocks)), 100)
            return (
                f"In the first input, the reader stalls (`{ready}` is low) on "
                f"clock{'s' * (len(clocks) > 1)} {listed} after the reset."
            )
        case facts.Drained(clocks):
            return f"Output is read for {counted(clocks, 'clock')} after the input ends."
        case facts.SeededGaps(gaps):
            return f"The samples are followed, in turn, by {', '.join(map(str, gaps))} idle clocks."
        case facts.OnePattern(of_gaps, of_stalls):
            varied = " and ".join(["uneven gaps"] * of_gaps + ["stalls"] * of_stalls)
            return f"Other {varied} do no harm. Only one seeded pattern of them was judged."
        case facts.Unreset(power_up):
            return f"No reset settles these, which may power up as {power_up}."
