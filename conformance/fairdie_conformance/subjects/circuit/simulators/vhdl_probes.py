"""Adding probes to a copy of the source, since GHDL 2.0 lets no testbench reach into a design.

A probe can give a signal its value at power-up, force it, and show it. It changes no statement of
the design, and no line's number. What each does is looked up in `vhdl_package`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from fairdie_conformance.subjects.circuit.simulators.vhdl_source import (
    Declaration,
    Entity,
    Source,
)
from fairdie_conformance.subjects.circuit.simulators.vhdl_types import (
    Shape,
    Types,
    default_value,
    narrowed,
    setting,
    showing,
)

_PACKAGE = "work.fairdie_probes"


@dataclass(frozen=True)
class Probe:
    """What is asked of one name, in every instance of its declaration."""

    name: str
    powers_up: bool = False
    assignment: str = ""
    """How it is driven, if it is."""
    shows: bool = False
    in_bench: bool = False


_Chooser = Callable[[Declaration, str], Probe | None]


def _process(probe: Probe, site: str, shape: Shape) -> str:
    def doing(task: str, statements: str) -> str:
        return f"if {_PACKAGE}.opened({site}, '{task}') then {statements} {_PACKAGE}.close; end if;"

    tick = f"{_PACKAGE}.ticks({site} / {_PACKAGE}.sites)"
    check = drive = show = ""
    if probe.powers_up:
        check = f"process begin wait for {_PACKAGE}.half; {doing('c', showing(probe.name, shape))}"
        check += " wait; end process;"
    if probe.assignment:
        drive = doing("d", setting(probe.name, shape, probe.assignment))
        drive = f"process begin {drive} wait on {tick}; end process;"
    if probe.shows:
        show = doing("s", showing(probe.name, shape))
        show = f"process begin {show} wait on {tick}, {probe.name}; end process;"
    return f" {check} {drive} {show} "


@dataclass
class Prober:
    """`probes` grows as sources are probed. A probe's number is its place there."""

    types: Types
    probes: list[Probe] = field(default_factory=list)
    unknown_types: list[Probe] = field(default_factory=list)

    def probed(self, declaration: Declaration, probe: Probe) -> tuple[str, str, str]:
        """Return what comes before a name's declaration, its initial value, and its processes."""
        if not (shape := self.types.shape(declaration.subtype)):
            self.unknown_types.append(probe)
            return "", declaration.initial, ""
        number = len(self.probes)
        self.probes.append(probe)
        subtype, here, site, first = (f"fairdie_{at}{number}" for at in "thsf")
        shape, initial = narrowed(shape, subtype), declaration.initial
        before = (
            f" subtype {subtype} is {declaration.subtype}; constant {here} : boolean := true; "
            f"constant {site} : natural := {_PACKAGE}.site({number}, {here}'path_name); "
        )
        if probe.powers_up:
            before += (
                f"impure function {first} return {subtype} is variable fairdie_v : {subtype}; "
                f"begin if {_PACKAGE}.opened({site}, 'p') then {setting('fairdie_v', shape, ':=')} "
                f"{_PACKAGE}.close; end if; return fairdie_v; end; "
            )
            initial = f":= {first}"
        is_signal = declaration.kind != "variable"
        return before, initial, _process(probe, site, shape) if is_signal else ""

    def _edits(
        self, declaration: Declaration, probes: list[Probe | None]
    ) -> Iterator[tuple[int, int, str]]:
        declared, processes = "", ""
        for name, probe in zip(declaration.names, probes, strict=True):
            unprobed = "", declaration.initial, ""
            before, initial, process = self.probed(declaration, probe) if probe else unprobed
            declared, processes = declared + before, processes + process
            if declaration.kind in ("signal", "variable"):
                declared += f"{declaration.kind} {name} : {declaration.subtype} {initial}; "
        yield *declaration.span, declared
        yield declaration.statements, declaration.statements, processes

    def _port_edits(self, entity: Entity, probe_for: _Chooser) -> Iterator[tuple[int, int, str]]:
        """Give an output its power-up as a default value.

        That is elaborated just before the sites of the ports, so it counts ahead to its own.
        """
        ahead = 0
        for port in entity.ports:
            if not (shape := self.types.shape(port.subtype)):
                continue
            declared, is_changed = [], False
            for name in port.names:
                probe, default = probe_for(port, name), ""
                if probe and probe.powers_up:
                    default, is_changed = default_value(port.subtype, shape, ahead), True
                declared.append(f"{name} : {port.mode} {port.subtype} {default}")
                ahead += probe is not None
            if is_changed:
                yield *port.span, "; ".join(declared)

    def copy(
        self,
        source: Source,
        entities: dict[str, Entity],
        probe_for: _Chooser,
        is_counted: Callable[[str], bool],
    ) -> str:
        """Return a file with its probes. A generate that `is_counted` tells its first index."""
        edits: list[tuple[int, int, str]] = []
        for _, entity in source.entities():
            edits += self._port_edits(entity, probe_for)
        for declaration in source.declarations(entities):
            probes = [probe_for(declaration, name) for name in declaration.names]
            edits += self._edits(declaration, probes) if any(probes) else ()
        for label, indices, place in source.for_generates():
            if is_counted(label):
                note = f"""{_PACKAGE}.note("first {label} " & integer'image(fairdie_i))"""
                loop = f"for fairdie_i in {indices} loop {note}; exit; end loop;"
                edits.append((place, place, f"process begin {loop} wait; end process; "))
        pieces: list[str] = []
        done = 0
        for start, end, text in sorted(edits, key=lambda edit: edit[:2]):
            pieces += source.text[done:start], text, "\n" * source.text.count("\n", start, end)
            done = end
        return "".join([*pieces, source.text[done:]])
