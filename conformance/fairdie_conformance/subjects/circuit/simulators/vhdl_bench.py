"""The VHDL testbench, and the package through which it reaches the probes.

Each run from power-up has an instance of the design to itself, and they run one after another.
A site is a probe in one instance. Sites are numbered in the order of their elaboration.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from string import Template

from fairdie_conformance.subjects.circuit.parameters import Parameter
from fairdie_conformance.subjects.circuit.simulators.recording import STARTED, UNFIT
from fairdie_conformance.subjects.circuit.simulators.rig import CannotRunError, Rig
from fairdie_conformance.subjects.circuit.simulators.vhdl_probes import Probe, Prober
from fairdie_conformance.subjects.circuit.simulators.vhdl_source import Entity

ZEROS = -1
"""The place of a power-up that is 0 however wide it is."""

_LITERAL = re.compile(r"""-?\w[\w.]*([+-]\d+| \w+)?|'.'|"[^"]*\"""", re.ASCII)

# The tasks of a site are to power up (p), to check that it did (c), to drive (d) and to show (s).
# Among bits, z leaves a value as it is, and L is a 0 that may be left out.
_PACKAGE = Template("""use std.textio.all;
package fairdie_probes is
  constant runs : natural := $runs;
  constant sites : natural := $sites;
  constant half : time := $half ns;
  constant clock : string := "$clock";
  signal ticks : bit_vector(0 to runs - 1);
  shared variable given : string(clock'range) := "$resting";
  shared variable seen : string(1 to $seen);
  shared variable unfit : bit_vector(0 to runs - 1);
  shared variable run, number : integer := 0;
  procedure note(words : string);
  impure function site(probe : natural; path : string) return natural;
  impure function opened(which : natural; purpose : character) return boolean;
  procedure close;
  impure function take return character;
  impure function first_bit(ahead : natural) return natural;
  impure function took(bits : natural; low, high : integer) return boolean;
  procedure put(is_zero, is_one : boolean);
  procedure put_number(bits : natural; value : integer);
end;
package body fairdie_probes is
  type table is array (natural range <>) of integer;
  constant widths : table := ($widths);
  constant powered : table := ($powered);
  constant driven : table := ($driven);
  constant shown : table := ($shown);
  constant power_ups : string := "$power_ups";
  file notes : text open write_mode is "$notes";
  shared variable elaborated, current, width, start, done : integer := 0;
  shared variable task : character;
  procedure note(words : string) is
    variable row : line;
  begin
    write(row, words); writeline(notes, row);
  end;
  impure function site(probe : natural; path : string) return natural is begin
    if $is_survey then note("site " & integer'image(probe) & " " & path); end if;
    elaborated := elaborated + 1;
    return elaborated - 1;
  end;
  impure function opened(which : natural; purpose : character) return boolean is begin
    if $is_survey then return false; end if;
    current := which; task := purpose; width := widths(which mod sites); done := 0;
    case task is
      when 'd' => start := driven(which mod sites);
      when 's' => start := shown(which mod sites) * boolean'pos(which / sites = run);
      when others => start := powered(which mod sites);
    end case;
    if start > 0 and (task = 'p' or task = 'c') then
      start := start + which / sites * (power_ups'length / runs);
    end if;
    return start /= 0;
  end;
  procedure close is begin
    if start > 0 and done /= width and now = 0 ns and current < sites then
      note("width " & integer'image(current) & " " & integer'image(done));
    end if;
  end;
  impure function take return character is begin
    done := done + 1;
    if start < 0 then return 'L'; elsif done > width then return 'z'; end if;
    if task = 'd' then return given(start + done - 1); end if;
    return power_ups(start + done - 1);
  end;
  impure function first_bit(ahead : natural) return natural is begin
    return boolean'pos(opened(elaborated + ahead, 'p') and take = '1');
  end;
  impure function took(bits : natural; low, high : integer) return boolean is
    variable each : character;
    variable is_needed, is_whole : boolean := false;
  begin
    number := 0; is_whole := true;
    for at in 1 to bits + width * boolean'pos(bits = 0) loop
      each := take;
      is_needed := is_needed or each = '0' or each = '1';
      is_whole := is_whole and each /= 'z';
      number := 2 * number + boolean'pos(each = '1');
      if at = 1 and low < 0 then number := -number; end if;
    end loop;
    if is_whole and low <= number and number <= high then return true; end if;
    if is_needed and task = 'd' then note("range " & integer'image(current mod sites)); end if;
    if is_needed then unfit(current / sites) := '1'; end if;
    return false;
  end;
  procedure put(is_zero, is_one : boolean) is
    variable each : character := 'x';
  begin
    if is_zero then each := '0'; elsif is_one then each := '1'; end if;
    if task = 's' then
      done := done + 1;
      if done <= width then seen(start + done - 1) := each; end if;
    else
      case take is
        when '0' => if not is_zero then unfit(current / sites) := '1'; end if;
        when '1' => if not is_one then unfit(current / sites) := '1'; end if;
        when others => null;
      end case;
    end if;
  end;
  procedure put_number(bits : natural; value : integer) is
    variable digits : bit_vector(1 to bits + width * boolean'pos(bits = 0));
    variable rest : integer := value;
  begin
    for at in digits'reverse_range loop
      digits(at) := bit'val(rest mod 2); rest := (rest - rest mod 2) / 2;
    end loop;
    for at in digits'range loop put(digits(at) = '0', digits(at) = '1'); end loop;
  end;
end;
""")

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


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What each site does. With no `widths` it is a survey, in which sites only tell their names.

    A place is where a site's bits begin on a line, counted from 1.
    """

    half_clock_ns: int = 1
    widths: Sequence[int] = ()
    powered: Mapping[int, int] = field(default_factory=dict)
    driven: Mapping[int, int] = field(default_factory=dict)
    shown: Mapping[int, int] = field(default_factory=dict)
    resting: str = "z"
    """The line of inputs before the first clock."""
    clock: str = "z"
    """What the active edge changes in a line of inputs."""
    seen: int = 1
    power_ups: Sequence[str] = ("z",)


def _quoted(path: Path) -> str:
    return bytes(path).decode("latin-1").replace('"', '""')


def package_text(plan: Plan, scratch: Path) -> str:
    def table(values: Mapping[int, int]) -> str:
        return ", ".join(str(values.get(site, 0)) for site in range(len(plan.widths) + 2))

    return _PACKAGE.substitute(
        runs=len(plan.power_ups),
        # The survey has one run, to which all sites belong.
        sites=len(plan.widths) or "natural'high",
        is_survey=not plan.widths,
        half=plan.half_clock_ns,
        clock=plan.clock,
        resting=plan.resting,
        seen=plan.seen,
        widths=table(dict(enumerate(plan.widths))),
        powered=table(plan.powered),
        driven=table(plan.driven),
        shown=table(plan.shown),
        power_ups="".join(plan.power_ups),
        notes=_quoted(scratch / "notes"),
    )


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
        inputs=_quoted(scratch / "inputs"),
        outputs=_quoted(scratch / "outputs"),
        started=STARTED,
        unfit=UNFIT,
    )
