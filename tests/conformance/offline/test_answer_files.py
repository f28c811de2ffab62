"""Answer files are tidied only where that cannot move an answer to another input."""

import pytest

from fairdie_conformance.offline.answer_files import answer_lines, same_lines
from fairdie_conformance.subjects.batch_text import BrokenBatchError

CLEAN = "-\n0 2\n1 2\n-\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n", "\n\r"])
@pytest.mark.parametrize("tail", ["", "\n", " \n\n", " "])
def test_line_ends_and_trailing_blank_lines_are_tidied(encoding, end, tail):
    data = (CLEAN + tail).replace("\n", end).encode(encoding)
    assert answer_lines(data, 4) == CLEAN.encode()


@pytest.mark.parametrize(
    ("data", "tidied"),
    [
        (b"\n0\n1\n\n", b"\n0\n1\n\n"),
        (b"\r0\r1\r\r", b"\n0\n1\n\n"),
        (b"0\n1\n\n\n\n", b"0\n1\n\n\n"),
        (b"\n" * 5, b"\n" * 4),
    ],
)
def test_blank_lines_that_are_answers_stay(data, tidied):
    assert answer_lines(data, 4) == tidied


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\n0\n1\n\n\n", "5 lines for 4 inputs, and a blank line, such as line 1,"),
        (b"-\n0\n\n1\n-\n", "such as line 3"),
        (b"-\n0\n1\n\n", "3 answers and then a blank line"),
        (b"-\n0\n1\n1", "cut short"),
    ],
)
def test_what_could_shift_or_lose_an_answer_is_named(data, message):
    with pytest.raises(BrokenBatchError, match=message):
        answer_lines(data, 4)


def test_a_surplus_answer_is_left_for_the_parser_to_count():
    assert answer_lines(CLEAN.encode() + b"1 2\n", 4).count(b"\n") == 5


def test_inputs_may_change_their_line_ends_but_not_their_lines():
    assert same_lines(b"00\r01\r\r", b"00\n01\n")
    assert not same_lines(b"01\r00\r", b"00\n01\n")
    assert not same_lines(b"00\n\n01\n", b"00\n01\n")
