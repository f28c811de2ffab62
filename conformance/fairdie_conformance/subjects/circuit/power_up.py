"""The benches of one timing: one for each power-up that the outputs can tell from the others."""

from collections.abc import Iterator
from dataclasses import replace

from fairdie_conformance.subjects.circuit.bench import Bench, spell_trace
from fairdie_conformance.subjects.circuit.coding import DigitError
from fairdie_conformance.subjects.circuit.exploration import TooManyStatesError, explore
from fairdie_conformance.subjects.circuit.idle_data import (
    idle_data_may_be_unknown,
    prove_idle_data_ignored,
)
from fairdie_conformance.subjects.circuit.simulation import (
    RESET_CLOCKS,
    Clock,
    Simulator,
    UnknownOutputError,
)
from fairdie_conformance.subjects.circuit.tabulation import machine_of
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.seeded import Seeded
from fairdie_conformance.support.text import counted, shortened

MOST_POWER_UPS = 256


def power_up_text(bench: Bench) -> str:
    """Say what was chosen of the power-up: `have=1, first=0`."""
    circuit, source = bench.device.circuit, bench.device.roles.wires["in"].name

    def name(number: int) -> str:
        if number < len(circuit.flip_flops):
            return circuit.flip_flops[number].name
        clock, bit = divmod(number - len(circuit.flip_flops), circuit.in_width)
        place = f"bit {bit} of " if circuit.in_width > 1 else ""
        return f"({place}{source} on clock {clock + 1} of the reset)"

    return ", ".join(f"{name(number)}={bit}" for number, bit in sorted(bench.power_up))


def _undefined(bench: Bench, trace: list[Clock]) -> UndecidedError:
    undriven = bench.device.circuit.undriven
    cause = f"; nothing drives {', '.join(undriven[:4])}" if undriven else ", such as an x or a z"
    when = f"after {shortened(spell_trace(trace), 300)}" if trace else "after the reset"
    return UndecidedError(f"an undefined value reaches the output {when}{cause}")


def _to_blame(bench: Bench, trace: list[Clock]) -> int:
    """Return a part of the power-up that leaves a trace's output unknown.

    Lane n sets the first n unknown parts to 0, so the first lane that is known points to one.
    """
    circuit, settled = bench.device.circuit, dict(bench.power_up)
    flip_flops = [at for at, each in enumerate(circuit.flip_flops) if each.initial is None]
    first_data = len(circuit.flip_flops)
    data = range(first_data, first_data + RESET_CLOCKS * circuit.in_width)
    free = [number for number in (*flip_flops, *data) if number not in settled]
    simulator = Simulator(circuit, len(free) + 1)
    every, chosen = simulator.every, simulator.chosen(bench.power_up)
    chosen |= {number: [0, every >> lane << lane] for lane, number in enumerate(free, 1)}
    clocks = [([at * every for at in valid], [at * every for at in word]) for valid, word in trace]
    unknown = 0
    for outputs in simulator.outputs(simulator.after_reset(chosen), clocks):
        unknown |= simulator.unknown_lanes(outputs)
    if unknown == every:
        raise _undefined(bench, trace)
    return free[unknown.bit_length() - 1]


def _surveyed(bench: Bench, most_states: int, random: Seeded) -> Bench:
    """Give a bench its machine if it has one, and settle what its idle clocks hold."""
    too_many = (
        f"the {counted(len(bench.device.circuit.flip_flops), 'flip-flop')} that the outputs depend "
        "on have too many states to prove every length. Name the wires before the packer with "
        "--signal out=WIRE --signal out-valid=WIRE, shrink a width with --parameter, or name "
        f"{'a --depth' if bench.device.coding.is_vfr else '--lengths'}"
    )
    # Without a machine, gaps at random are only the seeded ones.
    seeded = replace(bench, timing=replace(bench.timing, at_random=False))
    try:
        graph = explore(bench, most_states)
    except (TooManyStatesError, DigitError) as error:
        in_doubt = not idle_data_may_be_unknown(bench, random)
        why = str(error) or too_many
        return replace(seeded, machine=why, zero_when_idle=in_doubt, idle_data_sampled=in_doubt)
    prove_idle_data_ignored(graph)
    try:
        return replace(bench, machine=machine_of(graph), zero_when_idle=True)
    except TooManyStatesError:
        return replace(seeded, machine=too_many, zero_when_idle=True)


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
            surveyed = _surveyed(bench, most_states, Seeded(seed, "idle data"))
        except UnknownOutputError as error:
            number = _to_blame(bench, error.trace)
            pending += [replace(bench, power_up=(*bench.power_up, (number, at))) for at in (1, 0)]
        else:
            found += 1
            yield surveyed
