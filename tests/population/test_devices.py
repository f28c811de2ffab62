"""The population is what it says: each kind of slip is a fault, and each sound core is sound."""

from dataclasses import replace

import pytest

from tests.population import devices
from tests.population.counting import is_even
from tests.population.devices import BLUM, DIE, PERES, TABLE, VON_NEUMANN, elias, slipped

NIBBLES = replace(VON_NEUMANN, word=4)
# Each slip at a size small enough to count, and a length at which it shows.
SMALL = [
    *((each, 6) for slip in ("reset-value", "overlap") for each in slipped(VON_NEUMANN, slip)),
    *((each, 9) for slip in ("gives-up", "alarm-fills") for each in slipped(VON_NEUMANN, slip, 4)),
    *((each, 7) for slip in ("odd-bit", "run-test") for each in slipped(VON_NEUMANN, slip, 4)),
    *((each, 8) for each in slipped(TABLE, "typo", 0x66, 0x2D, 0xB3)),
    *((each, 8) for slip in ("eager", "reuses") for each in slipped(PERES, slip)),
    *((each, 8) for slip in ("modulo", "inclusive") for each in slipped(elias(8), slip)),
    *((each, 8) for each in slipped(elias(8), "narrow-rank", 4)),
    *(
        (each, 8)
        for slip in ("at-once", "wrong-state", "no-memory")
        for each in slipped(BLUM, slip)
    ),
    *((replace(each, amount=each.amount % 4 or 1), 16) for each in devices.packer_slips(NIBBLES)),
    *((each, 12) for each in slipped(DIE, "narrow-count", 4) + slipped(DIE, "times-out", 8)),
]


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return devices.build(tmp_path_factory.mktemp("population"))


@pytest.mark.parametrize(("device", "length"), SMALL, ids=str)
def test_a_slip_is_uneven_where_its_sound_twin_is_even(program, device, length):
    assert not is_even(program, device, length)
    assert is_even(
        program, replace(device, slip="none", health=4 * (device.core != "blum")), length
    )


def test_every_kind_of_slip_is_counted_but_that_of_floats():
    # A float's last bits are zeros for any large rank, which needs no count.
    kinds = {each.slip for each in devices.faulty()}
    assert kinds - {each.slip for each, _ in SMALL} == {"float-rank"}
    assert len(set(devices.faulty())) >= 200
