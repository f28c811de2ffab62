"""Finding the oscillators in a design, which would keep a simulator from ever moving on."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from fairdie_conformance.subjects.circuit.netlist import Net, Netlist
from fairdie_conformance.subjects.circuit.roles import Roles
from fairdie_conformance.subjects.circuit.translation import Translation


def _fed_by_a_loop(sources: Mapping[Net, Collection[Net]]) -> set[Net]:
    """Take away the nets with no source left, until only loops and what they feed remain."""
    readers: defaultdict[Net, list[Net]] = defaultdict(list)
    waiting = {net: sum(each in sources for each in before) for net, before in sources.items()}
    for net, before in sources.items():
        for each in before:
            readers[each].append(net)
    done = [net for net, count in waiting.items() if not count]
    for net in done:
        for each in readers[net]:
            waiting[each] -= 1
            if not waiting[each]:
                done.append(each)
    return sources.keys() - done


def oscillating_nets(netlist: Netlist, roles: Roles, driven: Collection[Net]) -> frozenset[Net]:
    """Return the nets on loops with no flip-flop, but for any that the judged logic could read.

    A held input can open a loop and leave plain logic, which must go on working.
    """
    sources: defaultdict[Net, set[Net]] = defaultdict(set)
    readers: defaultdict[Net, set[Net]] = defaultdict(set)
    for cell in netlist.cells:
        pins = cell["connections"]
        if cell["type"].startswith("$_") and "DFF" not in cell["type"]:
            output = pins["Y" if "Y" in pins else "Q"][0]
            for net in (nets[0] for pin, nets in pins.items() if pin not in ("Y", "Q")):
                if output not in driven:
                    sources[output].add(net)
                    readers[net].add(output)
    looped = _fed_by_a_loop(sources) & _fed_by_a_loop(readers)
    translation = Translation(netlist, roles)

    def is_refused(net: Net) -> bool:
        nodes = translation.logic.fan_in([translation.literal(net)], set())
        return any(node in translation.objections for node in nodes)

    return frozenset(filter(is_refused, sorted(looped, key=str)))
