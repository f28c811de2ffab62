"""Designs for the tests, and ways to judge them and to simulate them in Icarus Verilog."""

import subprocess
from pathlib import Path

from fairdie_conformance.jobs.job import parse_job, run_job
from fairdie_conformance.support.workers import Workers
from tests.harness import tool

FOLDER = Path(__file__).parent
RESET_CLOCKS = 8


def job_for(top=None, rtl="debiasers.v", folder=FOLDER, **keys):
    return parse_job("test", {"rtl": rtl, "top": top, **keys}, folder)


def judged(top=None, rtl="debiasers.v", folder=FOLDER, **keys):
    return run_job(job_for(top, rtl, folder, **keys), Workers())


def _bench_text(top, parameters, widths, falling, power_up):
    overrides = ", ".join(f".{name}({value})" for name, value in parameters)
    settings = " ".join(f"dut.{name} = {bit};" for name, bit in power_up)
    return f"""
    module bench;
      reg clk = {falling:d}, rst, in_valid;
      reg [{widths[0] - 1}:0] in;
      wire [{widths[1] - 1}:0] out;
      wire out_valid;
      integer kind;
      {top} {f"#({overrides})" if overrides else ""} dut (clk, rst, in, in_valid, out, out_valid);
      initial while ($fscanf(32'h8000_0000, "%d %d", kind, in) == 2) begin
        rst = kind == 2;
        in_valid = kind == 1;
        if (kind == 3) $display;
        else if (kind == 4) begin #1 {settings} ; end
        else begin
          #1 if (!rst && out_valid === 1) $write("%b", out);
          else if (!rst && out_valid !== 0) $write("?");
          clk = !clk;
          #1 clk = !clk;
        end
      end
    endmodule"""


def icarus(folder, top, runs, parameters=(), widths=(1, 1), falling=False, power_up=()):
    """Return the output bits of each run, which is a list of (in_valid, in) from the reset on."""
    source, program = folder / "bench.v", folder / "bench"
    source.write_text(_bench_text(top, parameters, widths, falling, power_up))
    words = [tool("iverilog"), "-g2005", "-s", "bench", "-o", program, source]
    subprocess.run([*words, FOLDER / "debiasers.v"], check=True)
    start = [(4, 0), *[(2, 0)] * RESET_CLOCKS]
    text = "".join(f"{kind:d} {data}\n" for run in runs for kind, data in [*start, *run, (3, 0)])
    done = subprocess.run(["vvp", program], input=text, capture_output=True, text=True, check=True)
    return done.stdout.splitlines()
