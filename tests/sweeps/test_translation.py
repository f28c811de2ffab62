"""The gates of many generated designs, against real simulators."""

import pytest

from tests.subjects.circuits.generated import verilog, vhdl
from tests.subjects.circuits.generated.comparing import assert_faithful, without_slang

BATCH = 50


@pytest.mark.parametrize(
    ("language", "first"),
    [(verilog, at) for at in range(0, 400, BATCH)] + [(vhdl, at) for at in range(0, 150, BATCH)],
)
def test_gates_equal_the_simulator_or_the_design_is_refused(language, first, tmp_path):
    assert_faithful(map(language.design, range(first, first + BATCH)), tmp_path)


def test_yosys_own_reader_is_held_to_the_same(monkeypatch, tmp_path):
    without_slang(monkeypatch)
    designs = (verilog.design(seed, count=3) for seed in range(2 * BATCH))
    assert_faithful(designs, tmp_path, share=1 / 3)
