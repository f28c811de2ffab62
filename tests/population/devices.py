"""The population: sound cores behind health tests and packers, and each with one planted slip."""

import subprocess
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from fairdie_conformance.support.seeded import Seeded
from tests.harness import tool

WORDS = (1, 8, 16, 32, 64, 128, 512)
HEALTH_TESTS = (0, 8, 16)


@dataclass(frozen=True)
class Device:
    """The arguments of device.c."""

    core: str
    size: int = 0
    word: int = 1
    health: int = 0
    slip: str = "none"
    amount: int = 0
    kind: str = "fvr"

    @property
    def arguments(self):
        return tuple(map(str, vars(self).values()))

    @property
    def claim(self):
        keys = {"order": int(self.core == "blum"), "kind": self.kind}
        if self.kind == "vfr":
            keys["range"] = self.size if self.core == "g2" else f"2^{self.word}"
        return keys

    def __str__(self):
        return " ".join(self.arguments)


def build(folder):
    program, source = folder / "device", Path(__file__).with_name("device.c")
    subprocess.run(
        [tool("cc", "gcc"), "-O2", "-Wall", "-Werror", "-o", program, source], check=True
    )
    return program


VON_NEUMANN, TABLE, PERES, BLUM = map(Device, ("von-neumann", "table", "peres", "blum"))
DIE = Device("g2", 6, kind="vfr")


def elias(block):
    return Device("elias", block)


def slipped(device, slip, *amounts):
    return [replace(device, slip=slip, amount=each) for each in amounts or [0]]


CORE_SLIPS = [
    # A register's reset value stands in for the first sample, so the first bit leans to 0.
    *slipped(VON_NEUMANN, "reset-value"),
    # Pairs overlap, so output bits alternate.
    *slipped(VON_NEUMANN, "overlap"),
    # After so many equal pairs a raw bit, or a word of zeros, leaves: a constant input has output.
    *slipped(VON_NEUMANN, "gives-up", 8, 100),
    *slipped(VON_NEUMANN, "alarm-fills", 16, 5000),
    # The unpaired last bit is passed on, and has the source's bias.
    *slipped(VON_NEUMANN, "odd-bit"),
    # A test of raw runs depends on which way a pair goes, so it selects among the outputs.
    *slipped(VON_NEUMANN, "run-test", 12),
    # One entry of a byte table has its first bit flipped.
    *slipped(TABLE, "typo", 0x66, 0x2D, 0xB3),
    # Each cell's bit leaves at once, so its place depends on its neighbours.
    *slipped(PERES, "eager"),
    # Bits that were output are fed to the next level too.
    *slipped(PERES, "reuses"),
    # The rank is held in too few bits, or in a float, so values of a large class coincide.
    *slipped(elias(24), "narrow-rank", 16),
    *slipped(elias(40), "narrow-rank", 32),
    *slipped(elias(32), "float-rank", 24),
    *slipped(elias(64), "float-rank", 53),
    # The rank is taken modulo the largest block, or a block's end is counted into it.
    *slipped(elias(16), "modulo"),
    *slipped(elias(8), "inclusive"),
    # The flaw that Blum repaired; a first state other than the claimed one; no memory at all.
    *slipped(BLUM, "at-once"),
    *slipped(BLUM, "wrong-state"),
    *slipped(BLUM, "no-memory"),
]


def packer_slips(device):
    """Each leaves some bit of a word constant, or a function of the bits before it."""
    half = device.word // 2
    for slip, amount in (
        ("pads", 0),
        ("one-short", 0),
        ("not-cleared", 0),
        ("parity-bit", 0),
        ("narrow-word", half),
        ("sign-extends", device.word - 1),
        ("ring-repeats", 4),
    ):
        yield replace(device, slip=slip, amount=amount)


def faulty():
    random, found = Seeded("population"), []

    def tested(device):
        # A test of proportion would silence the constant inputs on which these two slips rest.
        on_constants = device.slip in ("gives-up", "alarm-fills")
        sound_at_order_1 = device.core != "blum"
        healthy = sound_at_order_1 and not on_constants
        return replace(device, health=random.pick(HEALTH_TESTS)) if healthy else device

    for device, word in product(CORE_SLIPS, WORDS):
        found.append(tested(replace(device, word=word)))
    for word in WORDS[1:]:
        for place in range(7):
            core = random.pick([VON_NEUMANN, TABLE, PERES, elias(32), BLUM])
            found.append(tested(list(packer_slips(replace(core, word=word)))[place]))
    for device, word in product(CORE_SLIPS, (8, 128)):
        if device.slip in ("reset-value", "overlap", "at-once", "no-memory", "narrow-rank"):
            found.append(replace(device, word=word, kind="vfr"))
    for faces in (3, 6, 10):
        # Binomials wrap, so a class is split by a wrong count; a timeout gives 0.
        found += slipped(replace(DIE, size=faces), "narrow-count", 16, 32, 64)
        found += slipped(replace(DIE, size=faces), "times-out", 24, 100)
    return found


def sound():
    return [
        VON_NEUMANN,
        replace(VON_NEUMANN, word=512, health=16),
        replace(TABLE, word=8),
        replace(TABLE, word=64, health=8),
        replace(PERES, health=8),
        replace(PERES, word=32),
        replace(elias(16), word=16, health=16),
        replace(elias(64), word=128),
        BLUM,
        replace(BLUM, word=32),
        replace(VON_NEUMANN, word=128, kind="vfr"),
        replace(BLUM, word=8, kind="vfr"),
        DIE,
    ]
