"""The VHDL testbench. Each run from power-up has an instance of the design to itself."""

import re
from collections.abc import Iterable
from pathlib import Path
from string import Template

from fairdie_conformance.subjects.circuit.parameters import Parameter
from fairdie_conformance.subjects.circuit.simulators.recording import STARTED, UNFIT
from fairdie_conformance.subjects.circuit.simulators.rig import CannotRunError, Rig
from fairdie_conformance.subjects.circuit.simulators.vhdl_package import quoted
from fairdie_conformance.subjects.circuit.simulators.vhdl_probes import Probe, Prober
from fairdie_conformance.subjects.circuit.simulators.vhdl_source import Entity

_LITERAL = re.compile(r"""-?\w[\w.]*([+-]\d+| \w+)?|'.'|"[^"]*\"""", re.ASCII)

_BENCH = Template("""$context
entity fairdie_bench is $generics end;
architecture bench of fairdie_bench is begin
  fairdie_runs : for fairdie_run in 0 to work.fairdie_probes.runs - 1 generate
    $signals
  begin
    fairdie_dut : entity work.$top $generic_map port map ($port_map);
    $processes
  end generate;
end;

$context
entity fairdie_root is end;
architecture bench of fairdie_root is begin
  fairdie_bench : entity work.fairdie_bench $values;
  fairdie_clock : entity work.fairdie_clock;
end;

use std.textio.all, work.fairdie_probes.all;
entity fairdie_clock is end;
architecture bench of fairdie_clock is begin
  process
    file inputs : text open read_mode is "$inputs";
    file outputs : text open write_mode is "$outputs";
    variable row : line;
    variable clocks : natural;
  begin
    wait for 2 * half;
    while not endfile(inputs) loop
      readline(inputs, row); read(row, clocks);
      if unfit(run) = '1' then write(row, string'("$unfit"));
      else write(row, string'("$started")); end if;
      writeline(outputs, row);
      for each in 1 to clocks loop
        readline(inputs, row); read(row, given);
        ticks(run) <= '1'; wait for half;
        write(row, seen); writeline(outputs, row);
        for at in clock'range loop
          if clock(at) /= 'z' then given(at) := clock(at); end if;
        end loop;
        ticks(run) <= '0'; wait for half;
      end loop;
      run := run + 1;
    end loop;
    wait;
  end process;
end;
""")


def _generic_map(associations: Iterable[tuple[str, str]]) -> str:
    listed = ", ".join(f"{formal} => {actual}" for formal, actual in associations)
    return f"generic map ({listed})" if listed else ""


def _literal(generic: Parameter) -> str:
    """GHDL's simulator cannot be given a vector on its command line, so values go in the text."""
    if not _LITERAL.fullmatch(generic.used):
        raise CannotRunError(f"the value of {generic.name} is no plain literal")
    return generic.used


def bench_text(rig: Rig, entity: Entity, prober: Prober, scratch: Path) -> str:
    """Write a bench with the generics of the top, and a probed signal for each of its ports."""
    signals, processes = [], []
    for port in entity.ports:
        is_input = port.kind == "input"
        for name in port.names:
            probe = Probe(name, assignment="<=" * is_input, shows=not is_input, in_bench=True)
            before, _, process = prober.probed(port, probe)
            signals.append(f"{before} signal {name} : {port.subtype};")
            processes.append(process)
    return _BENCH.substitute(
        context=entity.context,
        generics=entity.generic_clause,
        signals="\n".join(signals),
        top=rig.netlist.top,
        values=_generic_map((each.name, _literal(each)) for each in rig.design.parameters),
        generic_map=_generic_map((name, name) for each in entity.generics for name in each.names),
        port_map=", ".join(f"{name} => {name}" for each in entity.ports for name in each.names),
        processes="\n".join(processes),
        inputs=quoted(scratch / "inputs"),
        outputs=quoted(scratch / "outputs"),
        started=STARTED,
        unfit=UNFIT,
    )
