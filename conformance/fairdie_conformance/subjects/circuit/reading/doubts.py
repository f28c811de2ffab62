"""The wires of a Verilog design whose gates may not be what the source means, and why."""

import re
from collections.abc import Iterator, Mapping
from types import MappingProxyType

from fairdie_conformance.subjects.circuit.reading.syntax import Syntax, plain_name
from fairdie_conformance.subjects.circuit.reading.verilog_text import Copies
from fairdie_conformance.subjects.circuit.reading.wiring import Module
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import shortened

Doubted = Mapping[tuple[str, str], str]
"""Reasons for doubt, by the names of a VHDL entity and of a signal in it."""
NO_DOUBTS: Doubted = MappingProxyType({})

_WARNING = re.compile(r"^(?:\S+:\d+\S*: )?[Ww]arning: .*", re.MULTILINE)
# After each of these the gates still do what the language says, or else give x or are refused.
_HARMLESS = re.compile(
    "|".join(
        (
            # From slang. Its syntax tree shows whether a sensitivity list is complete.
            "non-edge sensitivity on a signal",
            "asynchronous load value missing",
            "latch not inferred",
            r"high-impedance state \(Z\) will be treated as undefined",
            "(expect statement|program block) will not be synthesized",
            # From Yosys's own reader, and its passes.
            r"Identifier `[^.]*' is implicitly declared",
            "out of bounds on signal",
            "Literal has a width of",
            "converting real value",
            "Replacing memory .* with list of registers",
            "Resizing cell port",
            "is assigned in a (block|continuous assignment)",
            "limited support for tri-state",
            "Encountered `(full|parallel)_case' comment",
            r"Ignoring call to system task \$(display|write|strobe|monitor|dump|f|stop|time)",
            r"System task `\$\w+' outside initial",
            "Deep recursion|Expanding array assignment|Path delay expressions",
            "Async reset value .* is not constant|Complex async reset",
            "Latch inferred for signal",
            "Selection .* didn't match",
        )
    )
)


def _warned(module: Module, log: str, copies: Copies) -> Iterator[tuple[str, str]]:
    """A warning that is not known to be harmless casts doubt on the module that it is about."""
    for warning in dict.fromkeys(_WARNING.findall(log)):
        if _HARMLESS.search(warning):
            continue
        said = shortened(re.sub("[Ww]arning: ", "", copies.as_named(warning)), 300)
        if not (about := copies.module_at(warning)):
            raise InputError(f"Yosys may have misread {copies.design}: {said}")
        for name, wire in module["netnames"].items():
            places = wire["attributes"].get("src", "").split("|")
            if not wire["hide_name"] and about in map(copies.module_at, places):
                yield name, f"the module {about}, which Yosys may have misread: {said}"


def in_modules(module: Module, copies: Copies, doubted: Doubted) -> dict[str, str]:
    """GHDL adds to the name of an entity with generics, and to that of a signal in a block."""
    found = {}
    for (entity, signal), reason in doubted.items():
        for name, wire in module["netnames"].items():
            if re.search(rf"(?i)(^|[._]){signal}$", name):
                source = copies.module_at(wire["attributes"].get("src", "")) or ""
                if re.match(rf"(?i){entity}(_|$)", source):
                    found[name] = reason
    return found


def doubted_wires(
    module: Module, log: str, copies: Copies, syntax: Syntax | None, slang_said: str | None
) -> dict[str, str]:
    """`slang_said` is why slang could not read the design, if it could not."""
    reasons = {}
    for name, missing in syntax.insensitive() if syntax else ():
        reasons[name] = (
            f"{name}, whose always block reads {missing} but is not sensitive to it, so that "
            "simulation and synthesis differ. Write always @*"
        )
    for name in syntax.waiting() if syntax else ():
        reasons[name] = f"{name}, whose always block waits for an event after its start"
    for name in syntax.written_in_operands() if syntax else ():
        raise InputError(
            f"{copies.design} changes {name} in an operand of &&, || or ?:, which the synthesis "
            "evaluates even where a simulator skips it. Change it in a statement of its own"
        )
    loose = syntax.loosely_indexed() if syntax and slang_said else []
    for name in loose:
        reasons[name] = (
            f"{name}, whose index may lie outside it. Only slang reads that rightly, "
            f"and it cannot read the design: {slang_said}"
        )
    wires = module["netnames"].items()
    varying = {
        plain_name(name) for name, it in wires if any(isinstance(n, int) for n in it["bits"])
    }
    # A table of constants leaves no wire by which to tell whether it is judged.
    for name in sorted(set(loose) - varying):
        raise InputError(f"{copies.design} has {reasons[name]}")
    named = {name: reasons.get(plain_name(name)) for name in module["netnames"]}
    return {name: why for name, why in named.items() if why} | dict(_warned(module, log, copies))
