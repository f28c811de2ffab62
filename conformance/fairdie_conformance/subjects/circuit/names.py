"""What the usual names of ports say about their jobs."""

import re
from collections.abc import Iterable

from fairdie_conformance.subjects.circuit.netlist import Wire


def _word(words: str) -> str:
    return rf"(^|_)({words})($|_)"


_DATA_WORDS = "d|din|dout|in|out|data|bits?|raw|sample|noise|entropy|rnd|rand|random|byte|word"
_ENABLE_WORDS = "en|ena|enable|enabled|ce|cen|clken|run"

CLOCK = rf"clk|clock|{_word('ck')}"
RESET = r"rst(?<!first)(?<!burst)(?<!worst)|reset"
DATA = rf"(^|_)t?({_DATA_WORDS}|q|x|y)(_|$|in$|out$|bit$|data$)"
VALID = rf"valid|vld|stb|strobe|{_word('val|d?v|syn|tick')}"
WRITE = rf"{_word('we|wr|push')}|(^|_)({_DATA_WORDS})_(en|enable)($|_)"
DONE = _word("ready|rdy|done|avail|available|en|we|wr|ok")
EMPTY = "empty"
CONTROL = _word("en|ena|enable|ce|t?ready|rdy|ack|mode|test|bypass|clr|clear")
_PROBES = "raw|debug|dbg|ring|osc|rosc|test"
_FLAGS = "ack|done|ok|t?last|t?keep|count"
STATUS = rf"ready|rdy|busy|full|empty|err|fail|alarm|{_word(_FLAGS)}|{_word(_PROBES)}"
"""Outputs that are seldom the data, even if they are named after it."""

READY = rf"ready|rdy|{_word('ack|acknowledge|taken?|accept|accepted')}"
READ = rf"{READY}|{_word('rd|re|read|rden|ren|rdreq|pop|deq|dequeue|consume|consumed')}"
SOURCE_SIDE = r"^(i_|o_)?(s|s\d+|in|input|din|sample|samples|raw|noise|entropy|slave|sink)_"

_LOW_ENABLE = _word("n_?(en|ena|enable|ce)|enn|enablen")
ENABLE = rf"{_word(_ENABLE_WORDS)}|{_LOW_ENABLE}"
_SET_UP = "load|seed|cfg|config|wr|write"
_DETOURS = "bist|tst|byp|raw|pass|inject|force|fault|lfsr|prng|prbs"
NOT_IN_SERVICE = rf"test|bypass|passthr|loopback|scan|debug|dbg|{_word(f'{_SET_UP}|{_DETOURS}')}"
"""An enable with such a name switches on something other than the normal work."""
COMMAND = rf"{READ}|{ENABLE}|{NOT_IN_SERVICE}|{_word('flush|start|stop|init|sel|select|req|go')}"

LOW_RESET = r"(rst|reset)_?(ni?|b|l|low|bar)($|_)|(^|_)n_?a?(rst|reset)|_ni?$"
_LOW_FLAG = r"(^|_)(n|not)_?(valid|vld|ready|rdy|stb|ack|rd|wr)|(valid|vld|ready|rdy)n($|_)"
_LOW = rf"_(n|ni|no|b|l|low|bar)(_i|_o|_in|_out)?$|^n_|{_LOW_FLAG}|{_LOW_ENABLE}"

_JOB_OR_DIRECTION = r"^[io]_|_(i|o|in|out)$|t?(valid|vld|ready|rdy|stb|strobe|ack)"


def _plain(wire: Wire) -> str:
    """Return a name without its instance or slice, and with dataIn read as data_in."""
    name = wire.name.rpartition(".")[2].partition("[")[0]
    return re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower()


def is_like(pattern: str, wire: Wire) -> bool:
    return bool(re.search(pattern, _plain(wire)))


def like(pattern: str, wires: Iterable[Wire]) -> list[Wire]:
    return [wire for wire in wires if is_like(pattern, wire)]


def unlike(pattern: str, wires: Iterable[Wire]) -> list[Wire]:
    return [wire for wire in wires if not is_like(pattern, wire)]


def looks_active_low(wire: Wire) -> bool:
    is_low_reset = is_like(RESET, wire) and is_like(LOW_RESET, wire)
    return len(wire.nets) == 1 and (is_low_reset or is_like(_LOW, wire))


def stem(wire: Wire) -> str:
    """Return what the wires of one handshake share: `a` for a_valid_i and for a_ready_o."""
    return re.sub(_JOB_OR_DIRECTION, "", _plain(wire)).strip("_")
