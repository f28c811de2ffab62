"""Random VHDL. Indices stay in range and divisors are not 0, or the simulator would stop."""

import random

from tests.subjects.circuits.generated import IN_BITS, PART_BITS, Generated

RELATIONS = ("<", "<=", ">", ">=", "=", "/=")
LIBRARIES = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;"
SYNOPSYS = "library ieee; use ieee.std_logic_1164.all; use ieee.std_logic_{}.all;"


def bits(chance, width):
    low = chance.randrange(IN_BITS - width + 1)
    return f"din({low + width - 1} downto {low})"


def bit(chance):
    return f"din({chance.randrange(IN_BITS)})"


def index(chance, width=2):
    return f"to_integer(unsigned({bits(chance, width)}))"


def integer(chance, kind):
    """A constant or a wire, which may be too large for the vector that it meets."""
    numbers = ["0", "1", "3", "8", "16", "21", "N", index(chance, 5)]
    if kind == "signed":
        numbers += ["(-1)", "(-9)", "K", f"to_integer(signed({bits(chance, 5)}))"]
    return chance.choice(numbers)


def number(chance, kind, depth=2):
    """An expression of the type signed or unsigned, and of any width."""
    if not depth:
        return f"{kind}({bits(chance, chance.randint(2, 5))})"
    first, second = (number(chance, kind, chance.randrange(depth)) for _ in range(2))
    whole, operator = integer(chance, kind), chance.choice("+-+-*")
    divide = chance.choice(("/", "rem", "mod"))
    rotations = ("rotate_left", "rotate_right") if kind == "unsigned" else ()
    if chance.random() < 0.02:
        odd = f"{kind}({bits(chance, 2)} & '1')"
        return chance.choice((f"({first} {divide} {chance.choice('38')})", f"({whole} / {odd})"))
    move = chance.choice(("shift_left", "shift_right", *rotations))
    return chance.choice(
        (
            f"({first} {operator} {second})",
            f"({first} {operator} {whole})",
            f"({whole} {operator} {first})",
            f"({first} {operator} to_{kind}({chance.choice(('1', '5', 'N'))}, 7))",
            f"resize(resize({first}, 40) {chance.choice('+-')} {whole}, 41)",
            f"({first} {divide} {kind}({bits(chance, 2)} & '1'))",
            f"resize({first}, {chance.randint(2, 7)})",
            f"{move}({first}, {chance.choice(('1', '2', index(chance)))})",
            f"({first} {chance.choice(('sll', 'srl'))} {chance.choice(('1', '(-1)'))})",
            f"{chance.choice(('minimum', 'maximum'))}({first}, {second})",
            f"({chance.choice(('-', 'abs', 'not') if kind == 'signed' else ('not',))} {first})",
            f"to_{kind}({whole}, {chance.randint(3, 7)})",
        )
    )


def byte(chance, depth=1):
    kind = chance.choice(("signed", "unsigned"))
    return f"std_logic_vector(resize({number(chance, kind, depth)}, 8))"


def condition(chance):
    kind = chance.choice(("signed", "unsigned"))
    other = chance.choice((integer(chance, kind), integer(chance, kind), number(chance, kind, 0)))
    sides = chance.sample((number(chance, kind, chance.randrange(2)), other), 2)
    return f" {chance.choice(RELATIONS)} ".join(sides)


def clocked(chance, reset, body, variables=""):
    inside = chance.choice(
        (
            f"if rst = '1' then {reset} elsif rising_edge(clk) then {body} end if;",
            f"if rising_edge(clk) then if rst = '1' then {reset} else {body} end if; end if;",
            f"if clk'event and clk = '1' then {body} if rst = '1' then {reset} end if; end if;",
        )
    )
    return f"process (clk, rst) {variables} begin {inside} end process;"


def arithmetic(chance):
    return "", f"y <= {byte(chance, 2)};"


def comparison(chance):
    return "", "\n".join(f"y({at}) <= '1' when {condition(chance)} else '0';" for at in range(8))


def counter(chance):
    low, high = chance.choice((0, 0, -3, 2)), chance.randint(4, 9)
    step = f"if {bit(chance)} = '1' then r <= {low} when r = {high} else r + 1; end if;"
    # Integers have 32 bits, and to divide them takes seconds of synthesis.
    operation = chance.choice(("/", "mod", "rem") if chance.random() < 0.1 else "+-")
    shown = f"(r - {index(chance)}) {operation} {chance.choice(('2', '3', '(-3)', '4'))}"
    return (
        f"signal r : integer range {low} to {high}{chance.choice(('', ' := 3'))};",
        f"{clocked(chance, 'r <= 2;', step)} y <= std_logic_vector(to_signed({shown}, 8));",
    )


def register(chance):
    body = f"""t := t xor {byte(chance)}; if {condition(chance)} then r <= t; end if;
      if {bit(chance)} = '1' then r(1 downto 0) <= r(7 downto 6); end if;"""
    reset = chance.choice(('r <= x"a5"; t := x"00";', 't := x"0f";'))
    variable = 'variable t : std_logic_vector(7 downto 0) := x"11";'
    return (
        'signal r : std_logic_vector(7 downto 0) := x"3c";',
        f"{clocked(chance, reset, body, variable)} y <= r;",
    )


def memory(chance):
    low = chance.choice((0, 0, 1))
    high = low + chance.choice((3, 3, 4))
    span = chance.choice((f"{low} to {high}", f"{high} downto {low}"))
    words = ", ".join(f'x"{chance.randrange(256):02x}"' for _ in range(low, high + 1))
    writes = " ".join(
        f"if {bit(chance)} = '1' then m({low} + {index(chance)}) <= {byte(chance, 0)}; end if;"
        for _ in range(chance.randint(1, 2))
    )
    read = f"y <= m({low} + {index(chance)});"
    edge = "process (clk) begin if rising_edge(clk) then {} end if; end process;"
    statements = chance.choice(
        (
            read,
            edge.format(writes) + read,
            edge.format(writes + read),
            edge.format(read + writes),
            clocked(chance, "m <= (others => (others => '0'));", writes) + read,
        )
    )
    table = f"type words is array ({span}) of std_logic_vector(7 downto 0);"
    return f"{table} signal m : words := ({words});", statements


def indexed(chance):
    low, width = chance.choice((0, 0, 2)), chance.randint(1, 3)
    offset = chance.choice((0, 0, 0, 1))
    first = chance.choice(
        (f"{low + offset} + at", f"{low + offset} + 2 * (at mod 2)", f"{low + 3 + offset} - at")
    )
    kind = chance.choice(("integer", "integer", "integer range 0 to 7", "natural range 0 to 3"))
    span, part = chance.choice(
        (
            (f"{low + 7} downto {low}", f"{first} + {width - 1} downto {first}"),
            (f"{low} to {low + 7}", f"{first} to {first} + {width - 1}"),
        )
    )
    statements = chance.choice(
        (
            f"v <= {bits(chance, 8)}; y <= std_logic_vector(resize(unsigned(v({part})), 8));",
            f"v <= {bits(chance, 8)}; y <= (0 => v({first}), others => '0');",
            clocked(chance, 'v <= x"00";', f"v({part}) <= {bits(chance, width)};") + "y <= v;",
            clocked(chance, 'v <= x"00";', f"v({first}) <= {bit(chance)};") + "y <= v;",
        )
    )
    declarations = f"signal v : std_logic_vector({span}); signal at : {kind} := 0;"
    return declarations, f"at <= {index(chance)}; {statements}"


def grid(chance):
    rows, columns = chance.choice(((2, 4), (4, 2), (4, 4), (3, 4), (4, 3), (3, 5)))
    spans = [chance.choice((f"0 to {n - 1}", f"{n - 1} downto 0")) for n in (rows, columns)]
    table, place = chance.choice(
        (
            ("({}) of std_logic_vector({})".format(*spans), "m({})({})"),
            ("({}, {}) of std_logic".format(*spans), "m({}, {})"),
        )
    )
    write, read = (
        place.format(*(f"minimum({index(chance)}, {n - 1})" for n in (rows, columns)))
        for _ in range(2)
    )
    process = clocked(chance, "m <= (others => (others => '0'));", f"{write} <= {bit(chance)};")
    shown = f"y <= (0 => {read}, 1 => {place.format(1, 0)}, others => '0');"
    return f"type table is array {table}; signal m : table;", process + shown


def case(chance):
    labels = [f'"{each:03b}"' for each in chance.sample(range(8), 4)]
    arms = [labels[0], f"{labels[1]} | {labels[2]}", labels[3], "others"]
    values = [chance.choice((byte(chance), 'x"5a"', "wrap_reg", "reg")) for _ in arms]
    pairs = list(zip(arms, values, strict=True))
    selected = ", ".join(f"{value} when {arm}" for arm, value in pairs)
    sequential = " ".join(f"when {arm} => y <= {value};" for arm, value in pairs)
    statement = chance.choice(
        (
            f"with {bits(chance, 3)} select y <= {selected};",
            f"process (all) begin case {bits(chance, 3)} is {sequential} end case; end process;",
            f'y <= {values[0]} when std_match({bits(chance, 3)}, "1-0") else {values[1]};',
        )
    )
    return "", statement


def states(chance):
    names = ("idle", "one", "two", "three", "last")
    arms = " ".join(
        f"when {name} => if {bit(chance)} = '1' then s <= {chance.choice(names)}; end if;"
        for name in names[:3]
    )
    body = f"case s is {arms} when others => s <= {chance.choice(names)}; end case;"
    shown = "y <= std_logic_vector(to_unsigned(state'pos(s), 8));"
    return (
        f"type state is ({', '.join(names)}); signal s : state;",
        clocked(chance, "s <= one;", body) + shown,
    )


def generate(chance):
    return (
        "",
        f"""each : for g in 0 to 7 generate
      low : if g - 2 < K xor FLAG generate y(g) <= din(g) xor MASK(g mod 4);
      else generate y(g) <= '1' when {number(chance, "signed", 1)} > g - 3 else '0';
      end generate;
    end generate;""",
    )


def hierarchy(chance):
    entity = chance.choice(("child", "legacy"))
    generic = f"generic map ({chance.choice(('N', '2', '16', '17', '40'))})"
    return "", f"u : entity work.{entity} {generic} port map ({bits(chance, 4)}, y);"


PARTS = (
    *(arithmetic, arithmetic, comparison, counter, register, memory, memory),
    *(indexed, grid, case, states, generate, hierarchy),
)


def children(chance):
    ports = "port (input : in std_logic_vector(3 downto 0); q : out std_logic_vector(7 downto 0));"
    tests = " ".join(
        f"q({at}) <= '1' when {left} {chance.choice(RELATIONS)} {right} else '0';"
        for at, (left, right) in enumerate([("input", "L"), ("L", "input")] * 2)
    )
    return f"""{LIBRARIES}
entity child is generic (L : natural); {ports} end;
architecture rtl of child is begin
  q <= std_logic_vector(L - resize(signed(input), 8)) when unsigned(input) < L else input & input;
end;
{SYNOPSYS.format(chance.choice(("signed", "unsigned")))}
entity legacy is generic (L : natural); {ports} end;
architecture rtl of legacy is begin
  {tests} q(7 downto 4) <= {chance.choice(("L - input", "input - L", "input + L"))};
end;"""


def design(seed, parts=PARTS, count=6):
    chance = random.Random(seed)
    chosen = chance.choices(parts, k=count)
    blocks = "\n".join(
        f"  part{at} : block\n    signal y : std_logic_vector(7 downto 0); {declarations}\n"
        f"  begin\n    {statements}\n"
        f"    dout({PART_BITS * at + 7} downto {PART_BITS * at}) <= y;\n  end block;"
        for at, (declarations, statements) in enumerate(part(chance) for part in chosen)
    )
    text = f"""{children(chance)}
{LIBRARIES}
entity dut is
  generic (N : natural := 9; K : integer := -2; FLAG : boolean := false;
           MASK : std_logic_vector(3 downto 0) := "0110");
  port (clk, rst : in std_logic; din : in std_logic_vector({IN_BITS - 1} downto 0);
        dout : out std_logic_vector({PART_BITS * count - 1} downto 0));
end;
architecture rtl of dut is
  signal reg, wrap_reg : std_logic_vector(7 downto 0);
begin
  reg <= din(7 downto 0); wrap_reg <= not din(11 downto 4);
{blocks}
end;
"""
    values = {"N": ("0", "32"), "K": ("-17", "3"), "FLAG": ("true",), "MASK": ('"1011"',)}
    given = {name: chance.choice(each) for name, each in values.items() if chance.random() < 0.5}
    return Generated("dut.vhd", text, [part.__name__ for part in chosen], given)
