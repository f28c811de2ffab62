"""How many bits a sample is worth, to the model that fits and to the generators."""

from collections import deque
from contextlib import suppress
from math import log2

from msgspec.structs import replace

from fairdie_conformance.audit.files import Files
from fairdie_conformance.audit.request import Audit
from fairdie_conformance.audit.steps import Steps
from fairdie_conformance.captures.conditioning import Totals, condition
from fairdie_conformance.reports.capture import Capture
from fairdie_conformance.support.errors import InputError

# Without a replay, the generator's yield is measured on a start that takes no time to speak of.
_SAMPLES_TIMES_STATES = 2**17
_USUAL_STATES = 16
_LONGEST_BLOCK = 2**16


def _on_the_start(audit: Audit, files: Files, states: int) -> Totals:
    totals, length = Totals(), _SAMPLES_TIMES_STATES // max(states, _USUAL_STATES)
    if states <= _USUAL_STATES and (audit.block or 0) <= _LONGEST_BLOCK:
        length = max(length, audit.block or 0)
    start = files.samples.read(0, min(length, files.samples.length))
    # Past a limit of the generator there is no figure, which takes nothing from the findings.
    with suppress(InputError):
        deque(condition([start], audit.claim, audit.block, totals), maxlen=0)
    return totals


def with_rates(steps: Steps) -> Capture:
    """Add the yields, unless the model that they rest on does not fit."""
    audit, files, source, replayed = steps.audit, steps.files, steps.source, steps.replayed
    capture, chain, output = source.capture, source.fit.chain, files.output
    if source.verdict != "pass" or chain is None:
        return capture
    rates = {
        f"entropy at order {order}": capture.entropy_by_order[order]
        for order in (chain.order, capture.estimated_order)
        if order < len(capture.entropy_by_order)
    }
    totals = replayed or Totals()
    if audit.reference_applies and not replayed:
        totals = _on_the_start(audit, files, len(chain.states))
    if totals.used:
        rates["optimal generator"] = totals.bits / totals.read
    if steps.own_rate is not None:
        rates["implementation, block by block"] = steps.own_rate
    if output and output.base:
        rates["conditioned output"] = output.digits.length * log2(output.base) / capture.samples
    conditioned = totals.read if totals.used else None
    return replace(capture, bits_per_sample=rates, conditioned_samples=conditioned)
