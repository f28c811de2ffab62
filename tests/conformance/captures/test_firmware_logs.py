"""What firmware prints and programmers dump: labelled lines, and Intel HEX; and parts of a file."""

import gzip

import numpy as np
import pytest

from fairdie_conformance.captures.format import Format
from fairdie_conformance.captures.reading import open_capture
from fairdie_conformance.support.errors import InputError
from tests.conformance.audit.sources import uniform
from tests.harness import run, tool

VALUES = (uniform(9000, 60) + 100).tolist()
LOW_BYTES = tuple(each % 256 for each in VALUES)
END = ":00000001FF\n"


def described(tmp_path, text, alphabet, **given):
    (tmp_path / "log").write_text(text)
    with open_capture(tmp_path / "log", alphabet, Format(**given)) as reading:
        return reading.description


def log(form):
    return "".join(form.format(each, at=at) + "\n" for at, each in enumerate(VALUES))


@pytest.mark.parametrize(
    ("form", "label"),
    [
        ("Ticks:{}", "'Ticks:'"),
        ("adc0={}", "'adc0='"),
        ("raw value = {}", "'raw value ='"),
        ("Width (us): {}", "'Width (us):'"),
        ("T:{} us", "'T:'"),
        ("rng=0x{:04X}", "'rng='"),
        ("10:00:{at:02}.250 -> Ticks:{}", "'Ticks:'"),
        ("[rng] sample {}", "'[rng] sample'"),
        ("n={at},v={}", "'n=', 'v='"),
        ("ch=2,v={}", "'v='"),
        ('{{"noise": {}}}', "'\"noise\":'"),
    ],
)
def test_samples_after_a_label_are_read_and_the_label_is_named(read, tmp_path, form, label):
    assert read(log(form), 256, bits="0-7") == LOW_BYTES
    assert label in described(tmp_path, log(form), 256, bits="0-7")


def test_a_label_may_precede_many_samples(read):
    assert read("bits: 0 1 1 0 1\nbits: 1 1 0 0 0\n") == (0, 1, 1, 0, 1, 1, 1, 0, 0, 0)
    assert read("out=0110\nout=1001\n") == (0, 1, 1, 0, 1, 0, 0, 1)
    assert read("RND:3A 7F 00 C1\nRND:10 FE 02 9B\n", 256, symbols="hex")[3:5] == (0xC1, 0x10)


def test_a_stuck_source_keeps_its_label(read):
    assert read("bit:0\n" * 30) == (0,) * 30


def test_a_banner_and_a_cut_line_before_the_labels_are_skipped(read):
    assert read("47\nboot ok\n" + log("Ticks:{}"), 256, bits="0-7") == LOW_BYTES


def test_a_label_that_a_blank_follows_still_counts_as_a_column(read):
    assert read(log("Ticks: {}"), 256, bits="0-7", column="2") == LOW_BYTES


@pytest.mark.parametrize("other", ["Temp:23", "23", "reset"])
def test_a_line_about_something_else_is_refused(read, other):
    with pytest.raises(InputError, match=r"line 2401, .* lacks the label 'Ticks:'"):
        read(log("Ticks:{}") * 40 + f"{other}\n" + log("Ticks:{}"), bits="0")


def record(kind, address, data):
    body = bytes([len(data), address >> 8, address & 255, kind, *data])
    return f":{body.hex().upper()}{-sum(body) % 256:02X}\n"


def test_intel_hex_is_read_across_extended_addresses(read):
    linear = record(4, 0, [8, 0]) + record(0, 0xFFFE, [1, 2]) + record(4, 0, [8, 1])
    segments = record(2, 0, [0x10, 0]) + record(0, 14, [1, 2]) + record(2, 0, [0x10, 1])
    for start in (linear, segments):
        text = start + record(0, 0, [3, 250]) + record(5, 0, [8, 0, 0, 0]) + END
        assert read(text, 256) == (1, 2, 3, 250)
        assert read(gzip.compress(text.lower().encode()), 256) == (1, 2, 3, 250)
        assert read(text, 65_536, form="u16be") == (0x0102, 0x03FA)
        assert read(text, form="packed-msb")[-8:] == (1, 1, 1, 1, 1, 0, 1, 0)


def test_intel_hex_from_objcopy_is_read(read, tmp_path):
    data = uniform(256, 200_000).astype(np.uint8)
    data.tofile(tmp_path / "data")
    flags = ["-I", "binary", "-O", "ihex", "--change-addresses", "0xF8000"]
    assert run(tool("objcopy"), *flags, tmp_path / "data", tmp_path / "hex").returncode == 0
    assert read((tmp_path / "hex").read_bytes(), 256) == tuple(data.tolist())


@pytest.mark.parametrize("address", [0x40, 0x11, 0])
def test_a_jump_in_addresses_is_refused_with_flags_that_read_each_side(read, address):
    text = record(0, 0x10, [1, 2]) + record(0, address, [3]) + END
    with pytest.raises(InputError, match=rf"from 0x12 to 0x{address:X} on line 2; .* --column 2"):
        read(text, 256)
    assert (read(text, 256, column="1"), read(text, 256, column="2")) == ((1, 2), (3,))
    with pytest.raises(InputError, match="past the last stretch"):
        read(text, 256, column="3")


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        (":0100020007F7\n" + END, "line 2 is damaged: its checksum is F7, and should be F6"),
        (":0200020007F5\n" + END, "line 2 says it has 2 bytes, but has 1"),
        (":01000200\n" + END, "line 2, ':01000200', is not a record"),
        (record(6, 0, []) + END, "no valid record of type 06"),
        (record(4, 0, [1]) + END, "no valid record of type 04"),
        ("", "cut short"),
        (END + record(0, 2, [1]), "line 3 is a record after the one that ends the file"),
    ],
    ids=range(7),
)
def test_damaged_intel_hex_is_refused(read, rest, message):
    with pytest.raises(InputError, match=message):
        read(record(0, 0, [1, 2]) + rest, 256)


@pytest.mark.parametrize(
    ("start", "stop", "every"),
    [(1, None, 2), (None, 65_536, None), (140_001, 199_000, 7), (5, 10**9, 70_000)],
)
def test_start_stop_and_every_slice_the_samples(read, start, stop, every):
    data = uniform(256, 200_000).astype(np.uint8)
    found = read(data.tobytes(), 256, form="bytes", start=start, stop=stop, every=every)
    assert found == tuple(data[start:stop:every].tolist())


def test_a_part_that_is_empty_is_refused(read):
    with pytest.raises(InputError, match="--stop 3 keeps nothing after --start 3"):
        read("0110", start=3, stop=3)
