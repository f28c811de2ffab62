"""A verdict on a design stands only if a simulator runs its source as the gates run."""

import re
import shutil
from dataclasses import replace

import pytest

from fairdie_conformance.jobs import designs
from fairdie_conformance.subjects.circuit.netlist import read_netlist
from tests.harness import tool
from tests.subjects.circuits import FOLDER, judged

VERILOG, VHDL = "simulated.v", "simulated.vhd"
RINGS = {
    VERILOG: ["clock=slow", "in=bank[1].caught[2]", "in-valid=taps[0]", "out=out"],
    VHDL: [
        "clock=slow",
        "in=bank_n1_caught",
        "in-valid=taps[1]",
        "out=inner.dout",
        "out-valid=fair_valid",
    ],
}


@pytest.fixture(autouse=True)
def _simulators():
    tool("iverilog")
    tool("ghdl")


@pytest.fixture
def mistranslate(monkeypatch, tmp_path):
    """Have the synthesis read other text than the file holds."""

    def plant(written, read):
        def misread(design):
            (name,), (path,) = design.files, design.paths
            assert written in path.read_text()
            (folder := tmp_path / "misread").mkdir()
            (folder / name).write_text(path.read_text().replace(written, read))
            shutil.copy(FOLDER / "simulated.mem", folder)
            return read_netlist(replace(design, folder=str(folder)))

        monkeypatch.setattr(designs, "read_netlist", misread)

    return plant


def edited(folder, rtl, old, new):
    text = (FOLDER / rtl).read_text()
    assert old in text
    (folder / rtl).write_text(text.replace(old, new))
    shutil.copy(FOLDER / "simulated.mem", folder)
    return folder


def tie(result):
    (finding,) = (each for each in result.findings if each.check == "simulator")
    return finding


def untied(result):
    return [each for each in result.assumptions if "The gates do what the source says" in each]


@pytest.mark.parametrize(
    ("rtl", "top", "keys"),
    [
        (VERILOG, "core", {"parameter": "DELAY=5000"}),
        (VERILOG, "rings", {"signal": RINGS[VERILOG]}),
        (VERILOG, "talking", {}),
        (VERILOG, "counting", {}),
        (VERILOG, "self_starting", {}),
        ("debiasers.v", "mealy", {}),
        ("debiasers.v", "queued", {"parameter": "DEPTH=2"}),
        (VHDL, "core", {"parameter": "DELAY=5000"}),
        (VHDL, "rings", {"signal": RINGS[VHDL]}),
        (VHDL, "typed", {}),
        (VHDL, "unreset", {"discard": 1}),
    ],
)
def test_a_sound_design_agrees_on_every_transition(rtl, top, keys):
    result = judged(top, rtl, gap="random", **keys)
    assert (result.verdict, untied(result), tie(result).status) == ("pass", [], "holds")
    assert re.search(r"in (Icarus Verilog|GHDL) \d.* all \d+ transitions", tie(result).detail)


def test_a_witness_is_run_from_its_power_up():
    result = judged("locked", gap=0)
    assert (result.verdict, untied(result)) == ("refuted", [])
    assert "the witness" in tie(result).detail


@pytest.mark.parametrize(
    ("rtl", "sound", "faulty", "wire"),
    [
        (VERILOG, "have && in != first}", "have}", "out_valid"),
        (VHDL, "have and differ(din, first);", "have;", "dout_valid"),
    ],
)
def test_a_fault_that_the_synthesis_loses_is_not_passed(
    rtl, sound, faulty, wire, mistranslate, tmp_path
):
    folder = edited(tmp_path, rtl, sound, faulty)
    mistranslate(faulty, sound)
    result = judged("core", rtl, folder, gap=0, vcd="run.vcd")
    assert (result.verdict, result.machines, result.level) == ("undecided", [], None)
    found = re.search(rf"at clock (\d+) .*`{wire}` is 1 in .* and 0 in the gates", result.summary)
    waves = (tmp_path / "run.vcd").read_text()
    code = re.search(r"(\w+) differs \$end", waves)[1]
    assert f"\n1{code}\n" in waves.split(f"#{10 * (int(found[1]) - 1)}\n")[1].partition("#")[0]
    assert f"{wire}_in_simulator" in waves


@pytest.mark.parametrize(
    ("rtl", "sound", "faulty"),
    [
        (VERILOG, "have && in != first}", "have}"),
        (VHDL, "have and differ(din, first);", "have;"),
    ],
)
def test_a_fault_that_the_synthesis_adds_refutes_nothing(rtl, sound, faulty, mistranslate):
    mistranslate(sound, faulty)
    result = judged("core", rtl, gap=0)
    assert result.verdict == "undecided"
    assert "of the witness" in result.summary
    assert "--vcd FILE" in result.summary
    assert not any(each.witness for each in result.findings)


@pytest.mark.parametrize(
    ("rtl", "sound", "faulty"),
    [
        (VERILOG, "assign out = first, out", "assign out = first && run != 37, out"),
        (VHDL, "first;\n  dout_valid <= '1'", "first when run /= 37 else '0'; dout_valid <= '1'"),
    ],
)
def test_a_single_deep_transition_is_compared(rtl, sound, faulty, mistranslate, tmp_path):
    mistranslate(faulty, sound)
    result = judged("watchful", rtl, edited(tmp_path, rtl, sound, faulty), gap=0)
    assert result.verdict == "undecided"
    assert re.search(r"out` is 0 in .* and 1 in the gates", result.summary)


def test_the_deepest_transitions_of_a_large_machine_are_compared(mistranslate, tmp_path):
    sound, faulty = "out_valid = paired &&", "out_valid = run == LIMIT || paired &&"
    mistranslate(faulty, sound)
    folder = edited(tmp_path, VERILOG, sound, faulty)
    result = judged("watchful", VERILOG, folder, gap=0, parameter="LIMIT=1200")
    assert int(re.search(r"at clock ([\d,]+)", result.summary)[1].replace(",", "")) > 2400


def test_an_undefined_output_is_seen_though_the_synthesis_settles_it(mistranslate, tmp_path):
    sound, faulty = "{first, in};", "{first ^ (in ? 1'bx : 1'b0), in};"
    mistranslate(faulty, sound)
    result = judged("core", VERILOG, edited(tmp_path, VERILOG, sound, faulty), gap=0)
    assert result.verdict == "undecided"
    assert "`out` is x in Icarus Verilog" in result.summary


def test_an_initial_value_is_the_simulators_own(mistranslate):
    mistranslate("reg awake = 0;", "reg awake = 1;")
    assert tie(judged("self_starting", VERILOG, gap=0)).status == "undecided"


@pytest.mark.parametrize(
    ("rtl", "top", "written", "read"),
    [
        (VERILOG, "rings", "output [1:0] taps", "output [2:0] taps"),
        (VHDL, "typed", "in signed(3 downto 0)", "in signed(4 downto 0)"),
    ],
)
def test_the_ports_must_be_as_wide_in_the_simulator(rtl, top, written, read, mistranslate):
    mistranslate(written, read)
    result = judged(top, rtl, gap=0, signal=RINGS[rtl] if top == "rings" else None)
    assert result.verdict == "undecided"
    assert re.search(r"has [24] bits in .* and [35] in the gates", result.summary)


@pytest.mark.parametrize(
    ("rtl", "top", "old", "new", "words"),
    [
        (VERILOG, "talking", "$finish", "$finish_and_return(0)", "told to finish"),
        (
            VHDL,
            "core",
            "  dout <= first;\n  dout_valid <= din",
            "-- pragma translate_off\nprocess variable n : natural := 0; begin wait for 3 us; "
            "n := n - 1; end process;\n-- pragma translate_on\ndout <= first; dout_valid <= din",
            "bound check failure",
        ),
    ],
)
def test_a_simulation_that_ends_early_is_no_agreement(rtl, top, old, new, words, tmp_path):
    result = judged(top, rtl, edited(tmp_path, rtl, old, new), gap=0)
    assert result.verdict == "undecided"
    assert re.search(rf"stopped after \d+ of .*{words}", result.summary)


def test_macros_folders_and_odd_names_reach_the_simulator(tmp_path):
    (tmp_path / 'a "b').mkdir()
    (tmp_path / 'a "b' / "pick.vh").write_text("`define PICKED in[`WHICH]\n")
    (tmp_path / "-x $(y).v").write_text(
        '`include "pick.vh"\nmodule odd (input [1:0] in, output \\o;$finish; , out_valid);\n'
        "assign \\o;$finish;  = `PICKED, out_valid = ^in; endmodule\n"
    )
    keys = {"include": 'a "b', "define": "WHICH=1", "signal": "out=o;$finish;"}
    result = judged("odd", "-x $(y).v", tmp_path, **keys)
    assert (result.verdict, tie(result).status) == ("pass", "holds")


def test_with_no_simulator_the_verdict_stands_on_a_named_assumption(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    result = judged("von_neumann", gap=0)
    assert result.verdict == "pass"
    (assumption,) = untied(result)
    assert "apt-get install iverilog" in assumption
    assert "not installed" in assumption
    assert "simulator" not in [each.check for each in result.findings]


def test_a_source_that_the_simulator_rejects_is_named_with_the_cause(tmp_path):
    folder = edited(tmp_path, VERILOG, 'initial $display("started");', "initial nowhere.x = 1;")
    result = judged("talking", VERILOG, folder, gap=0)
    assert result.verdict == "pass"
    assert re.search(r"that: simulated\.v:\d+: .*nowhere", untied(result)[0])


HANDSHAKES = {"signal": ["in=left", "in=right", "out-ready=~busy"], "gap": "random"}


def test_handshakes_and_joined_wires_are_driven_under_each_reader():
    result = judged("buffered", VERILOG, **HANDSHAKES)
    assert (result.verdict, len(result.circuit.timings)) == ("pass", 3)
    assert re.search(r"all \d+ transitions", tie(result).detail)


def test_in_ready_is_compared(mistranslate, tmp_path):
    sound, faulty = "in_ready = !out_valid;", "in_ready = !out_valid || !busy;"
    mistranslate(faulty, sound)
    result = judged("buffered", VERILOG, edited(tmp_path, VERILOG, sound, faulty), **HANDSHAKES)
    assert "`in_ready` is 1 in Icarus Verilog" in result.summary


def test_a_threshold_is_tied_too(mistranslate):
    mistranslate("have && in != first}", "have && in > first}")
    result = judged("core", VERILOG, gap=0, source="0.4..0.6", **{"min-entropy": 0.9})
    assert (result.verdict, result.bounds, tie(result).status) == ("undecided", [], "undecided")


def test_lines_that_only_the_simulator_reads_are_named(tmp_path):
    hidden = "\n// pragma translate_off\n&& in != first\n// pragma translate_on\n}"
    result = judged("core", VERILOG, edited(tmp_path, VERILOG, "&& in != first}", hidden), gap=0)
    assert result.verdict == "undecided"
    assert "translate_off hides simulated.v:9-11" in result.summary
