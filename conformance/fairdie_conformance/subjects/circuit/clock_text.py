"""An input written clock by clock, as in `clocks 1 (0) 0*`.

Each number is `in`. It is in brackets while in-valid is low, and starred while the reader stalls.
"""

from collections.abc import Sequence

from fairdie_conformance.subjects.circuit.simulation import Clock, Simulator, value_in

_CLOCKS = "clocks"


def spell_clocks(clocks: Sequence[Clock]) -> str:
    def spelled(clock: Clock) -> str:
        word = str(value_in(clock.data)) if clock.valid[0] else f"({value_in(clock.data)})"
        return word if clock.ready[0] else f"{word}*"

    return " ".join([_CLOCKS, *map(spelled, clocks)])


def is_spelled_by_clocks(spelled: str) -> bool:
    return spelled.startswith(_CLOCKS)


def parse_clocks(spelled: str, simulator: Simulator) -> list[Clock]:
    return [
        simulator.clock(word[0] != "(", int(word.strip("()*")), word[-1] != "*")
        for word in spelled.split()[1:]
    ]
