"""The conditioner is run on the capture as a device runs it."""

from itertools import pairwise

import numpy as np
import pytest

from fairdie_conformance.audit.conditioner import Conditioner
from fairdie_conformance.audit.output_entropy import Words
from fairdie_conformance.audit.replay import Output, replay_implementation
from fairdie_conformance.audit.runs import Runs
from fairdie_conformance.audit.samples import stored
from fairdie_conformance.audit.spool import spooled
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.jobs.job import Job
from fairdie_conformance.subjects.command import Command
from tests.conformance.audit.sources import bits
from tests.harness import script

SAMPLES = bits(0.4, 3003)
TEXT = "".join(map(str, SAMPLES))
# The parity of all samples so far, after every fourth.
UNCLEARED = "''.join(str(x[:n].count('1') % 2) for n in range(4, len(x) + 1, 4))"
CLEARED = "''.join(str(x[n - 4 : n].count('1') % 2) for n in range(4, len(x) + 1, 4))"
FIRST_PAIR = "next((f'{x[n]} {n + 2}' for n in range(0, len(x) - 1, 2) if x[n] != x[n + 1]), '')"


def output_of(expression, line=TEXT):
    return eval(expression, {"x": line})


def by_blocks(expression, block):
    edges = range(0, len(TEXT) + 1, block)
    return "".join(output_of(expression, TEXT[start:stop]) for start, stop in pairwise(edges))


@pytest.fixture
def runs():
    with stored([SAMPLES], 2) as samples:

        def made(expression, block, before="", **keys):
            body = f"for x in map(str.strip, sys.stdin):\n {before}\n print({expression} or '-')"
            subject = Command(tuple(map(str, script(body))))
            job = Job("audit", parse_claim(keys), subject, Settings())
            return Runs(Conditioner(job, samples), block)

        yield made


def replayed(runs, text):
    conditioner = runs.conditioner
    with spooled([np.array(list(map(int, text)))]) as digits:
        arguments = list(runs.ways()), conditioner.job.claim, Output(digits, 2, False), iter
        finding, way = replay_implementation(conditioner.samples, *arguments)
    return finding, way and way.restarts


def flipped(text, at):
    return text[:at] + "10"[int(text[at])] + text[at + 1 :]


def test_a_device_may_run_on_or_restart_but_not_differ(runs):
    subject, whole, apart = runs(UNCLEARED, 8), output_of(UNCLEARED), by_blocks(UNCLEARED, 8)
    for text, restarts in ((whole, None), (apart, "after each block of 8 samples")):
        finding, seen = replayed(subject, text)
        assert (finding.status, seen) == ("holds", restarts)
        finding, _ = replayed(subject, flipped(text, 700))
        assert (finding.status, "output digit 700" in finding.detail) == ("refuted", True)
    assert replayed(subject, whole[:-1])[0].status == "refuted"
    assert replayed(subject, whole + "0")[0].status == "refuted"


def test_a_stream_is_replayed_with_no_block_named(runs):
    assert replayed(runs(UNCLEARED, None), output_of(UNCLEARED))[0].status == "holds"


@pytest.mark.parametrize(
    ("expression", "before"),
    [
        ("str(x.count('1') % 2)", ""),
        ("x[::-2]", ""),
        (CLEARED, "x = x[:8]"),
        (CLEARED, "assert len(x) == 8"),
    ],
    ids=["one bit of all", "last first", "reads one block", "refuses other lengths"],
)
def test_a_subject_that_takes_only_one_block_restarts(runs, expression, before):
    subject = runs(expression, 8, before)
    assert subject.restarts == "after each block of 8 samples"
    assert "".join(map(str, subject.digits(2)[0])) == by_blocks(expression, 8)


def test_a_command_gets_the_longest_line_that_it_takes(runs):
    subject, whole = runs(UNCLEARED, 8, "assert len(x) < 1000"), output_of(UNCLEARED)
    assert subject.restarts == "after each 992 samples, the longest line that it takes"
    finding, _ = replayed(subject, whole)
    assert (finding.status, "at most 992 samples" in finding.detail) == ("undecided", True)
    assert replayed(subject, flipped(whole, 200))[0].status == "refuted"


def test_a_short_buffer_does_not_stop_the_replay_of_separate_blocks(runs):
    subject, whole = runs(CLEARED, 8, "x = x[:100]"), output_of(CLEARED)
    assert replayed(subject, whole)[0].status == "holds"
    assert replayed(subject, flipped(whole, 700))[0].status == "refuted"


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        (f"({CLEARED} or '-') + ' @state'", Words(1)),
        ("(x[: len(x) // 3 * 3] or '-') + ' @state'", Words(3)),
        (UNCLEARED, Words(1)),
        (CLEARED, Words(2, answers=375)),
    ],
    ids=["tokens", "wide steps", "keeps state", "bounded by blocks"],
)
def test_words_are_those_that_the_threshold_is_about(runs, expression, words):
    assert runs(expression, 8).words(2, restarted=False) == words


@pytest.mark.parametrize("depth", [3, 6, 40])
def test_a_vfr_starts_again_where_its_last_word_ended(runs, depth):
    def device(gives_up):
        at, values = 0, ""
        while at < len(TEXT):
            value, _, used = output_of(FIRST_PAIR, TEXT[at : at + gives_up]).partition(" ")
            at, values = at + int(used or gives_up), values + value
        return values

    subject = runs(FIRST_PAIR, depth, kind="vfr", range="2", depth=str(depth))
    for text in (device(depth), device(len(TEXT))):
        finding, restarts = replayed(subject, text)
        assert finding.status == "holds"
        assert restarts.startswith("after each word")
    assert replayed(subject, flipped(device(depth), 400))[0].status == "refuted"


def test_a_word_of_a_packed_file_has_all_the_bits_of_its_digits(runs):
    assert runs(FIRST_PAIR, 8, kind="vfr", range="16").words(2, restarted=True) == Words(4)
    pairs = "''.join(str(int(x[n - 2 : n], 2)) for n in range(2, len(x) + 1, 2)) + ' @state'"
    assert runs(pairs, 8, target="pow4", discard="1").words(2, restarted=False) == Words(2)
