"""Sound designs are proved, and faulty ones get witnesses that Icarus Verilog confirms."""

import json
import re
import shlex
from collections import Counter
from itertools import product

import pytest

from tests.harness import EXAMPLES, fairdie, flat, refutation, tool
from tests.subjects.circuits import FOLDER, icarus, judged

EVERY_TIMING = ["back to back", "with a gap of 1", "with a gap of 2", "with gaps at random"]
WIDE = {"WIDTH": 32}
FEW_DRAWS = {"lengths": 200, "samples": 48}


def clocks_of(spelled, gap=0):
    """Return an input of a witness as (in_valid, in), with one more clock for the latency."""
    if spelled.startswith("clocks"):
        clocks = [(word.isdigit(), int(word.strip("()"))) for word in spelled.split()[1:]]
    else:
        clocks = [each for bit in spelled for each in [(1, int(bit)), *[(0, 0)] * gap]]
    return [*clocks, (0, 0)]


@pytest.mark.parametrize(
    ("top", "keys"),
    [
        ("von_neumann", {}),
        ("von_neumann", {"parameter": "FAULT=eager", "discard": 1}),
        ("mealy", {}),
        ("pipelined", {}),
        ("queued", {}),
        ("decoded", {}),
        ("words", {}),
        ("pairs", {}),
        ("orders", {"alphabet": 6, "target": "pow6"}),
        ("orders", {"alphabet": 6, "kind": "vfr", "range": 6}),
        ("typed", {"rtl": "typed.sv"}),
    ],
)
def test_a_sound_design_is_proved_under_every_timing(top, keys):
    result = judged(top, **keys)
    assert (result.verdict, result.strength) == ("pass", "all lengths")
    assert result.circuit.timings == [each.name for each in result.machines] == EVERY_TIMING


def test_vhdl_is_proved_and_its_generics_are_set():
    tool("ghdl")
    assert judged(rtl="states.vhd").strength == "all lengths"
    leaking = judged("STATES", "states.vhd", parameter={"LEAK": True}, signal={"in": "EDGE"})
    assert refutation(leaking).witness.length == 2


@pytest.mark.parametrize(
    ("top", "keys", "timing", "length"),
    [
        ("von_neumann", {"order": 1}, "back to back", 2),
        ("pipelined", {"order": 1}, "back to back", 2),
        ("von_neumann", {"parameter": "FAULT=eager"}, "back to back", 1),
        ("words", {"parameter": "FAULT=short"}, "back to back", 6),
        ("pairs", {"alphabet": 4}, "back to back", 1),
        ("typed", {"rtl": "typed.sv", "parameter": "LEAK=1"}, "back to back", 2),
        ("orders", {"alphabet": 6, "kind": "vfr", "range": 5}, "back to back", 3),
        ("von_neumann", {"order": 1, "gap": "3,0"}, "with a gap of 3", 2),
    ],
)
def test_a_faulty_design_is_refuted_at_its_shortest_length(top, keys, timing, length):
    result = judged(top, **keys)
    assert refutation(result).witness.length == length
    assert timing in result.summary


def test_a_valid_flag_that_only_an_idle_clock_clears_leaks_back_to_back(tmp_path):
    assert judged("von_neumann", parameter="FAULT=held", gap=1).strength == "all lengths"
    result = judged("von_neumann", parameter="FAULT=held")
    assert "back to back" in result.summary
    witness = refutation(result).witness
    ones = witness.evidence[0].inputs[0].count("1")
    inputs = ["".join(each) for each in product("01", repeat=witness.length)]
    runs = [clocks_of(each) for each in inputs if each.count("1") == ones]
    counts = Counter(icarus(tmp_path, "von_neumann", runs, [("FAULT", '"held"')]))
    assert [counts[each.written] for each in witness.evidence] == [1, 0]
    assert [each.count for each in witness.evidence] == [1, 0]


@pytest.mark.parametrize(("top", "keys"), [("von_neumann", {}), ("words", WIDE)])
def test_data_on_an_idle_clock_must_not_matter(top, keys, tmp_path):
    parameters = keys | {"FAULT": '"idle"'}
    result = judged(top, parameter=parameters, gap=1, **FEW_DRAWS)
    witness = refutation(result).witness
    assert (witness.reason, "with a gap of 1" in result.summary) == ("idle-data", True)
    runs = [clocks_of(each.inputs[0]) + [(0, 0)] * bool(keys) for each in witness.evidence]
    first, second = ([data if valid else None for valid, data in run] for run in runs)
    assert first == second
    seen = icarus(tmp_path, top, runs, parameters.items(), (1, keys.get("WIDTH", 1)))
    assert seen == [each.written.strip("-") for each in witness.evidence]
    assert seen[0] != seen[1]


def test_each_power_up_must_be_sound_by_itself(tmp_path):
    assert "from each of 2 power-ups" in str(judged("flipping", gap=0).findings)
    result = judged("locked")
    assert "mode[0]=1, mode[1]=0, mode[2]=1, mode[3]=0" in result.summary
    shown = refutation(result).witness.evidence[0]
    runs = [clocks_of(shown.inputs[0])]
    assert icarus(tmp_path, "locked", runs, falling=True, power_up=[("mode", 5)]) == [shown.written]
    assert "have=1" in judged("von_neumann", parameter="FAULT=unreset").summary


def test_a_design_is_judged_on_stated_sources_alone():
    assert judged("parity").verdict == "refuted"
    assert judged("parity", source="fair").strength == "all lengths"
    bounded = judged("parity", source="0.4..0.6", lengths=2, **{"min-entropy": "0.94"})
    assert "min-entropy at least 0.9434" in bounded.summary
    assert bounded.circuit.timings == EVERY_TIMING


def test_a_threshold_at_every_length_is_judged_under_every_pattern_of_gaps():
    keys = {"source": "0.2..0.8", "min-entropy": "0.99", "gap": "random"}
    leaking, sound = (judged(top, lengths="all", **keys) for top in ("impatient", "von_neumann"))
    assert leaking.circuit.timings == sound.circuit.timings == ["with gaps at random"]
    assert (leaking.verdict != "pass", sound.strength) == (True, "all lengths")


def test_one_seeded_pattern_of_gaps_is_named_as_an_assumption():
    result = judged("words", parameter=WIDE, gap="random", **FEW_DRAWS)
    assert result.circuit.timings == ["with seeded gaps"]
    assert any("one seeded pattern" in each for each in result.assumptions)


def test_an_undefined_output_or_a_stray_digit_is_undecided():
    for result, cause in (
        (judged("floating", "unfit.v"), "nothing drives forgotten"),
        (judged("orders", alphabet=6, target="pow5", gap=0), "gave 5, which is not below 5"),
    ):
        assert result.verdict == "undecided"
        assert cause in result.summary


def test_a_design_held_in_reset_does_not_pass():
    assert judged("mealy", signal="reset-low=rst", gap=0).verdict == "undecided"


def test_too_many_states_are_undecided_until_lengths_are_named(monkeypatch):
    monkeypatch.setattr("fairdie_conformance.gate.circuits.schedule.STATE_LIMIT", 100)
    result = judged("words", gap=0, samples=48)
    assert result.verdict == "undecided"
    assert "before the packer" in result.summary
    assert judged("words", parameter=WIDE, gap=1, **FEW_DRAWS).strength == "sampled"
    assert judged("words", parameter=WIDE | {"FAULT": "held"}, **FEW_DRAWS).verdict == "refuted"


@pytest.mark.parametrize(
    ("top", "keys", "said", "unsaid"),
    [
        ("words", {"parameter": WIDE}, "(`out` has 32, `count` has 5)", "bits wide"),
        ("pairs", {"parameter": "WIDTH=24", "lengths": 48}, "`in` is 24 bits wide", "flip-flop"),
        ("words", {"parameter": WIDE, "lengths": 96}, "name a length at which", "give --lengths"),
    ],
)
def test_too_many_states_are_blamed_on_their_cause(top, keys, said, unsaid, monkeypatch):
    monkeypatch.setattr("fairdie_conformance.gate.circuits.schedule.STATE_LIMIT", 100)
    keys = {"lengths": "all", "source": "0.4..0.6", "min-entropy": "0.5", "gap": 0} | keys
    result = judged(top, **keys)
    assert (result.verdict, said in result.summary) == ("undecided", True)
    assert unsaid not in result.summary


def test_idle_data_that_was_only_sampled_is_no_proof(monkeypatch):
    monkeypatch.setattr("fairdie_conformance.gate.circuits.schedule.FEW_STATES", 1)
    keys = {"gap": 1, "lengths": "1-8"}
    assert "idle data sampled" in judged("decoded", **keys).summary
    assert judged("decoded", proved=True, **keys).verdict == "undecided"
    assert judged("von_neumann", proved=True, **keys).strength == "proved"


def test_the_sound_example_needs_only_its_file():
    done = fairdie("check", "--rtl", EXAMPLES / "debias.v", "--json", "-")
    (result,) = json.loads(done.stdout)["results"]
    assert (done.returncode, result["strength"]) == (0, "all lengths")
    assert "in-valid sample_valid guessed" in flat(done.stderr)
    assert {each["role"]: each["name"] for each in result["circuit"]["signals"]}["out"] == "word"


def test_the_faulty_example_fails_only_with_gaps_at_random_and_replays():
    done = fairdie("check", "--rtl", "debias_stale.v", "--json", "-", cwd=EXAMPLES)
    (result,) = json.loads(done.stdout)["results"]
    assert done.returncode == 1
    assert "with gaps at random" in result["summary"]
    assert [each["check"] for each in result["findings"]].count("timing") == 3
    replay = shlex.split(result["findings"][0]["witness"]["replay"])
    assert flat(result["summary"]) in flat(fairdie(*replay[1:], cwd=EXAMPLES).stdout)


def sampled_at_rising_edges(vcd, scope):
    """Return the values of a scope's own wires just before each rising edge of clk."""
    declared = vcd.partition(f"$scope module {scope} $end")[2].partition("$scope")[0]
    names = dict(re.findall(r"\$var wire \d+ (\S+) (\S+) \$end", declared))
    values, edges = {}, []
    for moment in vcd.partition("$enddefinitions $end")[2].split("#")[1:]:
        changes = re.findall(r"^b?([01x]+) ?(s\d+)$", moment, re.MULTILINE)
        changed = {names[code]: value for value, code in changes if code in names}
        if changed.get("clk") == "1":
            edges.append(dict(values))
        values |= changed
    return edges


def test_a_waveform_replays_in_icarus_from_a_file_of_claims(tmp_path):
    (tmp_path / "fairdie.toml").write_text(
        f"[claims.short]\nrtl = [{json.dumps(str(FOLDER / 'debiasers.v'))}]\ntop = 'words'\n"
        "parameter = { FAULT = 'short' }\ngap = 1\nvcd = 'out/witness.vcd'\n"
    )
    (tmp_path / "below").mkdir()
    done = fairdie("check", "--json", "-", cwd=tmp_path / "below")
    shown = json.loads(done.stdout)["results"][0]["findings"][0]["witness"]["evidence"][0]
    edges = sampled_at_rising_edges((tmp_path / "out" / "witness.vcd").read_text(), "input1")
    running = [each for each in edges if each["rst"] == "0"]
    assert "".join(each["in"] for each in running if each["in_valid"] == "1") == shown["inputs"][0]
    assert "".join(each["out"] for each in running if each["out_valid"] == "1") == shown["written"]
    run = [(int(each["in_valid"]), int(each["in"])) for each in running]
    assert icarus(tmp_path, "words", [run], [("FAULT", '"short"')], (1, 4)) == [shown["written"]]


def test_a_waveform_never_replaces_the_source(tmp_path):
    (tmp_path / "a.v").write_text("module a(input d, output q); assign q = d; endmodule")
    done = fairdie("check", "--rtl", "a.v", "--vcd", "a.v", cwd=tmp_path)
    assert (done.returncode, "also an input" in done.stderr) == (2, True)
    assert fairdie("check", "--rtl", "a.v", "--json", "a.v", cwd=tmp_path).returncode == 2
    assert (tmp_path / "a.v").read_text().startswith("module")


def test_a_circuit_is_not_asked_for_tokens_when_one_block_misses(tmp_path, monkeypatch):
    monkeypatch.setattr("fairdie_conformance.gate.circuits.schedule.STATE_LIMIT", 100)
    (tmp_path / "a.v").write_text(
        """module a(input clk, rst, in, output out, out_valid); reg [23:0] age; reg first;
        always @(posedge clk) {age, first} <= rst ? 0 : {age + 24'd1, in};
        assign out = in || age[23], out_valid = age[0] && first; endmodule"""
    )
    result = judged("a", "a.v", tmp_path, source="0.4..0.6", **{"min-entropy": "0.9"})
    assert (result.verdict, "it needs fewer states" in result.summary) == ("undecided", True)
