"""All the evidence against the sources of one order, and the search for an order that has none."""

from dataclasses import dataclass, replace
from math import log2

from fairdie_conformance.audit.checks import Check
from fairdie_conformance.audit.fit import memory, repeats
from fairdie_conformance.audit.fit.chain import Chain, chain_of, highest_order
from fairdie_conformance.audit.fit.drift import drift_evidence
from fairdie_conformance.audit.fit.evidence import Evidence
from fairdie_conformance.audit.fit.periods import period_evidence
from fairdie_conformance.audit.fit.spectrum import suspects_of
from fairdie_conformance.audit.fit.views import FARTHEST, View, views_of
from fairdie_conformance.audit.samples import Samples
from fairdie_conformance.reports.progress import Progress
from fairdie_conformance.support.errors import UndecidedError


@dataclass(frozen=True)
class Trial:
    """The evidence for each check, against the sources of one order."""

    chain: Chain
    whole: View
    evidence: dict[Check, Evidence]
    false_alarm: float

    @property
    def threshold(self) -> float:
        return -log2(self.false_alarm)

    def refutes(self, check: Check) -> bool:
        return self.evidence[check].bits >= self.threshold

    def objection(self, check: Check) -> Evidence | None:
        """Return what refutes a check, or else what a lower order found and this one leaves."""
        found = self.evidence[check]
        candidates = (each for each in (found, found.unexplained) if each)
        return next((each for each in candidates if each.bits >= self.threshold), None)

    @property
    def leading(self) -> Check | None:
        """The check with the strongest objection, if any has one. A refutation comes first."""
        weights = {
            check: (self.refutes(check), found.bits)
            for check in self.evidence
            if (found := self.objection(check))
        }
        return max(weights, key=weights.__getitem__, default=None)

    @property
    def wants_higher_order(self) -> bool:
        """Whether memory is the best account of a misfit, and within an order's reach."""
        found, chain = self.objection(Check.ORDER), self.chain
        reach = min(chain.order + memory.HIGHER_ORDERS, highest_order(chain.samples.alphabet))
        return found is not None and self.leading == Check.ORDER and found.lag <= reach


def trial_of(samples: Samples, order: int, false_alarm: float) -> Trial:
    chain, views = chain_of(samples, order), views_of(samples, order)
    suspects = suspects_of(chain, order + FARTHEST + 1)
    # Intervals take half of the risk. Of a repeat's half, copies and echoes each take half again.
    surprises = repeats.Surprises(chain, false_alarm / 2)
    run, copy = repeats.run_evidence(surprises), repeats.copy_evidence(surprises)
    evidence = {
        Check.ORDER: memory.memory_evidence(chain, views, false_alarm),
        Check.DRIFT: drift_evidence(chain, views),
        Check.PERIOD: period_evidence(chain, views, suspects),
        Check.STUCK: run.less(1),
    }
    # Memory, drift and periods all correlate distant samples, and a copy says more than an echo.
    echo = repeats.echo_evidence(chain, views, suspects.echo)
    is_echo = echo.bits > max(2 * copy.bits, *(each.bits for each in evidence.values()))
    repeat = echo if is_echo else replace(copy, unexplained=echo.unexplained)
    return Trial(chain, views[0], evidence | {Check.REPEATS: repeat.less(2)}, false_alarm)


def with_enough_memory(trial: Trial, progress: Progress) -> Trial:
    """Raise the order while memory is what it lacks, or until one is too large to count."""
    while trial.wants_higher_order:
        order = trial.chain.order + 1
        progress(0, None, f"testing the source at order {order}")
        try:
            trial = trial_of(trial.chain.samples, order, trial.false_alarm)
        except UndecidedError:
            break
    return trial
