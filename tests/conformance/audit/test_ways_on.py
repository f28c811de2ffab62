"""What an audit prints to be pasted works when it is pasted."""

import json
import shlex
from hashlib import sha256

import numpy as np
import pytest

from tests.conformance.audit.sources import bits, markov, sticky
from tests.harness import fairdie

N = 18_000
TIME = np.arange(N)
ONCE = bits(0.5, N)


def audited(folder, *words):
    done = fairdie(words[0], "--json", "-", *words[1:], cwd=folder)
    return json.loads(done.stdout)["results"][0]


def followed(folder, *words):
    """Return the refuted audit, and the result of each command that it prints."""
    result = audited(folder, "audit", *words)
    assert result["verdict"] == "refuted"
    commands = (shlex.split(each["command"]) for each in result["capture"]["next_steps"])
    return result, [audited(folder, *each[1:]) for each in commands]


def test_each_channel_is_audited_with_the_flags_that_read_the_file(tmp_path):
    chances = (0.3, 0.5, 0.6)
    kept = np.array(["-1", "1"])[bits(np.tile(chances, N // 3))]
    (tmp_path / "a b.txt").write_text("1\n" * 5 + "".join(f"{each}\n1\n" for each in kept))
    first, parts = followed(tmp_path, "a b.txt", "--symbols=-1,1", "--every", 2, "--start", 5)
    assert "channel 3 of 3 with --every 6 --start 9" in first["summary"]
    for chance, part in zip(chances, parts, strict=True):
        ones = part["capture"]["model"]["transitions"][0]["frequency"]
        assert (part["verdict"], ones["trials"]) == ("pass", N // 3)
        assert ones["low"] < chance < ones["high"]


@pytest.mark.parametrize(
    ("samples", "lengths"),
    [
        (np.concatenate([ONCE, ONCE[3000:9000]]), [N]),
        (bits(np.where(TIME < N // 2, 0.4, 0.55)), [N // 2, N // 2]),
        (sticky(np.where(TIME < 7000, 0.1, 0.2)), [7000, N - 7000]),
        (np.concatenate([np.zeros(90, np.uint8), ONCE]), [N]),
    ],
    ids=["a copy", "a step", "a step in a sticky source", "a stuck start"],
)
def test_the_parts_beside_a_fault_pass(tmp_path, samples, lengths):
    samples.tofile(tmp_path / "capture")
    _, parts = followed(tmp_path, "capture")
    assert [each["verdict"] for each in parts] == ["pass"] * len(lengths)
    assert [each["capture"]["samples"] for each in parts] == pytest.approx(lengths, abs=500)


def test_the_hash_of_a_part_is_that_of_the_whole_file(tmp_path):
    (tmp_path / "capture").write_bytes(data := bits(0.5, 400_000).tobytes())
    result = audited(tmp_path, "audit", "capture", "--stop", 5000)
    assert result["sha256"]["capture"] == sha256(data).hexdigest()


def test_the_pasted_model_is_a_claim_about_the_worst_state(tmp_path):
    rows = [[0.34, 0.33, 0.33], [0.1, 0.8, 0.1], [0.3, 0.3, 0.4]]
    markov(rows, N).astype(np.uint8).tofile(tmp_path / "capture")
    words = ["audit", "capture", "--alphabet", 3, "--order", 1]
    lines = fairdie(*words, cwd=tmp_path).stdout.splitlines()
    pasted = next(each for each in lines if each.startswith("  intervals")).split()[1:]
    claim = ["--target", "pow3", "--min-entropy", 0.1, "--lengths", 1]
    figure = audited(tmp_path, "check", *pasted, *claim, "--", "cat")["bounds"][0]["figures"][0]
    raw = audited(tmp_path, *words)["capture"]["min_entropy"]
    assert (raw["state"], raw["symbol"]) == ("1", 1)
    assert raw["per_sample"] == pytest.approx(figure["certified"] * np.log2(3), abs=1e-5)
