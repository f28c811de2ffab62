"""From files and flags to roles and gates, or to an error that names the cause."""

import shutil
from importlib import util

import pytest

from fairdie_conformance.jobs.job import parse_job
from fairdie_conformance.subjects.circuit.device import load_device
from fairdie_conformance.subjects.circuit.reading import yosys
from fairdie_conformance.support.errors import InputError
from tests.harness import tool
from tests.subjects.circuits import FOLDER, job_for


def loaded(*arguments, **keys):
    job = job_for(*arguments, **keys)
    return load_device(job.subject, job.claim)


RING = {"signal": "in=raw", "hold": ["enable=1", "bypass=0"]}


@pytest.mark.parametrize(
    ("top", "keys", "message"),
    [
        (None, {}, "could be both_edges or contended or .* --top"),
        ("lached", {}, "unknown top module 'lached'; did you mean 'latched'"),
        ("two_clocks", {}, r"several clocks: clk \(for out_valid\), slow_clk \(for crossed\)"),
        ("both_edges", {}, "several clocks: .* negedge clk"),
        ("divided", {}, "clocked by half"),
        ("latched", {}, "the latch"),
        ("contended", {}, "out, which has several drivers"),
        ("vendor", {}, "driven by PLACED_LUT"),
        ("with_ring", RING | {"hold": ["enable=1", "bypass=1"]}, "a loop or latch through ring"),
        ("with_ring", RING | {"hold": "enable=1"}, "input bypass, which has no role.*--hold"),
        ("with_ring", RING | {"hold": "enable=2"}, "enable cannot be held at '2'"),
        ("with_ring", RING | {"signal": "in=rwa"}, "'rwa'; did you mean 'raw'"),
        ("with_ring", RING | {"signal": "in=ring[3]"}, "outside ring, of bits 0 to 2"),
        ("with_ring", RING | {"signal": "in=enable"}, "one wire with two roles"),
        ("with_ring", RING | {"signal": ["in=raw", "clock=other_clk"]}, "not the clock named"),
        ("with_ring", RING | {"gap": 1}, "there can be no gap"),
        ("with_ring", RING | {"alphabet": 6}, "raw has 1 bit, too few for the 6 symbols"),
        ("with_ring", RING | {"parameter": "WIDTH=3"}, "no parameter WIDTH"),
    ],
)
def test_what_cannot_be_judged_is_named(top, keys, message):
    with pytest.raises(InputError, match=message):
        loaded(top, "unfit.v", **keys)


def test_only_what_the_outputs_depend_on_is_kept():
    device = loaded("with_ring", "unfit.v", **RING)
    assert {each.name for each in device.circuit.flip_flops} == {"first", "have"}
    assert device.roles.wires["clock"].name == "clk"
    assert device.roles.cut == {"in"}


def test_wires_are_found_inside_instances_and_by_slice():
    signals = {"in": "genblk1.core.in", "out": "out[1:2]"}
    whole, sliced = loaded("words").roles.wires, loaded("words", signal=signals).roles.wires
    assert sliced["out"].nets == (whole["out"].nets[2], whole["out"].nets[1])


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("my design.v", "module a(input b);\n\nassign = ;\nendmodule", r"my design\.v:3"),
        ("a.sv", "module a(input b);\n\nassign = ;\nendmodule", r" a\.sv:3"),
        ("a.vhd", "entity a is\n\nport (b : in bit;;\nend;", r" a\.vhd:3"),
        ("a.v", "module bench; endmodule", "no module with ports"),
    ],
)
def test_a_fault_in_the_source_is_placed(name, text, message, tmp_path):
    if name.endswith("vhd"):
        tool("ghdl")
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        loaded(rtl=name, folder=tmp_path)


def test_a_misspelt_parameter_is_refused_by_every_reader():
    with pytest.raises(InputError, match="typed has no parameter LEEK"):
        loaded("typed", "typed.sv", parameter="LEEK=1")
    tool("ghdl")
    with pytest.raises(InputError, match="leek"):
        loaded(rtl="states.vhd", parameter="LEEK=true")


def test_includes_and_memory_files_are_found_beside_the_source(tmp_path):
    (tmp_path / "rtl").mkdir()
    (tmp_path / "rtl" / "width.vh").write_text("`define WIDTH 2\n")
    (tmp_path / "rtl" / "table.mem").write_text("0 1 1 0\n")
    (tmp_path / "rtl" / "rom.v").write_text(
        '`include "width.vh"\nmodule rom(input [`WIDTH-1:0] in, output out);\n'
        'reg bits[0:3]; initial $readmemb("table.mem", bits); assign out = bits[in]; endmodule'
    )
    circuit = loaded("rom", "rtl/rom.v", folder=tmp_path).circuit
    assert (circuit.in_width, circuit.undriven) == (2, ())


@pytest.mark.parametrize("name", ["a; write_json made; .v", "-f *[x].v", '"+/$x" # y.v', "-e.vhd"])
def test_the_name_of_a_file_is_only_a_name(name, tmp_path):
    is_vhdl = name.endswith("vhd") and tool("ghdl")
    path = tmp_path / "odd; folder [1]" / name
    path.parent.mkdir(parents=True)
    shutil.copy(FOLDER / ("states.vhd" if is_vhdl else "debiasers.v"), path)
    before = set(tmp_path.rglob("*"))
    assert loaded("States" if is_vhdl else "mealy", path.name, path.parent).circuit.flip_flops
    assert set(tmp_path.rglob("*")) == before


def test_the_value_of_a_parameter_is_only_a_value(tmp_path):
    shutil.copy(FOLDER / "debiasers.v", tmp_path)
    assert loaded("von_neumann", folder=tmp_path, parameter="FAULT=x; write_json made").top
    assert [each.name for each in tmp_path.iterdir()] == ["debiasers.v"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"top": "a; shell"}, "top must be a plain identifier"),
        ({"parameter": "-f=1"}, "must be a plain identifier"),
        ({"parameter": "WIDTH"}, "must be written NAME=VALUE"),
        ({"signal": "valid=v"}, "unknown role 'valid'"),
        ({"signal": ["out=a", "out=b"]}, "given twice"),
        ({"signal": ["reset=a", "reset-low=b"]}, "name one reset"),
        ({"gap": "2000"}, "past the limit of 1024"),
        ({"gap": "often"}, "must be a whole number"),
        ({"hold": {"a": [1]}}, "hold cannot be"),
        ({"rtl": ["a.v", "b.vhd"]}, "all VHDL"),
        ({"python": "m:f"}, "name one implementation"),
        ({"rtl": None, "python": "m:f", "gap": 1}, "gap describes a design"),
    ],
)
def test_wrong_keys_are_refused_before_any_tool_runs(keys, message):
    with pytest.raises(InputError, match=message):
        parse_job("test", {"rtl": "absent.v"} | keys, FOLDER)


def test_a_missing_file_or_tool_is_named(monkeypatch, tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*absent\.v"):
        loaded(rtl="absent.v")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="apt-get install ghdl"):
        loaded(rtl="states.vhd")
    monkeypatch.setattr(yosys, "find_spec", lambda name: util.find_spec(f"{name}_absent"))
    with pytest.raises(InputError, match=r"fairdie\[rtl\]: pip install pyosys"):
        loaded("mealy")
