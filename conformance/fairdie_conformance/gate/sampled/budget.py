"""How many members are drawn. No clock may decide that, so the answers stand in for one."""

from fairdie_conformance.arithmetic.seeded_inputs import FAIR, Style
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled.class_choice import rank_cost
from fairdie_conformance.gate.sampled.samples import Samples
from fairdie_conformance.gate.strength import strength_of

_LINE_COST = 64
"""A line costs about as much as this many symbols more, to the subject and to the gate."""

# A survey meets many classes, and only has to show where more draws would pay.
_SURVEY_SYMBOLS = 2**16
_SURVEY_DRAWS = range(8, 257)
# The slower a subject is likely to be, the fewer it gets. A challenge has to travel as files.
_RANKING_SYMBOLS = 2**21
_ELABORATE_SYMBOLS = 2**24
_SIMPLE_SYMBOLS = 2**25
_OFFLINE_SYMBOLS = 2**22


def worth_comparing(record: Record) -> bool:
    """A challenge's questions, and so its comparisons, may not depend on its answers."""
    return record.may_be_exact or not record.settings.adaptive


def draws_within(symbols: int, length: int) -> int:
    return symbols // (length + _LINE_COST)


def survey_draws(claim: Claim, settings: Settings, length: int, style: Style) -> int:
    """Return how many members of a class the survey draws: fewer where a rank costs more."""
    affordable = _SURVEY_SYMBOLS // (length * rank_cost(claim, style))
    draws = min(max(affordable, _SURVEY_DRAWS[0]), _SURVEY_DRAWS[-1])
    return min(draws, settings.samples or draws)


def _yield_share(record: Record) -> float:
    """Return the subject's yield over the optimum, at the longest length that was surveyed."""
    yields = record.scopes[Samples()].yields if Samples() in record.scopes else ()
    return (yields[-1].share or 0) if yields else 0


def seems_to_rank(record: Record) -> bool:
    """Only a subject that ranks its whole input comes near the optimal yield."""
    return not record.fails("optimal") or _yield_share(record) > 0.97


def bulk_symbols(record: Record) -> int:
    """Return how many symbols to spend on the length that gets the most.

    A subject that ranks is slow, and its faults are gross within the classes that they touch. One
    that yields little is quick, and a fault in a rare path of it needs the draws. Where nothing
    could be proved, sampling is all that there is.
    """
    if not record.settings.adaptive:
        return _OFFLINE_SYMBOLS
    if seems_to_rank(record):
        return _RANKING_SYMBOLS // rank_cost(record.claim, FAIR)
    symbols = _ELABORATE_SYMBOLS if _yield_share(record) > 0.5 else _SIMPLE_SYMBOLS
    return symbols if strength_of(record) in ("proved", "all lengths") else 2 * symbols


def is_proved_at_every_length(record: Record) -> bool:
    return strength_of(record) == "all lengths"


def is_settled(record: Record) -> bool:
    """Tell whether every length is proved, or the claim cannot pass. A survey then will do."""
    return is_proved_at_every_length(record) or any(each.open_questions for each in record.outcomes)
