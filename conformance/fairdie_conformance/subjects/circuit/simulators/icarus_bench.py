"""The Verilog testbench that feeds a design from one file and records it in another."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from string import Template

from fairdie_conformance.subjects.circuit.design import Design
from fairdie_conformance.subjects.circuit.netlist import Net, Wire
from fairdie_conformance.subjects.circuit.simulators.icarus_names import Symbol, escaped
from fairdie_conformance.subjects.circuit.simulators.recording import STARTED, UNFIT
from fairdie_conformance.subjects.circuit.simulators.rig import Rig, laid_out, watched

# A run begins with all inputs and flip-flops at x, so that an asynchronous reset which is active
# from the start has its edge, as it has when a simulation begins. There are no tasks, since Icarus
# 11 cannot reach from one into a generate block that has no name.
_BENCH = Template("""`timescale 1ns / 1ps
module fairdie_ahead;
  initial $$readmempath("$folders");
endmodule
module fairdie_bench;
  reg [0:$given_width] given, next;
  reg [0:$power_width] power, saved, state;
  reg pad;
  integer inputs, outputs, clocks, fits, count;
  time half;
  $instance
  initial begin
    inputs = $$fopen("inputs", "r");
    outputs = $$fopen("outputs", "w");
    count = $$fscanf(inputs, "%d", half);
    given = $resting;
$forces
    #half;
$saves
    while ($$fscanf(inputs, "%d %d %b", clocks, fits, power) == 3) begin
      given = $resting;
$forces
      $$fdisplay(outputs, "%0s", fits ? "$started" : "$unfit");
      $$fflush(outputs);
      #half state = 'bx;
$deposits
      #half state = saved & ~$unset | power & $unset;
$deposits
      repeat (clocks) begin
        count = $$fscanf(inputs, "%b", next);
        given = next;
$forces
        #half $$fdisplay(outputs, "%b", {$shown});
        given = next ^ $clock;
$forces
        #half;
      end
    end
    $$fclose(outputs);
    $$finish_and_return(0);
  end
endmodule
""")


def _instance(rig: Rig, connections: str) -> str:
    values = ", ".join(f".{escaped(each.name)}({each.verilog})" for each in rig.design.parameters)
    return f"{escaped(rig.netlist.top)}{f'#({values})' if values else ''} dut ({connections});"


def bare_bench(rig: Rig) -> str:
    """Return a bench that only has the design elaborated."""
    return f"module fairdie_ahead; endmodule module fairdie_bench; {_instance(rig, '')} endmodule\n"


def folders_of(design: Design) -> list[Path]:
    """Return where files are sought. The simulator knows each folder by its place in the list."""
    return list(dict.fromkeys([Path(design.folder), *design.include_paths]))


def _slices(name: str, wires: Sequence[Wire]) -> dict[Wire, str]:
    """Give each wire its part of a vector that holds them all."""
    slices, start = {}, 0
    for wire in wires:
        slices[wire] = f"{name}[{start}:{start + len(wire.nets) - 1}]"
        start += len(wire.nets)
    return slices


def _literal(characters: Sequence[str]) -> str:
    return f"{len(characters)}'b{''.join(characters)}"


@dataclass(frozen=True)
class VerilogBench:
    """`symbols` are the wires that it may touch."""

    rig: Rig
    symbols: Mapping[Wire, Symbol]

    @cached_property
    def forced(self) -> list[Wire]:
        """Every name of a cut net is forced, since the gates take them all for one wire."""
        return [wire for wire in self.symbols if self.rig.forced.intersection(wire.nets)]

    @cached_property
    def variables(self) -> list[Wire]:
        return [
            wire
            for wire, symbol in self.symbols.items()
            if symbol.is_variable and self.rig.registers.intersection(wire.nets)
        ]

    @cached_property
    def given(self) -> list[Net]:
        """The nets on a line of inputs. The last is a filler, so that no line is empty."""
        return [*laid_out([*self.rig.ports, *self.forced]), "0"]

    @cached_property
    def powered(self) -> list[Net]:
        """The same for a power-up."""
        return [*laid_out(self.variables), "0"]

    @cached_property
    def can_restart(self) -> bool:
        """Whether it can give every initial value back, and so do many runs in one simulation."""
        return self.rig.registers - self.rig.unset <= set(self.powered)

    @cached_property
    def watched(self) -> tuple[list[Wire], list[int]]:
        return watched(self.rig, {wire.name: wire for wire in self.symbols})

    def _forces(self) -> Iterator[str]:
        end = len(laid_out(self.rig.ports))
        for wire in self.forced:
            symbol, start, end = self.symbols[wire], end, end + len(wire.nets)
            # Icarus cannot force a word of a memory. Writing it every half clock does as well.
            verb = "" if symbol.is_word and symbol.is_variable else "force "
            if self.rig.forced.issuperset(wire.nets):
                yield f"{verb}{symbol.reference} = given[{start}:{end - 1}];"
                continue
            for bit, net in enumerate(wire.nets):
                if net in self.rig.forced:
                    target = f"{symbol.reference}[{symbol.indices[bit] if symbol.indices else bit}]"
                    # An index into a vector of several dimensions selects more than a bit.
                    guard = f"if ({{1'b1, {target}}} >> 1 !== 1) fits = 0; else "
                    yield f"{guard}{verb}{target} = given[{end - 1 - bit}];"

    def text(self) -> str:
        rig, symbols = self.rig, self.symbols
        ports = _slices("given", rig.ports).items()
        references = {wire: symbols[wire].reference for wire in self.variables}
        states, saves = _slices("state", self.variables), _slices("saved", self.variables)
        return _BENCH.substitute(
            given_width=len(self.given) - 1,
            power_width=len(self.powered) - 1,
            instance=_instance(
                rig, ", ".join(f".{escaped(at.name)}({part})" for at, part in ports)
            ),
            forces="\n".join(self._forces()),
            # An enumeration takes plain bits only as part of a concatenation.
            deposits="\n".join(f"{{pad, {references[at]}}} = {states[at]};" for at in states),
            saves="\n".join(f"{saves[at]} = {references[at]};" for at in saves),
            resting=_literal([rig.at_rest.get(net, "x") for net in self.given]),
            clock=_literal([f"{net == rig.clock:d}" for net in self.given]),
            unset=_literal([f"{net in rig.unset:d}" for net in self.powered]),
            shown=", ".join(symbols[wire].reference for wire in self.watched[0]),
            folders=":".join(map(str, range(len(folders_of(rig.design))))),
            started=STARTED,
            unfit=UNFIT,
        )
