"""Drawing an input whose class is large, from a seeded source."""

from fairdie import Model
from fairdie.model import Symbols
from fairdie_conformance.support.seeded import Seeded

# The cost of a rank grows with the square of the states visited, so each style keeps to some.
MOST_STATES = (128, 32, 32)
MOST_SYMBOLS = 256
STYLES = len(MOST_STATES)


def drawn_sequence(model: Model, length: int, style: int, random: Seeded) -> Symbols:
    """Draw from a source that is fair (style 0), biased (1), or prone to repeat itself (2)."""
    alphabet, order, states = model.alphabet, model.order, MOST_STATES[style]
    letters = list(range(alphabet))
    count = max(each for each in range(MOST_SYMBOLS + 1) if each**order <= states or each <= 3)
    if alphabet > count:
        spare = (1 + each for each in random.symbols(alphabet - 2, count - 2))
        letters = sorted({0, alphabet - 1, *spare})
    past = list(random.symbols(alphabet, order) if isinstance(model.state, str) else model.state)
    state = tuple(past)
    exits: dict[Symbols, list[int]] = {}
    picks = zip(random.symbols(len(letters), length), random.symbols(2**16, length), strict=True)
    for pick, coin in picks:
        favourite = 0 if style == 1 else past[-1] if order else alphabet - 1
        symbol = favourite if style and coin % 5 <= style else letters[pick]
        taken = exits.setdefault(state, [])
        if len(exits) >= states and (*state, symbol)[1:] not in exits:
            # Zeros lead from any state to the all-zero one, so few more states are needed.
            symbol = taken[coin // 5 % len(taken)] if taken else 0
        taken.append(symbol)
        past.append(symbol)
        state = (*state, symbol)[1:]
    return tuple(past[:length] if model.state == "unknown" else past[order:])
