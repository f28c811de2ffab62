"""Random Verilog. A part that can give an x drives its output directly, as a simulator is more
ready than gates to spread an x through arithmetic."""

import random

from tests.subjects.circuits.generated import IN_BITS, PART_BITS, Generated

OPERANDS = ("a", "b", "c", "d", "P", "Q")
BINARY = (*"+-+-*&|^<>", "~^", "<=", ">=", "==", "!=", "&&", "||")
UNARY = ("-", "~", "!", "&", "|", "^", "~|", "$signed", "$unsigned")
VALUES = ("0", "-3", "5", "300", "4'hc", "4'shc", "3'sd2", "'h1f", "-4'sd3")
PARAMETER_TYPES = ("", "", "integer", "[3:0]", "signed [4:0]")


def sign(chance):
    return chance.choice(("", "signed"))


def bits(chance, width):
    low = chance.randrange(IN_BITS - width + 1)
    return f"din[{low + width - 1}:{low}]"


def literal(chance):
    width = chance.randint(2, 6)
    number = chance.randrange(2**width)
    return chance.choice((f"{width}'h{number:x}", f"{width}'sh{number:x}", f"32'sd{number}"))


def expression(chance, depth=2, names=OPERANDS):
    if not depth:
        return chance.choice(names) if chance.random() < 0.8 else literal(chance)
    first, second, third = (expression(chance, chance.randrange(depth), names) for _ in range(3))
    shift, name = chance.choice(("<<", ">>", ">>>", "<<<")), chance.choice(names[:2])
    return chance.choice(
        (
            *(f"({first} {chance.choice(BINARY)} {second})" for _ in range(5)),
            f"({chance.choice(UNARY)}({first}))",
            f"({first} {shift} {chance.choice(('1', '3', f'{name}[1:0]', name))})",
            f"({third} ? {first} : {second})",
            f"{{{name}[2:1], {name}}}",
            f"{{2{{{name}}}}}",
        )
    )


def index(chance):
    """An index that may be negative, or past the end."""
    return chance.choice((bits(chance, 2), bits(chance, 3), "b", f"{bits(chance, 2)} + 1"))


def clocked(chance, reset, body):
    edges, condition = chance.choice(
        (("", "rst"), (" or posedge rst", "rst"), (" or negedge rst_n", "!rst_n"))
    )
    return f"always @(posedge clk{edges}) if ({condition}) begin {reset} end else begin {body} end"


def arithmetic(chance):
    return f"assign y = {expression(chance, 3)};"


def division(chance):
    return f"assign y = {chance.choice('abcd')} {chance.choice('/%')} {chance.choice('abcd')};"


def parameter(chance):
    name, other = chance.choice("PQ"), chance.choice("abcd")
    return f"assign y = {{{other} < {name}, {name} < 0, ~{name} == 3, 5'd0}} ^ ({name} >>> 1);"


def register(chance):
    start = chance.choice(("", f" = {literal(chance)}"))
    step = expression(chance, 2, (*OPERANDS, "r", "r"))
    body = f"t = {step}; if ({bits(chance, 1)}) r <= t; if ({bits(chance, 3)} == 0) r[1] <= 1;"
    return f"""reg {sign(chance)} [{chance.randint(2, 8)}:0] r{start}; reg {sign(chance)} [5:0] t;
    {clocked(chance, f"r <= {literal(chance)};", body)}
    assign y = r;"""


def memory(chance):
    low = chance.choice((0, 0, 1, 2))
    high = low + chance.choice((1, 2, 3, 4, 7))
    loop = f"for (i = {low}; i <= {high}; i = i + 1) m[i]"
    writes = " ".join(
        f"if ({bits(chance, 1)}) m[{index(chance)}]{chance.choice(('', '', '[2:1]'))} <= "
        f"{expression(chance, 1)};"
        for _ in range(chance.randint(1, 2))
    )
    filling = chance.choice(
        (
            f"always @(posedge clk) begin {writes} end",
            f"initial {loop} = i * 3; always @(posedge clk) begin {writes} end",
            f"initial {loop} = 13 - i;",
            clocked(chance, f"{loop} <= i;", writes),
        )
    )
    timing = chance.choice(("@*", "@(posedge clk)"))
    return f"""reg {sign(chance)} [3:0] m [{chance.choice((f"{low}:{high}", f"{high}:{low}"))}];
    integer i; {filling}
    wire [7:0] word = m[{index(chance)}]; reg [7:0] r; always {timing} r <= word;
    assign y = r;"""


def vector(chance):
    low = chance.choice((0, 0, 1, 3))
    ends = (low + chance.randint(3, 7), low)
    select = chance.choice(("", " +: 2", " -: 2", " +: 3"))
    return "[{}:{}]".format(*ends[:: chance.choice((1, 1, -1))]), f"[{index(chance)}{select}]"


def indexed_read(chance):
    declared, select = vector(chance)
    return f"wire {sign(chance)} {declared} v = din; assign y = v{select};"


def indexed_write(chance):
    declared, select = vector(chance)
    value = expression(chance, 1)
    process = chance.choice(
        (
            f"always @* begin v = din; v{select} = {value}; end",
            clocked(chance, "v <= 5;", f"v{select} <= {value};"),
        )
    )
    return f"reg {declared} v; {process} assign y = v;"


def case(chance):
    keyword, digits = chance.choice((("case", "01"), ("casez", "01?"), ("casex", "01x")))
    selector, labels = chance.choice(
        (
            (bits(chance, 3), lambda: "3'b" + "".join(chance.choices(digits, k=3))),
            # Icarus 11 extends a signed selector even among unsigned labels, so none is here.
            ("b", lambda: chance.choice(("-1", "2", "3'sd7", "-3'sd2", "5", "0, 1"))),
            ("1'b1", lambda: bits(chance, 1)),
        )
    )
    hint = chance.choice(("", "", "(* parallel_case *)", "(* full_case *)"))
    arms = [f"{labels()}: r = {expression(chance, 1)};" for _ in range(chance.randint(2, 5))]
    if chance.random() < 0.6:
        arms.insert(chance.randint(0, len(arms)), f"default: r = {expression(chance, 1)};")
    return f"""reg [7:0] r;
    always @* begin r = din; {hint} {keyword} ({selector}) {" ".join(arms)} endcase end
    assign y = r;"""


def generate(chance):
    return f"""genvar g; for (g = 0; g < 8; g = g + 1) begin : each
      if (g - 2 < {chance.choice("PQ")}) assign y[g] = din[g] ^ din[11 - g];
      else assign y[g] = {expression(chance, 1)} > g - 3;
    end"""


def function(chance):
    return f"""function {sign(chance)} [4:0] f(input {sign(chance)} [3:0] p, input [2:0] q);
      integer i;
      begin
        f = {expression(chance, 1, "pq")};
        for (i = 0; i < 3; i = i + 1) if (q[i]) f = f + (p >>> i);
      end
    endfunction
    assign y = f({expression(chance, 1)}, {expression(chance, 1)});"""


def hierarchy(chance):
    value, operand = chance.choice(VALUES), chance.choice("abcd")
    instance = chance.choice(
        (
            f"child #({value}) u ({operand}, w);",
            f"child #(.K({value})) u (.p({operand}), .q(w));",
            f"child u (.p({operand}), .q(w)); defparam u.K = {value};",
        )
    )
    shown = chance.choice(("w", "w", "u.inner"))
    return f"wire {sign(chance)} [{chance.randint(3, 7)}:0] w; {instance} assign y = {shown};"


PARTS = (
    *(arithmetic, arithmetic, division, parameter, register, memory, memory),
    *(indexed_read, indexed_write, case, generate, function, hierarchy),
)


def design(seed, parts=PARTS, count=6):
    chance = random.Random(seed)
    chosen = chance.choices(parts, k=count)
    blocks = "\n".join(
        f"  if (1) begin : part{at}\n    wire [7:0] y; assign dout[{PART_BITS * at} +: 8] = y;\n"
        f"    {part(chance)}\n  end"
        for at, part in enumerate(chosen)
    )
    declared = ", ".join(
        f"parameter {chance.choice(PARAMETER_TYPES)} {name} = {chance.choice(VALUES)}"
        for name in "PQ"
    )
    text = f"""module child #(parameter K = 1)
    (input {sign(chance)} [3:0] p, output {sign(chance)} [4:0] q);
  wire [5:0] inner = {expression(chance, 2, "ppK")};
  assign q = inner + (p < K);
endmodule
module dut #({declared})
    (input clk, input rst, input [{IN_BITS - 1}:0] din, output [{PART_BITS * count - 1}:0] dout);
  wire rst_n = !rst;
  wire [3:0] a = din[3:0];
  wire signed [2:0] b = din[6:4];
  wire signed [4:0] c = din[11:7];
  wire [1:0] d = din[8:7];
  generate
{blocks}
  endgenerate
endmodule
"""
    given = {name: chance.choice(VALUES) for name in "PQ" if chance.random() < 0.6}
    return Generated("dut.v", text, [part.__name__ for part in chosen], given)
