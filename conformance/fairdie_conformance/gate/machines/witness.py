"""Turning an uneven class of a machine into a flaw, once the subject itself has confirmed it."""

from dataclasses import replace

import numpy as np

from fairdie import type_of
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.findings.flaws import Flaw, Imbalance
from fairdie_conformance.findings.machines import NotReplayed, UnevenMachine
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.behaviour import Found
from fairdie_conformance.gate.machines.reshaping import without_first
from fairdie_conformance.gate.machines.search import Tally, Unevenness
from fairdie_conformance.reports.report import Evidence
from fairdie_conformance.subjects.lines import decimal
from fairdie_conformance.subjects.machine import NoMachineError
from fairdie_conformance.support.text import shortened


def evidence_of(examiner: Examiner, found: Found, start: int, tally: Tally) -> Evidence:
    machine, lines = found.machine, []
    for letters in tally.inputs:
        line, output = found.replay(machine.starts[start], letters)
        if without_first(output, examiner.claim.discard, machine.base) != tally.output:
            raise NoMachineError(NotReplayed(line))
        lines.append(line)
    value, digits = tally.output
    shown = examiner.shown_draw((value, machine.base**digits), np.empty(0), tally.count)
    return Evidence(shown.answer, shown.count, lines, shown.written)


def flaw_of(examiner: Examiner, found: Found, uneven: Unevenness) -> Flaw:
    """Replay an uneven class's inputs on the subject, and describe it."""
    machine, tallies = found.machine, (uneven.common, uneven.rare)
    evidence = [evidence_of(examiner, found, uneven.start, each) for each in tallies]
    first, second = (each.written or each.answer for each in evidence)
    counts = uneven.common.count, uneven.rare.count
    symbols = [each for each in uneven.common.inputs[0] if each < machine.alphabet]
    type_class = type_of(symbols, examiner.claim.model)
    flaw = Flaw(
        "unbalanced",
        UnevenMachine((first, second), counts, uneven.is_shortest, machine.name),
        uneven.length,
        evidence,
        type_class,
    )
    if len(symbols) < uneven.length:
        # The class also fixes the counts of idle letters, which have chances of their own.
        return flaw
    numbers = (
        uneven.common.output[0],
        uneven.rare.output[0],
        machine.base ** uneven.rare.output[1],
    )
    first, second, of = (shortened(decimal(each), 30) for each in numbers)
    excess = {type_class: uneven.common.count - uneven.rare.count}
    imbalance = Imbalance(f"P({first}, {of}) - P({second}, {of})", excess, whole_length=False)
    return replace(flaw, class_size=fast.class_size(type_class), imbalance=imbalance)
