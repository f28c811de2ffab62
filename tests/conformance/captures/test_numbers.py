"""Samples wider or narrower than a byte, signed ones, and parts of them."""

import struct

import pytest

from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.seeded import Seeded

READINGS = Seeded("readings").symbols(1024, 200)
SIGNED = [each - 512 for each in READINGS]
CODES = {"u16": "H", "i16": "h", "u32": "I", "i32": "i"}
WIDE = [kind + end for kind in CODES for end in ("le", "be")]


def stored(values, form):
    return struct.pack(f"{'<' if form[3] == 'l' else '>'}{len(values)}{CODES[form[:3]]}", *values)


def bits_of(values, width, way=1):
    return tuple(int(bit) for value in values for bit in f"{value:0{width}b}"[::way])


@pytest.mark.parametrize("form", WIDE)
def test_wide_integers_are_read_whole_or_in_part(read, form):
    values, symbols = (SIGNED, "-512..511") if form[0] == "i" else (READINGS, None)
    data = stored(values, form)
    assert read(data, 1024, form=form, symbols=symbols) == READINGS
    assert read(data, 256, form=form, bits="5-12") == tuple(each // 32 % 256 for each in values)
    assert read(data, form=form, bits="0") == tuple(each % 2 for each in values)


@pytest.mark.parametrize("form", WIDE)
@pytest.mark.parametrize("flags", [{}, {"bits": "0-7"}])
def test_wide_integers_are_not_taken_for_bytes(read, form, flags):
    with pytest.raises(InputError, match=f"--format u{form[1:]} or"):
        read(stored(READINGS, form), 256, **flags)


def test_bytes_with_rare_or_periodic_faults_are_not_taken_for_wide_integers(read):
    spiky = [7] * 4000
    spiky[:40:2] = range(20)
    marked = list(Seeded("marked").symbols(256, 4000))
    marked[::4] = [0xAA] * 1000
    for samples in (spiky, marked):
        assert read(bytes(samples), 256) == tuple(samples)


def test_bytes_are_signed_where_the_symbols_are(read):
    assert read(struct.pack("4b", -3, 2, 0, -1), 8, symbols="-4..3") == (1, 6, 4, 3)


@pytest.mark.parametrize("symbols", ["-4..3", "-4-3", "-4..+3", "-4,-3,-2,-1,0,1,2,3"])
@pytest.mark.parametrize("text", ["-3\n2\n0\n-1\n", "-3.0, +2, 0, \N{MINUS SIGN}1"])
def test_negative_symbols_in_text(read, symbols, text):
    assert read(text, 8, symbols=symbols) == (1, 6, 4, 3)


@pytest.mark.parametrize("spell", ["{}\n", "{:#x} ", "{:X}\n", "{:#b}\n", "{0}.0,"])
def test_bits_of_numbers_in_text(read, spell):
    counts = [2**60 + 1000 * at + each for at, each in enumerate(READINGS)]
    text = "".join(map(spell.format, counts))
    assert read(text, 16, bits="1-4") == tuple(each // 2 % 16 for each in counts)


def test_a_label_of_hex_letters_does_not_make_the_samples_hex(read):
    text, low = "".join(f"adc,{each % 16}\n" for each in READINGS), [each % 16 for each in READINGS]
    assert read(text, 16, column="2") == read(text, 16, column="2", bits="0-3") == tuple(low)


def test_bits_of_a_signed_column(read):
    text = "t,adc\n" + "".join(f"{at / 8},{each}\n" for at, each in enumerate(SIGNED))
    assert read(text, 4, bits="10-11") == tuple(3 * (each < 0) for each in SIGNED)


@pytest.mark.parametrize(
    ("alphabet", "samples"), [(4, (0, 1, 2, 3, 3, 2, 1, 0)), (16, (1, 11, 14, 4))]
)
def test_packed_samples_of_several_bits(read, alphabet, samples):
    assert read(b"\x1b\xe4", alphabet, form="packed-msb") == samples
    assert read(b"\xe4\x1b", alphabet, form="packed-lsb") == samples[::-1]


@pytest.mark.parametrize("width", [12, 16, 32, 64])
@pytest.mark.parametrize("per_line", [1, 2, 8])
def test_packed_words_in_hex(read, width, per_line):
    words = [each * 0x9E3779B97F4A7C15 % 2**width for each in READINGS]
    ends = [", " if (at + 1) % per_line else ",\n" for at in range(len(words))]
    text = "".join(f"0x{word:0{width // 4}X}{end}" for word, end in zip(words, ends, strict=True))
    assert read(text, form="packed-msb", symbols="hex") == bits_of(words, width)
    assert read(text, form="packed-lsb", symbols="hex") == bits_of(words, width, -1)


def test_addresses_beside_packed_words_are_not_samples(read):
    text = "".join(f"{0x2000 + 2 * at:#06x} {each:#06x}\n" for at, each in enumerate(READINGS))
    assert read(text, form="packed-msb", symbols="hex") == bits_of(READINGS, 16)


@pytest.mark.parametrize("every", [1, 7, 70_000])
def test_thinning_keeps_its_step_across_pieces(read, every):
    assert (
        read(stored(READINGS * 800, "u16be"), 1024, form="u16be", every=every)
        == ((READINGS * 800)[::every])
    )


@pytest.mark.parametrize(
    ("data", "alphabet", "given", "message"),
    [
        (b"\x01\x02\xbc\x02", 1024, {}, "cannot hold alphabet 1024.*--format"),
        (stored(range(48, 58), "u16le"), 1024, {}, "--format text, csv or u16le"),
        (b"\x01\x02", 257, {"form": "bytes"}, "cannot hold alphabet 257"),
        (b"\x01\x02", 6, {"form": "packed-msb"}, "cannot hold alphabet 6"),
        (b"\x01\x02", 8, {"form": "packed-msb"}, "cannot hold alphabet 8"),
        (b"\x01\x02" * 40, 16, {"form": "packed-msb"}, "looks like --format bytes"),
        (b"\x01\x00\x00", 2, {"form": "u16le"}, "ends with 1 byte of a sample"),
        (b"\x01\x00", 2, {"form": "u16be"}, "256 at sample 0.*byte order"),
        (b"\xff\xff", 8, {"form": "i16le"}, r"-1 at sample 0.*--symbols=-4\.\.3"),
        (b"\x01\x00", 8, {"form": "u16le", "symbols": "-4..3"}, "give i16le"),
        (b"\x01\x00", 2, {"symbols": "TH"}, "must be numbers"),
        (b"\x01\x00", 2, {"bits": "8"}, "outside a sample of 8 bits"),
        (b"\x01\x00", 2, {"bits": "0-1"}, "makes the alphabet 4, not 2"),
        (b"\x01\x00", 2, {"bits": "0-16"}, "past the limit"),
        (b"\x01\x00", 2, {"bits": "low"}, "a bit or a range"),
        (b"\x01\x00", 2, {"bits": "0", "form": "packed-msb"}, "cannot cut"),
        ("1\n", 2, {"symbols": "0..99999999999"}, "--alphabet is 2"),
        ("0110\n1001\n", 2, {"bits": "0"}, "only 0 and 1"),
        ("17\n1.23457E+11\n", 2, {"bits": "0"}, "at sample 1"),
        (f"17\n{2**64}\n", 2, {"bits": "0"}, "at most 64 bits"),
        ("0x1A2B3C4D\n0xFF10E2\n", 2, {"form": "packed-msb", "symbols": "hex"}, "leading zeros"),
        ("0x1A2B3C4D\n0x00FF10E2\n", 2, {"form": "packed-msb"}, "--symbols hex"),
    ],
    ids=range(22),
)
def test_what_a_format_cannot_hold_is_refused(read, data, alphabet, given, message):
    with pytest.raises(InputError, match=message):
        read(data, alphabet, **given)
