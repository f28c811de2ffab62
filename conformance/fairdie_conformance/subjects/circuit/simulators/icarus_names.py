"""The wires and variables of a design as Icarus elaborated it, read from its compiled program."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from fairdie_conformance.subjects.circuit.netlist import Netlist, Wire

_TEXT = r'"((?:[^"\\]|\\.)*)"'
_SCOPE = re.compile(rf"(S_\w+) \.scope (\w+), {_TEXT} .*?(?:, (S_\w+))?;")
_SIGNAL = re.compile(rf"v\w+ \.(var|net)\S* {_TEXT}, (-?\d+) (-?\d+)")
_ARRAY = re.compile(rf"v\w+ \.array(?:/[is2u]+)? {_TEXT}, -?\d+ -?\d+(?:, (-?\d+) (-?\d+))?;")
_INDEXED = re.compile(r"(.+)(\[-?\d+\])")
_WORD = re.compile(r"(.+?)((?:\[-?\d+\])*)")
# Each tool numbers the generate blocks that have no name in a way of its own.
_UNNAMED_BLOCK = re.compile(r"(?<![^.])genblk\d+(?:\.|(\[-?\d+\]\.))")


@dataclass(frozen=True)
class Symbol:
    reference: str
    """How the bench writes it."""
    indices: range | None
    """The index of each bit, least significant first. A word of an array of wires has none."""
    is_variable: bool
    is_word: bool = False


def escaped(name: str) -> str:
    """Write any name as an identifier. A blank is the one thing that could end it."""
    return "\\" + re.sub(r"[^!-~]", "_", name) + " "


def _unquoted(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text)


def _indices(left: str, right: str) -> range:
    step = 1 if int(left) >= int(right) else -1
    return range(int(right), int(left) + step, step)


def _symbols(program: str) -> Iterator[tuple[str, Symbol]]:
    """Yield all that lies within the bench's instance `dut`, by its name from there."""
    scopes: dict[str, tuple[str, str]] = {}
    path, reference = "", ""
    for line in program.splitlines():
        if found := _SCOPE.fullmatch(line):
            label, _, name, parent = found.groups()
            path, reference = scopes.get(parent, ("", ""))
            indexed = _INDEXED.fullmatch(name := _unquoted(name))
            step = escaped(indexed[1]) + indexed[2] if indexed else escaped(name)
            path, reference = scopes[label] = f"{path}{name}.", f"{reference}{step}."
        elif not path.startswith(inside := "fairdie_bench.dut."):
            continue
        elif found := _SIGNAL.match(line):
            kind, name = found[1], _unquoted(found[2])
            symbol = Symbol(reference + escaped(name), _indices(found[3], found[4]), kind == "var")
            yield path.removeprefix(inside) + name, symbol
        elif found := _ARRAY.match(line):
            name, bits = _unquoted(found[1]), _indices(found[2], found[3]) if found[2] else None
            symbol = Symbol(reference + escaped(name), bits, bits is not None, is_word=True)
            yield path.removeprefix(inside) + name, symbol


def _grouped(names: Iterable[str]) -> dict[str, list[str]]:
    """Gather names that differ only in unnamed blocks, in the order of those blocks."""
    groups: defaultdict[str, list[str]] = defaultdict(list)
    for name in sorted(names, key=lambda name: list(map(int, re.findall(r"genblk(\d+)", name)))):
        groups[_UNNAMED_BLOCK.sub(r"\1", name)].append(name)
    return groups


def symbols_of(program: str, netlist: Netlist) -> dict[Wire, Symbol]:
    """Pair the wires of the netlist with the simulator's, where that can be done in one way."""
    symbols = dict(_symbols(program))
    words: defaultdict[str, dict[str, Wire]] = defaultdict(dict)
    for wire in netlist.wires:
        found = _WORD.fullmatch(wire.name)
        name, indices = found.groups() if found and wire.name not in symbols else (wire.name, "")
        words[name][indices] = wire
    simulated, paired = _grouped(symbols), {}
    for plain, names in _grouped(words).items():
        if len(names) == len(simulated[plain]):
            for name, symbol in zip(names, map(symbols.__getitem__, simulated[plain]), strict=True):
                for indices, wire in words[name].items():
                    if bool(indices) == symbol.is_word:
                        paired[wire] = replace(symbol, reference=symbol.reference + indices)
    return paired
