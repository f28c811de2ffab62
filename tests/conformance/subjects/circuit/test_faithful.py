"""What the source leaves open stays open in the gates, and what a tool may misread is refused."""

import re
import shlex

import pytest

from fairdie_conformance.reports.circuit import circuit_table
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.device import load_device
from fairdie_conformance.subjects.circuit.simulation import Simulator
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.wording.wires import described
from tests.harness import tool
from tests.subjects.circuits import job_for
from tests.subjects.circuits.generated.comparing import without_slang

ROLES = {"clock": "clk", "reset": "rst", "in": "d", "out": "q", "out-valid": "1"}
RING = "module ring(output o); reg r; always @* begin wait (!r) r = 1; end assign o = r; endmodule"


def verilog(body, parameters=""):
    return (
        f"module dut {parameters} (input clk, rst, input [1:0] d, output q);\n{body}\nendmodule\n"
    )


def vhdl(body, declarations="", generics="", packages="numeric_std"):
    return f"""library ieee; use ieee.std_logic_1164.all; use ieee.{packages}.all;
    entity dut is {f"generic ({generics});" if generics else ""}
      port (clk, rst : in std_logic; d : in std_logic_vector(1 downto 0); q : out std_logic);
    end;
    architecture rtl of dut is {declarations} begin\n{body}\nend;"""


@pytest.fixture
def read(tmp_path):
    def device(text, ending=".v", **keys):
        name = "dut.vhd" if "entity" in text and tool("ghdl") else f"dut{ending}"
        (tmp_path / name).write_text(text)
        job = job_for(None, name, tmp_path, **{"signal": ROLES} | keys)
        return load_device(job.subject, job.claim)

    return device


@pytest.fixture(params=["slang", "yosys"])
def by_either(request, monkeypatch, read):
    if request.param == "yosys":
        without_slang(monkeypatch)
    return read


def report_on(device):
    return described(device, [Bench(device, device.timings(0, every_length=True)[0])])


def table(device):
    """Return q just after the reset, for d from 0 to 3."""
    simulator = Simulator(device.circuit)
    state = simulator.after_reset({})
    outputs = (simulator.step(state, simulator.clock(True, d))[0] for d in range(4))
    return "".join("1" if each[2] else "0" if each[3] else "x" for each in outputs)


@pytest.mark.parametrize(
    ("body", "values"),
    [
        ("wire a, b; assign q = (d[0] & a) ^ (d[0] & b);", "0x0x"),
        ("assign q = (d[1] & 1'bx) ^ (d[1] & 1'bx);", "00xx"),
        ("wire [2:0] v = 3'b110; assign q = v[d];", "011x"),
        ("assign q = 4'b1x01 >> d;", "10x1"),
        ("assign q = 2'd3 / d;", "x111"),
        ("reg r; always @(posedge clk, posedge rst) if (rst) r <= 1'bx; else r <= 0;", "xxxx"),
        (
            "reg r; always @* case (d) // synopsys full_case\n 0: r = 1; 1, 2: r = 0; endcase",
            "100x",
        ),
        (
            "reg r; always @* case (1'b1) // synopsys parallel_case\n"
            "d[0]: r = 1; d[1]: r = 0; default: r = 0; endcase",
            "010x",
        ),
        ("reg r; always @(d) case (d) 0, 3: r = 1; 1: r = 0; 2: r = 0; endcase", "1001"),
    ],
)
def test_what_is_undefined_stays_so(body, values, by_either):
    assert table(by_either(verilog(body + " assign q = r;" * body.startswith("reg")))) == values


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("wire t = 0; assign t = d[0]; assign q = t;", "t, which has several drivers|q, which has"),
        ("assign d[0] = rst; assign q = d[0];", "input d is also driven|cannot read"),
        ("reg r; always @(d[0]) r = d[0] & rst; assign q = r;", "reads rst but is not sensitive"),
    ],
)
def test_what_tools_differ_on_is_refused(body, message, by_either):
    with pytest.raises(InputError, match=message):
        by_either(verilog(body))


@pytest.mark.parametrize(
    "process",
    [
        "always @(posedge clk) begin r <= d[0]; @(posedge clk); r <= 0; end",
        "always @(posedge clk) wait (d[1]) r <= d[0];",
    ],
)
def test_a_process_that_waits_is_refused(process, read):
    with pytest.raises(InputError, match=r"waits|misread|cannot read"):
        read(verilog(f"reg r; {process} assign q = r;"), ".sv")


def test_a_two_state_variable_powers_up_unknown(read):
    body = "bit a, b = 1; always @(posedge clk) {a, b} <= {a, b}; assign q = d[0] ? a : b;"
    assert table(read(verilog(body), ".sv")) == "1x1x"


ROM = "reg m [0:1]; initial begin m[0] = 0; m[1] = 1; end assign q = m[d];"
INNER = "module inner(input a); wire [1:0] n = {a, 1'b0}; endmodule\n"


def test_arrays_and_hierarchical_names_are_read_by_slang_alone(read, monkeypatch):
    reaching = INNER + verilog("inner u(d[0]); assign q = u.n == 2;")
    assert (table(read(verilog(ROM))), table(read(reaching))) == ("01xx", "0101")
    without_slang(monkeypatch)
    with pytest.raises(InputError, match="m, whose index may lie outside it"):
        read(verilog(ROM))
    with pytest.raises(InputError, match=r"misread: dut.v:3: Identifier `\\u.n'"):
        read(reaching)


def test_a_sensitivity_list_may_leave_out_tables_and_what_is_only_printed(read):
    body = """reg m [0:3]; initial begin m[0] = 1; m[1] = 0; m[2] = 0; m[3] = 1; end
    reg r; always @(d) begin r = m[d]; $display(rst); end assign q = r;"""
    assert table(read(verilog(body))) == "1001"
    process = "process (d) begin assert rst = '0'; copy(d(0), s); q <= d(1); end process;"
    copy = "procedure copy(a : std_logic; signal b : out std_logic) is begin b <= a; end;"
    assert table(read(vhdl(process, f"signal s : std_logic; {copy}"))) == "0011"


def test_what_slang_cannot_synthesise_is_still_read(read):
    body = """reg r; assign q = r;
    always @(posedge clk, posedge rst, posedge d[1])
      if (rst) r <= 0; else if (d[1]) r <= 1; else r <= d[0];"""
    assert table(read(verilog(body))) == "0011"


def test_the_words_of_an_array_have_names(read):
    body = """reg [2:1] m [3:2]; always @(posedge clk) begin m[2] <= d; m[3] <= 2; end
    assign q = m[3][2];"""
    device = read(verilog(body))
    assert table(device) == "1111"
    assert table(read(verilog(body), signal=ROLES | {"out": "m[3][1]"})) == "0000"


def test_a_doubt_counts_only_in_the_logic_that_is_judged(read):
    body = """wire [1:0] raw; wire a, b; reg r; ring u(a); always @(a) r = a & b;
    SB_LUT4 #(.LUT_INIT(16'h1)) lut(.I0(r), .O(b)); defparam pad.MODE = "x"; PAD pad(b, raw[1]);
    assign raw[0] = a, q = ^raw;"""
    text = RING + "\n" + verilog(body)
    assert table(read(text, signal=ROLES | {"in": "raw"})) == "0110"
    with pytest.raises(
        InputError, match=r"module ring, which Yosys may have misread|driven by PAD"
    ):
        read(text)


@pytest.mark.parametrize(
    "mark", ["// pragma translate_{}", "/* synthesis translate_{} */", "//Synopsys synthesis_{}"]
)
def test_translate_off_is_heeded_in_any_spelling(mark, by_either):
    off, on = mark.format("off"), mark.format("on")
    body = f"{off}\n`define SIMULATED\n{on}\n`ifdef SIMULATED\nassign q = 0;\n`elsif SYNTHESIS\n"
    device = by_either(verilog(f"{body}assign q = d[0]\n{off}\n& d[1]\n{on}\n;\n`endif"))
    assert table(device) == "0101"
    assert report_on(device).left_out == ["dut.v:2-4", "dut.v:9-11"]


def test_translate_off_in_vhdl_and_without_an_end(read):
    body = "q <= d(0)\n-- rtl_synthesis off\nand d(1)\n-- rtl_synthesis on\n;"
    assert table(read(vhdl(body))) == "0101"
    with pytest.raises(InputError, match=r"dut\.v:2: no translate_on"):
        read(verilog("// pragma translate_off"))


def test_includes_and_macros_reach_the_reader_and_the_rerun(by_either, tmp_path):
    (tmp_path / "my headers").mkdir()
    header = tmp_path / "my headers" / "pick.vh"
    header.write_text("`define PICK d[`AT]\n// pragma translate_off\n?\n// pragma translate_on\n")
    text = '`include "pick.vh"\n' + verilog("assign q = `PICK ^ `FLIP;")
    device = by_either(text, include="my headers", define=["AT=2 - 1", "FLIP"])
    assert table(device) == "1100"
    assert device.design.every_path == [tmp_path / "dut.v", header]
    words = shlex.split(device.design.rerun([]))
    assert words[words.index("--include") + 1].endswith("/my headers")
    assert {"AT=2 - 1", "FLIP=1"} <= set(words)


DECLARED = '#(parameter N = 1, MODE = "TRUE", parameter [1:0] K = 0, parameter real R = 0.0)'


def test_parameters_keep_their_meaning_and_are_shown(read, monkeypatch):
    body = """wire signed [1:0] s = d;
    assign q = d == 0 ? MODE == "FALSE" : d == 1 ? K == 1 && R > 0.25 : s < N;"""
    given = {"N": -1, "MODE": "FALSE", "K": 5, "R": 0.5}
    device = read(verilog(body, DECLARED), parameter=given)
    assert table(device) == "1110"
    rows = circuit_table(report_on(device)).rows
    assert [row[2] for row in rows if row[0] == "parameter"] == [
        "is -1",
        'is "FALSE"',
        "is 2'b1, given as 5",
        "is 0.5",
    ]
    without_slang(monkeypatch)
    del given["R"]
    assert table(read(verilog(body, DECLARED), parameter=given)) == "1010"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("N=off", "its default is no string"),
        ("N='0", "write a number such as"),
        ("N=4'b1x", "write a number such as"),
        ("N=2'd7", "does not fit in 2 bits"),
        ('K="ab"', "too narrow for that string"),
        ("L=1", "no parameter L"),
    ],
)
def test_a_value_that_is_not_understood_is_refused(given, message, read):
    with pytest.raises(InputError, match=re.escape(message)):
        read(verilog("localparam L = 0; assign q = d[N];", DECLARED), parameter=given)


GENERICS = """N : integer := 0; V : std_logic_vector := "00"; B : std_logic := '0';
  F : boolean := true; S : string := "a" """


def test_generics_are_spelled_by_their_types(read):
    body = """q <= B when d = V(V'left to V'left + 1) else
      '1' when d = "11" and N = 12 and not F and S = "007" else '0';"""
    given = {"N": "4'hc", "V": "01", "B": 1, "F": False, "S": "007"}
    device = read(vhdl(body, generics=GENERICS), parameter=given)
    assert table(device) == "0101"
    assert [each.used for each in device.design.parameters] == [
        "12",
        '"01"',
        "'1'",
        "false",
        '"007"',
    ]
    with pytest.raises(InputError, match="takes bits"):
        read(vhdl(body, generics=GENERICS), parameter="V=3")


@pytest.mark.parametrize(
    ("condition", "package", "values"),
    [
        ("signed(d) < 2 and unsigned(d) /= 4", "numeric_std", "1111"),
        ("1 - signed(d) = 1 or resize(signed(d), 1) = -1", "numeric_std", "1011"),
        ("1 - signed(d) = 1", "numeric_std", "1000"),
        ("rotate_right(unsigned(d) & '0', 4) = 1", "numeric_std", "0100"),
        ("resize(signed(d), 40) < to_signed(-1, 8)", "numeric_std", "0010"),
        ('(-4) / (signed(d) or "01") < 0', "numeric_std", "1111"),
        ("d = 4", "std_logic_unsigned", "0000"),
        ("d < 4", "numeric_std_unsigned", "1111"),
        ('1 - signed(d) = signed\'("01")', "std_logic_arith", "1000"),
    ],
)
def test_operators_that_ghdl_gets_wrong_are_worked_round(condition, package, values, read):
    assert table(read(vhdl(f"q <= '1' when {condition} else '0';", packages=package))) == values


def test_vhdl_names_do_not_run_together(read):
    inner = """library ieee; use ieee.std_logic_1164.all;
    entity inner is port (input : in std_logic; q : out std_logic); end;
    architecture rtl of inner is begin q <= not input; end;"""
    signals = "signal u_q, initial, wire, wrap_wire : std_logic;"
    body = """u : entity work.inner port map (d(0), {});
    wire <= initial; wrap_wire <= '0'; {}
    with d select q <= wire when "00" | "01", wrap_wire when others;"""
    assert table(read(inner + vhdl(body.format("u_q", "initial <= u_q;"), signals))) == "1000"
    clashing = body.format("initial", "u_q <= d(1);").replace("<= '0'", "<= u_q")
    with pytest.raises(InputError, match="rename the signal u_q"):
        read(inner + vhdl(clashing, signals))


def test_vhdl_that_ghdl_would_misread_is_refused(read):
    process = "process ({}) begin if rst = '1' then q <= '0'; else q <= d(0); end if; end process;"
    assert table(read(vhdl(process.format("rst, d")))) == "0101"
    with pytest.raises(InputError, match="q, whose process reads d but is not sensitive"):
        read(vhdl(process.format("rst")))
    body = """i <= to_integer(unsigned(d)); v <= "0110000" & rst;
    q <= '1' when v(i + 4 downto i + 3) = "11" else '0';"""
    signals = "signal v : std_logic_vector(7 downto 0); signal i : integer {};"
    assert table(read(vhdl(body, signals.format("")))) == "0010"
    with pytest.raises(InputError, match=r"slice at dut\.vhd:7:\d+, whose offset"):
        read(vhdl(body, signals.format("range 0 to 3")))


def test_a_floating_wire_counts_only_where_it_is_read(read):
    floating = "wire w = d[0] ? d[1] : 1'bz; assign q = {};"
    assert table(read(verilog(floating.format("d[0]")))) == "0101"
    assert table(read(verilog(floating.format("w")))) == "x0x1"
    text = vhdl("sda <= 'Z'; q <= d(0);").replace("q : out", "sda : inout std_logic; q : out")
    assert table(read(text)) == "0101"


@pytest.mark.parametrize(
    "statement",
    ["if (d[0] && t++ == 0) u = 1;", "u = d[0] ? (t = 1) : 0;", "u = d[0] ? bump(1) : 0;"],
)
def test_a_change_in_an_operand_that_may_be_skipped_is_refused(statement, read):
    body = """logic t, u; assign q = t;
    function automatic logic bump(logic by); t = by; return 1; endfunction
    function automatic logic same(logic a); logic b; b = a; same = b; endfunction
    always_comb begin t = 0; u = 0; {} end"""
    with pytest.raises(InputError, match="changes t in an operand"):
        read(verilog(body.format(statement)), ".sv")
    assert table(read(verilog(body.format("t = d[0] && same(d[1]);")), ".sv")) == "0001"


def test_an_initial_block_may_assign_without_blocking(read):
    body = """reg words [0:2]; reg last, low; integer i;
    initial begin for (i = 0; i <= 2; i = i + 1) words[i] <= {1{1'b1}}; low = 2 <= 1; end
    initial last <= 0; always @(posedge clk) begin if (!rst) words[d] <= 0; last <= low; end
    assign q = words[d] ^ last;"""
    assert table(read(verilog(body))) == "111x"
