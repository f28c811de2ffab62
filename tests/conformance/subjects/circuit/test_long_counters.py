"""A counter that passes the limit on states is noticed without listing it state by state."""

import pytest

from fairdie_conformance.jobs.job import parse_job
from fairdie_conformance.subjects.circuit import exploration
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.device import load_device
from fairdie_conformance.subjects.circuit.timing import Timing

pytest.importorskip("pyosys")

COUNTER = """
module top(input clk, rst, din, din_valid, output dout, dout_valid);
  reg [11:0] count;
  always @(posedge clk) count <= rst ? 0 : count + din_valid;
  assign dout = din, dout_valid = din_valid & &count;
endmodule
"""


@pytest.mark.parametrize("gap", [0, 1])
def test_only_a_counter_past_the_limit_ends_the_search_early(tmp_path, monkeypatch, gap):
    (tmp_path / "top.v").write_text(COUNTER)
    job = parse_job("test", {"rtl": ["top.v"]}, tmp_path)
    bench = Bench(load_device(job.subject, job.claim), Timing((gap,)))
    monkeypatch.setattr(exploration, "_SUSPICIOUS_DEPTH", 16)
    assert len(exploration.explore(bench, 4096).successors) == 4096 * (gap + 1)

    levels, expand = [], exploration._Search.expand
    monkeypatch.setattr(exploration._Search, "expand", lambda *at: levels.append(expand(*at)))
    with pytest.raises(exploration.TooManyStatesError):
        exploration.explore(bench, 4095)
    assert len(levels) < 16
