"""The answer format, line by line and in bulk."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.subjects.batch_text import BrokenBatchError, parse_answers
from fairdie_conformance.subjects.forms import parse_answer
from fairdie_conformance.subjects.lines import NO_WORD, MalformedAnswerError, spell_answer
from tests.harness import fairdie

BITS, TRITS, ANY = (parse_claim({"target": each}) for each in ("pow2", "pow3", "all"))
VFR = parse_claim({"kind": "vfr", "range": 6})


@pytest.mark.parametrize(
    ("claim", "line", "answer"),
    [
        (BITS, b"0011", (3, 16)),
        (BITS, b" 10 \r", (2, 4)),
        (BITS, b"10 16", (10, 16)),
        (BITS, b"010\t0x10", (10, 16)),
        (BITS, b"", (0, 1)),
        (BITS, b"-", (0, 1)),
        (BITS, b"1" * 5000, (2**5000 - 1, 2**5000)),
        (ANY, b"7 1" + b"0" * 5000, (7, 10**5000)),
        (ANY, b"0XF 0X" + b"F" * 5000, (15, 16**5000 - 1)),
        (TRITS, b"021", (7, 27)),
        (VFR, b"5 12", (5, 12)),
        (VFR, b"-", NO_WORD),
    ],
    ids=range(12),
)
def test_answers_are_read(claim, line, answer):
    assert parse_answer(line, claim, 12) == answer
    assert parse_answer(spell_answer(answer).encode(), claim, 12) == answer


@pytest.mark.parametrize(
    ("claim", "line"),
    [
        (BITS, line)
        for line in (
            b"012",
            b"0x1",
            b"1 2 3",
            b"4 4",
            b"0 0",
            b"-1 2",
            b"1_0",
            b"+1 2",
            b"1.0 2",
            b"--",
        )
    ]
    + [(ANY, b"01"), (VFR, b""), (VFR, b"3"), (VFR, b"1 13")],
)
def test_malformed_answers_are_refused(claim, line):
    with pytest.raises(MalformedAnswerError):
        parse_answer(line, claim, 12)


numbers = st.one_of(st.integers(0, 20), st.integers(0, 2**70))
plausible = st.one_of(
    st.text("01", max_size=70),
    st.builds("{} {}".format, numbers, numbers),
    st.builds("{} 12".format, st.integers(0, 11)),
    st.just("-"),
    st.text("012 -", max_size=4),
)


@settings(max_examples=1500)
@given(st.sampled_from([BITS, TRITS, ANY, VFR]), st.lists(plausible, min_size=1, max_size=3))
def test_the_bulk_parser_equals_the_line_parser(claim, lines):
    data, rows = "".join(line + "\n" for line in lines).encode(), np.zeros((len(lines), 12))
    try:
        expected = [parse_answer(line.encode(), claim, 12) for line in lines]
    except MalformedAnswerError:
        with pytest.raises(BrokenBatchError):
            parse_answers(data, claim, rows)
    else:
        assert parse_answers(data, claim, rows).pairs() == expected


@pytest.mark.parametrize("slim", [[], ["--slim"]])
@pytest.mark.parametrize(
    ("flags", "text", "answers"),
    [
        ([], "\ufeff0110100110010110\r\n\n1", "5278 8192\n0 1\n0 1\n"),
        (["--kind", "vfr", "--range", "10", "--order", "1"], "0110100110010110\n01\n", "3 7\n-\n"),
        (["--kind", "vfr", "--range", "10", "--order", "1", "--depth", "6"], "01101001\n", "-\n"),
        (["--alphabet", "256", "--target", "all"], "255 0 17\n", "4 6\n"),
    ],
)
def test_the_reference_filter(flags, text, answers, slim):
    assert fairdie("answer", *flags, *slim, input=text).stdout == answers


def test_the_reference_filter_prints_integers_of_any_size():
    value, span = fairdie("answer", input="01" * 10_000).stdout.split()
    assert len(span) >= len(value) > 4300


@pytest.mark.parametrize(
    ("flags", "text", "message"),
    [
        ([], "01\n012\n", "line 2: '2' at position 2 is not a symbol from 0 to 1"),
        (["--kind", "twice-universal"], "0" * 19, "past the limit of 18"),
    ],
)
def test_the_reference_filter_names_bad_input(flags, text, message):
    done = fairdie("answer", *flags, input=text)
    assert done.returncode == 2
    assert message in done.stderr


@pytest.mark.parametrize("keys", [{}, {"target": "pow3"}, {"target": "pow10"}, {"target": "all"}])
@pytest.mark.parametrize("line", [b"1%c0", b"%c", b"1%c 999"])
def test_any_byte_is_read_in_bulk_as_it_is_in_a_line_alone(keys, line):
    claim, rows = parse_claim(keys), np.zeros((1, 9), np.uint8)
    for byte in set(range(256)) - set(b"\n@"):
        try:
            expected = parse_answer(line % byte, claim, 9)
        except MalformedAnswerError:
            with pytest.raises(BrokenBatchError):
                parse_answers(line % byte + b"\n", claim, rows)
        else:
            assert parse_answers(line % byte + b"\n", claim, rows).pairs() == [expected]
