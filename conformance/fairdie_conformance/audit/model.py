"""The source that fits a capture, as a table and as the text of --source."""

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.fit.chain import Chain
from fairdie_conformance.audit.fit.intervals import interval, risk_of_each
from fairdie_conformance.claims.source import PARAMETERS
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.reports.capture import FittedModel, Frequency, Transition
from fairdie_conformance.reports.capture_tables import rounded_outward

RISK = 1e-6
_MOST_LISTED = 4096
_MOST_SPELLED = 256


def _full_table(chain: Chain) -> Array:
    """Return the counts by state, in counting order, and by symbol, whether they occur or not."""
    table = np.zeros(chain.samples.alphabet ** (chain.order + 1), np.int64)
    table[chain.transitions] = chain.counts
    return table.reshape(-1, chain.samples.alphabet)


def _estimate_text(table: Array) -> str:
    """Spell the frequencies. A source may not rule a symbol out, so one never seen counts as 1."""
    rows = np.maximum(table, 1).tolist()
    if table.shape[1] > 2:
        return ",".join(":".join(map(str, row)) for row in rows)
    shares = ((row[1] / sum(row), len(str(sum(row) // min(row))) + 3) for row in rows)
    return ",".join(f"{share:.{places}f}" for share, places in shares)


def full_intervals(chain: Chain) -> tuple[Array, Array]:
    """Return the lower and the upper ends, on the axes of the full table."""
    table = _full_table(chain)
    visits = np.repeat(table.sum(axis=1), table.shape[1])
    lows, highs = interval(table.ravel(), visits, risk_of_each(chain, RISK))
    return lows.reshape(table.shape), highs.reshape(table.shape)


def _intervals_text(chain: Chain) -> str:
    # For bits, a row is only the probability of a 1.
    lows, highs = (ends[:, int(chain.samples.alphabet == 2) :] for ends in full_intervals(chain))
    return ",".join(
        ":".join(map("..".join, map(rounded_outward, *row)))
        for row in zip(lows, highs, strict=True)
    )


def _listed(chain: Chain) -> tuple[Array, Array, Array]:
    """Return the index of the state, the symbol and the count of each transition to report."""
    if chain.samples.alphabet > 2:
        return chain.origins, chain.transitions % chain.samples.alphabet, chain.counts
    ones = np.bincount(chain.origins, chain.counts * (chain.transitions % 2)).astype(np.int64)
    return np.arange(len(ones)), np.ones_like(ones), ones


def fitted_model(chain: Chain) -> FittedModel:
    alphabet, risk = chain.samples.alphabet, risk_of_each(chain, RISK)
    origins, symbols, counts = _listed(chain)
    kept = np.sort(np.argsort(-counts, kind="stable")[:_MOST_LISTED])
    visits = chain.visits[origins[kept]]
    columns = chain.states[origins[kept]], symbols[kept], counts[kept], visits
    transitions = [
        Transition(
            spell_symbols(chain.symbols_of(state), alphabet) if chain.order else "",
            Frequency(event=str(symbol), count=count, trials=trials, low=low, high=high),
        )
        for state, symbol, count, trials, low, high in zip(
            *(each.tolist() for each in (*columns, *interval(counts[kept], visits, risk))),
            strict=True,
        )
    ]
    estimate = intervals = None
    if alphabet ** (chain.order + 1) <= _MOST_SPELLED:
        estimate = _estimate_text(_full_table(chain))
    if (alphabet - 1) * alphabet**chain.order <= PARAMETERS:
        intervals = _intervals_text(chain)
    return FittedModel(
        order=chain.order,
        risk=RISK,
        transitions=transitions,
        left_out=len(counts) - len(kept),
        estimate=estimate,
        intervals=intervals,
        alphabet=alphabet,
    )
