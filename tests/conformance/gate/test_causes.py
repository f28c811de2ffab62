"""Witnesses lead to the cause, and tell like faults apart."""

import pytest

from fairdie_conformance.claims.settings import Settings
from tests.harness import VON_NEUMANN, fairdie, flat, judge, refutation, script
from tests.subjects.faulty import last_byte_padded, overlapping_pairs
from tests.subjects.parts import pairs, von_neumann

FEW = Settings(samples=48)


def notes(function, **keys):
    return " ".join(refutation(judge(function, FEW, **keys)).witness.notes)


def checked(*words):
    return flat(fairdie("check", *words).stdout)


@pytest.mark.parametrize("junk", [1, 5])
def test_biased_first_digits_are_told_from_a_bias_throughout(junk):
    text = notes(lambda bits: bits[:junk] + von_neumann(bits[junk:]), lengths="1-10,128")
    assert f"holds with --discard {junk}: proved uniform" in text
    assert "--discard" not in notes(overlapping_pairs)
    assert "not just one of start-up" in notes(overlapping_pairs)


def test_discard_is_not_advised_where_a_check_with_it_fails():
    def subject(bits):
        return [1, 1, 1] if len(bits) == 40 else [1, *von_neumann(bits)]

    assert notes(subject, lengths="1-6,40,128").count("--discard") == 0


def test_a_padded_last_word_is_named():
    assert "words of 8 digits, and mostly end in 0: the last word looks padded" in notes(
        last_byte_padded
    )
    assert "padded" not in notes(overlapping_pairs)


def test_a_truncations_bias_is_told_from_one_that_stays():
    def bit_after_zeros(bits):
        exits = [(bit, at + 1) for at, bit in enumerate(bits) if [0, *bits][at] == 0]
        return next(((a[0], b[1]) for a, b in pairs(exits) if a[0] != b[0]), None)

    def first_unequal_pair(bits):
        return next(((a, 2 * at + 2) for at, (a, b) in enumerate(pairs(bits)) if a != b), None)

    keys = {"kind": "vfr", "range": 2, "order": 1}
    assert "may be fair if it is never cut off" in notes(bit_after_zeros, **keys)
    assert "left to finish are biased too" in notes(first_unequal_pair, **keys)


def test_state_that_survives_a_line_is_told_from_chance():
    counting = script("for number, _ in enumerate(sys.stdin): print(number % 2)")
    assert "reset your state" in checked("--lengths", 4, "--", *counting)
    noisy = script("for _ in sys.stdin: print(int.from_bytes(os.urandom(8)), 2**64)")
    assert "even as the only line" in checked("--lengths", 4, "--", *noisy)


@pytest.mark.parametrize(
    ("line", "shown"),
    [("'00'", "0 -> 00"), ("'0 4'", "0 -> 0 4"), ("'0x0 0x4'", "0 -> 0x0 0x4")],
)
def test_output_is_shown_as_the_subject_wrote_it(line, shown):
    assert f"once {shown} never" in checked("--", *script(f"for _ in sys.stdin: print({line})"))


def test_a_polynomials_variables_are_explained():
    text = checked("--order", 1, "--lengths", 2, "--", *VON_NEUMANN)
    assert "p1_0 is the chance that the source gives 1 after 0" in text


def test_a_function_that_returns_bytes_is_told_the_flag(tmp_path):
    (tmp_path / "mine.py").write_text("def extract(bits): return bytes([200])")
    done = fairdie("check", "--python", "mine.py:extract", "--lengths", 4, cwd=tmp_path)
    assert done.returncode == 3
    assert "--target pow256" in flat(done.stdout).rpartition("UNDECIDED")[2]


def test_a_missing_module_is_traced_to_fairdies_own_interpreter(tmp_path):
    (tmp_path / "mine.py").write_text("import not_installed_here")
    done = fairdie("check", "--python", "mine.py:extract", cwd=tmp_path)
    assert (done.returncode, "pipx inject" in done.stderr) == (2, True)
