"""The child process that runs Yosys, which ends its process on any error.

Standard input holds the commands as JSON. Each is a list of words, which Yosys does not split.
All that Yosys says goes to standard output, which is kept whole.

One command is fairdie's own. It edits the design as RTLIL text, since pyosys cannot safely.
"""

import json
import os
import re
import sys
from itertools import count
from pathlib import Path

_HINT = re.compile(r" *attribute \\parallel_case ")
_PLAIN_LABEL = re.compile(r"\d+('[01]+)?")


def _overlap_test(name: str, selector: str, items: list[list[str]]) -> tuple[list[str], list[str]]:
    """Return the wires and the process that make `name` 1, or x when two items match."""
    wires = [f"wire {name}", f"wire width {len(items)} {name}$hits"]
    process = [f"process {name}$test", f"assign {name} 1'x", f"assign {name}$hits {len(items)}'0"]
    for at, labels in enumerate(items):
        hit = f"assign {name}$hits [{at}] 1'1"
        process += [f"switch {selector}", f"case {' , '.join(labels)}", hit, "end"]
    at_most_one = (f"{len(items)}'{2**at >> 1:0{len(items)}b}" for at in range(len(items) + 1))
    verdict = [f"case {' , '.join(at_most_one)}", f"assign {name} 1'1"]
    return wires, [*process, f"switch {name}$hits", *verdict, "end", "end"]


def without_parallel_cases(rtlil: str) -> str:
    """Tools differ where the items of a parallel case overlap, so let it select by an x there."""
    lines, names, process = rtlil.splitlines(), count(), 0
    for at, line in enumerate(lines):
        if line.startswith("  process "):
            process = at
        if not _HINT.match(line):
            continue
        lines[at] = ""
        head = next(to for to in count(at + 1) if not lines[to].lstrip().startswith("attribute"))
        indent, is_switch, selector = lines[head].partition("switch ")
        if not is_switch or indent.strip():
            continue
        arms = range(head, lines.index(f"{indent}end", head))
        items = {
            arm: text.split(" , ")
            for arm in arms
            if lines[arm].startswith(f"{indent}  case ") and (text := lines[arm].strip()[5:])
        }
        every = [label for labels in items.values() for label in labels]
        if all(map(_PLAIN_LABEL.fullmatch, every)) and len(set(every)) == len(every):
            continue
        name = f"$parallel${next(names)}"
        wires, test = _overlap_test(name, selector, list(items.values()))
        lines[process] = "\n".join([*wires, *test, lines[process]])
        lines[head] = f"{indent}switch {{ {name} {selector} }}"
        for arm, labels in items.items():
            lines[arm] = f"{indent}  case " + " , ".join(f"{{ 1'1 {each} }}" for each in labels)
    return "\n".join(lines) + "\n"


def main() -> None:
    os.dup2(sys.stdout.fileno(), sys.stderr.fileno())
    from pyosys import libyosys

    design = libyosys.Design()
    for words in json.load(sys.stdin):
        if words[0] != without_parallel_cases.__name__:
            libyosys.Pass.call(design, words)
            continue
        libyosys.Pass.call(design, ["write_rtlil", words[1]])
        if "\\parallel_case" in (rtlil := Path(words[1]).read_text("latin-1")):
            Path(words[1]).write_text(without_parallel_cases(rtlil), "latin-1")
            libyosys.Pass.call(design, ["design", "-reset"])
            libyosys.Pass.call(design, ["read_rtlil", words[1]])


if __name__ == "__main__":
    main()
