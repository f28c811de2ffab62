"""The VHDL package through which a testbench reaches the probes.

A site is a probe in one instance. Sites are numbered in the order of their elaboration.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from string import Template

ZEROS = -1
"""The place of a power-up that is 0 however wide it is."""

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


def quoted(path: Path) -> str:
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
        notes=quoted(scratch / "notes"),
    )
