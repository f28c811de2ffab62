"""A design as its user names it: files, top module, roles of wires and timings."""

import os
import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from fairdie_conformance.subjects.circuit.timing import parse_gap
from fairdie_conformance.support.errors import InputError, unknown_name

DESIGN_KEYS = ("rtl", "top", "parameter", "signal", "hold", "gap", "vcd")
ROLES = ("clock", "reset", "reset-low", "in", "in-valid", "out", "out-valid")

Pairs = tuple[tuple[str, str], ...]

_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_$]*")
_LITERAL = re.compile(r"[0-9]*'[sS]?([bodh])([0-9a-f]+)", re.IGNORECASE)
_RADIXES = {"b": 2, "o": 8, "d": 10, "h": 16}
_VHDL = (".vhd", ".vhdl")


@dataclass(frozen=True)
class Design:
    """Paths are relative to `folder`. No `gaps` stands for the default timings."""

    files: tuple[str, ...]
    folder: str
    top: str | None = None
    parameters: Pairs = ()
    signals: Pairs = ()
    holds: Pairs = ()
    gaps: tuple[str, ...] = ()
    vcd: str | None = None
    timeout: float = 60

    def __str__(self) -> str:
        return shlex.join(self.files)

    @property
    def is_vhdl(self) -> bool:
        return self.files[0].lower().endswith(_VHDL)

    @property
    def paths(self) -> list[Path]:
        return [Path(self.folder, name) for name in self.files]

    @property
    def vcd_path(self) -> Path | None:
        if self.vcd is None:
            return None
        return Path(self.vcd) if self.vcd == "-" else Path(self.folder, self.vcd)

    def text(self) -> str:
        """Return all its source, to be searched for names."""
        return "\n".join(path.read_bytes().decode("latin-1") for path in self.paths)

    def rerun(self, flags: list[str]) -> str:
        """Return the shell line that judges it again under `flags`, from the current folder."""
        here = Path(self.folder) == Path.cwd()
        files = self.files if here else map(os.path.relpath, self.paths)
        named = [("rtl", name) for name in files]
        if self.top:
            named.append(("top", self.top))
        for key, pairs in (
            ("parameter", self.parameters),
            ("signal", self.signals),
            ("hold", self.holds),
        ):
            named += [(key, f"{name}={value}") for name, value in pairs]
        if self.gaps:
            named.append(("gap", ",".join(self.gaps)))
        if self.timeout != Design.timeout:
            named.append(("timeout", f"{self.timeout:f}".rstrip("0").rstrip(".")))
        naming = [word for key, value in named for word in (f"--{key}", value)]
        return shlex.join(["fairdie", "check", *flags, *naming])


def parse_number(text: str) -> int | None:
    """Read an integer such as 12, -3, 0x0c, 0b1100 or 4'hc. None if it is not one."""
    plain = text.replace("_", "")
    try:
        if literal := _LITERAL.fullmatch(plain):
            return int(literal[2], _RADIXES[literal[1].lower()])
        return int(plain, 10 if plain.isdigit() else 0)
    except ValueError:
        return None


def _text(key: str, value: object) -> str:
    if not isinstance(value, str | int | Path) or not str(value) or "\0" in str(value):
        raise InputError(f"{key} cannot be {value!r}")
    return str(value).lower() if isinstance(value, bool) else str(value)


def _listed(key: str, value: object) -> list[str]:
    if value is None:
        return []
    return [_text(key, each) for each in (value if isinstance(value, list | tuple) else [value])]


def _pairs(key: str, value: object, form: str) -> Pairs:
    """Read NAME=VALUE words, or a table of the file of claims."""
    if isinstance(value, Mapping):
        value = [f"{name}={_text(key, each)}" for name, each in value.items()]
    found: dict[str, str] = {}
    for word in _listed(key, value):
        name, _, text = (part.strip() for part in word.partition("="))
        if not name or not text:
            raise InputError(f"{key} must be written {form}, not {word!r}")
        if found.setdefault(name, text) != text:
            raise InputError(f"{key} {name} is given twice, as {found[name]!r} and {text!r}")
    return tuple(found.items())


def check_identifier(what: str, name: str) -> str:
    """Let through only a name that no tool can take for an option, a pattern or a command."""
    if not _IDENTIFIER.fullmatch(name):
        raise InputError(f"{what} must be a plain identifier, not {name!r}")
    return name


def _signals(value: object) -> Pairs:
    signals = _pairs("signal", value, "ROLE=NAME")
    for role, _ in signals:
        if role not in ROLES:
            raise unknown_name("role", role, ROLES)
    if {"reset", "reset-low"} <= dict(signals).keys():
        raise InputError("name one reset, as reset or as reset-low; --hold keeps any other idle")
    return signals


def parse_design(values: Mapping[str, object], folder: Path, timeout: float) -> Design:
    """Read the keys that name a design. None means not given."""
    files = tuple(dict.fromkeys(_listed("rtl", values["rtl"])))
    if len({name.lower().endswith(_VHDL) for name in files}) > 1:
        raise InputError("the files of a design must be all VHDL, or all Verilog and SystemVerilog")
    parameters = _pairs("parameter", values.get("parameter"), "NAME=VALUE")
    for name, _ in parameters:
        check_identifier("a parameter's name", name)
    gaps = (gap for word in _listed("gap", values.get("gap")) for gap in word.split(","))
    top, vcd = values.get("top"), values.get("vcd")
    return Design(
        files=files,
        folder=str(folder.absolute()),
        top=None if top is None else check_identifier("top", _text("top", top)),
        parameters=parameters,
        signals=_signals(values.get("signal")),
        holds=_pairs("hold", values.get("hold"), "NAME=VALUE"),
        gaps=tuple(dict.fromkeys(map(parse_gap, gaps))),
        vcd=None if vcd is None else _text("vcd", vcd),
        timeout=timeout,
    )
