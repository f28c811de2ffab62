"""The benches of one timing: one for each power-up that the outputs can tell from the others."""

from collections.abc import Iterator
from dataclasses import replace

from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.clock_text import spell_clocks
from fairdie_conformance.subjects.circuit.gates import Circuit
from fairdie_conformance.subjects.circuit.runs import Run
from fairdie_conformance.subjects.circuit.simulation import (
    RESET_CLOCKS,
    Clock,
    Simulator,
    UnknownOutputError,
)
from fairdie_conformance.subjects.circuit.survey import surveyed
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.seeded import Seeded
from fairdie_conformance.support.text import shortened

MOST_POWER_UPS = 256


def power_up_text(bench: Bench) -> str:
    """Say what was chosen of the power-up: `have=1, first=0`."""
    circuit, source = bench.circuit, bench.device.roles.wires["in"].name

    def name(number: int) -> str:
        if number < len(circuit.flip_flops):
            return circuit.flip_flops[number].name
        clock, bit = divmod(number - len(circuit.flip_flops), circuit.in_width)
        place = f"bit {bit} of " if circuit.in_width > 1 else ""
        return f"({place}{source} on clock {clock + 1} of the reset)"

    return ", ".join(f"{name(number)}={bit}" for number, bit in sorted(bench.power_up))


def may_deliver_in_reset(circuit: Circuit) -> bool:
    """Tell whether out-valid is active on some clock of the reset, or may be on the last."""
    simulator, inactive = Simulator(circuit), True
    state, clocks = simulator.powered_up({})
    for clock in (replace(each, valid=[0, 0]) for each in clocks):
        true = simulator.settled(state, clock, reset=True)
        if true[circuit.out_valid]:
            return True
        state, inactive = [true[at] for at in circuit.next_rails], bool(true[circuit.out_valid ^ 1])
    return not inactive


def _undefined(bench: Bench, trace: list[Clock]) -> UndecidedError:
    undriven = bench.circuit.undriven
    cause = f"; nothing drives {', '.join(undriven[:4])}" if undriven else ", such as an x or a z"
    when = f"after {shortened(spell_clocks(trace), 300)}" if trace else "after the reset"
    return UndecidedError(f"an undefined value reaches the output {when}{cause}")


def _to_blame(bench: Bench, trace: list[Clock]) -> int:
    """Return a part of the power-up that leaves a trace's output unknown.

    Lane n sets the first n unknown parts to 0, so the first lane that is known points to one.
    """
    circuit, settled = bench.circuit, dict(bench.power_up)
    flip_flops = [at for at, each in enumerate(circuit.flip_flops) if each.initial is None]
    first_data = len(circuit.flip_flops)
    data = range(first_data, first_data + RESET_CLOCKS * circuit.in_width)
    free = [number for number in (*flip_flops, *data) if number not in settled]
    simulator = Simulator(circuit, len(free) + 1)
    every, chosen = simulator.every, simulator.chosen(bench.power_up)
    chosen |= {number: [0, every >> lane << lane] for lane, number in enumerate(free, 1)}
    run, unknown = Run(simulator, simulator.after_reset(chosen)), 0
    for clock in (*trace, *[Simulator(circuit).idle] * circuit.latency):
        rails = (clock.valid, clock.data, clock.ready)
        unknown |= run.step(Clock(*([at * every for at in each] for each in rails)), every)[1]
        if unknown & 1:
            break  # Later outputs may rest on samples that the trace does not have.
    if unknown == every:
        raise _undefined(bench, trace)
    return free[unknown.bit_length() - 1]


def benches(whole: Bench, most_states: int, seed: int) -> Iterator[Bench]:
    """Yield benches that together cover every power-up, splitting only on the bits that show.

    Raise IdleDataError, or UndecidedError if the outputs cannot be made known.
    """
    pending, found = [whole], 0
    while pending:
        bench = pending.pop()
        if found == MOST_POWER_UPS:
            raise UndecidedError(
                f"the output differs between more than {MOST_POWER_UPS} power-up values, such as "
                f"{shortened(power_up_text(bench), 200)}; give those flip-flops a reset"
            )
        try:
            settled = surveyed(bench, most_states, Seeded(seed, "idle data"))
        except UnknownOutputError as error:
            number = _to_blame(bench, error.trace)
            pending += [replace(bench, power_up=(*bench.power_up, (number, at))) for at in (1, 0)]
        else:
            found += 1
            yield settled
