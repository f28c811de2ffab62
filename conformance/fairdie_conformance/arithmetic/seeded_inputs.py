"""Drawing an input whose class is large, from a seeded source."""

from dataclasses import dataclass
from typing import Literal

from fairdie import Model
from fairdie.model import Symbols
from fairdie_conformance.support.seeded import Seeded

# The cost of a rank grows with the square of the states visited, so each style keeps to some.
MOST_STATES = 128
FEW_STATES = 32
MOST_SYMBOLS = 256

Favourite = Literal["lowest", "highest", "the last", "not the last", "by state"]


@dataclass(frozen=True)
class Style:
    """A source that gives its favourite symbol `times` in `out_of`, and otherwise any symbol."""

    favourite: Favourite
    times: int
    out_of: int = 100
    most_states: int = FEW_STATES


FAIR = Style("lowest", 0, 5, MOST_STATES)
# Exported vectors are made from these, so what they draw must never change.
FIXED_STYLES = (FAIR, Style("lowest", 2, 5), Style("the last", 3, 5))


def _favourite(style: Style, state: Symbols, letters: list[int]) -> int:
    if style.favourite == "lowest":
        return letters[0]
    if style.favourite == "highest" or not state:
        return letters[-1]
    if style.favourite == "the last":
        return state[-1]
    if style.favourite == "not the last":
        return letters[0] if state[-1] else letters[-1]
    return Seeded(style.times, *state).pick(letters)


def drawn_sequence(model: Model, length: int, style: Style, random: Seeded) -> Symbols:
    """Draw an input from a source. Under one seed, shorter ones are prefixes of longer ones."""
    alphabet, order, states = model.alphabet, model.order, style.most_states
    letters = list(range(alphabet))
    count = max(each for each in range(MOST_SYMBOLS + 1) if each**order <= states or each <= 3)
    if alphabet > count:
        spare = (1 + each for each in random.symbols(alphabet - 2, count - 2))
        letters = sorted({0, alphabet - 1, *spare})
    past = list(random.symbols(alphabet, order) if isinstance(model.state, str) else model.state)
    state = tuple(past)
    exits: dict[Symbols, list[int]] = {}
    favourites: dict[Symbols, int] = {}
    picks = zip(random.symbols(len(letters), length), random.symbols(2**16, length), strict=True)
    for pick, coin in picks:
        if state not in favourites:
            favourites[state] = _favourite(style, state, letters)
        symbol = favourites[state] if coin % style.out_of < style.times else letters[pick]
        taken = exits.setdefault(state, [])
        if len(exits) >= states and (*state, symbol)[1:] not in exits:
            # Zeros lead from any state to the all-zero one, so few more states are needed.
            symbol = taken[coin // style.out_of % len(taken)] if taken else 0
        taken.append(symbol)
        past.append(symbol)
        state = (*state, symbol)[1:]
    return tuple(past[:length] if model.state == "unknown" else past[order:])
