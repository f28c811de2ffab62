"""From evidence to findings: which checks fail, at which order, and which failure is the cause."""

from dataclasses import dataclass

from msgspec.structs import replace

from fairdie_conformance.audit.checks import FALSE_ALARM, Check, judged
from fairdie_conformance.audit.fit import sufficiency
from fairdie_conformance.audit.fit.chain import Chain
from fairdie_conformance.audit.fit.evidence import Evidence
from fairdie_conformance.audit.fit.spectrum import LONGEST_PERIOD
from fairdie_conformance.audit.fit.trials import Trial, trial_of, with_enough_memory
from fairdie_conformance.audit.samples import Samples
from fairdie_conformance.reports.progress import Progress, no_progress
from fairdie_conformance.reports.report import Finding, not_checked, undecided
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.text import counted

_HOLDING = {
    Check.DRIFT: "no step, burst or slow change",
    Check.PERIOD: f"no pattern in position modulo 2 to {LONGEST_PERIOD:,}, and no tone",
    Check.STUCK: "no run is too long",
    Check.REPEATS: "no stretch copies or echoes an earlier one",
}
# What choosing among the rivals with more memory costs, about.
_CHOICE_BITS = 7


@dataclass(frozen=True)
class Fit:
    """`chain` is at the least order, from the claimed one up, that passes every check.

    `cause` is the failed check with the most evidence; the others may only follow from it. Its
    `place` and `period` are those of that evidence, which was found at the order `found_at`.
    """

    findings: list[Finding]
    chain: Chain | None = None
    cause: Check | None = None
    place: tuple[int, int] | None = None
    period: int | None = None
    found_at: int = 0


def _finding(trial: Trial, check: Check, holding: str) -> Finding:
    chain = trial.chain
    if not trial.refutes(check) and (left := trial.objection(check)):
        problem = f"order {chain.order} does not explain what refutes a lower order"
        return undecided(check, f"{problem}: {left.describe()}")
    return judged(check, trial.evidence[check], holding, chain.samples.length, trial.false_alarm)


def _other_findings(trial: Trial, enough: bool) -> list[Finding]:
    """Judge all but the order."""
    order, evidence, findings = trial.chain.order, trial.evidence, {}
    for check, holding in _HOLDING.items():
        findings[check] = _finding(trial, check, f"at order {order}, {holding}")
        if findings[check].status == "holds" and not enough:
            findings[check] = undecided(check, f"none found, but order {order} is untested")
    both = trial.refutes(Check.STUCK) and trial.refutes(Check.REPEATS)
    if both and evidence[Check.REPEATS].bits < 2 * evidence[Check.STUCK].bits:
        why = "a stuck stretch repeats itself at any distance"
        findings[Check.REPEATS] = not_checked(Check.REPEATS, why)
    return list(findings.values())


def _shortage(trial: Trial) -> str:
    def fits(order: int) -> bool:
        return not trial_of(trial.chain.samples, order, trial.false_alarm).objection(Check.ORDER)

    return sufficiency.shortage_text(trial.chain, trial.whole, trial.threshold + _CHOICE_BITS, fits)


def _order_advice(last: Trial, enough: bool) -> str:
    """Say what became of higher orders, once the claimed one has failed."""
    order = last.chain.order
    if last.leading == Check.ORDER:
        return "no order that can be tested fits"
    if last.leading:
        return f"no higher order is proposed, since the failure of '{last.leading}' explains more"
    if enough:
        return f"the least order that fits is {order}"
    return f"the least order that may fit is {order}, but {_shortage(last)}"


def _order_finding(first: Trial, last: Trial, hidden: float | None, enough: bool) -> Finding:
    order, seen = first.chain.order, counted(first.chain.samples.length, "sample")
    holding = (
        f"on {seen}, no older sample helps to predict the next; at order {order + 1}, "
        f"a gain of {hidden or 0:.2g} bits per sample would have shown"
    )
    finding = _finding(first, Check.ORDER, holding)
    if finding.status == "holds":
        return finding if enough else undecided(Check.ORDER, _shortage(last))
    lead = f"no source of order {order} fits: " if finding.status == "refuted" else ""
    return replace(finding, detail=f"{lead}{finding.detail}; {_order_advice(last, enough)}")


def _fit(samples: Samples, order: int, false_alarm: float, progress: Progress) -> Fit:
    first = trial_of(samples, order, false_alarm)
    last = with_enough_memory(first, progress)
    hidden = sufficiency.hidden_gain(last.chain, last.whole, last.threshold + _CHOICE_BITS)
    enough = sufficiency.suffices(last.chain, hidden)
    findings = [_order_finding(first, last, hidden, enough), *_other_findings(last, enough)]
    if not (cause := last.leading):
        return Fit(findings, last.chain if enough else None, None if last is first else Check.ORDER)
    if not any(each.check == cause and each.required for each in findings):
        cause = Check.STUCK
    found = last.objection(cause) or Evidence()
    return Fit(findings, None, cause, found.place, found.period, last.chain.order)


def fit_of(
    samples: Samples, order: int, false_alarm: float = FALSE_ALARM, progress: Progress = no_progress
) -> Fit:
    """Test a capture. Each check wrongly refutes a source of the order with `false_alarm` at most.

    If the order lacks memory, the other checks are made at the least order that does not.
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
    return Fit([undecided(Check.ORDER, problem), *others])
