"""How a claim's symbols lie on the wires of `in`, and its digits on those of `out`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.subjects.circuit.netlist import Wire
from fairdie_conformance.subjects.circuit.simulation import (
    Rails,
    Simulator,
    as_bits,
    as_bytes,
    as_integers,
)
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.subjects.forms import form_of
from fairdie_conformance.subjects.lines import NO_WORD, decimal, spell_answer
from fairdie_conformance.subjects.machine import Digits, joined
from fairdie_conformance.subjects.tables import Rows
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import counted


class DigitError(ImplementationError):
    """A word of `out` is too large to be a digit."""

    def __init__(self, value: int, base: int) -> None:
        super().__init__(f"`out` gave {decimal(value)}, which is not below {base}")
        self.value, self.base = value, base


@dataclass(frozen=True, kw_only=True)
class Coding:
    """Where a word holds several symbols or digits, the first is the most significant."""

    alphabet: int
    symbols_per_word: int
    base: int
    digits_per_word: int
    is_vfr: bool
    writes_bits: bool
    """Whether an answer line may be just the bits of the output."""

    @property
    def in_values(self) -> int:
        """How many different words `in` can be given."""
        return int(self.alphabet**self.symbols_per_word)

    def in_words(self, simulator: Simulator, rows: Rows) -> list[Rails]:
        """Return the successive words of `in`, with a lane to a row. A part of a word must wait."""
        width, count = simulator.circuit.in_width, rows.shape[1] // self.symbols_per_word
        if self.alphabet == 2:
            ones = as_integers(rows.T)
            words = [ones[at * width : (at + 1) * width][::-1] for at in range(count)]
            return [simulator.known(each) for each in words]
        used = (self.alphabet - 1).bit_length()
        planes = [as_integers((rows.T >> bit & 1).astype(np.uint8)) for bit in range(used)]
        spare = [0] * (width - used)
        return [simulator.known([*each, *spare]) for each in zip(*planes, strict=True)]

    def digits(self, words: Sequence[int]) -> Digits:
        """Return the output that successive words of `out` make. A VFR's is its first word."""
        kept = words[:1] if self.is_vfr else words
        if (largest := max(kept, default=0)) >= self.base**self.digits_per_word:
            raise DigitError(largest, self.base)
        return joined([(word, self.digits_per_word) for word in kept], self.base)

    def answer_lines(self, outputs: Sequence[Rails], consumed: Sequence[int], lanes: int) -> bytes:
        """Write a line for each lane, from outputs that took `consumed` symbols each."""
        if not outputs:
            return b"-\n" * lanes
        valid = as_bits((each[0] for each in outputs), lanes)
        lane, clock = np.nonzero(valid.T)
        packed = as_bytes((ones for each in outputs for ones in each[-2:1:-2]), lanes)
        by_clock = packed.reshape(len(outputs), -1, packed.shape[1])
        # Axes: word, lane after lane; bit, most significant first.
        bits = by_clock[clock, :, lane >> 3] >> (lane & 7).astype(np.uint8)[:, None] & 1
        ends = np.cumsum(np.bincount(lane, minlength=lanes))
        if self.writes_bits:
            return np.insert(bits.ravel() + ord("0"), ends * bits.shape[1], ord("\n")).tobytes()
        words, lines = as_integers(bits[:, ::-1]), []
        for start, end in zip([0, *ends[:-1].tolist()], ends.tolist(), strict=True):
            if self.is_vfr:
                answer = (words[start], consumed[clock[start]]) if end > start else NO_WORD
            else:
                value, count = self.digits(words[start:end])
                answer = (value, self.base**count)
            lines.append(spell_answer(answer) + "\n")
        return "".join(lines).encode()


def coding_of(claim: Claim, source: Wire, out: Wire) -> Coding:
    """Fit a claim to the widths of `in` and `out`."""
    alphabet, in_width, out_width = claim.model.alphabet, len(source.nets), len(out.nets)
    is_vfr = claim.kind == "vfr"
    base = claim.range if is_vfr else claim.target.base or 2
    for wire, size, what in ((source, alphabet, "symbols"), (out, base, "values of a digit")):
        if size > 2 ** len(wire.nets):
            raise InputError(
                f"{wire.name} has {counted(len(wire.nets), 'bit')}, too few for the "
                f"{decimal(size)} {'values of the range' if is_vfr and wire is out else what}"
            )
    digit_width = (base - 1).bit_length()
    is_packed = not is_vfr and base.bit_count() == 1 and out_width % digit_width == 0
    return Coding(
        alphabet=alphabet,
        symbols_per_word=in_width if alphabet == 2 else 1,
        base=base,
        digits_per_word=out_width // digit_width if is_packed else 1,
        is_vfr=is_vfr,
        writes_bits=form_of(claim).word_base == 2,
    )
