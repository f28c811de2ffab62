"""What a report says of a circuit: which of its wires were judged, and how they were read."""

from msgspec import Struct

from fairdie_conformance.reports.table import Table
from fairdie_conformance.support.text import counted


class Signal(Struct, frozen=True):
    """A wire with a role. `held` is the role of one that is kept at a value."""

    role: str
    name: str
    width: int
    guessed: bool
    note: str


class Setting(Struct, frozen=True):
    """A parameter or generic: the text that was given, and the value that the design then had."""

    name: str
    given: str
    used: str


class Circuit(Struct, frozen=True, kw_only=True):
    """The part of a design that a verdict covers: all that `out` and out-valid depend on."""

    top: str
    top_guessed: bool
    signals: list[Signal]
    flip_flops: int
    timings: list[str]
    parameters: list[Setting] = []
    left_out: list[str] = []
    """The lines between translate_off and translate_on, as `file:first-last`."""


def _value(setting: Setting) -> str:
    given = f", given as {setting.given}" if setting.given != setting.used.strip('"') else ""
    return f"is {setting.used}{given}"


def circuit_table(circuit: Circuit) -> Table:
    def row(role: str, name: str, guessed: bool, note: str) -> tuple[str, ...]:
        return role, name, "; ".join(filter(None, ["guessed" if guessed else "", note]))

    size = f"the outputs depend on {counted(circuit.flip_flops, 'flip-flop')}"
    rows = [
        row("top", circuit.top, circuit.top_guessed, size),
        *(("parameter", each.name, _value(each)) for each in circuit.parameters),
        *(("left out", each, "by translate_off, as in synthesis") for each in circuit.left_out),
        *(row(each.role, each.name, each.guessed, each.note) for each in circuit.signals),
    ]
    return Table("Circuit", ("role", "name", "notes"), rows)
