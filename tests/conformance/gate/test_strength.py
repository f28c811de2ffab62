"""A pass says how much it rests on, and never more."""

import json
from dataclasses import replace

import pytest

from fairdie import Draw
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.support.errors import InputError
from tests.harness import VON_NEUMANN, fairdie, judge, script
from tests.subjects.parts import binary_rank, elias, von_neumann

FEW = Settings(samples=48, max_inputs=2**10)
PROVED = replace(FEW, proved=True)


def in_nibbles(bits):
    output = von_neumann(bits)
    return output[: len(output) // 4 * 4]


def first_bit(bits):
    ends = (end for end in range(2, len(bits) + 1, 2) if bits[end - 2] != bits[end - 1])
    return next(((bits[end - 2], end) for end in ends), None)


@pytest.mark.parametrize(
    ("function", "lengths", "strength", "summary"),
    [
        (von_neumann, "1-6", "proved", "proved uniform at lengths 1-6"),
        (
            von_neumann,
            "1-6,30,40",
            "proved",
            "proved uniform at lengths 1-6; no bias found at 30, 40",
        ),
        (von_neumann, "40", "sampled", "no bias found at length 40; nothing is proved"),
        (in_nibbles, "1-7,40", "sampled", "no bias found at length 40; nothing is proved"),
        (in_nibbles, "1-10", "proved", "proved uniform at lengths 8-10"),
    ],
)
def test_only_lengths_with_output_are_called_proved(function, lengths, strength, summary):
    result = judge(function, FEW, lengths=lengths)
    assert (result.verdict, result.strength, result.summary) == ("pass", strength, summary)
    assert all(each.outputs for each in result.findings if each.status == "holds" and each.lengths)


@pytest.mark.parametrize(
    ("function", "keys", "verdict"),
    [
        (von_neumann, {"lengths": "1-10"}, "pass"),
        (von_neumann, {}, "pass"),
        (von_neumann, {"lengths": "1-11"}, "undecided"),
        (in_nibbles, {"lengths": "1-7,40"}, "undecided"),
        (von_neumann, {"lengths": "2,40", "order": 1}, "refuted"),
        (first_bit, {"kind": "vfr", "range": 2, "depth": 3}, "pass"),
        (first_bit, {"kind": "vfr", "range": 2, "depth": 90}, "undecided"),
    ],
)
def test_proved_leaves_nothing_named_to_sampling(function, keys, verdict):
    assert judge(function, PROVED, **keys).verdict == verdict


def test_a_subject_that_never_answers_is_undecided_unless_it_must_be_optimal():
    assert judge(lambda bits: [], lengths="1-6").verdict == "undecided"
    assert judge(lambda bits: [], lengths="1-6", require="optimal").verdict == "refuted"


def test_exact_is_said_only_once_the_vectors_have_run():
    def textbook(bits):
        return elias(*binary_rank(bits))

    ran = judge(textbook, lengths="1-5")
    assert ran.level == "exact"
    assert any("published cases" in each.detail for each in ran.findings)
    assert judge(textbook, Settings(adaptive=False), lengths="1-5").level == "optimal"


@pytest.mark.parametrize(("base", "junk"), [(2, 1), (2, 70), (3, 2)])
def test_discard_drops_the_first_digits(base, junk):
    def subject(symbols):
        threes = [symbols[at : at + 3] for at in range(0, len(symbols) - 2, 3)]
        output = (
            [each.index(1) for each in threes if sum(each) == 1]
            if base == 3
            else von_neumann(symbols)
        )
        return [1] * junk + output

    keys = {"lengths": "1-6,40", "target": f"pow{base}"}
    verdicts = [judge(subject, FEW, discard=each, **keys).verdict for each in (junk - 1, junk)]
    assert verdicts == ["refuted", "pass"]


def test_discard_hides_no_range_outside_the_target_and_needs_digits():
    assert judge(lambda bits: Draw(0, 3), lengths=2, discard=5).verdict == "refuted"
    with pytest.raises(InputError, match="needs a target such as pow2"):
        judge(von_neumann, target="all", discard=1)


def test_every_rendering_says_sampled_only(tmp_path):
    forms = [f"--{form}={tmp_path / form}" for form in ("json", "junit", "markdown", "html")]
    words = ["--lengths", 40, "--samples", 48, "--", *VON_NEUMANN]
    done = fairdie("check", *forms, *words)
    last = "PASS (sampled only): no bias found at length 40; nothing is proved"
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, last)
    assert json.loads((tmp_path / "json").read_text())["results"][0]["strength"] == "sampled"
    for form in ("junit", "markdown", "html"):
        assert "PASS (sampled only)" in (tmp_path / form).read_text()
    assert fairdie("check", "--proved", *words).returncode == 3


def test_batch_bounds_the_inputs_of_each_start():
    limited = script(
        "lines = sys.stdin.read().split()\nassert len(lines) <= 3\n"
        "for x in lines: print(''.join(a for a, b in zip(x[::2], x[1::2]) if a != b))"
    )
    codes = [
        fairdie("check", "--lengths", 3, *flags, "--", *limited).returncode
        for flags in ([], ["--batch", 3])
    ]
    assert codes == [3, 0]
