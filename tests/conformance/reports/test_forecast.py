"""The notice of a long run, on a clock that the tests turn."""

import pytest

from fairdie_conformance.reports import progress
from fairdie_conformance.reports.forecast import Forecast


def notices(steps, total):
    forecast = Forecast(started=0)
    said = ((now, forecast.notice(now, done, total)) for now, done in steps)
    return [(now, text) for now, text in said if text]


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(70, "over a minute"), (600, "about 10 minutes"), (7200, "about 2 hours")],
)
def test_a_long_run_says_so_once_in_its_first_seconds(seconds, text):
    steps = [(now, now) for now in range(seconds)]
    assert notices(steps, seconds) == [(3, f"this is expected to take {text}")]


def test_a_short_run_says_nothing_even_after_a_slow_start():
    assert not notices([(0, 0), *((20 + done / 10, done) for done in range(1, 300))], 300)


def test_work_of_unknown_size_says_nothing():
    assert not notices([(now, now) for now in range(100)], None)


def test_the_notice_reaches_standard_error(monkeypatch, capsys):
    clock = iter(range(100))
    monkeypatch.setattr(progress, "monotonic", lambda: next(clock))
    with progress.shown_progress("extract") as show:
        for done in range(5):
            show(done, 600, "samples")
    assert "extract: this is expected to take about 10 minutes\n" in capsys.readouterr().err
