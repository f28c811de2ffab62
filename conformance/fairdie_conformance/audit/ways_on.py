"""After a fault in the source: the parts of the capture that may be free of it, and their flags."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace

from fairdie_conformance.audit.checks import Check
from fairdie_conformance.audit.fit.verdicts import Fit
from fairdie_conformance.audit.request import Audit
from fairdie_conformance.captures.format import Format
from fairdie_conformance.reports.capture import NextStep

# Fewer samples than this cannot be tested at any order.
_LEAST_SAMPLES = 2000
_LISTED_CHANNELS = 8
# The place of a drift is only estimated, so this share of the capture is left out beside it.
_DRIFT_MARGIN = 1 / 100


@dataclass(frozen=True)
class Part:
    """Some samples of the capture. `keys` are the flags that differ from the audit's own."""

    name: str
    keys: dict[str, int]
    order: int

    @property
    def flags(self) -> str:
        return " ".join(f"--{key} {value}" for key, value in self.keys.items())


def _channels(given: Format, period: int, order: int) -> Iterator[Part]:
    every = period * (given.every or 1)
    shown = range(period) if period <= _LISTED_CHANNELS else (0, 1, period - 1)
    for at in shown:
        keys = {"every": every, "start": given.position_of(at)}
        yield Part(f"channel {at + 1:,} of {period:,}", keys, order)


def parts_of(audit: Audit, fit: Fit, length: int) -> list[Part]:
    """Return each channel of a period, or else what lies before and after the faulty stretch."""
    given, parts = audit.capture_format, []
    if fit.period:
        return list(_channels(given, fit.period, audit.claim.model.order))
    if fit.place:
        margin = int(length * _DRIFT_MARGIN) if fit.cause == Check.DRIFT else 0
        start, stop = fit.place
        # After a step the source is steady again, though all of that stretch is the odd one.
        is_step = fit.cause == Check.DRIFT and stop == length
        before, after = start - margin, (start if is_step else stop) + margin
        if before >= _LEAST_SAMPLES:
            keys = {"stop": given.position_of(before)}
            parts.append(Part("the part before it", keys, fit.found_at))
        if length - after >= _LEAST_SAMPLES:
            keys = {"start": given.position_of(after)}
            parts.append(Part("the part after it", keys, fit.found_at))
    return parts


def advice_text(parts: list[Part]) -> str:
    """Name the flags, to follow the finding that they get around."""
    return "; audit " + ", ".join(f"{each.name} with {each.flags}" for each in parts)


def next_step(audit: Audit, part: Part) -> NextStep:
    """Spell the whole command that audits the source in a part."""
    given, name = audit.capture_format, str(audit.capture)
    every, start, stop = (
        part.keys.get(each, getattr(given, each)) for each in ("every", "start", "stop")
    )
    words = ["fairdie", "audit", f"./{name}" if name[1:] and name.startswith("-") else name]
    if (alphabet := audit.claim.model.alphabet) != 2:
        words += ["--alphabet", str(alphabet)]
    words += ["--order", str(part.order), "--state", "unknown"]
    words += replace(given, every=every, start=start, stop=stop).flags()
    return NextStep(part.name, shlex.join(words))
