"""The sentences on a design's source in a simulator."""

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings import tie as facts
from fairdie_conformance.findings.tie import OfTie, TieFact
from fairdie_conformance.support.text import counted, shortened


def _agreed(fact: facts.Agreed) -> str:
    inputs = ["random, skewed and constant inputs"]
    if fact.transitions:
        share = "all" if fact.taken == fact.transitions else f"{fact.taken:,} of"
        deepest = "" if fact.taken == fact.transitions else ", the deepest among them"
        known = " that are known" if fact.machineless else ""
        inputs.insert(0, f"{share} {counted(fact.transitions, 'transition')}{known}{deepest}")
    if fact.witness:
        inputs.append("the witness")
    return (
        f"the source in {fact.simulator} agreed with the gates on {counted(fact.clocks, 'clock')} "
        f"and {counted(fact.words, 'output word')}, in {counted(fact.runs, 'run')} from power-up: "
        f"{'; '.join(inputs)}"
    )


def _differs(fact: facts.Differs) -> str:
    run = "the witness" if fact.on_witness else "a run"
    reset = f" (the first {fact.reset_clocks} are the reset)" if fact.reset_clocks else ""
    if set(fact.simulated) <= {"0", "1"}:
        meaning = "The synthesis and the simulator read the source differently"
    else:
        meaning = "An undefined value reaches the output"
    if fact.unsynthesised:
        meaning += f" (translate_off hides {', '.join(fact.unsynthesised[:4])} from the synthesis)"
    place = "on standard output" if fact.waveform == "-" else f"in {fact.waveform}"
    shown = f"The waveform is {place}" if fact.waveform else "Add --vcd FILE to see it"
    return (
        f"at clock {fact.clock:,} of {run}{reset}, `{fact.wire}` is "
        f"{shortened(fact.simulated, 80)} in {fact.simulator} and {shortened(fact.gates, 80)} in "
        f"the gates. {meaning}. {shown}"
    )


def sentence(fact: TieFact, claim: Claim) -> str:
    match fact:
        case OfTie.ONLY_THE_GATES:
            return "what was found about the gates is left out, since they may not be the design"
        case facts.Agreed():
            return _agreed(fact)
        case facts.Differs():
            return _differs(fact)
        case facts.WidthsDiffer(simulator, wire, simulated, gates):
            return (
                f"`{wire}` has {counted(simulated, 'bit')} in {simulator} and {gates} in the gates"
            )
        case facts.EndedEarly(simulator, clocks, planned, last_words):
            return (
                f"{simulator} stopped after {clocks:,} of {counted(planned, 'clock')}, so the "
                f"gates are not confirmed: {last_words}"
            )
        case facts.NotSimulated(simulator, package, cause):
            return (
                f"The gates do what the source says. {simulator} (apt-get install {package}) "
                f"could not confirm that: {cause.rstrip('.')}."
            )
        case facts.PowerUpsNotSimulated(simulator, first, count):
            others = f" and {counted(count - 1, 'other')}" if count > 1 else ""
            return (
                f"The gates do what the source says from the power-up {shortened(first)}{others}, "
                f"which could not be set in {simulator}."
            )
