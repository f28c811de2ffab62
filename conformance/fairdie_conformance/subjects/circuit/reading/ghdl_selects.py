"""The selects with a variable index in GHDL's Verilog, as it writes them before it expands them."""

import re
from collections.abc import Iterator

_WIDTH = re.compile(r"(?:input|wire|reg|localparam) +\[(\d+):0\] (\w+)")
_GATE = re.compile(r"/\* (.*?) +\*/\n *(?:assign )?(\w+) <?= (.*)")
_STEP = re.compile(r"(\w+) \* (\d+);")
_SELECT = re.compile(r"(\w+) ?\[(\w+) \+ \d+ [-+]: (\d+)\]")
_SUM_OF_INDICES = re.compile(r"<= std_logic_vector \(.* \+ .*\);|// addidx")


def has_two_indices(verilog: str) -> bool:
    """Tell whether some select is like m(i)(j), which releases before 5.0 expand wrongly."""
    return bool(_SUM_OF_INDICES.search(verilog))


def narrow_offsets(verilog: str) -> Iterator[tuple[str, str, str]]:
    """Yield the module, wire and place of each slice whose offset may not fit its gate.

    For v(i + 5 downto i + 4), releases before 4.1 add the 4 in as few bits as i has.
    """
    for module in re.split(r"(?m)^module ", verilog)[1:]:
        widths = {name: int(high) + 1 for high, name in _WIDTH.findall(module)}
        gates = {name: (place, value) for place, name, value in _GATE.findall(module)}
        for vector, index, width in _SELECT.findall(module):
            for name in (index, *re.findall(r"\w+", gates.get(index, ("", ""))[1])):
                place, value = gates.get(name, ("", ""))
                if not (step := _STEP.match(value)):
                    continue
                offset_place, offset = gates.get(step[1], ("", ""))
                reach = 2 ** widths.get(step[1], 1) * int(step[2])
                is_offset = offset_place == place and re.match(r"-|\S+ [-+] ", offset)
                if is_offset and reach < widths.get(vector, 1) - int(width):
                    yield module.split()[0], step[1], place
