"""A design as its user names it: files, top module, roles of wires and timings."""

import os
import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from fairdie_conformance.claims.spelling import parse_integer
from fairdie_conformance.subjects.circuit.parameters import Parameter, parse_parameter
from fairdie_conformance.subjects.circuit.timing import LONGEST_GAP, Reader, parse_gap, parse_reader
from fairdie_conformance.support.errors import InputError, unknown_name

_TIMING_KEYS = ("gap", "reader", "latency")
DESIGN_KEYS = (
    "rtl", "top", "parameter", "include", "define", "signal", "hold", *_TIMING_KEYS, "vcd"
)  # fmt: skip
ROLES = (
    "clock",
    "reset",
    "reset-low",
    "in",
    "in-valid",
    "in-ready",
    "out",
    "out-valid",
    "out-ready",
)

Pairs = tuple[tuple[str, str], ...]

_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_$]*")
_STRING = re.compile(r'"([^"\n]*)"')
_WRITTEN_FILE = re.compile(r'\$(?:dumpfile|fopen|writemem[bh])\s*\(\s*"[^"\n]*"')
_VHDL = (".vhd", ".vhdl")


@dataclass(frozen=True)
class Design:
    """Paths are relative to `folder`. No `gaps` or `readers` stands for the default timings."""

    files: tuple[str, ...]
    folder: str
    top: str | None = None
    parameters: tuple[Parameter, ...] = ()
    includes: tuple[str, ...] = ()
    defines: Pairs = ()
    signals: Pairs = ()
    holds: Pairs = ()
    gaps: tuple[str, ...] = ()
    readers: tuple[Reader, ...] = ()
    latency: int | None = None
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
    def include_paths(self) -> list[Path]:
        """Where an included file is sought: the folders named, then those of the files."""
        named = (Path(self.folder, name) for name in self.includes)
        return list(dict.fromkeys([*named, *(path.parent for path in self.paths)]))

    def find(self, name: str, beside: Path) -> Path | None:
        """Return the file that a string in the source names, if it names one."""
        places = (each / name for each in (Path(self.folder), beside, *self.include_paths))
        return next(filter(_is_readable, places), None) if "." in name else None

    @property
    def every_path(self) -> list[Path]:
        """Its files, and all that they may include or load into a memory."""
        found = self.paths
        given = [text for _, text in self.defines] + [each.text for each in self.parameters]
        for path in found:
            strings = _STRING.findall(_WRITTEN_FILE.sub("", read_source(path)))
            for name in (*strings, *(text.strip('"') for text in given)):
                named = self.find(name, path.parent)
                if named and named.resolve() not in map(Path.resolve, found):
                    found.append(named)
        return found

    @property
    def vcd_path(self) -> Path | None:
        if self.vcd is None:
            return None
        return Path(self.vcd) if self.vcd == "-" else Path(self.folder, self.vcd)

    def rerun(self, flags: list[str]) -> str:
        """Return the shell line that judges it again under `flags`, from the current folder."""
        here = Path(self.folder) == Path.cwd()
        named = [
            (key, name if here else os.path.relpath(Path(self.folder, name)))
            for key, names in (("rtl", self.files), ("include", self.includes))
            for name in names
        ]
        if self.top:
            named.append(("top", self.top))
        for key, pairs in (
            ("parameter", [(each.name, each.text) for each in self.parameters]),
            ("define", self.defines),
            ("signal", self.signals),
            ("hold", self.holds),
        ):
            named += [(key, f"{name}={value}") for name, value in pairs]
        if self.gaps:
            named.append(("gap", ",".join(self.gaps)))
        if self.readers:
            named.append(("reader", ",".join(each.value for each in self.readers)))
        if self.latency is not None:
            named.append(("latency", str(self.latency)))
        if self.timeout != Design.timeout:
            named.append(("timeout", f"{self.timeout:f}".rstrip("0").rstrip(".")))
        naming = [word for key, value in named for word in (f"--{key}", value)]
        return shlex.join(["fairdie", "check", *flags, *naming])


def _is_readable(path: Path) -> bool:
    return "\0" not in str(path) and os.access(path, os.R_OK) and path.is_file()


def read_source(path: Path) -> str:
    """Return a file's text. One that cannot be read is left for the tools to name."""
    return path.read_bytes().decode("latin-1") if _is_readable(path) else ""


def _text(key: str, value: object) -> str:
    if not isinstance(value, str | int | float | Path) or not str(value) or "\0" in str(value):
        raise InputError(f"{key} cannot be {value!r}")
    return str(value).lower() if isinstance(value, bool) else str(value)


def _listed(key: str, value: object) -> list[str]:
    if value is None:
        return []
    return [_text(key, each) for each in (value if isinstance(value, list | tuple) else [value])]


def _commas(key: str, value: object) -> list[str]:
    return [each for word in _listed(key, value) for each in word.split(",")]


def _pairs(key: str, value: object, form: str, repeatable: str | None = None) -> Pairs:
    """Read NAME=VALUE words, or a table of the file of claims. One name may have several values."""
    if isinstance(value, Mapping):
        value = [
            f"{name}={text}"
            for name, each in value.items()
            for text in (_listed(key, each) if name == repeatable else [_text(key, each)])
        ]
    found: dict[str, str] = {}
    pairs = []
    for word in _listed(key, value):
        name, _, text = (part.strip() for part in word.partition("="))
        if not name or not text:
            raise InputError(f"{key} must be written {form}, not {word!r}")
        if found.setdefault(name, text) != text and name != repeatable:
            raise InputError(f"{key} {name} is given twice, as {found[name]!r} and {text!r}")
        pairs.append((name, text))
    return tuple(dict.fromkeys(pairs))


def check_identifier(what: str, name: str) -> str:
    """Let through only a name that no tool can take for an option, a pattern or a command."""
    if not _IDENTIFIER.fullmatch(name):
        raise InputError(f"{what} must be a plain identifier, not {name!r}")
    return name


def _defines(value: object) -> Pairs:
    """Read NAME or NAME=TEXT. As in a simulator, a name alone stands for 1."""
    if isinstance(value, Mapping):
        wanted = {name: each for name, each in value.items() if each is not False}
        value = [
            name if each is True else f"{name}={_text('define', each)}"
            for name, each in wanted.items()
        ]
    found: dict[str, str] = {}
    for word in _listed("define", value):
        name, equals, text = (part.strip() for part in word.partition("="))
        text = text if equals else "1"
        if not text.isprintable():
            raise InputError(f"define {name} must be one line of text, not {text!r}")
        if found.setdefault(check_identifier("a macro's name", name), text) != text:
            raise InputError(f"define {name} is given twice, as {found[name]!r} and {text!r}")
    return tuple(found.items())


def _signals(value: object) -> Pairs:
    signals = _pairs("signal", value, "ROLE=NAME", repeatable="in")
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
    for key in ("include", "define"):
        if values.get(key) and files[0].lower().endswith(_VHDL):
            raise InputError(f"{key} is for Verilog; set a generic of VHDL with --parameter")
    parameters = tuple(
        parse_parameter(check_identifier("a parameter's name", name), text)
        for name, text in _pairs("parameter", values.get("parameter"), "NAME=VALUE")
    )
    top, latency, vcd = values.get("top"), values.get("latency"), values.get("vcd")
    return Design(
        files=files,
        folder=str(folder.absolute()),
        top=None if top is None else check_identifier("top", _text("top", top)),
        parameters=parameters,
        includes=tuple(dict.fromkeys(_listed("include", values.get("include")))),
        defines=_defines(values.get("define")),
        signals=_signals(values.get("signal")),
        holds=_pairs("hold", values.get("hold"), "NAME=VALUE"),
        gaps=tuple(dict.fromkeys(map(parse_gap, _commas("gap", values.get("gap"))))),
        readers=tuple(dict.fromkeys(map(parse_reader, _commas("reader", values.get("reader"))))),
        latency=None if latency is None else parse_integer("latency", latency, 0, LONGEST_GAP),
        vcd=None if vcd is None else _text("vcd", vcd),
        timeout=timeout,
    )
