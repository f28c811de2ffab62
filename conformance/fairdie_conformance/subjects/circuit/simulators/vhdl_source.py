"""Just enough reading of VHDL to find where its signals, variables and ports are declared."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

_LITERAL = r""""[^"\n]*"|(?<![\w)])'.'"""
_COMMENT_OR_LITERAL = re.compile(rf"(--[^\n]*|/\*[\s\S]*?\*/)|{_LITERAL}")
_ENTITY = re.compile(r"((?:\b(?:library|use|context)\b[^;]*;\s*)*)\bentity\s+(\w+)\s+is\b")
_LANDMARK = re.compile(
    r"\barchitecture\s+\w+\s+of\s+(?P<entity>\w+)\s+is\b"
    r"|(?P<other_unit>\b(?:entity|package(?:\s+body)?)\s+\w+\s+is\b)"
    r"|(?P<subprogram>\b(?:function|procedure)\s+(?!is\b)[^;]*?\bis\b(?!\s+new\b))"
    r"|\b(?P<kind>shared\s+variable|signal|variable)\s+(?P<names>\w[\w\s,]*):(?P<rest>[^;]*);"
    r"|(?P<begin>\bbegin\b)"
)
_INTERFACE = re.compile(
    r"\s*(?:(?:signal|constant)\s)?(\w[\w\s,]*):\s*(?:(in|out|inout|buffer)\b)?([^;]*?)(:=[^;]*)?(?:;|\Z)"
)
_FOR_GENERATE = re.compile(r"\b(\w+)\s*:\s*for\s+\w+\s+in\b((?:(?!\bloop\b)[^;])*?)\bgenerate\b")

Kind = Literal["signal", "variable", "input", "output"]


@dataclass(frozen=True)
class Declaration:
    """Places are offsets in the file. A port counts as declared in each of its architectures."""

    kind: Kind
    names: tuple[str, ...]
    subtype: str
    initial: str
    """Its `:= VALUE`, or nothing."""
    span: tuple[int, int]
    statements: int = 0
    """Where the statements begin that can see it."""
    mode: str = ""


@dataclass(frozen=True)
class Entity:
    context: str
    generic_clause: str
    generics: list[Declaration]
    ports: list[Declaration]


@dataclass(frozen=True)
class Source:
    """One file. Each of its views has every character in the same place."""

    text: str

    @cached_property
    def code(self) -> str:
        """Without comments, and as one line."""
        code = _COMMENT_OR_LITERAL.sub(lambda at: " " * len(at[0]) if at[1] else at[0], self.text)
        return re.sub(r"\s", " ", code)

    @cached_property
    def words(self) -> str:
        """That in lower case, and without literals."""
        return re.sub(_LITERAL, lambda found: "?" * len(found[0]), self.code).lower()

    @cached_property
    def outline(self) -> str:
        """That without whatever is in parentheses."""
        pieces, depth = [], 0
        for piece in re.split(r"([()])", self.words):
            depth -= piece == ")"
            pieces.append(" " * len(piece) if depth else piece)
            depth += piece == "("
        return "".join(pieces)

    def _interface(self, start: int, end: int) -> Iterator[Declaration]:
        for found in _INTERFACE.finditer(self.words, start, end):
            kind: Kind = "input" if found[2] in (None, "in") else "output"
            names = tuple(re.findall(r"\w+", found[1]))
            subtype, initial = (self.code[slice(*found.span(at))].strip() for at in (3, 4))
            span = found.start(1), found.end(3)
            yield Declaration(kind, names, subtype, initial, span, mode=found[2] or "in")

    def entities(self) -> Iterator[tuple[str, Entity]]:
        clauses = re.compile(r"(\s*generic\s*\((\s*)\)\s*;)?(?:\s*port\s*\((\s*)\))?")
        for found in _ENTITY.finditer(self.outline):
            header = clauses.match(self.outline, found.end())
            assert header is not None
            generics, ports = (list(self._interface(*header.span(at))) for at in (2, 3))
            context, clause = self.code[slice(*found.span(1))], self.code[slice(*header.span(1))]
            yield found[2], Entity(context, clause, generics, ports)

    def declarations(self, entities: dict[str, Entity]) -> Iterator[Declaration]:
        """Yield what architectures and their processes declare, but not what subprograms do."""
        waiting: list[Declaration] = []
        open_subprograms, is_inside = 0, False
        for found in _LANDMARK.finditer(self.outline):
            if found["entity"] or found["other_unit"]:
                open_subprograms, is_inside = 0, found["entity"] in entities
                ports = entities[found["entity"]].ports if is_inside else []
                waiting = [replace(each, span=(found.end(), found.end())) for each in ports]
            elif found["subprogram"]:
                open_subprograms += 1
            elif open_subprograms:
                open_subprograms -= bool(found["begin"])
            elif found["begin"]:
                yield from (replace(each, statements=found.end()) for each in waiting)
                waiting = []
            elif is_inside and found["kind"] in ("signal", "variable"):
                start, end = found.span("rest")
                middle = start + len(found["rest"].partition(":=")[0])
                kind: Kind = "signal" if found["kind"] == "signal" else "variable"
                names = tuple(re.findall(r"\w+", found["names"]))
                subtype, initial = self.code[start:middle].strip(), self.code[middle:end]
                waiting.append(Declaration(kind, names, subtype, initial, found.span()))

    def for_generates(self) -> Iterator[tuple[str, str, int]]:
        """Yield the label, the range and the place of each."""
        for found in _FOR_GENERATE.finditer(self.outline):
            yield found[1], self.code[slice(*found.span(2))], found.start()
