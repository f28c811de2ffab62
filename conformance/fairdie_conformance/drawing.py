"""Drawing an input whose class is large, from a seeded source."""

from fairdie import Model
from fairdie.model import Symbols
from fairdie_conformance.seeded import Seeded

STYLES = 3
STATES_DRAWN = 32


def drawn_sequence(model: Model, length: int, style: int, random: Seeded) -> Symbols:
    """Draw from a source that is fair, or biased, or prone to repeat itself.

    The walk keeps to about `STATES_DRAWN` states, since the cost of a rank grows with their square.
    """
    alphabet, order, letters = model.alphabet, model.order, list(range(model.alphabet))
    if alphabet**order > STATES_DRAWN:
        spare = max(each for each in range(STATES_DRAWN) if each**order <= STATES_DRAWN) - 2
        letters = sorted({0, alphabet - 1, *random.symbols(alphabet, max(spare, 0))})
    past = list(random.symbols(alphabet, order) if isinstance(model.state, str) else model.state)
    state = tuple(past)
    exits: dict[Symbols, list[int]] = {}
    picks = zip(random.symbols(len(letters), length), random.symbols(2**16, length), strict=True)
    for pick, coin in picks:
        favourite = 0 if style == 1 else past[-1] if order else alphabet - 1
        symbol = favourite if style and coin % 5 <= style else letters[pick]
        taken = exits.setdefault(state, [])
        if len(exits) >= STATES_DRAWN and (*state, symbol)[1:] not in exits:
            # Zeros lead from any state to the all-zero one, so few more states are needed.
            symbol = taken[coin // 5 % len(taken)] if taken else 0
        taken.append(symbol)
        past.append(symbol)
        state = (*state, symbol)[1:]
    return tuple(past[:length] if model.state == "unknown" else past[order:])
