"""Mending the Verilog that GHDL writes, one statement at a time.

GHDL writes each gate as a statement of a fixed form. A rule matches the whole of a form that some
releases get wrong, so the others pass through as they are.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator

from fairdie_conformance.support.errors import InputError

_OPERAND = r"([\w']+)"
_SIGNED = rf"\$signed\({_OPERAND}\)"
_RESIZED = rf"(?:resize ?\()?\$unsigned\({_OPERAND}\)(?:, \d+\))?"
_OFFSET = r"(\w+ \+ \d+)"
_REMAINDER = r"($signed(\2) % $signed(\3))"
_STATEMENTS = {
    # Signed shifts and divisions are written as unsigned ones.
    rf"assign (\w+) = {_SIGNED} >> {_OPERAND};": r"assign \1 = $signed(\2) >>> \3;",
    rf"assign (\w+) = {_OPERAND} ([/%]) {_OPERAND}; // s(?:div|rem)": (
        r"assign \1 = $signed(\2) \3 $signed(\4);"
    ),
    rf"assign (\w+) = {_OPERAND} % {_OPERAND}; // smod": (
        rf"assign \1 = {_REMAINDER} + ({_REMAINDER} != 0"
        r" && ($signed(\2) < 0) != ($signed(\3) < 0) ? $signed(\3) : 1'sb0);"
    ),
    # Some gates are written in VHDL.
    rf"(\w+) <= std_logic_vector\(abs {_SIGNED}\);": r"assign \1 = $signed(\2) < 0 ? -\2 : \2;",
    rf"(\w+) <= {_OPERAND} when ({_SIGNED} [<>] {_SIGNED}) else {_OPERAND};": (
        r"assign \1 = \3 ? \2 : \6;"
    ),
    rf"(\w+) <= std_logic_vector \({_RESIZED} \+ {_RESIZED}\);": r"assign \1 = \2 + \3;",
    rf"(\w+) <= {_OPERAND} \+ {_OPERAND}; // addidx": r"assign \1 = \2 + \3;",
    # A select with a variable index is written downwards, and to be written as one bit short.
    rf"assign (\w+) = (\w+)\[{_OFFSET} [-+]: \d+\]; //.*": r"assign \1 = \2[\3 +: $bits(\1)];",
    rf"(\w+) \[{_OFFSET} [-+]: \d+\] (<?=) {_OPERAND};": r"\1 [\2 +: $bits(\4)] \3 \4;",
    # An edge that clocks no flip-flop is written as 0.
    r"assign (\w+) = 1'b0; // (?:pos|neg)edge": r"assign \1 = 1'bx;",
}
_DECLARATION = re.compile(r"\(?(?:input|output|inout|wire|reg|localparam) +(?:\[\S+\] )?(\w+)\W.*")
_OWN_COPY = re.compile(r"assign (\w+) = \1; // \(?signal\)?")
_CASE_ITEM = re.compile(r"\d+'b[01]+: (\S+) <?= .*;")
_OTHERS = re.compile(r"\bselect (\w+) <=[^;]*?\n\s*([^\n;]*) when others;")
_INITIAL = re.compile(r"(?m)^ *signal (n\d+_q) : [^;]* := ([^;]*);")
_SIGNED_CONSTANT = re.compile(r"w(\d+)\} := \$const_SB32\S* #\(\$val=(\d+)\)")
_KEYWORD = re.compile(
    r"\(?(?:module|input|output|inout|wire|reg|localparam|assign|always) +(?![ <=])(?!\[\S+ .*<=)"
    r"|(?:initial|endcase|endmodule|default:)(?! *<?=)"
)
# The words that Verilog reserves and VHDL does not.
_RESERVED = re.compile(
    r"(?<![\w\\$'])(always|assign|automatic|buf|bufif[01]|case[xz]|cell|r?[cnp]mos|config|deassign|"
    r"default|defparam|design|disable|edge|end(?:case|config|module|table|task)|event|forever|fork|"
    r"genvar|highz[01]|ifnone|incdir|include|initial|input|instance|join|large|liblist|localparam|"
    r"medium|module|notif[01]|output|primitive|pull(?:[01]|down|up)|realtime|reg|repeat|scalared|"
    r"small|specify|strong[01]|supply[01]|table|task|time|r?tran(?:if[01])?|tri(?:[01]|and|or|reg)?|"
    r"uwire|vectored|wand|weak[01]|wire|wor)\b"
)


def _value(vhdl: str) -> str:
    if filled := re.fullmatch(r"\((\d+) downto 0 => '(.)'\)", vhdl):
        return f"{{{int(filled[1]) + 1}{{1'b{filled[2]}}}}}"
    return f"{len(vhdl) - 2}'b{vhdl[1:-1]}" if vhdl[0] in "'\"" else vhdl


def _rewritten(line: str) -> str:
    # A wide constant is written as a string of text.
    line = re.sub(r'"([01XZ]+)"', lambda found: _value(found[0]), line)
    for form, right in _STATEMENTS.items():
        if found := re.fullmatch(form, line):
            return found.expand(right)
    return line


def _escaped(line: str) -> str:
    keyword = _KEYWORD.match(line)
    start, code = keyword.end() if keyword else 0, line.partition("//")[0]
    return code[:start] + _RESERVED.sub(r"\\\1 ", code[start:])


def _without_twins(lines: list[str]) -> list[str]:
    """GHDL calls the port `q` of the instance `u` `u_q`, even if a signal has that name too."""
    declared = Counter(found[1] for found in map(_DECLARATION.fullmatch, lines) if found)
    same = {found[1] for found in map(_OWN_COPY.fullmatch, lines) if found}
    for name in (name for name, count in declared.items() if count > 1 + (name in same)):
        raise InputError(f"GHDL gives the name {name} to two wires; rename the signal {name}")
    kept: dict[str | int, str] = {}
    for number, line in enumerate(lines):
        if not _OWN_COPY.fullmatch(line):
            declaration = _DECLARATION.fullmatch(line)
            kept.setdefault(declaration[1] if declaration else number, line)
    return list(kept.values())


def _completed(lines: list[str], vhdl: str) -> Iterator[str]:
    """Add what only GHDL's VHDL for the same gates has: `when others`, and some initial values."""
    others, initial = dict(_OTHERS.findall(vhdl)), dict(_INITIAL.findall(vhdl))
    for earlier, before, line in zip(["", "", *lines], ["", *lines], lines, strict=False):
        item = _CASE_ITEM.fullmatch(before)
        if line == "endcase" and item:
            value = _value(others[item[1]]) if item[1] in others else "'bx"
            yield f"default: {item[1]} <= {value};"
        if before == "initial":
            # A signal's default value would pass for the initial value of whatever drives it.
            yield ";" if re.search(r"// \(?isignal", earlier) else line.replace("<=", "=", 1)
        else:
            yield line
        declaration = _DECLARATION.fullmatch(line)
        if declaration and declaration[1] in initial:
            yield f"initial {declaration[1]} = {_value(initial[declaration[1]])};"


def with_signs_extended(verilog: str, raw: Callable[[], str]) -> str:
    """A negative constant loses its ones past bit 31. `raw` gives GHDL's dump, which has them."""
    if not re.search(r"'b0+1[01]{31}\b", verilog):
        return verilog
    dump = raw()
    for width, low in {tuple(map(int, each)) for each in _SIGNED_CONSTANT.findall(dump)}:
        if width > 32 and low >> 31:
            if f" {width}'uh{low:x}" in dump:
                raise InputError(f"GHDL writes {low} and {low - 2**32} alike in {width} bits")
            wrong, right = (f"{width}'b{bit * (width - 32)}{low:b}" for bit in "01")
            verilog = verilog.replace(wrong, right)
    return verilog


def mended(verilog: str, vhdl: str) -> str:
    """`vhdl` is the same netlist as GHDL writes it in VHDL."""
    modules = []
    for module in re.split(r"(?m)^(?=module )", verilog):
        # Comments hold the names of files, which are to stay out of the mending and of Yosys.
        lines = [line.strip() for line in module.splitlines() if not line.lstrip().startswith("/*")]
        completed = _completed(_without_twins(list(map(_rewritten, lines))), vhdl)
        modules.append("\n".join(map(_escaped, completed)))
    return "\n".join(modules) + "\n"
