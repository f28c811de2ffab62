"""What slang's syntax tree tells of a design that its gates do not."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import msgspec

Node = dict[str, Any]

_SCOPES = ("Instance", "InstanceArray", "GenerateBlock", "GenerateBlockArray", "StatementBlock")
_EVENTS = ("SignalEvent", "ImplicitEvent")
_LAZY = ("LogicalAnd", "LogicalOr", "LogicalImplication")
_FOUR_STATES = ("logic", "reg", "integer")
_RANGE = re.compile(r"\[(-?\d+):(-?\d+)\]")


def plain_name(name: str) -> str:
    """Drop the indices and unnamed blocks from a wire's name, where the tools' spellings differ."""
    return re.sub(r"(?<![^.])genblk\d+\.", "", re.sub(r"\[-?\d+\]", "", name))


def _within(root: object) -> Iterator[tuple[str, Node]]:
    """Yield each node with the plain name of its scope, without recursion."""
    pending = [("", root)]
    while pending:
        scope, node = pending.pop()
        if isinstance(node, list):
            pending += [(scope, each) for each in reversed(node)]
        elif isinstance(node, dict) and not node.get("isUninstantiated"):
            yield scope, node
            if node.get("kind") in _SCOPES and node.get("name"):
                scope = plain_name(f"{scope}{node['name']}.")
            pending += [(scope, each) for each in node.values() if isinstance(each, list | dict)]


def _of_kind(root: object, *kinds: str) -> Iterator[Node]:
    return (node for _, node in _within(root) if node.get("kind") in kinds)


def _symbol(declaration: Node) -> str:
    return f"{declaration['addr']} {declaration['name']}"


def _symbols(root: object) -> list[str]:
    return [node["symbol"] for node in _of_kind(root, "NamedValue", "HierarchicalValue")]


def ranges(kind: str) -> list[range]:
    """Return the indices of each [left:right] in a type, from the right to the left."""
    ends = [(int(left), int(right)) for left, right in _RANGE.findall(kind)]
    return [range(b, a + 1) if a >= b else range(b, a - 1, -1) for a, b in ends]


def _may_miss(select: Node) -> bool:
    """Tell whether the type of an index lets it point outside its array."""
    index, (_, is_array, shape) = select["selector"], select["value"]["type"].partition("$")
    if not is_array or "constant" in index:
        return False
    packed = re.fullmatch(r"(?:logic|reg|bit)(\[\d+:\d+\])?", index["type"])
    if not packed or not ranges(shape):
        return True
    largest = 2 ** (len(ranges(packed[1])[0]) if packed[1] else 1) - 1
    return not (0 in ranges(shape)[0] and largest in ranges(shape)[0])


def _runs_down(select: Node) -> bool:
    return select["selectionKind"] == "IndexedDown" and "constant" not in select["left"]


@dataclass(frozen=True)
class Declared:
    """A parameter of the top, with its value as slang writes it."""

    value: str
    is_text: bool
    is_local: bool


@dataclass(frozen=True)
class Syntax:
    body: Node
    """The top module, as elaborated."""

    @cached_property
    def _signals(self) -> dict[str, tuple[str, str]]:
        """The plain name and the type of each net and variable, by its symbol."""
        return {
            _symbol(node): (scope + node["name"], node["type"])
            for scope, node in _within(self.body)
            if node.get("kind") in ("Net", "Variable")
        }

    def _named(self, symbols: list[str]) -> list[str]:
        return [self._signals[each][0] for each in dict.fromkeys(symbols) if each in self._signals]

    def parameters(self) -> dict[str, Declared]:
        found = {}
        for node in self.body.get("members", ()):
            if node["kind"] == "Parameter":
                value = node.get("initializer", {})
                while value.get("kind") == "Conversion":
                    value = value["operand"]
                is_text = node["type"] == "string" or value.get("kind") == "StringLiteral"
                found[node["name"]] = Declared(str(node.get("value")), is_text, node["isLocal"])
        return found

    def arrays(self) -> set[tuple[str, str]]:
        """Return the plain name and the type of each array, such as `reg[3:0]$[0:7]`."""
        return {(name, kind) for name, kind in self._signals.values() if "$[" in kind}

    def loosely_indexed(self) -> list[str]:
        """Name the arrays whose index could lie outside them, and vectors written with -: ."""
        selects = list(filter(_may_miss, _of_kind(self.body, "ElementSelect")))
        lefts = [each["left"] for each in _of_kind(self.body, "Assignment")]
        selects += filter(_runs_down, _of_kind(lefts, "RangeSelect"))
        return self._named([each for select in selects for each in _symbols(select["value"])[:1]])

    def waiting(self) -> list[str]:
        """Name what is written by a process that waits for an event after its start."""
        names = []
        for block in _of_kind(self.body, "ProceduralBlock"):
            body = block["body"]
            rest = body["stmt"] if body["kind"] == "Timed" else body
            if block["procedureKind"] != "Initial" and any(_of_kind(rest, *_EVENTS)):
                names += self._written(rest)
        return names

    def written_in_operands(self) -> list[str]:
        """Name what is written by an operand that may be skipped, as in `a && count++`."""
        operands = [[at["left"], at["right"]] for at in _of_kind(self.body, "ConditionalOp")]
        operands += [at["right"] for at in _of_kind(self.body, "BinaryOp") if at["op"] in _LAZY]
        called = {at["subroutine"] for at in _of_kind(operands, "Call")}
        symbols = _changed(operands)
        for function in _of_kind(self.body, "Subroutine"):
            if _symbol(function) in called:
                own = set(map(_symbol, _of_kind(function, "Variable", "FormalArgument")))
                symbols += [each for each in _changed(function) if each not in own]
        return [each.partition(" ")[2] for each in symbols]

    def zero_by_default(self) -> set[str]:
        """Name the variables of two states, such as `bit`, that are given no first value."""
        blocks = _of_kind(self.body, "ProceduralBlock")
        given = set(_symbols([each for each in blocks if each["procedureKind"] == "Initial"]))
        return {
            scope + node["name"]
            for scope, node in _within(self.body)
            if node.get("kind") == "Variable" and "initializer" not in node
            if _symbol(node) not in given and not node["type"].startswith(_FOUR_STATES)
        }

    def _written(self, statement: object) -> list[str]:
        lefts = (each["left"] for each in _of_kind(statement, "Assignment"))
        return self._named([symbol for left in lefts for symbol in _targets(left)])

    @cached_property
    def _unchanging(self) -> set[str]:
        """The variables that only initial blocks and declarations write, such as a table."""
        later = [
            node
            for node in _of_kind(self.body, "ProceduralBlock", "ContinuousAssign", "Subroutine")
            if node.get("procedureKind") != "Initial"
        ]
        later += [each.get("connections", []) for each in _of_kind(self.body, "Instance")]
        variables = self._named([_symbol(each) for each in _of_kind(self.body, "Variable")])
        ports = (each.get("internalSymbol", "") for each in _of_kind(self.body, "Port"))
        return set(variables) - {*self._written(later), *self._named(list(ports))}

    def insensitive(self) -> Iterator[tuple[str, str]]:
        """Yield what an always block writes, with something that it reads but does not wait for."""
        for block in _of_kind(self.body, "Timed"):
            events = list(_of_kind(block["timing"], "SignalEvent"))
            if not events or any(each["edge"] != "None" for each in events):
                continue
            statement = block["stmt"]
            written = self._written(statement)
            steps = (each["operand"] for each in _of_kind(statement, "UnaryOp") if _steps(each))
            known = {*written, *self._unchanging, *self._named(_symbols([events, *steps]))}
            local = {each["symbol"] for each in _of_kind(statement, "VariableDeclaration")}
            printed = Counter(_symbols(list(filter(_prints, _of_kind(statement, "Call")))))
            symbols = Counter(_symbols(statement)) - printed
            read = self._named([each for each in symbols if each not in local])
            for missing in [name for name in read if name not in known][:1]:
                yield from ((name, missing) for name in written)


def _prints(call: Node) -> bool:
    return call["type"] == "void" and str(call["subroutine"]).startswith("$")


def _steps(operation: Node) -> bool:
    return bool(operation["op"].endswith("crement"))


def _targets(left: Node) -> list[str]:
    """Return the symbols that an assignment writes, without those in its indices."""
    if "operands" in left:
        return [symbol for each in left["operands"] for symbol in _targets(each)]
    return _targets(left["value"]) if isinstance(left.get("value"), dict) else _symbols(left)


def _changed(root: object) -> list[str]:
    """Return the symbols that are assigned or stepped."""
    lefts = [each["left"] for each in _of_kind(root, "Assignment")]
    lefts += [each["operand"] for each in _of_kind(root, "UnaryOp") if _steps(each)]
    return [symbol for left in lefts for symbol in _targets(left)]


def syntax_in(log: str, top: str) -> Syntax | None:
    """Find the tree that --dump-ast printed, which it does even for a design with errors."""
    start = log.find('{\n  "name": "$root"')
    if start < 0:
        return None
    root = msgspec.json.decode(log[start : log.find("\n}\n", start) + 2])
    tops = (each for each in root.get("members", ()) if each["kind"] == "Instance")
    return next((Syntax(each["body"]) for each in tops if each["name"] == top), None)
