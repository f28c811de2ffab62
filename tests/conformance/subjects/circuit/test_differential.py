"""The gates of generated designs, against real simulators. tests/sweeps has many more seeds."""

import pytest

from tests.subjects.circuits.generated import verilog, vhdl
from tests.subjects.circuits.generated.comparing import assert_faithful, without_slang


@pytest.mark.parametrize(("language", "seeds"), [(verilog, range(12)), (vhdl, range(6))])
def test_gates_equal_the_simulator_or_the_design_is_refused(language, seeds, tmp_path):
    assert_faithful(map(language.design, seeds), tmp_path)


def test_yosys_own_reader_is_held_to_the_same(monkeypatch, tmp_path):
    without_slang(monkeypatch)
    designs = (verilog.design(seed, count=3) for seed in range(6))
    assert_faithful(designs, tmp_path, share=1 / 3)
