"""Compressed files and NumPy arrays are opened, and never read as if they were samples."""

import bz2
import gzip
import io
import lzma
import tarfile
import tracemalloc
from hashlib import sha256

import numpy as np
import pytest

from fairdie_conformance.captures import compression
from fairdie_conformance.captures.format import Format
from fairdie_conformance.captures.reading import open_capture
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.seeded import Seeded

BITS = Seeded("containers").symbols(2, 1024)
PACKED = np.packbits(BITS).tobytes()
NOISE = np.random.default_rng(0).bytes(150_000)
EACH_COMPRESSION = pytest.mark.parametrize("compress", [gzip.compress, lzma.compress, bz2.compress])


def saved(array, **options):
    file = io.BytesIO()
    np.save(file, array, **options)
    return file.getvalue()


@EACH_COMPRESSION
def test_the_format_describes_the_content(read, compress):
    assert read(compress(bytes(BITS))) == BITS
    assert read(compress(PACKED), form="packed-msb") == BITS
    assert read(compress(" ".join(map(str, BITS)).encode("utf-16"))) == BITS
    assert read(compress(saved(BITS))) == BITS


@EACH_COMPRESSION
def test_every_stream_is_read_and_the_digest_is_the_files(tmp_path, compress):
    data, path = compress(NOISE) + compress(bytes(200_000)) + bytes(8), tmp_path / "capture"
    path.write_bytes(data)
    with open_capture(path, 256, Format("bytes")) as reading:
        assert np.concatenate([*reading.chunks]).astype("u1").tobytes() == NOISE + bytes(200_000)
    assert reading.source.digest.digest() == sha256(data).digest()


@EACH_COMPRESSION
def test_damage_is_never_taken_for_the_end(read, compress):
    data = compress(PACKED)
    flipped = data[:60] + bytes([data[60] ^ 4]) + data[61:]
    for damaged in (data[:-3], flipped, data + b"?" + data[1:]):
        with pytest.raises(InputError, match=r"cut short|cannot be unpacked"):
            read(damaged, form="packed-msb")


@EACH_COMPRESSION
def test_expansion_past_the_limit_is_refused_before_any_sample(tmp_path, monkeypatch, compress):
    monkeypatch.setattr(compression, "EXPANSION_ALLOWANCE", 2**20)
    (tmp_path / "capture").write_bytes(compress(bytes(2**21)))
    with pytest.raises(InputError, match="past the limit of 1 MiB plus 100 times"):
        open_capture(tmp_path / "capture", 2, Format()).__enter__()


def test_expansion_takes_bounded_memory(tmp_path):
    (tmp_path / "capture").write_bytes(gzip.compress(bytes(2**20)) * 16)
    tracemalloc.start()
    with open_capture(tmp_path / "capture", 2, Format("bytes")) as reading:
        length = sum(map(len, reading.chunks))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert length == 2**24
    assert peak < 2**22


def tarred():
    file, member = io.BytesIO(), tarfile.TarInfo("capture")
    member.size = len(PACKED)
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(PACKED))
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (tarred(), "tar archive"),
        (gzip.compress(bz2.compress(PACKED)), "compressed twice"),
        (lzma.compress(PACKED, lzma.FORMAT_ALONE), "lzma"),
        (b"\x28\xb5\x2f\xfd" + PACKED, "zstd"),
        (b"<SALEAE>" + PACKED, "Saleae"),
        (b"RIFF\n\0\0\0WAVEfmt " + PACKED, "WAV"),
    ],
    ids=range(6),
)
def test_other_containers_are_refused_whatever_the_format(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data, form="packed-msb")


@pytest.mark.parametrize("dtype", ["?", "u1", "i1", ">u2", "<i4", "i8", "u8", "f2", ">f8"])
@pytest.mark.parametrize("shape", [(1024,), (1024, 1), (32, 32)])
def test_an_array_is_read_by_its_own_type(read, dtype, shape):
    data = saved(np.array(BITS, dtype).reshape(shape))
    assert read(data) == read(data, form="bytes") == BITS


@pytest.mark.parametrize(
    "array",
    [np.frombuffer(PACKED, "u1"), np.frombuffer(PACKED, ">u4").astype("<u4"), list(PACKED)],
    ids=["bytes", "words", "bytes in the default type"],
)
def test_an_array_of_packed_bits(read, array):
    assert read(saved(array), form="packed-msb") == BITS


def test_an_array_of_bytes_may_hold_wider_samples(read):
    assert read(saved(np.array([1, 2, 188, 2], "u1")), 1024, form="u16le") == (513, 700)


def test_a_column_of_an_array(read):
    data = saved(np.column_stack([np.arange(1024 * 9) / 4, BITS * 9, np.ones(1024 * 9)]))
    assert read(data, column="2") == BITS * 9


@pytest.mark.parametrize(
    ("data", "given", "message"),
    [
        (saved(BITS)[:-8], {}, "cut short"),
        (saved(BITS) * 2, {}, "more follows"),
        (saved(BITS)[:40], {}, "header is damaged"),
        (saved(np.array([{}]), allow_pickle=True), {}, "holds object"),
        (saved([1.0, 0.5]), {}, "0.5 at sample 1"),
        (saved([1.0, np.nan]), {}, "nan at sample 1"),
        (saved(np.float32([2**25])), {"bits": "0"}, "not an exact whole number"),
        (saved(np.uint64([2**64 - 1])), {"symbols": "-1..0"}, "not one of the symbols"),
        (saved(np.reshape(BITS, (32, 32)).T), {}, "stored by columns"),
        (saved(np.reshape(BITS, (512, 2))), {}, "table of 2 columns"),
        (saved(BITS), {"form": "packed-msb"}, "not packed bits"),
        (saved(np.uint32(list(PACKED))), {"form": "packed-msb"}, "only 8 of their 32 bits"),
    ],
    ids=range(12),
)
def test_an_array_that_would_be_misread_is_refused(read, data, given, message):
    with pytest.raises(InputError, match=message):
        read(data, **given)
