"""Setting a capture against the sources that --source states."""

from fairdie_conformance.audit.checks import Check
from fairdie_conformance.audit.fit.chain import Chain
from fairdie_conformance.audit.model import RISK, full_intervals
from fairdie_conformance.claims.source import Sources, spell_number
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.reports.capture_tables import rounded_outward
from fairdie_conformance.reports.report import Finding, Status, undecided


def stated_finding(chain: Chain, sources: Sources) -> Finding:
    """Refute the sources if the capture rules them out. A stated interval must hold the fitted."""
    alphabet, (lows, highs) = chain.samples.alphabet, full_intervals(chain)
    status: Status = "holds"
    detail, overhang = "the capture agrees with it in every state", None
    for state, row in enumerate(sources.rows):
        after = f" after {spell_symbols(chain.symbols_of(state), alphabet)}" if chain.order else ""
        for symbol in range(alphabet == 2, alphabet):
            low, high = float(lows[state, symbol]), float(highs[state, symbol])
            least, most = row.low[symbol], row.high[symbol]
            stated = " to ".join(map(spell_number, sorted({least, most})))
            text = (
                f"P({symbol}{after}) lies between {' and '.join(rounded_outward(low, high))}, "
                f"and is stated as {stated}"
            )
            if status == "holds" and (high < least or most < low):
                status, detail = "refuted", text
            if least < most and (low < least or most < high):
                overhang = overhang or text
    if status == "holds" and overhang:
        return undecided(Check.STATED, f"{overhang}; a longer capture narrows the first interval")
    return Finding(
        check=Check.STATED,
        status=status,
        basis="sampled",
        required=True,
        detail=detail,
        inputs=chain.samples.length,
        false_alarm=RISK,
    )
