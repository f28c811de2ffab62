"""All statements, and the choice among them."""

from collections.abc import Sequence
from importlib import import_module
from pkgutil import iter_modules

from fairdie_conformance.proofs import statements
from fairdie_conformance.proofs.statement import Statement
from fairdie_conformance.support.errors import unknown_name

_KINDS = ("fact", "lemma", "corollary", "theorem", "example", "remark")


def _place(row: Statement) -> tuple[int, int, str]:
    kind, _, number = row.name.partition("-")
    return (_KINDS.index(kind), int(number), "") if kind in _KINDS else (len(_KINDS), 0, row.name)


def catalogue() -> dict[str, Statement]:
    """Return every statement by name: the numbered ones by kind and number, then the others."""
    modules = (
        import_module(f"{statements.__name__}.{module.name}")
        for module in iter_modules(statements.__path__)
    )
    found = (
        value
        for module in modules
        for value in vars(module).values()
        if isinstance(value, Statement)
    )
    return {row.name: row for row in sorted(found, key=_place)}


def select(names: Sequence[str]) -> list[Statement]:
    """Return the named statements, once each, or all of them if none is named."""
    known = catalogue()
    for name in names:
        if name not in known:
            raise unknown_name("statement", name, known)
    return [known[name] for name in dict.fromkeys(names or known)]
