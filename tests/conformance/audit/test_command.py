"""An audit as its user runs it."""

import json
import sys
from math import log2

import numpy as np
import pytest

from tests.conformance.audit.sources import bits, sticky
from tests.harness import EXAMPLES, VON_NEUMANN, fairdie, script

CHANGE = 0.1


def xor(block):
    return ["--block", block, "--", sys.executable, "-S", EXAMPLES / "xor_block.py", block]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("captures")
    sticky(CHANGE, 48_000).tofile(folder / "sticky")
    bits(0.5, 6000).tofile(folder / "fair")
    bits(np.tile([0.55, 0.45], 10_000)).tofile(folder / "uneven")
    return folder


@pytest.fixture
def audit(folder):
    def result(*words):
        done = fairdie("audit", "--json", "-", "--jobs", 1, *words, cwd=folder)
        found = json.loads(done.stdout)["results"][0]
        assert done.returncode == {"pass": 0, "refuted": 1, "undecided": 3}[found["verdict"]]
        statuses = {each["check"]: each["status"] for each in found["findings"]}
        return found | {"statuses": statuses, "stderr": done.stderr}

    return result


def true_min_entropy(block):
    """Sum over the inputs of a block, by last bit and parity, from the worse state before it."""
    worst = 0
    for before in (0, 1):
        chances = {(before, 0): 1.0}
        for _ in range(block):
            after = dict.fromkeys([(0, 0), (0, 1), (1, 0), (1, 1)], 0.0)
            for (last, parity), chance in chances.items():
                for bit in (0, 1):
                    after[bit, parity ^ bit] += chance * (1 - CHANGE if bit == last else CHANGE)
            chances = after
        even = chances[0, 0] + chances[1, 0]
        worst = max(worst, even, 1 - even)
    return -log2(worst)


def test_a_capture_alone_names_its_order_and_shows_no_yield_until_it_fits(audit):
    wrong, right = audit("sticky"), audit("sticky", "--order", 1, "--note", "a", "--note", "b")
    assert wrong["summary"].endswith("the least order that fits is 1")
    assert wrong["capture"]["bits_per_sample"] == {}
    assert wrong["capture"]["model"] == right["capture"]["model"]
    assert (right["verdict"], right["capture"]["notes"]) == ("pass", ["a", "b"])
    assert list(right["capture"]["bits_per_sample"]) == ["entropy at order 1"]


def test_only_the_start_is_conditioned_unless_there_is_output_to_replay(audit):
    capture = audit("sticky", "--order", 1, "--block", 256)["capture"]
    assert capture["conditioned_samples"] < capture["samples"] / 4
    assert 0.3 < capture["bits_per_sample"]["optimal generator"] < 0.469


@pytest.mark.parametrize(("block", "verdict"), [(8, "refuted"), (48, "pass")])
def test_a_threshold_is_certified_over_the_fitted_intervals(audit, block, verdict):
    result = audit("sticky", "--order", 1, "--min-entropy", 0.98, *xor(block))
    figure = result["bounds"][0]["figures"][0]
    assert (result["verdict"], result["claim"]["lengths"]) == (verdict, str(block))
    assert result["claim"]["source"] == result["capture"]["model"]["intervals"]
    assert figure["certified"] <= true_min_entropy(block) <= (figure["best"] or 1)
    for answer in result["capture"]["output"]["answers"]:
        assert answer["trials"] == 48_000 // block
        assert answer["low"] < answer["expected"] < answer["high"]


def test_a_threshold_that_only_some_fitted_sources_meet_is_undecided(audit):
    threshold = f"{true_min_entropy(16):.4f}"
    result = audit("sticky", "--order", 1, "--min-entropy", threshold, *xor(16))
    assert result["verdict"] == "undecided"
    assert "a longer capture" in result["summary"]


def test_nothing_is_certified_on_a_refuted_model_but_the_output_still_speaks(audit):
    result = audit("sticky", "--min-entropy", 0.98, *xor(4))
    assert result["summary"].startswith("order: ")
    assert result["bounds"] == []
    assert result["statuses"]["algorithm"] == "not checked"
    assert result["statuses"]["output entropy"] == "refuted"


def test_a_block_may_be_shorter_than_a_state(audit):
    flags = ["--order", 3, "--block", 2, "--min-entropy", 0.98]
    result = audit("sticky", *flags, "--", *VON_NEUMANN)
    assert result["statuses"]["bounded"] == "refuted"


def test_a_devices_output_is_replayed_against_its_own_algorithm(audit, folder):
    output = np.fromfile(folder / "sticky", np.uint8).reshape(-1, 48).sum(axis=1) % 2
    for status in ("holds", "refuted"):
        (folder / "device").write_text("".join(map(str, output)))
        flags = ["--order", 1, "--min-entropy", 0.98, "--conditioned", "device"]
        assert audit("sticky", *flags, *xor(48))["statuses"]["replay"] == status
        output[777] ^= 1


def test_a_sound_algorithms_output_on_an_unsound_source_is_refuted(audit):
    result = audit("uneven", "--block", 2, "--lengths", 2, "--", *VON_NEUMANN)
    assert (result["statuses"]["uniform"], result["statuses"]["output balanced"]) == (
        "holds",
        "refuted",
    )
    assert result["summary"].startswith("period 2")
    assert result["yields"] == []


def test_biased_output_is_refuted_with_no_block_to_replay_it(audit, folder):
    (folder / "biased").write_text("".join(map(str, bits(0.54, 20_000))))
    result = audit("fair", "--conditioned", "biased")
    assert result["summary"].startswith("bias: the output is 5")
    assert result["statuses"]["replay"] == "not checked"


def test_the_verdict_on_the_source_comes_first_and_outlives_a_later_failure(audit):
    result = audit("sticky", "--block", 4, "--lengths", 4, "--", *script("sys.exit(9)"))
    assert (result["verdict"], result["statuses"]["answers"]) == ("refuted", "undecided")
    assert "the source alone: refuted: order" in result["stderr"]


def test_a_replay_past_the_generators_limit_keeps_the_verdict_on_the_source(audit, folder):
    (folder / "some").write_text("01" * 50)
    result = audit("fair", "--order", 11, "--block", 6000, "--conditioned", "some")
    replay = next(each for each in result["findings"] if each["check"] == "replay")
    assert (replay["status"], "limit" in replay["detail"]) == ("undecided", True)
    assert result["findings"][0]["detail"].startswith("too little data")


def test_a_circuit_is_certified_and_run_on_the_capture(audit):
    pytest.importorskip("pyosys")
    design = ["--rtl", EXAMPLES / "debias.v", "--parameter", "WIDTH=2", "--gap", 0]
    result = audit("sticky", "--order", 1, "--min-entropy", 0.98, "--block", 4, *design)
    assert result["statuses"]["bounded"] == "refuted"
    assert result["bounds"][0]["stream"]
    assert "from the implementation on 48,000 samples" in result["capture"]["output"]["origin"]


def test_a_model_too_large_to_certify_leaves_only_the_algorithm_undecided(audit):
    result = audit("sticky", "--order", 7, "--min-entropy", 0.98, *xor(8))
    assert (result["statuses"]["order"], result["statuses"]["algorithm"]) == ("holds", "undecided")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--block", 6001], "longer than fair, which holds 6,000 samples"),
        (["--min-entropy", 0.9], "--min-entropy is about an implementation"),
        (["--top", "x"], "--rtl"),
        (["--python", "absent:f"], "cannot load"),
        (["--order", 1, "--state", 0, "--shannon", 0.9, *xor(2)], "takes no --state"),
    ],
    ids=range(5),
)
def test_a_request_that_makes_no_sense_is_refused(folder, words, message):
    done = fairdie("audit", "fair", *words, cwd=folder)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_the_model_and_its_confidence_are_assumed_with_no_subject(audit):
    assumed = " ".join(audit("sticky", "--order", 1)["assumptions"])
    assert all(each in assumed for each in ("Markov of order 1", "intervals", "1e-06"))
    assert "afresh" not in assumed


def test_a_vfrs_output_is_tested_and_its_restarts_are_assumed(audit, folder):
    (folder / "ones").write_text("1\n" * 900)
    first = "next((f'{x[n]} {n + 2}' for n in range(0, len(x) - 2, 2) if x[n] != x[n + 1]), '-')"
    subject = script(f"for x in sys.stdin: print({first})")
    flags = ["--range", 2, "--depth", 8, "--shannon", 0.99, "--conditioned", "ones"]
    result = audit("fair", *flags, "--", *subject)
    assert (result["statuses"]["output entropy"], result["statuses"]["replay"]) == ("refuted",) * 2
    assert "starts afresh after each word" in result["assumptions"][-1]


@pytest.mark.parametrize("gives_up", [3, None])
def test_a_vfr_is_certified_as_the_device_runs_it(audit, folder, gives_up):
    """Its word is the parity of the number of zeros before a one."""
    words, zeros = [], 0
    for bit in np.fromfile(folder / "fair", np.uint8):
        words += [f"{zeros % 2}\n"] if bit else []
        zeros = 0 if bit or zeros + 1 == gives_up else zeros + 1
    (folder / "waits").write_text("".join(words))
    answer = "f'{n % 2} {n + 1}' if (n := x.find('1')) >= 0 else f'- @{len(x) % 2}'"
    subject = script(f"for x in sys.stdin: print({answer})")
    flags = ["--range", 2, "--depth", 3, "--min-entropy", 0.3, "--conditioned", "waits"]
    result = audit("fair", *flags, "--", *subject)
    figure = result["bounds"][0]["figures"][0]
    zero = 1 - float(figure["source"])
    even = (1 + zero**2) / (1 + zero + zero**2) if gives_up else 1 / (1 + zero)
    assert result["verdict"] == "pass"
    assert figure["certified"] == pytest.approx(-log2(even), abs=1e-5)
    findings = audit("fair", *flags, "--shannon", 0.99, "--", *subject)["findings"]
    (refuted,) = (at for at in findings if (at["check"], at["status"]) == ("bounded", "refuted"))
    assert f"--depth {gives_up or 'all'} " in refuted["witness"]["replay"]


@pytest.mark.parametrize("width", [2, 24], ids=["from its states", "by simulation"])
def test_a_design_runs_from_one_reset(audit, folder, width):
    """Its first word is the XOR of 4 fresh samples. Each later one is a copy of that."""
    pytest.importorskip("pyosys")
    (folder / "once.v").write_text(f"""
        module once(input clk, rst, sample, output reg out, out_valid);
          reg [1:0] n; reg done; reg [{width - 1}:0] past;
          always @(posedge clk)
            if (rst) {{n, done, past, out, out_valid}} <= 0;
            else begin
              n <= n + 1; past <= {{past, sample}}; out_valid <= n == 3;
              if (n == 3) done <= 1;
              if (!done) out <= out ^ sample; else if (&past && {width} > 2) out <= !out;
            end
        endmodule""")
    result = audit("fair", "--block", 4, "--min-entropy", 0.9, "--rtl", "once.v")
    assert (result["verdict"], result["statuses"]["output entropy"]) == ("refuted", "refuted")
    assert not any("afresh" in each for each in result["assumptions"])


@pytest.mark.parametrize(
    ("word", "is_hash"),
    [("hashlib.sha256(x).digest()[0]", True), ("zlib.crc32(x) % 256", False)],
    ids=["a hash", "a CRC"],
)
def test_a_hash_is_sent_to_the_raw_min_entropy_and_not_to_tokens(audit, word, is_hash):
    subject = script(f"import hashlib, zlib\nfor x in sys.stdin.buffer: print({word}, 256)")
    result = audit("fair", "--block", 64, "--min-entropy", 0.9, "--", *subject)
    assert result["verdict"] == "undecided"
    assert ("800-90B" in result["summary"], "TOKEN" in result["summary"]) == (is_hash, not is_hash)
    assert 50 < result["capture"]["min_entropy"]["per_block"] < 64


@pytest.mark.parametrize("stated", [[], ["--source", "0.4..0.6"]], ids=["fitted", "stated"])
def test_only_a_device_that_is_seen_to_restart_is_judged_by_one_block(audit, folder, stated):
    """The conditioner gives the XOR of its first 6 samples, again and again."""
    parity = "x[:6].count('1') % 2"
    token = f"'@%d,%d,%d' % (len(x) % 6, len(x) < 6, {parity})"
    answer = f"str({parity}) * (len(x) // 6) or '-', {token}"
    subject = script(f"for x in map(str.strip, sys.stdin): print({answer})")
    output = np.fromfile(folder / "fair", np.uint8).reshape(-1, 6).sum(axis=1) % 2
    (folder / "restarted").write_text("".join(map(str, output)))
    flags = ["fair", "--block", 6, "--min-entropy", 0.98, *stated]
    assert audit(*flags, "--", *subject)["statuses"]["bounded"] == "refuted"
    result = audit(*flags, "--conditioned", "restarted", "--", *subject)
    assert result["verdict"] == "pass"
    assert "afresh after each block of 6 samples" in result["assumptions"][-1]
