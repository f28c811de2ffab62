"""Handshakes and latencies, held to a testbench of their own in Icarus Verilog."""

import re
import shlex
import subprocess
from collections import Counter, defaultdict
from itertools import product

import numpy as np
import pytest

from fairdie_conformance.jobs.job import implementation_of
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.device import load_device
from fairdie_conformance.subjects.circuit.power_up import benches
from fairdie_conformance.subjects.circuit.timing import Reader, Timing
from tests.harness import fairdie, flat, refutation, tool
from tests.subjects.circuits import FOLDER, job_for, judged

FILE = "handshakes.v"
IDLE, READY, STALL = 2, 3, 4

# Each line is one run: the samples and the reader's levels, first in the lowest bit, and how many
# clocks to run. It prints the output, and what was left to chance, as the machine's letters.
BENCH = """
module bench;
  reg clk = 0, rst, in = 0, in_valid, out_ready, held, pulse;
  wire out, out_valid, in_ready;
  reg [63:0] samples, offers, readies;
  integer clocks, count, is_pulse;
  stream #(FAULT) dut (clk, rst, in, in_valid, out_ready, out, out_valid, in_ready);
  initial while ($fscanf(32'h8000_0000, "%d %d %d %d %d %d",
                         samples, offers, readies, clocks, count, is_pulse) == 6) begin
    {rst, in_valid, out_ready, held, pulse} = 5'b10000;
    repeat (2) begin #1 clk = 1; #1 clk = 0; end
    rst = 0;
    repeat (clocks) begin
      out_ready = is_pulse ? pulse : readies[0];
      $write("%s", out_ready ? "R" : "S");
      if (!held) begin
        in_valid = offers[0] && count > 0;
        if (in_valid) begin in = samples[0]; samples = samples >> 1; count = count - 1; end
        $write("%s", !in_valid ? "i" : in ? "b" : "a");
        offers = {offers[0], offers[63:1]};
      end
      readies = {readies[0], readies[63:1]};
      #1 if (out_valid && out_ready) $write("%b", out);
      {held, pulse} = {in_valid && !in_ready, out_valid && !out_ready};
      clk = 1; #1 clk = 0;
    end
    $display;
  end
endmodule"""
LETTERS = {"a": 0, "b": 1, "i": IDLE, "R": READY, "S": STALL}
EVERY_CLOCK = 2**64 - 1


def icarus(folder, fault, runs):
    """Return the letters and the output bits of each run."""
    source, program = folder / "bench.v", folder / "bench"
    source.write_text(BENCH.replace("FAULT", f'"{fault}"'))
    words = [tool("iverilog"), "-s", "bench", "-o", program, source, FOLDER / FILE]
    subprocess.run(words, check=True)
    text = "".join(" ".join(map(str, run)) + "\n" for run in runs)
    done = subprocess.run(["vvp", program], input=text, capture_output=True, text=True, check=True)
    return [
        (tuple(LETTERS[at] for at in line if at in LETTERS), re.sub("[^01]", "", line))
        for line in done.stdout.splitlines()
    ]


def bench_of(fault, timing, drain=0):
    job = job_for("stream", FILE, parameter={"FAULT": fault})
    (bench,) = benches(Bench(load_device(job.subject, job.claim), timing, drain=drain), 2**12, 0)
    return bench, job.claim


def stream(fault, **keys):
    return judged("stream", FILE, parameter={"FAULT": fault}, **keys)


def written(digits):
    return bin(digits[0] + 2 ** digits[1])[3:]


def is_even(runs):
    """Count, in each class of letters, the runs that give each output."""
    classes = defaultdict(Counter)
    for letters, output in set(runs):
        classes[tuple(sorted(letters)), len(output)][output] += 1
    return all(
        len(counts) == 2**length and len(set(counts.values())) == 1
        for (_, length), counts in classes.items()
    )


@pytest.mark.parametrize(
    ("fault", "is_sound"), [("none", True), ("lossy", True), ("merged", False), ("expires", False)]
)
def test_stalls_are_judged_as_by_counting_every_run(fault, is_sound, tmp_path):
    patterns = product(range(2**6), range(2**6))
    runs = icarus(tmp_path, fault, [(data, EVERY_CLOCK, at, 6, 6, 0) for data, at in patterns])
    assert is_even(runs) == is_sound
    result = stream(fault, gap=0, reader="random")
    assert result.verdict == ("pass" if is_sound else "refuted")
    assert result.circuit.timings == ["back to back with stalls at random"]


@pytest.mark.parametrize("fault", ["none", "merged", "expires", "deaf"])
def test_the_machine_of_random_gaps_and_stalls_gives_the_output_of_icarus(fault, tmp_path):
    timing = Timing((0, 1), Reader.RANDOM, (False, True), at_random=True)
    bench, claim = bench_of(fault, timing)
    numbers = np.random.default_rng(1).integers(2**63, size=(40, 3)).tolist()
    for letters, output in icarus(tmp_path, fault, [(*each, 60, 60, 0) for each in numbers]):
        assert written(bench.machine.run(0, letters)[1]) == output
        assert written(bench.replay(claim, bench.machine, 0, letters)[1]) == output


@pytest.mark.parametrize(
    ("reader", "gap"), [(Reader.ALWAYS, 0), (Reader.PULSE, 0), (Reader.PULSE, 1)]
)
@pytest.mark.parametrize("fault", ["slow", "deaf", "hung"])
def test_answers_count_the_samples_offered_however_long_each_waits(fault, reader, gap, tmp_path):
    bench, claim = bench_of(fault, Timing((gap,), reader), drain=6)
    rows = np.array(list(product((0, 1), repeat=7)), np.uint8)
    offers = EVERY_CLOCK // 3 if gap else EVERY_CLOCK
    samples = (rows @ 2 ** np.arange(7)).tolist()
    runs = [(each, offers, EVERY_CLOCK, 50, 7, int(reader is Reader.PULSE)) for each in samples]
    expected = [output for _, output in icarus(tmp_path, fault, runs)]
    assert bench.ask(claim, "", rows, b"")[1].decode().split("\n")[:-1] == expected
    assert [written(bench.machine.run(0, row)[1]) for row in rows.tolist()] == expected


@pytest.mark.parametrize("fault", ["none", "slow"])
def test_a_design_that_only_delays_words_is_proved_under_every_timing(fault):
    result = stream(fault, gap="0,random")
    assert (result.strength, len(result.circuit.timings)) == ("all lengths", 6)


def test_a_design_that_is_sound_only_without_stalls_is_refuted_and_replays(tmp_path):
    assert stream("merged", hold="out_ready=1", gap=0).strength == "all lengths"
    result = stream("merged", gap=0, vcd=tmp_path / "witness.vcd")
    witness = refutation(result).witness
    assert "stalls at random" in result.summary
    assert any("the reader stalls (`out_ready` is low) on clock" in at for at in witness.notes)
    assert re.search(r"out_ready \$end", (tmp_path / "witness.vcd").read_text())
    replayed = fairdie(*shlex.split(witness.replay)[1:])
    assert replayed.returncode == 1
    assert flat(result.summary) in flat(replayed.stdout)


def test_a_source_holds_its_sample_unless_it_is_said_not_to():
    assert stream("deaf", gap=0, reader="always").verdict == "refuted"
    assert stream("deaf", gap=0, reader="always", signal="in-ready=1").verdict == "pass"


def test_a_design_may_stop_for_good_but_not_give_output_without_end():
    assert stream("hung", gap=0).strength == "all lengths"
    result = stream("stuck", gap=0, reader="always")
    assert (result.verdict, "output without end" in result.summary) == ("undecided", True)


def test_a_silent_timing_fails_no_other_and_never_passes_alone():
    result = judged("acknowledged", FILE)
    assert (result.strength, "each of 2 timings" in result.summary) == ("all lengths", True)
    assert any("always ready: silent" in each.detail for each in result.findings)
    assert judged("acknowledged", FILE, reader="always").verdict == "undecided"


def test_named_lengths_cover_every_pattern_only_where_that_is_proved():
    keys = {"gap": 0, "reader": "random", "lengths": "1-8"}
    lossless, lossy = stream("none", **keys), stream("lossy", **keys)
    assert lossless.circuit.timings == ["back to back with stalls at random"]
    assert lossy.circuit.timings == ["back to back with seeded stalls"]
    named = [any("seeded pattern" in at for at in each.assumptions) for each in (lossless, lossy)]
    assert named == [False, True]


def test_a_time_out_that_seeded_gaps_miss_is_found_at_named_lengths():
    result = judged("impatient", gap="random", lengths="1-4")
    assert (result.verdict, "with a gap of" in result.summary) == ("refuted", True)


@pytest.mark.parametrize(
    ("top", "keys", "verdict"),
    [
        ("uneven", {"gap": "0,random"}, "pass"),
        ("uneven", {"gap": 0, "kind": "vfr", "range": 2}, "pass"),
        ("uneven_every_clock", {}, "pass"),
        ("uneven", {"gap": 0, "latency": 1}, "refuted"),
        ("uneven", {"gap": 0, "order": 1}, "refuted"),
        ("uneven", {"gap": 0, "parameter": "LOST=1"}, "refuted"),
        ("uneven", {"gap": 0, "parameter": "LOST=1", "latency": 2}, "undecided"),
    ],
)
def test_late_words_count_if_they_always_come(top, keys, verdict):
    assert judged(top, FILE, **keys).verdict == verdict


def test_a_first_run_names_all_that_is_missing_with_a_command_that_works():
    first = fairdie("check", "--rtl", FILE, "--top", "banks", cwd=FOLDER)
    command = shlex.split(first.stderr.splitlines()[-1])
    assert first.returncode == 2
    assert {"in=upper", "in=lower", "flush=0", "hold_n=1"} < set(command)
    flagged = flat(fairdie(*command[1:], cwd=FOLDER).stdout)
    assert "active low. If it is, give --signal 'out-valid=~out_valid_n'" in flagged
    done = fairdie(*command[1:], "--signal", "out-valid=~out_valid_n", cwd=FOLDER)
    assert done.returncode == 0
    assert "`enable` stays at 1. It was guessed" in flat(done.stdout)
    assert "takes no word during the reset" in flat(done.stdout)


def test_joined_wires_are_read_from_the_first_down(tmp_path):
    (tmp_path / "a.v").write_text(
        "module a(input x, input [1:0] y, output [2:0] q); assign q = {x, y}; endmodule"
    )
    job = job_for("a", "a.v", tmp_path, signal={"in": ["y", "x"]})
    rows = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1]], np.uint8)
    assert implementation_of(job).ask(job.claim, "", rows, b"")[1] == b"010\n001\n100\n"


@pytest.mark.parametrize(
    ("ready", "verdict", "assumed"),
    [
        ("awake", "pass", "`locked` stays at 1. It was guessed"),
        ("deaf", "refuted", "`sleep` stays at 0. It was guessed"),
        ("open", "pass", "The source does not wait for `in_ready`"),
        ("other", "pass", "The source does not wait for `in_ready`"),
    ],
)
def test_what_only_a_guessed_ready_depends_on_is_no_error(ready, verdict, assumed):
    result = judged("gated_ready", FILE, parameter={"READY": ready}, gap=0)
    assert result.verdict == verdict
    assert any(assumed in each for each in result.assumptions)


def test_an_unknown_first_word_is_blamed_on_the_power_up_without_an_in_valid():
    result = judged("unreset_pairs", FILE)
    assert (result.verdict, "out_valid=1" in result.summary) == ("refuted", True)
    assert judged("unreset_pairs", FILE, discard=1).strength == "all lengths"


@pytest.mark.parametrize("keys", [{}, {"source": "0.4..0.6", "min-entropy": "0.9"}])
def test_a_timing_with_too_many_states_is_not_taken_for_silent(keys, monkeypatch):
    monkeypatch.setattr("fairdie_conformance.gate.circuits.schedule.STATE_LIMIT", 100)
    result = judged("starved", FILE, gap="0,1", **keys)
    assert (result.verdict, "`idle` has 24" in result.summary) == ("undecided", True)


def test_a_guessed_ready_that_silences_a_design_is_named():
    keys = {"parameter": "READY=status", "gap": 0}
    result = judged("gated_ready", FILE, **keys)
    assert (result.verdict, "--signal in-ready=1" in result.summary) == ("undecided", True)
    assert judged("gated_ready", FILE, signal="in-ready=1", **keys).verdict == "pass"
