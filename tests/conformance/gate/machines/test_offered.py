"""Subjects that know their own machines, as circuits do."""

from dataclasses import dataclass, replace

import numpy as np

from tests.conformance.gate.machines.alone import proved
from tests.harness import InProcess, refutation
from tests.subjects import machines
from tests.subjects.tables import table


@dataclass(frozen=True)
class Offering(InProcess):
    """It offers some machines, and behaves as they say unless `truth` is another."""

    offered: list
    truth: object = None

    def machines(self, claim):
        return iter(self.offered)

    def replay(self, claim, machine, start, letters):
        return "".join(map(str, letters)), (self.truth or machine).run(start, letters)[1]


SOUND = [table(machines.von_neumann(), "with gaps"), table(machines.packed(2), "packed")]


def with_idle_letter(machine, successors):
    silent = np.full(machine.states, machine.words.index((0, 0)))
    return replace(
        machine,
        successors=np.column_stack([machine.successors, successors]),
        emissions=np.column_stack([machine.emissions, silent]),
    )


def test_each_machine_is_proved():
    result = proved(Offering(None, SOUND))
    assert result.summary == "proved uniform at every length (up to 9 states)"
    assert "with gaps, packed; chance" in result.findings[0].detail
    assert "token" not in " ".join(each.detail for each in result.findings)


def test_the_machine_that_fails_is_named():
    result = proved(Offering(None, [*SOUND, table(machines.overlapping(), "back to back")]))
    assert "at length 3, back to back, the outputs" in result.summary


def test_a_witness_that_the_subject_does_not_confirm_refutes_nothing():
    result = proved(Offering(None, [table(machines.overlapping())], truth=SOUND[0]))
    assert result.verdict == "undecided"


def test_an_idle_letter_leaves_the_source_where_it_is():
    blum = table(machines.blum(1))
    waiting = with_idle_letter(blum, np.arange(blum.states))
    assert proved(Offering(None, [waiting]), order=1).strength == "all lengths"


def test_a_bias_that_needs_an_idle_letter_is_shown_with_one():
    # States 1 and 2 hold a first bit of 0 and of 1. An idle clock makes it forget only a 1.
    forgetful = with_idle_letter(table(machines.von_neumann()), [0, 1, 0])
    witness = refutation(proved(Offering(None, [forgetful]))).witness
    assert (witness.length, witness.bias) == (3, None)
    assert "021" in witness.evidence[0].inputs
