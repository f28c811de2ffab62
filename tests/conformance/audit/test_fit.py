"""Each kind of fault in a source is refuted and named, and sound sources are not."""

import re

import numpy as np
import pytest

from tests.conformance.audit.sources import (
    SECOND_ORDER,
    bits,
    coins,
    fitted,
    markov,
    normal,
    refuted,
    sticky,
    uniform,
)

N = 60_000
TIME = np.arange(N)


def numbers(text):
    return [float(each.replace(",", "")) for each in re.findall(r"-?\d[\d,]*(?:\.\d+)?", text)]


def changed(samples, start, values):
    samples = samples.copy()
    samples[start : start + len(values)] = values
    return samples


def autoregressive(weight, length=N):
    level, levels = 0, []
    for step in normal(length).tolist():
        levels.append(level := weight * level + step)
    return np.array(levels)


def test_a_refuted_order_names_the_least_that_fits():
    samples = markov(SECOND_ORDER, 20_000)
    for order in (0, 1):
        fit = fitted(samples, order)
        assert list(refuted(fit)) == ["order"]
        assert refuted(fit)["order"].endswith("the least order that fits is 2")
        assert fit.chain.order == 2
    for order in (2, 3):
        assert {each.status for each in fitted(samples, order).findings} == {"holds"}


def test_a_sticky_source_is_not_called_stuck_or_drifting():
    assert list(refuted(fitted(sticky(0.02, N)))) == ["order"]


def test_no_order_is_named_for_a_distant_dependence():
    samples = bits(0.5, N)
    samples[37:] |= samples[:-37] & bits(0.2, N - 37, seed=1)
    fit = fitted(samples, 1)
    assert "the one 37 back" in refuted(fit)["order"]
    assert fit.chain is None


def test_a_converters_correlation_shows_in_its_top_bits():
    samples = np.rint(2000 + 35 * autoregressive(0.3, 20_000))
    detail = refuted(fitted(samples, alphabet=4096))["order"]
    assert "as seen in the top" in detail
    assert float(re.search(r"correlation (\S+)", detail)[1]) == pytest.approx(0.3, abs=0.03)


def test_a_dependence_in_one_low_bit_is_found():
    samples = uniform(2048, 20_000) * 2 + sticky(0.42, 20_000, seed=1)
    assert "as seen in bit 0" in refuted(fitted(samples, alphabet=4096))["order"]


def test_a_pattern_in_differences_is_found():
    # Steps from a scattered half of the alphabet leave top and low bits nearly independent.
    steps = np.argsort(uniform(2**30, 1021, seed=1))[uniform(510, 20_000)]
    assert "differences" in refuted(fitted(steps.cumsum() % 1021, alphabet=1021))["order"]


def test_samples_that_are_read_twice_are_found():
    samples = uniform(256, N)
    twice = np.flatnonzero(bits(0.006, N, seed=1))[1:]
    samples[twice] = samples[twice - 1]
    assert "equal the one before" in refuted(fitted(samples, alphabet=256))["order"]


@pytest.mark.parametrize(
    ("chances", "period"),
    [
        (np.where(TIME % 2, 0.48, 0.52), 2),
        (np.where(TIME % 8 == 3, 0.56, 0.5), 8),
        (np.where(TIME % 257 == 100, 0, 0.5), 257),
        (0.5 + 0.04 * np.sin(2 * np.pi * TIME / 123.45), 123.45),
    ],
    ids=["even and odd", "one bit of a byte", "a framing bit", "hum"],
)
def test_a_period_is_found_and_named(chances, period):
    found = refuted(fitted(bits(chances)))
    assert list(found) == ["no period"]
    assert numbers(found["no period"])[0] == pytest.approx(period, rel=1e-3)


def test_interleaved_converters_of_unequal_gain_are_found():
    samples = np.rint(500 + normal(N) * np.where(TIME % 2, 40, 46))
    assert refuted(fitted(samples, alphabet=1024))["no period"].startswith("period 2:")


def test_a_step_is_placed_and_measured():
    found = refuted(fitted(bits(np.where(TIME < 21_000, 0.45, 0.55))))
    _, before, after, place, *_ = numbers(found["no drift"])
    assert list(found) == ["no drift"]
    assert (before, after) == pytest.approx((0.45, 0.55), abs=0.015)
    assert place == pytest.approx(21_000, abs=600)


def test_a_burst_is_placed():
    fit = fitted(bits(np.where(abs(TIME - 40_000) < 400, 0.75, 0.5)))
    assert fit.cause == "no drift"
    assert fit.place == pytest.approx((39_600, 40_400), abs=150)


def test_a_slope_is_drift():
    assert list(refuted(fitted(bits(0.47 + 0.06 * TIME / N)))) == ["no drift"]


def test_drift_is_judged_at_the_order_that_fits_the_memory():
    found = refuted(fitted(sticky(np.where(TIME < 30_000, 0.1, 0.14))))
    assert list(found) == ["order", "no drift"]
    assert re.match(r"P\(1 after [01]\) moves", found["no drift"])
    assert "least order" not in found["order"]


def test_strong_drift_is_not_put_down_to_memory():
    fit = fitted(bits(np.where(TIME < 20_000, 0.3, 0.7)))
    assert (fit.cause, fit.chain) == ("no drift", None)


@pytest.mark.parametrize(
    ("samples", "order", "alphabet", "symbol", "length"),
    [
        (bits(0.5, N), 0, 2, 0, 60),
        (sticky(0.2, N), 1, 2, 1, 250),
        (uniform(256, N), 0, 256, 255, 10),
    ],
    ids=["fair bits", "sticky bits", "bytes"],
)
def test_a_stuck_stretch_is_placed(samples, order, alphabet, symbol, length):
    other = int(not symbol)
    fit = fitted(changed(samples, 30_999, [other, *[symbol] * length, other]), order, alphabet)
    assert fit.cause == "not stuck"
    assert numbers(refuted(fit)["not stuck"])[:3] == [length, symbol, 31_000]


@pytest.mark.parametrize(
    ("samples", "alphabet", "length", "distance"),
    [
        (bits(0.5, N), 2, N // 2, N // 2),
        (bits(0.5, N), 2, 90, 29_989),
        (bits(0.03, N), 2, 1000, 12_345),
        (uniform(256, N), 256, 16, 512),
    ],
    ids=["half", "short", "biased", "bytes"],
)
def test_a_repeat_is_found_at_any_distance(samples, alphabet, length, distance):
    samples = changed(samples, N // 2, samples[N // 2 - distance :][:length])
    found = refuted(fitted(samples, alphabet=alphabet))
    assert list(found) == ["no repeats"]
    assert f"at a distance of {distance:,}" in found["no repeats"]


def test_a_noisy_repeat_is_found():
    half = bits(0.5, N // 2)
    samples = np.concatenate([half, half ^ bits(0.3, N // 2, seed=1)])
    assert "the one 30,000 back" in refuted(fitted(samples))["no repeats"]


def test_only_the_symbols_that_occur_are_counted():
    jitter = np.rint(5000 + 4 * normal(N))
    assert {each.status for each in fitted(jitter, alphabet=65_536).findings} == {"holds"}


@pytest.mark.parametrize(
    ("samples", "order", "alphabet"),
    [
        ([0, 1, 1], 0, 2),
        ([1], 4, 2),
        ([0, 1, 1, 0, 1, 0], 4, 2),
        ([1] + [0] * 5000, 1, 2),
        ([0] * 50_000, 0, 2),
        (TIME % 2, 1, 2),
        (uniform(256, 5000), 0, 256),
        (uniform(256, 500), 3, 256),
        (uniform(65_536, 3000), 2, 65_536),
        (bits(0.5, 3000), 32, 2),
    ],
    ids=range(10),
)
def test_a_capture_that_cannot_be_tested_is_undecided(samples, order, alphabet):
    fit = fitted(samples, order, alphabet)
    assert {each.status for each in fit.findings} == {"undecided"}
    assert fit.chain is None


@pytest.mark.parametrize(
    ("source", "order", "alphabet"),
    [
        (lambda length: bits(0.5, length), 0, 2),
        (lambda length: bits(0.5, length), 5, 2),
        (lambda length: sticky(0.05, length), 2, 2),
        (lambda length: uniform(6, length), 1, 6),
        (lambda length: uniform(32, length), 0, 32),
    ],
    ids=range(5),
)
def test_the_number_of_samples_that_is_advised_does(source, order, alphabet):
    detail = fitted(source(600), order, alphabet).findings[0].detail
    advised = int(re.search(r"about ([\d,]+) samples", detail)[1].replace(",", ""))
    assert fitted(source(advised), order, alphabet).findings[0].status == "holds"
    assert fitted(source(advised // 3), order, alphabet).findings[0].status == "undecided"


def test_the_flag_that_is_advised_does():
    samples = uniform(4096, 20_000)
    kept = 1 + int(re.search(r"--bits 0-(\d+)", fitted(samples, 0, 4096).findings[0].detail)[1])
    assert fitted(samples % 2**kept, 0, 2**kept).findings[0].status == "holds"
    samples = bits(0.5, 5000)
    order = int(re.search(r"--order (\d+)", fitted(samples, 8).findings[0].detail)[1])
    assert fitted(samples, order).findings[0].status == "holds"


def faint_echo(lag, strength, changes=0.5, seed=0):
    """Draw bits that may be sticky, and also lean towards the one `lag` back."""
    samples = [0] * lag
    for coin in coins(N, seed).tolist():
        chance = 1 - changes if samples[-1] else changes
        samples.append(int(coin < chance + strength * (samples[-lag] - 0.5)))
    return samples[lag:]


def assert_remembered(samples, lag, least_order, orders):
    assert f"the one {lag} back" in refuted(fitted(samples, least_order))["order"]
    for order in orders:
        fit = fitted(samples, order)
        assert fit.findings[0].status != "holds"
        assert fit.chain is None
        advised = re.findall(r"(?:fits? is|--order) (\d+)", fit.findings[0].detail)
        assert all(int(each) >= lag for each in advised)


@pytest.mark.parametrize(("lag", "strength", "changes"), [(10, 0.036, 0.3), (40, 0.05, 0.5)])
def test_no_order_passes_or_is_advised_that_leaves_a_dependence_unexplained(lag, strength, changes):
    assert_remembered(faint_echo(lag, strength, changes), lag, int(changes != 0.5), [6])


def test_a_shortage_of_data_does_not_advise_an_order_that_is_too_low():
    assert "--order" not in fitted(faint_echo(11, 0.04), 11).findings[0].detail


def test_a_lower_orders_rival_refutes_what_more_states_would_dilute():
    assert "the one 30 back" in refuted(fitted(faint_echo(30, 0.05), 4))["order"]


@pytest.mark.parametrize(
    ("chances", "check"),
    [
        (np.where(TIME % 2, 0.482, 0.518), "no period"),
        (np.where(TIME < 21_000, 0.478, 0.522), "no drift"),
    ],
    ids=["a period", "a step"],
)
def test_a_higher_order_does_not_hide_a_faint_pattern_in_time(chances, check):
    assert list(refuted(fitted(bits(chances)))) == [check]
    for order in (3, 6):
        fit = fitted(bits(chances), order)
        assert (fit.cause, fit.chain) == (check, None)


@pytest.mark.parametrize("changes", [0.01, 0.1, 0.9])
def test_an_order_that_explains_distant_correlations_passes(changes):
    for order in (1, 2):
        assert {each.status for each in fitted(sticky(changes, N), order).findings} == {"holds"}
