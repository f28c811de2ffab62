"""The gates behave as Icarus Verilog runs their source."""

import pickle
import random

import numpy as np
import pytest

from fairdie_conformance.jobs.job import implementation_of
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.device import load_device
from fairdie_conformance.subjects.circuit.power_up import benches
from fairdie_conformance.subjects.circuit.timing import Timing
from fairdie_conformance.subjects.command import ImplementationError
from tests.harness import tool
from tests.subjects.circuits import icarus, job_for

TIMINGS = [Timing((0,)), Timing((1,)), Timing((0, 2, 0, 1, 3))]


def bits_of(bench, claim, rows, width=1):
    answers = bench.ask(claim, "", np.array(rows, np.uint8), b"")[0].pairs()
    if width == 1:
        return [bin(value + size)[3:] for value, size in answers]
    base = claim.target.base
    words = (np.base_repr(value + size, base)[1:] for value, size in answers)
    return ["".join(f"{int(digit):0{width}b}" for digit in each) for each in words]


def laid_out(words, timing, latency, chance, values):
    """Follow each word with its gap, on which `in` holds anything."""
    clocks = []
    for at, word in enumerate(words):
        gap = timing.gaps[at % len(timing.gaps)]
        clocks += [(1, word), *((0, chance.randrange(values)) for _ in range(gap))]
    return clocks + [(0, 0)] * latency


@pytest.mark.parametrize(
    ("top", "parameters", "latency", "options"),
    [
        ("von_neumann", {"FAULT": '"held"'}, 1, {}),
        ("mealy", {}, 0, {"falling": True}),
        ("pipelined", {}, 3, {}),
        ("queued", {"DEPTH": 3}, 1, {}),
        ("decoded", {}, 1, {}),
        ("words", {"WIDTH": 8}, 2, {"widths": (1, 8)}),
        ("words", {"WIDTH": 32}, 2, {"widths": (1, 32)}),
    ],
)
def test_answers_are_those_of_icarus(top, parameters, latency, options, tmp_path):
    job, chance = job_for(top, parameter=parameters), random.Random(top)
    device = load_device(job.subject, job.claim)
    assert device.circuit.latency == latency
    rows = [[chance.randrange(2) for _ in range(300)] for _ in range(11)]
    answers, runs = [], []
    for timing in TIMINGS:
        (bench,) = benches(Bench(device, timing), 256, 0)
        answers += bits_of(pickle.loads(pickle.dumps(bench)), job.claim, rows)
        runs += [laid_out(row, timing, latency, chance, 2) for row in rows]
    assert all(answers)
    assert answers == icarus(tmp_path, top, runs, parameters.items(), **options)


def test_a_wide_input_holds_samples_from_its_top_bit_down_and_waits_for_all(tmp_path):
    job, chance = job_for("pairs"), random.Random(1)
    rows = [[chance.randrange(2) for _ in range(41)] for _ in range(9)]
    words = [[2 * row[at] + row[at + 1] for at in range(0, 40, 2)] for row in rows]
    runs = [laid_out(each, TIMINGS[0], 1, chance, 4) for each in words]
    expected = icarus(tmp_path, "pairs", runs, widths=(2, 1))
    assert bits_of(implementation_of(job), job.claim, rows) == expected


def test_a_die_is_read_from_a_word_and_a_word_is_a_digit(tmp_path):
    job, chance = job_for("orders", alphabet=6, target="pow6"), random.Random(2)
    rows = [[chance.randrange(6) for _ in range(60)] for _ in range(9)]
    runs = [laid_out(row, TIMINGS[0], 1, chance, 6) for row in rows]
    expected = icarus(tmp_path, "orders", runs, widths=(3, 3))
    assert bits_of(implementation_of(job), job.claim, rows, width=3) == expected


def test_a_vfr_answers_with_its_first_word_and_the_symbols_that_made_it():
    job = job_for("orders", alphabet=6, kind="vfr", range=6, gap=2)
    rows = np.array([[0, 1, 2, 5, 4, 3], [1, 1, 2, 5, 4, 3], [1, 1, 2, 5, 5, 3]], np.uint8)
    assert implementation_of(job).ask(job.claim, "", rows, b"")[1] == b"0 3\n5 6\n-\n"


@pytest.mark.parametrize(("top", "gap"), [("pipelined", 0), ("words", 2), ("pairs", 1)])
def test_a_machine_foretells_the_simulation(top, gap):
    job, chance = job_for(top), random.Random(3)
    device = load_device(job.subject, job.claim)
    for timing in (Timing((gap,)), Timing((0, 2, 1)), Timing((0, 1), at_random=True)):
        (bench,) = benches(Bench(device, timing), 2**14, 0)
        for _ in range(20):
            letters = []
            while len(letters) < 60:
                idle = [2] * chance.randrange(3) if timing.at_random else []
                letters += [*idle, chance.randrange(2), chance.randrange(2)]
            replayed = bench.replay(job.claim, bench.machine, 0, letters)[1]
            assert bench.machine.run(0, letters)[1] == replayed


def test_a_table_holds_its_initial_values_and_a_cut_wire_is_never_bypassed(tmp_path):
    (tmp_path / "rom.v").write_text(
        "module rom(input [1:0] noise, output [2:0] out);\n"
        "wire [1:0] raw = ~noise; reg [2:0] entries[0:3]; integer at;\n"
        "initial for (at = 0; at < 4; at = at + 1) entries[at] = 2 * at + 1;\n"
        "assign out = entries[~raw]; endmodule"
    )
    job = job_for("rom", "rom.v", tmp_path, signal="in=raw")
    rows = [[0, 0], [0, 1], [1, 0], [1, 1]]
    assert bits_of(implementation_of(job), job.claim, rows) == ["111", "101", "011", "001"]


def test_an_unknown_output_is_never_given_as_an_answer():
    job = job_for("flipping")
    bench = Bench(load_device(job.subject, job.claim), Timing((0,)))
    with pytest.raises(ImplementationError, match="unknown after clocks 0 1"):
        bits_of(bench, job.claim, [[1, 1], [0, 1]])


def test_vhdl_keeps_its_meaning_through_ghdl():
    tool("ghdl")
    job = job_for(rtl="arithmetic.vhd", lengths=8)
    numbers = range(-128, 128)
    rows = [[number >> bit & 1 for bit in reversed(range(8))] for number in numbers]

    def expected(number):
        wide = {0: 0xF000000001, 1: 0x0123456789}.get(number & 3, 0x8000000003)
        product = (number >> 4) * ((number & 15 ^ 8) - 8)
        remainder = number - 5 * int(number / 5)
        parts = number >> 2, int(number / 3), remainder, number % 5, abs(number), product
        return f"{wide:040b}" + "".join(f"{each & 255:08b}" for each in parts)

    assert bits_of(implementation_of(job), job.claim, rows) == list(map(expected, numbers))
