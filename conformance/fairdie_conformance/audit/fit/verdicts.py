"""From evidence to findings: which checks fail, at which order, and which failure is the cause."""

from dataclasses import dataclass, replace
from math import log2

from msgspec.structs import replace as replace_fields

from fairdie_conformance.audit.fit import memory, repeats, sufficiency
from fairdie_conformance.audit.fit.chain import Chain, chain_of, highest_order
from fairdie_conformance.audit.fit.drift import drift_evidence
from fairdie_conformance.audit.fit.evidence import Evidence
from fairdie_conformance.audit.fit.periods import period_evidence
from fairdie_conformance.audit.fit.spectrum import LONGEST_PERIOD, suspects_of
from fairdie_conformance.audit.fit.views import FARTHEST, View, views_of
from fairdie_conformance.audit.samples import Samples
from fairdie_conformance.reports.progress import Progress, no_progress
from fairdie_conformance.reports.report import Finding, not_checked, undecided
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.text import counted

FALSE_ALARM = 1e-6
ORDER, DRIFT, PERIOD, STUCK, REPEATS = "order", "no drift", "no period", "not stuck", "no repeats"
_HOLDING = {
    DRIFT: "no step, burst or slow change",
    PERIOD: f"no pattern in position modulo 2 to {LONGEST_PERIOD:,}, and no tone",
    STUCK: "no run is too long",
    REPEATS: "no stretch copies or echoes an earlier one",
}
# What choosing among the rivals with more memory costs, about.
_CHOICE_BITS = 7


@dataclass(frozen=True)
class Fit:
    """`chain` is at the least order, from the claimed one up, that passes every check.

    `cause` is the refuted check with the most evidence; the others may only follow from it.
    """

    findings: list[Finding]
    chain: Chain | None = None
    cause: str | None = None
    place: tuple[int, int] | None = None


@dataclass(frozen=True)
class _Trial:
    """The evidence for each check, against the sources of one order."""

    chain: Chain
    whole: View
    evidence: dict[str, Evidence]

    @property
    def leading(self) -> str:
        return max(self.evidence, key=lambda check: self.evidence[check].bits)


def _trial(samples: Samples, order: int, false_alarm: float) -> _Trial:
    chain, views = chain_of(samples, order), views_of(samples, order)
    suspects = suspects_of(chain, order + FARTHEST + 1)
    # Intervals take half of the risk. Of a repeat's half, copies and echoes each take half again.
    surprises = repeats.Surprises(chain, false_alarm / 2)
    run, copy = repeats.run_evidence(surprises), repeats.copy_evidence(surprises)
    evidence = {
        ORDER: memory.memory_evidence(chain, views, false_alarm),
        DRIFT: drift_evidence(chain, views),
        PERIOD: period_evidence(chain, views, suspects),
        STUCK: replace(run, bits=run.bits - 1),
    }
    # Memory, drift and periods all correlate distant samples, and a copy says more than an echo.
    echo = repeats.echo_evidence(chain, views, suspects.echo)
    is_echo = echo.bits > max(2 * copy.bits, *(each.bits for each in evidence.values()))
    repeat = echo if is_echo else copy
    return _Trial(chain, views[0], evidence | {REPEATS: replace(repeat, bits=repeat.bits - 2)})


def _wants_higher_order(trial: _Trial, threshold: float) -> bool:
    """Tell whether memory is the best account of a misfit, and within an order's reach."""
    found, chain = trial.evidence[ORDER], trial.chain
    reach = min(chain.order + memory.HIGHER_ORDERS, highest_order(chain.samples.alphabet))
    return trial.leading == ORDER and found.bits >= threshold and found.lag <= reach


def judged(
    check: str, found: Evidence, holding: str, inputs: int, false_alarm: float = FALSE_ALARM
) -> Finding:
    """Refute a check if the evidence is more than chance allows. `holding` is said otherwise."""
    threshold, detail = -log2(false_alarm), holding
    if refuted := found.bits >= threshold:
        weight = f"{found.bits:,.0f} bits of evidence, where chance allows {threshold:.0f}"
        detail = f"{found.describe()} ({weight})"
    return Finding(
        check=check,
        status="refuted" if refuted else "holds",
        basis="sampled",
        required=True,
        detail=detail,
        inputs=inputs,
        false_alarm=false_alarm,
    )


def _other_findings(trial: _Trial, enough: bool, false_alarm: float) -> list[Finding]:
    """Judge all but the order."""
    chain, evidence, findings = trial.chain, trial.evidence, {}
    for check, holding in _HOLDING.items():
        holding = f"at order {chain.order}, {holding}"
        findings[check] = judged(check, evidence[check], holding, chain.samples.length, false_alarm)
        if findings[check].status == "holds" and not enough:
            findings[check] = undecided(check, f"none found, but order {chain.order} is untested")
    both = findings[STUCK].status == findings[REPEATS].status == "refuted"
    if both and evidence[REPEATS].bits < 2 * evidence[STUCK].bits:
        findings[REPEATS] = not_checked(REPEATS, "a stuck stretch repeats itself at any distance")
    return list(findings.values())


def _order_advice(last: _Trial, enough: bool, threshold: float) -> str:
    """Say what became of higher orders, once the claimed one is refuted."""
    order = last.chain.order
    if last.leading != ORDER and last.evidence[last.leading].bits >= threshold:
        return f"no higher order is proposed, since the failure of '{last.leading}' explains more"
    if last.evidence[ORDER].bits >= threshold:
        return "no order that can be tested fits"
    if enough:
        return f"the least order that fits is {order}"
    shortage = sufficiency.shortage_text(last.chain, last.whole, threshold + _CHOICE_BITS)
    return f"the least order that is not refuted is {order}, but {shortage}"


def _fit(samples: Samples, order: int, false_alarm: float, progress: Progress) -> Fit:
    threshold, seen = -log2(false_alarm), counted(samples.length, "sample")
    first = last = _trial(samples, order, false_alarm)
    while _wants_higher_order(last, threshold):
        progress(0, None, f"testing the source at order {last.chain.order + 1}")
        try:
            last = _trial(samples, last.chain.order + 1, false_alarm)
        except UndecidedError:
            break
    hidden = sufficiency.hidden_gain(last.chain, last.whole, threshold + _CHOICE_BITS)
    enough = sufficiency.suffices(last.chain, hidden)
    holding = (
        f"on {seen}, no older sample helps to predict the next; at order {order + 1}, "
        f"a gain of {hidden or 0:.2g} bits per sample would have shown"
    )
    finding = judged(ORDER, first.evidence[ORDER], holding, samples.length, false_alarm)
    if finding.status == "refuted":
        advice = _order_advice(last, enough, threshold)
        detail = f"no source of order {order} fits: {finding.detail}; {advice}"
        finding = replace_fields(finding, detail=detail)
    elif not enough:
        shortage = sufficiency.shortage_text(last.chain, last.whole, threshold + _CHOICE_BITS)
        finding = undecided(ORDER, shortage)
    findings = [finding, *_other_findings(last, enough, false_alarm)]
    if last.evidence[last.leading].bits >= threshold:
        refuted = [each.check for each in findings if each.status == "refuted"]
        cause = last.leading if last.leading in refuted else STUCK
        return Fit(findings, None, cause, last.evidence[cause].place)
    return Fit(findings, last.chain if enough else None, None if last is first else ORDER)


def fit_of(
    samples: Samples, order: int, false_alarm: float = FALSE_ALARM, progress: Progress = no_progress
) -> Fit:
    """Test a capture. Each check wrongly refutes a source of the order with `false_alarm` at most.

    If memory refutes the order, the other checks are made at the least order that it does not.
    """
    seen = counted(samples.length, "sample")
    if samples.length <= order + 1:
        problem = f"too little data: {seen} cannot test order {order}; bits need 2,000 or more"
    elif samples.counts.max() == samples.length:
        problem = f"all {seen} are {samples.counts.argmax()}, so there is no entropy to test"
    else:
        try:
            return _fit(samples, order, false_alarm, progress)
        except UndecidedError as error:
            problem = str(error)
    others = (undecided(check, f"order {order} is untested") for check in _HOLDING)
    return Fit([undecided(ORDER, problem), *others])
