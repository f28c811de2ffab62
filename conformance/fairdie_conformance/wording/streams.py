"""The sentences on a running device."""

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings import streams as facts
from fairdie_conformance.findings.streams import Doubt, OfStream, StreamFact
from fairdie_conformance.reports.bound_tables import NAMES, figure_text
from fairdie_conformance.support.text import counted, shortened
from fairdie_conformance.wording.thresholds import attained_text, on_source_text

_GIVE_STATES = (
    "end each answer line with ` @TOKEN`, a word that names the whole state and has at most 2^18 "
    "values, or give the circuit with --rtl"
)
_PLAIN = {
    OfStream.GIVEN_EARLIER_OUTPUT: (
        "Entropy is given all earlier output, under that model. It is not given a hidden physical "
        "state, such as an oscillator's phase."
    ),
    OfStream.TIMING_MATTERS: (
        "gaps or stalls change which words come, at times that depend on the samples, so the "
        "stream is not certified for all of them; name the device's own timings with --gap and "
        "--reader"
    ),
    OfStream.NO_BLOCK: (
        f"the stream cannot be certified from answers alone; {_GIVE_STATES}; or, if the device "
        "restarts for each block, give --{rate.extent_key} a number"
    ),
    OfStream.NOT_UNIFORM: "the stream was not proved to be exactly uniform",
    OfStream.GOES_ON: "Later words miss the threshold too, so --discard does not help.",
}
_SHOWN_WORDS = 12


def _uncertified_text(fact: facts.Uncertified) -> str:
    figure, name = fact.figure, NAMES[fact.figure.measure]
    attained = figure_text(figure.measure, figure.attained)
    where = on_source_text(figure.source, figure.state)
    match fact.doubt:
        case Doubt.HIDDEN_STATE:
            after = f"after the input {shortened(figure.after)}" if figure.after else "at reset"
            return (
                f"from the state {after}, {where}, the next word's {name} is {attained}, which "
                f"misses {figure.threshold}; no earlier output was found that gives such a state "
                "away, so the stream is neither certified nor refuted; if the state is that of a "
                "health test, or of a stage that holds or splits words, judge the conditioner "
                "without it, or one block by `fairdie check --lengths N`"
            )
        case Doubt.CENTRE_MISSES:
            return (
                f"at the centre of the intervals, after some earlier output, the next word's "
                f"{name} is {attained}, which misses {figure.threshold}; that was not shown of "
                "every source within them; `fairdie check` on the estimate shows that output"
            )
        case Doubt.SOME_SOURCES_MISS:
            return (
                f"some sources within the intervals may miss the threshold of {figure.threshold}, "
                f"and not all were shown to: the next word's {name} is {attained} from the worst "
                "state found; a longer capture narrows the intervals"
            )
        case Doubt.TOO_CLOSE_TO_TELL:
            certified = figure_text(figure.measure, figure.certified, "worse", 9)
            return (
                f"the threshold {figure.threshold} lies between the stream's certified {name} of "
                f"{certified} and the {figure_text(figure.measure, figure.attained, digits=9)} of "
                "the worst source found; move the threshold, or narrow the intervals"
            )
        case Doubt.MAY_WAIT_TOO_LONG:
            return (
                "on some stated sources the next word takes too many samples to follow; keep the "
                "chances in --source further from 0 and 1"
            )


def _missed_text(fact: facts.MissedAfter) -> str:
    shown = " ".join(fact.history[-_SHOWN_WORDS:])
    if fact.history[_SHOWN_WORDS:]:
        shown = f"... {shown} ({len(fact.history):,} words)"
    word = f"after the output {shortened(shown, 200)}, the next word" if shown else "the first word"
    timing = ""
    if fact.idleness:
        times = "" if fact.idleness == 1 else f"{fact.idleness:g} times "
        timing = f", if a gap or a stall is {times}as likely as a sample"
    given = f" if it has {counted(fact.size, 'digit')}" if fact.size else ""
    return (
        f"{word} is {shortened(fact.likeliest, 40)} with chance {fact.chance:.6g}{given}{timing}; "
        f"its {attained_text(fact.figure, fact.on_every_source)}"
    )


def sentence(fact: StreamFact, claim: Claim) -> str:
    match fact:
        case OfStream():
            return _PLAIN[fact].format(rate=claim.rate)
        case facts.Uncertified():
            return _uncertified_text(fact)
        case facts.MissedAfter():
            return _missed_text(fact)
        case facts.OnlyStartUp(digits):
            return (
                f"Only the start-up misses the threshold: the first {counted(digits, 'digit')} of "
                f"output, as when those are reset values. The stream is certified with "
                f"--discard {digits}."
            )
        case facts.CarriesState(block, has_states):
            advice = "" if has_states else f"; to certify it from its states, {_GIVE_STATES}"
            return (
                f"the answer to several blocks of {block:,} is not their answers joined, so one "
                f"block says nothing of the stream{advice}"
            )
        case facts.BlockMisses(block, source, has_states):
            advice = "it needs fewer states" if has_states else _GIVE_STATES
            where = on_source_text(source.source, source.state)
            return (
                f"one block of {block:,} is not certified {where}, though the stream may still "
                f"meet the threshold; to decide that, {advice}"
            )
