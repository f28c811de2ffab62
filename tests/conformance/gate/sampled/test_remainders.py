"""Code that takes a word at a time, and goes wrong in what is left over."""

import pytest

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.jobs.checking import check_claim
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.support.workers import Workers
from tests.harness import judge, refutation, script
from tests.subjects.parts import von_neumann

FEW = Settings(samples=48, max_inputs=2**8)
# It cuts every line to the length of the first, which is right while a batch has one length.
TRUSTS_THE_FIRST_LINE = """
lines = sys.stdin.read().split()
for line in lines:
    bits = line[: len(lines[0])] + "1" * (len(line) != len(lines[0]))
    out = "".join(a for a, b in zip(bits[::2], bits[1::2]) if a != b)
    print(out + "1" * (len(line) != len(lines[0])) or "-")
"""


@pytest.mark.parametrize(("word", "rest"), [(16, 15), (32, 3), (64, 33), (128, 126)])
def test_a_raw_bit_at_one_remainder_of_a_word_is_refuted(word, rest):
    def leaks(bits):
        is_faulty = len(bits) > word and len(bits) % word == rest
        return von_neumann(bits) + bits[-1:] * is_faulty

    finding = refutation(judge(leaks, FEW))
    assert (finding.basis, finding.witness.length % word) == ("proved", rest)


def test_a_rest_that_is_read_from_the_start_again_is_refuted():
    def rereads(bits):
        whole = len(bits) // 64 * 64
        return von_neumann(bits[:whole]) + von_neumann(bits[: len(bits) - whole])

    witness = refutation(judge(rereads, FEW)).witness
    assert witness.length % 64 >= 2
    for evidence in witness.evidence:
        for line in evidence.inputs:
            assert "".join(map(str, rereads(list(map(int, line))))) == evidence.written


def test_a_vfr_that_misreads_the_rest_of_a_word_is_refuted():
    def first_bit(bits):
        stops = (n for n in range(2, len(bits) + 1, 2) if bits[n - 2] != bits[n - 1])
        if (stop := next(stops, None)) is None:
            return None
        is_misread = len(bits) % 32 == 13 and stop > max(len(bits) - 13, 64)
        return (0 if is_misread else bits[stop - 2]), stop

    assert refutation(judge(first_bit, FEW, kind="vfr", range=2)).witness.reason == "reads-ahead"


def test_a_filter_that_takes_a_batch_to_have_one_length_still_passes():
    subject = Command(tuple(script(TRUSTS_THE_FIRST_LINE)))
    result = check_claim(parse_claim({}), subject, FEW, Workers())
    assert result.verdict == "pass"
    assert any(each.lengths == list(range(129, 257)) for each in result.findings)
