"""Searching the start of a capture for a period, a tone or an echo that is worth testing.

Nothing here is evidence. The tests pay for every answer that a search could have given.
"""

from dataclasses import dataclass

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.fit.chain import Chain

SEARCHED = 2**20
LONGEST_PERIOD = 4096
_FEWEST_CYCLES = 16


@dataclass(frozen=True)
class Suspects:
    """`tone` is in cycles per 2 * SEARCHED samples. `phase` is the oddest place in the `period`."""

    period: int | None
    phase: int
    tone: int | None
    echo: int | None


def _peak(scores: Array) -> int:
    """Return the first of the highest scores, so that rounding does not decide a tie."""
    return int(np.argmax(scores >= scores.max() - 1e-4 * abs(scores.max())))


def _residuals(chain: Chain) -> Array:
    """Return each sample less its mean in that state, with zeros where there is no state yet."""
    samples, stop = chain.samples, min(chain.samples.length, SEARCHED)
    sums = np.bincount(chain.origins, chain.transitions % samples.alphabet * chain.counts)
    means = (sums / chain.visits).astype(np.float32)
    residuals = np.zeros(stop, np.float32)
    residuals[chain.order :] = samples.read(chain.order, stop)
    residuals[chain.order :] -= means.take(chain.states_at(chain.order, stop))
    return residuals


def _tone(power: Array) -> int | None:
    """Return the strongest line. The flank of a slow drift is not one: its neighbours match it."""
    lowest = 4 * _FEWEST_CYCLES
    if len(power) <= 2 * lowest:
        return None
    line = lowest + _peak(power[lowest:])
    beside = np.concatenate([power[line - 48 : line - 16], power[line + 16 : line + 48]])
    return line * SEARCHED // (len(power) - 1) if power[line] > 4 * beside.mean() else None


def _period(products: Array) -> int | None:
    """Return the period at whose multiples the samples agree most, for their number."""
    periods = np.arange(2, min(LONGEST_PERIOD, len(products) // _FEWEST_CYCLES) + 1)
    if not len(periods):
        return None
    sums = np.array([products[period::period].sum() for period in periods.tolist()])
    return int(periods[_peak(sums * np.sqrt(periods))])


def suspects_of(chain: Chain, nearest_echo: int) -> Suspects:
    residuals = _residuals(chain)
    length = len(residuals)
    # Padding keeps the end from wrapping round to the start. With "ortho", and with a complex
    # argument, numpy stays in single precision, which takes a third of the time.
    spectrum = np.fft.rfft(residuals, 2 << (length - 1).bit_length(), norm="ortho")
    spectrum *= spectrum.conj()
    power = spectrum.real
    products = np.fft.irfft(spectrum, norm="ortho")[:length]  # Of all pairs, by their distance.
    period, phase, echo = _period(products), 0, None
    if period:
        folded = residuals[: length - length % period].reshape(-1, period).sum(axis=0)
        phase = _peak(np.abs(folded))
    if length > nearest_echo:
        pairs = np.arange(length - nearest_echo, 0, -1, dtype=np.float32)
        echo = nearest_echo + _peak(np.abs(products[nearest_echo:]) / np.sqrt(pairs))
    return Suspects(period, phase, _tone(power), echo)
