"""The two debiasers of `fairdie demo`, written as firmware is. Each also gives its state."""

from fairdie_conformance.support.seeded import Seeded

_PATIENCE = 100  # So long that no usual test meets it.


def in_bytes(bits: list[int]) -> dict[str, object]:
    """Von Neumann's extractor, releasing its output a whole byte at a time."""
    output: list[int] = []
    byte: list[int] = []
    first = None
    for bit in bits:
        if first is None:
            first = bit
            continue
        if first != bit:
            byte.append(first)
        first = None
        if len(byte) == 8:
            output, byte = output + byte, []
    return {"output": output, "state": (first, byte)}


def _impatient_run(bits: list[int]) -> tuple[list[int], tuple[int | None, int]]:
    output, first, equal_pairs = [], None, 0
    for bit in bits:
        if first is None:
            first = bit
            continue
        equal_pairs += 1
        if first != bit or equal_pairs == _PATIENCE:
            output.append(first)
            equal_pairs = 0
        first = None
    return output, (first, equal_pairs)


def impatient(bits: list[int]) -> dict[str, object]:
    """Von Neumann's extractor that passes a raw bit after 100 equal pairs, so as never to hang."""
    output, state = _impatient_run(bits)
    return {"output": output, "state": state}


def share_of_ones(tosses: int) -> tuple[float, int]:
    """Run `impatient` on a coin that shows 1 three times in ten; return the share and the count."""
    bits = _impatient_run([int(each < 3) for each in Seeded("demo").symbols(10, tosses)])[0]
    return sum(bits) / len(bits), len(bits)
