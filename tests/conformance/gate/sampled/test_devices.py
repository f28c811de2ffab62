"""Faults that show only at the sizes that devices use, found at default flags."""

from dataclasses import replace
from hashlib import blake2s

import pytest

from fairdie import Model
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.sampled.class_choice import WORD_SIZES, classes_around
from fairdie_conformance.subjects.command import ImplementationError
from tests.harness import judge, refutation
from tests.population import devices
from tests.population.devices import BLUM, TABLE, VON_NEUMANN, slipped
from tests.population.run import checked
from tests.subjects.parts import elias, ranked, von_neumann

FEW = Settings(samples=48, max_inputs=2**8)


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return devices.build(tmp_path_factory.mktemp("devices"))


@pytest.mark.parametrize(
    ("device", "reason", "length"),
    [
        (replace(*slipped(TABLE, "typo", 0x99), word=8), "unbalanced", 16),
        (replace(*slipped(VON_NEUMANN, "reset-value"), word=8), "unbalanced", 15),
        (replace(*slipped(TABLE, "typo", 0x64), word=8), "skewed", 1024),
        (replace(*slipped(VON_NEUMANN, "parity-bit"), word=128), "linear", None),
        (replace(*slipped(BLUM, "no-memory"), word=128, kind="vfr"), "skewed", None),
        (replace(*slipped(VON_NEUMANN, "ring-repeats", 16), word=64), "skewed", 2**14),
        (*slipped(VON_NEUMANN, "gives-up", 30_000), "overfull", 60_000),
    ],
    ids=str,
)
def test_a_slip_behind_a_packer_or_a_counter_is_refuted(program, device, reason, length):
    witness = refutation(checked(program, device)).witness
    assert witness.reason == reason
    assert length in (None, witness.length)


def test_a_sound_device_that_needs_long_inputs_passes_as_sampled_only(program):
    device = replace(VON_NEUMANN, word=512)
    result = checked(program, device, Settings(samples=300))
    assert (result.verdict, result.strength) == ("pass", "sampled")
    assert result.summary.endswith("nothing is proved")
    sampled = next(each for each in result.findings if each.sensitivity)
    assert max(sampled.lengths) > 2048
    assert 0 < sampled.outputs < sampled.inputs
    assert f"{sampled.outputs:,} gave output" in sampled.detail


@pytest.mark.parametrize("bits", [24, 32, 64])
def test_a_fault_only_in_classes_just_under_a_word_size_is_refuted(bits):
    def subject(symbols):
        rank, size = ranked(symbols)
        return elias(rank // 2 * 2 if 2 ** (bits - 6) < size < 2**bits else rank, size)

    assert refutation(judge(subject, lengths=200)).check == "uniform"


def test_a_hash_behind_a_test_of_runs_is_refuted_by_a_class_smaller_than_its_range():
    def subject(symbols):
        text = "".join(map(str, symbols))
        healthy = "0" * 14 not in text and "1" * 14 not in text
        return (
            f"0x{blake2s(text.encode(), digest_size=16).hexdigest()} {2**128}" if healthy else "-"
        )

    witness = refutation(judge(subject, lengths=256)).witness
    assert witness.reason == "overfull"
    assert int(witness.class_size) < 2**128


@pytest.mark.parametrize("model", [Model(), Model(2, 2), Model(6, 1, "unknown")], ids=str)
def test_the_ladder_has_a_class_on_each_side_of_each_word_size(model):
    classes = list(classes_around(model, 0, 400, 0, WORD_SIZES))
    assert {each.length for each in classes} == {400}
    for size, under, over in zip(WORD_SIZES, classes[::2], classes[1::2], strict=True):
        assert 0 < fast.class_size(under) < size <= fast.class_size(over)


def test_failing_on_inputs_longer_than_any_claimed_limits_the_scope_and_is_said():
    def subject(bits):
        if len(bits) > 1024:
            raise ImplementationError("its buffer is full")
        return von_neumann(bits)

    result = judge(subject, FEW)
    assert result.verdict == "pass"
    assert ("not checked", "its buffer is full") in [(f.status, f.detail) for f in result.findings]
    assert judge(subject, FEW, lengths="4,1025").verdict == "undecided"
