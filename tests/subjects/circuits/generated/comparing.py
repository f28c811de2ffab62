"""Running a generated design in a real simulator and as fairdie's gates, on the same clocks."""

import random
import subprocess
from dataclasses import dataclass, replace

from fairdie_conformance.subjects.circuit.device import load_device
from fairdie_conformance.subjects.circuit.reading import yosys
from fairdie_conformance.subjects.circuit.simulation import Simulator
from fairdie_conformance.support.errors import InputError
from tests.harness import tool
from tests.subjects.circuits import job_for
from tests.subjects.circuits.generated import IN_BITS, PART_BITS

CLOCKS = 120


@dataclass(frozen=True)
class Outcome:
    """A bit is unsure if the simulator knows it and the gates do not, which refuses a verdict."""

    refusal: str = ""
    differences: tuple[str, ...] = ()
    unsure_parts: frozenset[int] = frozenset()


def stimulus(seed):
    """Return (rst, din) for each clock. The reset comes first, and now and then again."""
    chance = random.Random(seed)
    return [
        (int(at < 2 or chance.random() < 0.03), chance.getrandbits(IN_BITS)) for at in range(CLOCKS)
    ]


def output_of(folder, *words):
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)
    assert not done.returncode, done.stdout[-1000:] + done.stderr
    return [line[2:] for line in done.stdout.splitlines() if line.startswith("= ")]


def icarus(design, clocks, folder):
    given = ", ".join(f".{name}({value})" for name, value in design.parameters.items())
    steps = "\n".join(f"step({reset}, {data});" for reset, data in clocks)
    (folder / "bench.v").write_text(f"""module bench;
      reg clk = 0, rst; reg [{IN_BITS - 1}:0] din; wire [{design.out_bits - 1}:0] dout;
      dut {f"#({given})" if given else ""} dut (clk, rst, din, dout);
      task step(input reset, input [{IN_BITS - 1}:0] data); begin
        #1 din = data; #1 rst = reset; #1 $display("= %b", dout); clk = 1; #1 clk = 0;
      end endtask
      initial begin {steps} end
    endmodule""")
    # By default Icarus widens unsized expressions, which the standard does not.
    options = ["-g2005", "-gstrict-expr-width", "-s", "bench", "-o", "bench"]
    output_of(folder, tool("iverilog"), *options, "bench.v", design.file)
    return output_of(folder, "vvp", "bench")


def ghdl(design, clocks, folder):
    given = ", ".join(f"{name} => {value}" for name, value in design.parameters.items())
    steps = "\n".join(f"""step('{reset}', "{data:0{IN_BITS}b}");""" for reset, data in clocks)
    (folder / "bench.vhd").write_text(f"""library ieee; use ieee.std_logic_1164.all;
    entity bench is end;
    architecture test of bench is
      signal clk, rst : std_logic := '0';
      signal din : std_logic_vector({IN_BITS - 1} downto 0) := (others => '0');
      signal dout : std_logic_vector({design.out_bits - 1} downto 0);
    begin
      dut : entity work.dut {f"generic map ({given})" if given else ""}
        port map (clk, rst, din, dout);
      process
        procedure step(reset : std_logic; data : std_logic_vector) is begin
          rst <= reset; din <= data; wait for 1 ns;
          std.textio.write(std.textio.output, "= " & to_string(dout) & LF);
          clk <= '1'; wait for 1 ns; clk <= '0';
        end;
      begin {steps} wait; end process;
    end;""")
    words = [tool("ghdl"), "-c", "--std=08", "-fsynopsys", design.file, "bench.vhd"]
    return output_of(folder, *words, "-r", "bench", "--ieee-asserts=disable")


def gates(design, clocks, folder):
    """Return dout before each edge, with an x for each bit that the gates do not know."""
    roles = {"clock": "clk", "reset": "rst", "in": "din", "out": "dout", "out-valid": "1"}
    job = job_for("dut", design.file, folder, signal=roles, parameter=design.parameters)
    simulator = Simulator(load_device(job.subject, job.claim).circuit)
    state, lines = simulator.powered_up({})[0], []
    for reset, data in clocks:
        clock = simulator.clock(True, data)
        rails, state = simulator.step(state, clock, bool(reset))
        pairs = zip(rails[2::2], rails[3::2], strict=True)
        lines.append("".join("1" if one else "0" if zero else "x" for one, zero in pairs)[::-1])
    return lines


def compare(design, folder):
    (folder / design.file).write_text(design.text)
    clocks = stimulus(design.text)
    simulated = (ghdl if design.file.endswith(".vhd") else icarus)(design, clocks, folder)
    assert len(simulated) == CLOCKS
    try:
        translated = gates(design, clocks, folder)
    except InputError as error:
        return Outcome(refusal=str(error))
    differences, unsure = {}, set()
    for clock, (truth, ours) in enumerate(zip(simulated, translated, strict=True)):
        for bit, (true, our) in enumerate(zip(truth[::-1], ours[::-1], strict=True)):
            part = bit // PART_BITS
            if our == "x" and true in "01" and clock:
                unsure.add(part)
            elif our not in ("x", true):
                place = f"part{part} ({design.parts[part]}), bit {bit % PART_BITS}, clock {clock}"
                differences.setdefault(part, f"{place}: simulated {true}, but the gates give {our}")
    return Outcome("", tuple(differences.values()), frozenset(unsure))


def assert_faithful(designs, folder, share=0.7):
    """No design differs, and at least a share of all their parts are read with no bit unsure."""
    parts = sure = 0
    for design in designs:
        outcome = compare(design, folder)
        assert not outcome.differences, f"{outcome.differences} {design.parameters}\n{design.text}"
        parts += len(design.parts)
        sure += 0 if outcome.refusal else len(design.parts) - len(outcome.unsure_parts)
    assert sure >= share * parts > 0


def without_slang(monkeypatch):
    """Make slang give its syntax tree and then fail, as it does for what it cannot synthesise."""
    run = yosys.run

    def failing(design, scratch, commands):
        if commands[0][0] != "read_slang" or not commands[1:]:
            return run(design, scratch, commands)
        return replace(run(design, scratch, [[*commands[0], "--ast-compilation-only"]]), error="no")

    monkeypatch.setattr(yosys, "run", failing)
