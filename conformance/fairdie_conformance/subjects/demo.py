"""The faulty extractor that `fairdie demo` refutes."""

from fairdie_conformance.support.seeded import Seeded


def eager_peres(bits: list[int]) -> list[int]:
    """Peres's extractor as a stream: each level hands on its bits the moment that it has them.

    Peres's own emits all of one level before the next. This interleaving looks harmless, and keeps
    zeros and ones balanced, but the position of a bit then depends on the bits around it.
    """
    output: list[int] = []
    waiting: dict[str, int] = {}

    def feed(level: str, bit: int) -> None:
        if level not in waiting:
            waiting[level] = bit
            return
        first = waiting.pop(level)
        if first != bit:
            output.append(first)
        feed(level + "x", first ^ bit)
        if first == bit:
            feed(level + "e", bit)

    for bit in bits:
        feed("", bit)
    return output


def share_of_ones(blocks: int, length: int) -> tuple[float, int]:
    """Run it on a coin that shows 1 three times in ten; return the share and the count of bits."""
    random = Seeded("demo")
    tosses = ([int(each < 3) for each in random.symbols(10, length)] for _ in range(blocks))
    bits = [bit for block in tosses for bit in eager_peres(block)]
    return sum(bits) / len(bits), len(bits)
