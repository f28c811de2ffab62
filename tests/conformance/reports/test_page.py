"""What the page to file shows, and in which order."""

import re
import shlex
from html import unescape

import pytest

from tests.conformance.audit.sources import bits
from tests.harness import ENVIRONMENT, fairdie

NOTE = "<b>board 7</b>, it's at 25 --degrees"
WORDS = ["audit", "stuck", "--block", "64", "--note", NOTE, "--html", "page"]


def run(folder, epoch):
    return fairdie(*WORDS, cwd=folder, env=ENVIRONMENT | {"SOURCE_DATE_EPOCH": epoch})


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder, samples = tmp_path_factory.mktemp("page"), bits(0.5, 20_000)
    samples[7000:7100] = 0
    samples.tofile(folder / "stuck")
    assert run(folder, "86400").returncode == 1
    return (folder / "page").read_text()


def test_what_failed_comes_first_and_a_refuted_model_has_no_yield(page):
    headings = re.findall("<h3>(.*?)</h3>", page)
    assert headings[0] == "Refuted"
    assert {"The capture over time", "Symbol counts", "Legend"} <= set(headings)
    assert not any(each.startswith(("Proved", "Yield", "Fitted")) for each in headings)


def test_it_carries_the_given_date_and_the_notes_as_text(page):
    assert "1970-01-02 00:00 UTC" in page
    assert "<b>" not in page
    assert f"<dd>{NOTE}</dd>" in unescape(page)


def test_a_command_breaks_only_between_flags_and_copies_whole(page):
    pieces = list(map(unescape, re.findall("<span>(.*?)</span>", page)))
    # The commands that audit the sound parts come before the one that reproduces the run.
    pieces = pieces[max(at for at, each in enumerate(pieces) if each == "fairdie") :]
    assert shlex.split(" ".join(pieces)) == ["fairdie", *WORDS]
    assert [len(shlex.split(each)) for each in pieces] == [1, 1, 1, 2, 2, 2]


def test_a_date_that_is_no_number_is_refused_before_the_run(tmp_path):
    done = run(tmp_path, "yesterday")
    assert done.returncode == 2
    assert "SOURCE_DATE_EPOCH" in done.stderr
