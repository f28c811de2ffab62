"""The machines of machines.py as the tables that a proof takes."""

from dataclasses import replace

from fairdie_conformance.proofs.tools.random_machines import tabulated


def table(machine, name="", base=2, idle=0):
    first, step = machine

    def step_in_digits(state, symbol):
        after, digits = step(state, symbol)
        return after, tuple(map(int, digits))

    # The step is told of idle letters too, which follow the two symbols.
    return replace(tabulated(first, step_in_digits, 2 + idle, base), alphabet=2, name=name)
