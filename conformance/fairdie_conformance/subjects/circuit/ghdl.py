"""GHDL: from VHDL to Verilog, mended where older releases of GHDL write it wrongly."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

from fairdie_conformance.subjects import process
from fairdie_conformance.subjects.circuit.design import Design, check_identifier
from fairdie_conformance.support.errors import InputError, unknown_name
from fairdie_conformance.support.text import shortened

_LONGEST_OUTPUT = 2**28
_STANDARDS = ("--std=08", "--std=93")
_ENTITY = re.compile(r"\bentity\s+(\w+)\s+is\b(.*?)\bend\b", re.IGNORECASE | re.DOTALL)
_INSTANCE = re.compile(
    r":\s*(?:entity\s+|component\s+)?(?:\w+\.)?(\w+)\s*(?:\(\s*\w+\s*\)\s*)?(?:generic|port)\s+map\b",
    re.IGNORECASE,
)
_OTHERS = re.compile(r"\bselect (\w+) <=[^;]*?\n\s*([^\n;]*) when others;")
_CASE = re.compile(r"( *case \(.*\)\n(?: *\d+'b[01]+: (\S+) <= .*;\n)+)( *endcase)")
# Words that VHDL allows as names and Verilog reserves. GHDL begins declarations with four of them.
_RESERVED = (
    "automatic|buf|bufif0|bufif1|casex|casez|cell|config|deassign|defparam|design|disable|edge|"
    "event|forever|fork|genvar|include|instance|join|large|medium|primitive|pulldown|pullup|"
    "repeat|small|specify|table|task|tran|tri|wand|wor|input|output|reg|wire"
)
_DECLARING = r"^ *\(?(?:input|output|reg|wire) +(?=[\w\[])"
_MENDS = (
    # A wide constant is written as a string of text.
    (r'"([01XZ]+)"', lambda found: f"{len(found[1])}'b{found[1]}"),
    # Signed shifts and divisions are written as unsigned ones.
    (r"= (\$signed\(\S+\)) >> ", r"= \1 >>> "),
    (r"= (\S+) ([/%]) (\S+); // (sdiv|srem)\n", r"= $signed(\1) \2 $signed(\3);\n"),
    (
        r"= (\S+) % (\S+); // smod\n",
        r"= ($signed(\1) % $signed(\2)) + (($signed(\1) % $signed(\2)) != 1'sb0"
        r" && ($signed(\1) < 0) != ($signed(\2) < 0) ? $signed(\2) : 1'sb0);\n",
    ),
    (r"(\w+) <= std_logic_vector\(abs (\S+)\);", r"assign \1 = \2 < 0 ? -\2 : \2;"),
    # A signal's default value would pass for the initial value of whatever drives it.
    (r"( // \(isignal\)\n)\s*initial\n.*\n", r"\1"),
    (
        rf"(?m)({_DECLARING})|(?<![\w\\$])({_RESERVED})\b",
        lambda found: found[1] or f"\\{found[2]} ",
    ),
)


def _top(design: Design) -> str:
    """Return the entity that was named, or else the one with ports that no other instantiates."""
    text = re.sub(r"--.*|/\*[\s\S]*?\*/", "", design.text())
    entities = {name.lower(): name for name, _ in _ENTITY.findall(text)}
    if design.top:
        if entities and design.top.lower() not in entities:
            raise unknown_name("top entity", design.top, entities.values())
        return design.top
    used = {name.lower() for name in _INSTANCE.findall(text)}
    with_ports = [name for name, body in _ENTITY.findall(text) if "port" in body.lower()]
    tops = [name for name in with_ports if name.lower() not in used] or with_ports
    if len(tops) > 1:
        raise InputError(f"the top entity could be {' or '.join(tops)}; name it with --top")
    # With no entity in sight, GHDL's own message says more than a guess would.
    return check_identifier("the top entity's name", next(iter(tops or entities), "top"))


def _run(design: Design, top: str, standard: str, language: str) -> process.Run:
    generics = [f"-g{each.name}={each.vhdl}" for each in design.parameters]
    files = [name if name[0].isalnum() or name[0] == "/" else f"./{name}" for name in design.files]
    options = [standard, "-fsynopsys", "-frelaxed", "-fno-caret-diagnostics", "--no-formal"]
    words = ["ghdl", "--synth", *options, *generics, f"--out={language}", *files, "-e", top]
    return process.run(words, design.folder, b"", design.timeout, _LONGEST_OUTPUT)


def _complaint(run: process.Run) -> str:
    lines = [each for each in run.stderr.splitlines() if not re.search("note[:)]|warning", each)]
    return (
        shortened(re.sub(r"\S*ghdl[\w-]*: ?", "", "; ".join(lines[:2])), 400) or f"it {run.problem}"
    )


def _verilog_value(vhdl: str) -> str:
    if filled := re.fullmatch(r"\((\d+) downto 0 => '(.)'\)", vhdl):
        return f"{{{int(filled[1]) + 1}{{1'b{filled[2]}}}}}"
    if vhdl[0] in "'\"":
        return f"{len(vhdl) - 2}'b{vhdl[1:-1]}"
    return vhdl.removeprefix("wrap_")


def _mended(verilog: str, vhdl: str) -> str:
    """Give each case its `when others`, which only GHDL's VHDL rendering of the netlist keeps."""
    others = dict(_OTHERS.findall(vhdl))

    def with_default(case: re.Match[str]) -> str:
        arms, target, end = case.groups()
        if target not in others:
            return case[0]
        return f"{arms}default: {target} <= {_verilog_value(others[target])};\n{end}"

    verilog = _CASE.sub(with_default, verilog)
    # Comments hold the names of files, which are to stay out of the mending and of Yosys.
    verilog = re.sub(r"(?m)^ */\*.*\n", "", verilog)
    for pattern, replacement in _MENDS:
        verilog = re.sub(pattern, replacement, verilog)
    return verilog


def as_verilog(design: Design, scratch: Path) -> Design:
    """Write the design as Verilog in the folder `scratch`, with its generics settled."""
    if not shutil.which("ghdl"):
        raise InputError("VHDL needs GHDL; install it with: apt-get install ghdl")
    top, failed = _top(design), []
    for standard in _STANDARDS:
        run = _run(design, top, standard, "verilog")
        if run.problem:
            failed.append(run)
            continue
        verilog = run.stdout.decode("latin-1")
        vhdl = _run(design, top, standard, "vhdl").stdout.decode("latin-1")
        name = "from-ghdl.v"
        (scratch / name).write_text(_mended(verilog, vhdl), "latin-1")
        declared = re.search(rf"(?im)^module ({re.escape(top)})$", verilog)
        spelled = declared[1] if declared else top
        return replace(design, files=(name,), folder=str(scratch), top=spelled, parameters=())
    raise InputError(f"GHDL cannot read {design}: {_complaint(failed[0])}")
