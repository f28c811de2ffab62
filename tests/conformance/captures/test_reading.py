"""Captures as users bring them give the clean samples, or a message that names the cause."""

import tracemalloc

import numpy as np
import pytest

from fairdie_conformance.captures.format import Format
from fairdie_conformance.captures.reading import open_capture
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.seeded import Seeded

BITS, DICE, NIBBLES, OCTETS = (Seeded("capture").symbols(each, 96) for each in (2, 6, 16, 256))
TEXT = "".join(map(str, BITS))


def joined(samples, separator, spell=str):
    return separator.join(map(spell, samples))


def lines(width, separator="", end="\n"):
    return "".join(separator.join(TEXT[at : at + width]) + end for at in range(0, 96, width))


def table(row, heading="", samples=BITS):
    return heading + "".join(
        row.format(at, sample, at / 100) + "\n" for at, sample in enumerate(samples)
    )


BIT_FILES = {
    "bytes": bytes(BITS),
    "ascii": TEXT,
    "one per line": lines(1),
    "crlf": lines(1, end="\r\n"),
    "cr": lines(1, end="\r"),
    "32 per line": lines(32),
    "ragged": lines(7),
    "spaces": joined(BITS, " "),
    "groups": lines(8, end=" "),
    "commas": joined(BITS, ", "),
    "32 per line with commas": lines(32, ","),
    "trailing commas": lines(1, end=",\n"),
    "python list": str(list(BITS)),
    "floats": joined(BITS, "\n", "{:.18e}".format),
    "quoted": joined(BITS, "\n", '"{}"'.format),
    "bom": lines(32).encode("utf-8-sig"),
    "utf-16": lines(32, end="\r\n").encode("utf-16"),
    "utf-16 without a mark": lines(1).encode("utf-16-le"),
    "title": "Ring oscillator 1, run 10 of 2026-01-01\n\n" + lines(32, end="\n\n"),
    "title in a code page": ("Gerät Nr. 1\n" + lines(32)).encode("cp1252"),
    "comment": "# 0110\n" + lines(32),
    "heading": "bit\n" + lines(1),
    "time column": table("{2:.2f},{1}", "time,bit\n"),
    "index without heading": table("{0},{1}"),
    "pandas": table("{0},{1}", ",0\n"),
    "dates and semicolons": table('"2026-01-01 10:00:00";{1}', "Export\n\nwhen;value\n;\n"),
    "dates without heading": table("2026-01-01T10:00:00,{1}"),
    "tabs": table("{1}\t{2:.2f}", "bit\tt\n"),
    "a label on each row": table("trng,{0},{1}"),
    "a damaged first time": table("{2:.2f},{1}", "time,bit\n").replace("0.00,", "NaN,"),
    "an error for a time": table("{2:.2f},{1}", "time,bit\n").replace("0.00,", "#DIV/0!,"),
    "a stalling clock": "".join(f"{10000 + at // 3},{bit}\n" for at, bit in enumerate(BITS)),
    "decimal commas": table("{2:.2f};{1}", "Zeit;Bit\n").replace(".", ","),
    "blanks": table("{2:.2f}   {1}"),
}


@pytest.mark.parametrize("name", BIT_FILES)
def test_bits_are_detected(read, name):
    assert read(BIT_FILES[name]) == BITS


PACKED = np.packbits(BITS).tobytes()
TWO_CHANNELS = table("{2:.2f},0,{1}", "t,clock,data\n")
SETTLED = {
    "packed": (PACKED, BITS, 2, "packed-msb or packed-lsb", {"form": "packed-msb"}),
    "packed lsb": (
        np.packbits(BITS, bitorder="little").tobytes(),
        BITS,
        2,
        "their order",
        {"form": "packed-lsb"},
    ),
    "hex dump": (
        PACKED.hex(" "),
        BITS,
        2,
        "--symbols hex|--alphabet",
        {"form": "packed-msb", "symbols": "hex"},
    ),
    "coins": (joined(BITS, "", "TH".__getitem__), BITS, 2, "--symbols TH", {"symbols": "th"}),
    "coins in lines": (
        joined(BITS, "\n", "th".__getitem__),
        BITS,
        2,
        "--symbols TH",
        {"symbols": "TH"},
    ),
    "words": (
        joined(BITS, "\n", lambda b: str(bool(b))),
        BITS,
        2,
        "--symbols",
        {"symbols": "false,true"},
    ),
    "dice": (joined(DICE, "", lambda d: str(d + 1)), DICE, 6, "--symbols 1-6", {"symbols": "1-6"}),
    "dice as bytes": (bytes(d + 1 for d in DICE), DICE, 6, "--symbols 1-6", {"symbols": "1-6"}),
    "ten-sided": ("1\n10\n4\n", (0, 9, 3), 10, "--symbols 1-10", {"symbols": "1-10"}),
    "two channels": (TWO_CHANNELS, BITS, 2, "--column", {"column": "Data"}),
    "a clock beside the data": (
        table("1 {1}", "clk data\n"),
        BITS,
        2,
        "--column",
        {"column": "data"},
    ),
    "a commented heading": (table("0,{1},", "# clk,data\n"), BITS, 2, "--column", {"column": "2"}),
    "rows with notes": (
        table("{1},ok", "bit,note\n").replace("ok", "stuck", 30),
        BITS,
        2,
        "--column",
        {"column": "bit"},
    ),
    "rolls beside a flag": (
        table("{0},{1},1", "n,roll,valid\n", [d + 1 for d in DICE]),
        DICE,
        6,
        "--column",
        {"column": "roll", "symbols": "1-6"},
    ),
    "readings or digits": (
        "1023\n517\n88\n",
        (1, 0, 2, 3, 5, 1, 7, 8, 8),
        10,
        "--symbols 0-9",
        {"symbols": "0-9"},
    ),
    "hex with times": (
        table("10000{0} {1:02X}", samples=PACKED),
        BITS,
        2,
        "--alphabet|--column",
        {"form": "packed-msb", "symbols": "hex"},
    ),
    "packed like a mark": (
        b"\xff\xfe" + PACKED * 9,
        (1,) * 15 + (0,) + BITS * 9,
        2,
        "packed-msb",
        {"form": "packed-msb"},
    ),
    "by number": (TWO_CHANNELS, BITS, 2, r"3 columns \(t, clock, data\)", {"column": "3"}),
    "digits as a title": ("2026\n" + TEXT, BITS, 2, "line 1", {"skip_lines": 1}),
    "text or bytes": (joined(OCTETS, " "), OCTETS, 256, "both as text and", {"form": "text"}),
    "hex or bytes": (
        bytes(OCTETS).hex().upper(),
        OCTETS,
        256,
        "both as text and",
        {"form": "text"},
    ),
    "indexed bytes": (table("{0},{1}", samples=OCTETS), OCTETS, 256, "--format", {"form": "csv"}),
}


@pytest.mark.parametrize("name", SETTLED)
def test_an_ambiguous_file_names_the_flag_that_settles_it(read, name):
    data, samples, alphabet, message, flags = SETTLED[name]
    with pytest.raises(InputError, match=message):
        read(data, alphabet)
    assert read(data, alphabet, **flags) == samples


@pytest.mark.parametrize(
    "spell", ["{:x}".format, "{:X}".format, "{:#x} ".format, "{:02X}\n".format, "{} ".format]
)
def test_nibbles_in_hex_of_either_case_or_in_decimal(read, spell):
    assert read(joined(NIBBLES, "", spell), 16) == NIBBLES


def test_rows_of_hex_pairs_are_no_table(read):
    rows = (bytes(OCTETS[at : at + 16]).hex(" ") + "\n" for at in range(0, 96, 16))
    assert read("Dump\n" + "".join(rows), 256, symbols="hex") == OCTETS


@pytest.mark.parametrize(
    ("data", "given", "message"),
    [
        (bytes(BITS) * 1000 + b"\x07", {}, "byte 7 at sample 96000"),
        (lines(32) * 1000 + "01O1", {}, r"'O' at sample 96002 \(line 3001\)"),
        ("01O1" + lines(32), {}, r"'O' at sample 2 \(line 1\)"),
        ("bits: " + lines(32), {}, "line 1"),
        (lines(1) + "11\n0\n", {}, "'11' at sample 96"),
        (table("{0},{1}", "t,bit\n") + "96,\n", {}, "a sample is missing"),
        (table("{0},{1}", "t,bit\n") * 2, {}, r"'bit' at sample 96 \(line 98\)"),
        (table("{0},{1}", "t,bit\n") + "96,1,0\n" + table("{0},{1}"), {}, "line 98 does not have"),
        ("bit: " + lines(1), {}, "line 1"),
        ("0,1,,1,0\n" + lines(32, ","), {}, "missing on line 1"),
        ("data=" + lines(32), {}, "line 1"),
        ("HTHJHTTH\nHTTHHTTH\n", {"symbols": "TH"}, "'J' at sample 3"),
        (joined(OCTETS, "\n", "{:b}".format), {}, "without their leading zeros"),
        ('1\n""\n0\n', {}, "missing on line 2"),
        ("\0" + lines(1), {"form": "packed-msb"}, "not packed bits"),
        (np.array(BITS * 2, np.int32).tobytes(), {}, "integers of 4 bytes"),
        ("00000000: 3fa0 11b2 0000  ?.....\n", {"form": "packed-msb", "symbols": "hex"}, "xxd -p"),
        (TEXT, {"form": "bytes"}, "looks like text"),
        (TEXT, {"form": "packed-msb"}, "not packed bits"),
        (bytes(BITS), {"form": "packed-lsb"}, "not packed bits"),
        (b"PK\x03\x04" + PACKED, {"form": "packed-msb"}, "archive"),
        (TEXT, {"symbols": "1-6"}, "--alphabet is 2"),
        (TWO_CHANNELS, {"column": "date"}, "not one of the 3 columns"),
    ],
    ids=range(23),
)
def test_damage_is_reported_with_its_place(read, data, given, message):
    with pytest.raises(InputError, match=message):
        read(data, **given)


@pytest.mark.parametrize("separator", ["", ","])
def test_a_long_file_is_read_whole_in_bounded_memory(tmp_path, separator):
    copies, path = 12_000, tmp_path / "long"
    path.write_text((joined(BITS, separator) + separator) * copies)
    tracemalloc.start()
    with open_capture(path, 2, Format()) as reading:
        sums = [(len(chunk), int(chunk.sum())) for chunk in reading.chunks]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.sum(sums, axis=0).tolist() == [96 * copies, sum(BITS) * copies]
    assert 96 * copies > 2**20
    assert peak < 4 * 2**20


@pytest.mark.parametrize("text", [joined(OCTETS, " ") + " ", "\n" + bytes(OCTETS).hex()])
def test_no_sample_is_split_between_pieces(read, text):
    assert read(text * 1500, 256, form="text") == OCTETS * 1500
