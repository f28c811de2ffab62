"""The machines of machines.py as the tables that a proof takes."""

from dataclasses import replace

from fairdie_conformance.proofs.tools.random_machines import tabulated


def table(machine, name=""):
    first, step = machine

    def step_in_digits(state, symbol):
        after, digits = step(state, symbol)
        return after, tuple(map(int, digits))

    return replace(tabulated(first, step_in_digits, alphabet=2, base=2), name=name)
