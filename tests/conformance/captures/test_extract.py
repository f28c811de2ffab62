"""`fairdie extract` against the slim reference's streams."""

import gzip

import pytest

import fairdie
from fairdie import Model
from fairdie_conformance.support.seeded import Seeded
from tests import harness

BITS = Seeded("extract").symbols(2, 1003)
UNKNOWN = Model(2, 2, "unknown")


def extracted(*flags):
    done = harness.fairdie(
        "extract", "-", "-o", "-", "--order", 2, *flags, input=bytes(BITS), text=False
    )
    assert done.returncode == 0
    return done.stdout, done.stderr.decode()


def digit_text(draws, base=2):
    return "".join(str(digit) for draw in draws for digit in fairdie.digits(draw, base))


def test_text_has_the_digits_and_the_report_the_counts():
    expected = digit_text(fairdie.fvr_stream(BITS, UNKNOWN, 50, "pow3"), 3)
    output, report = extracted("--block", 50, "--target", "pow3")
    assert output.decode() == expected
    for line in (
        "read as   bytes",
        "1,000 samples in 20 blocks",
        "dropped   3 samples",
        f"{len(expected)} base-3",
    ):
        assert line in report


@pytest.mark.parametrize(("form", "way"), [("packed-msb", 1), ("packed-lsb", -1)])
def test_packed_output_drops_an_incomplete_byte(form, way):
    bits = digit_text(fairdie.fvr_stream(BITS, Model(2, 2, [1, 0]), 90))
    output, report = extracted("--block", 90, "--state", "10", "--output-format", form)
    assert output == bytes(int(bits[at : at + 8][::way], 2) for at in range(0, len(bits) - 7, 8))
    assert len(bits) % 8 > 1
    assert f"{len(bits) % 8} bits of an incomplete last byte" in report


def test_a_vfr_gives_one_value_per_line_or_its_bits():
    values = [word.value for word in fairdie.vfr_stream(BITS, UNKNOWN, 256, 22)]
    kept = [value for value in values if value is not None]
    assert 0 < len(kept) < len(values)
    assert list(map(int, extracted("--range", 256, "--depth", 22)[0].splitlines())) == kept
    assert extracted("--range", 256, "--depth", 22, "--output-format", "packed-msb")[0] == bytes(
        kept
    )


def test_other_targets_give_pairs():
    draws = [each for each in fairdie.fvr_stream(BITS, UNKNOWN, 9, "all") if each.range > 1]
    lines = extracted("--block", 9, "--target", "all")[0].decode().splitlines()
    assert lines == [f"{each.value} {each.range}" for each in draws]


@pytest.mark.parametrize(
    ("data", "flags", "message"),
    [
        (bytes(BITS) * 100 + b"\x09", ["--block", 1000], "at sample 100300"),
        (b"", ["--block", 8], "0 samples: not one block"),
        (bytes(BITS), [], "give --block"),
        (bytes(BITS), ["--block", "2^21"], "past the limit"),
        (bytes(BITS), ["--range", 6, "--output-format", "packed-msb"], "power of 2"),
        (bytes(BITS), ["--range", 257, "--output-format", "bytes"], "at most 256"),
        (bytes(BITS), ["--block", 8, "-o", "capture"], "also an input"),
        (bytes(BITS), ["--block", 1000, "--order", 16], "more states than the limit"),
    ],
    ids=range(8),
)
def test_a_failure_leaves_existing_files_as_they_were(tmp_path, data, flags, message):
    before = {"capture": data, "out": b"earlier"}
    for name, content in before.items():
        (tmp_path / name).write_bytes(content)
    done = harness.fairdie("extract", "capture", "-o", "out", *flags, cwd=tmp_path)
    assert (done.returncode, message in done.stderr) == (2, True)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_redirections_lose_nothing(tmp_path):
    (tmp_path / "capture").write_bytes(bytes([1, 0]))
    (tmp_path / "log").write_text("earlier ")
    harness.run("sh", "-c", "fairdie extract capture --block 2 -o /dev/stdout >> log", cwd=tmp_path)
    assert (tmp_path / "log").read_text() == "earlier 1"
    done = harness.run("sh", "-c", "fairdie extract - --block 2 -o capture < capture", cwd=tmp_path)
    assert (done.returncode, (tmp_path / "capture").read_bytes()) == (2, bytes([1, 0]))


@pytest.mark.parametrize(
    "flags", [["--block", 50], ["--block", 50, "--target", "pow3"], ["--range", 6]]
)
def test_bytes_hold_one_digit_each(flags):
    digits = extracted(*flags)[0].replace(b"\n", b"").decode()
    assert list(extracted(*flags, "--output-format", "bytes")[0]) == list(map(int, digits))


def test_bits_of_compressed_standard_input_set_the_alphabet():
    readings = Seeded("readings").symbols(4096, 600)
    data = gzip.compress(b"".join(each.to_bytes(2, "big") for each in readings))
    flags = ["--format", "u16be", "--bits", "1-2", "--every", 3, "--block", 20]
    done = harness.fairdie("extract", "-", "-o", "-", *flags, input=data, text=False)
    samples = [each // 2 % 4 for each in readings[::3]]
    assert done.stdout.decode() == digit_text(fairdie.fvr_stream(samples, Model(4, 0), 20))
    assert b"gzip, holding u16be" in done.stderr
