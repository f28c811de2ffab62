"""Replaying a device's output."""

import json

import numpy as np
import pytest

import fairdie
from fairdie import Model
from fairdie_conformance.audit.files import files_of
from fairdie_conformance.audit.request import Audit
from fairdie_conformance.audit.run import conclude
from fairdie_conformance.audit.source import examine_source
from fairdie_conformance.captures.format import Format
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.reports.progress import no_progress
from fairdie_conformance.support.seeded import Seeded
from fairdie_conformance.support.workers import Workers
from tests import harness

SAMPLES = Seeded("device").symbols(2, 3010)
UNKNOWN = Model(2, 1, "unknown")


def blocks(model=UNKNOWN, ordering="lex"):
    return [
        fairdie.digits(each) for each in fairdie.fvr_stream(SAMPLES, model, 30, "pow2", ordering)
    ]


def text(parts):
    return "".join(str(digit) for part in parts for digit in part)


GOOD = text(blocks())
WHOLE_BYTES = np.packbits(list(map(int, GOOD[: len(GOOD) // 8 * 8]))).tobytes()


@pytest.fixture
def replayed(tmp_path):
    def finding(output, form=None, block=30, **keys):
        (tmp_path / "raw").write_bytes(bytes(SAMPLES))
        (tmp_path / "out").write_bytes(output.encode() if isinstance(output, str) else output)
        claim = parse_claim({"order": 1} | keys, "unknown")
        audit = Audit(claim, tmp_path / "raw", Format(), tmp_path / "out", Format(form), block)
        with files_of(audit) as files:
            source = examine_source(audit, files, no_progress)
            result = conclude(audit, files, source, Workers(), no_progress)
        return next(each for each in result.findings if each.check == "replay")

    return finding


def test_the_right_output_holds_in_any_form(replayed):
    assert replayed(GOOD).status == "holds"
    assert replayed("\r\n".join(GOOD).encode("utf-16")).status == "holds"
    assert replayed(WHOLE_BYTES, "packed-msb").status == "holds"


@pytest.mark.parametrize("span", [6, 1000, 2**70])
def test_a_vfrs_values_are_replayed(replayed, span):
    values = [word.value for word in fairdie.vfr_stream(SAMPLES, UNKNOWN, span)]
    keys = {"block": None, "kind": "vfr", "range": span}
    assert replayed("\n".join(map(str, values)), "text", **keys).status == "holds"
    values[5] = (values[5] + 1) % span
    assert "word 5, digit 0" in replayed("\n".join(map(str, values)), "text", **keys).detail


def test_the_first_difference_is_located(replayed):
    at = len(text(blocks()[:7])) + 3
    finding = replayed(GOOD[:at] + "10"[int(GOOD[at])] + GOOD[at + 1 :])
    assert finding.status == "refuted"
    assert f"block 7, digit 3 (output digit {at}; the block starts at sample 210)" in finding.detail
    assert "would match" not in finding.detail


@pytest.mark.parametrize(
    ("output", "form", "message"),
    [
        (GOOD[:-1], None, "cut short"),
        (text(blocks()[:-1]), None, "cut short"),
        ("", None, "cut short"),
        (GOOD + "0", None, "too long, by 1 digit"),
        (WHOLE_BYTES[:-1], "packed-msb", "cut short"),
        (np.packbits(list(map(int, GOOD))).tobytes(), "packed-msb", "may not be padded"),
        (WHOLE_BYTES, "packed-lsb", "match with the other bit order"),
        (text(blocks(ordering="colex")), None, "match with --ordering colex"),
        (text(blocks(Model(2, 1, [1]))), None, "match with --state 1"),
        (
            text(each[::-1] for each in blocks(Model(2, 1), "colex")),
            None,
            "--state 0 and --ordering colex and digits least",
        ),
        (
            text(
                fairdie.digits(fairdie.e2(SAMPLES[at : at + 30], Model(2, 1)))
                for at in range(0, 3000, 30)
            ),
            None,
            "state reset",
        ),
    ],
    ids=range(11),
)
def test_other_output_is_refuted_with_the_likely_cause(replayed, output, form, message):
    finding = replayed(output, form)
    assert finding.status == "refuted"
    assert message in finding.detail


def test_nothing_compared_with_nothing_is_undecided(replayed):
    assert replayed("", block=1).status == "undecided"


@pytest.mark.parametrize(("order", "code"), [(0, 0), (1, 1)])
def test_the_gates_findings_join_the_audits(tmp_path, order, code):
    (tmp_path / "raw").write_bytes(bytes(SAMPLES) + bytes(Seeded(1).symbols(2, 3000)))
    flags = ["--block", 8, "--order", order, "--lengths", 3, "--json", "-"]
    done = harness.fairdie("audit", tmp_path / "raw", *flags, "--", *harness.VON_NEUMANN)
    result = json.loads(done.stdout)["results"][0]
    assert done.returncode == code
    assert [each["status"] for each in result["findings"][:2]] == ["holds", "holds"]
    statuses = {each["check"]: each["status"] for each in result["findings"]}
    assert statuses["uniform"] == ("holds", "refuted")[code]
    assert result["claim"]["lengths"] == "3,8"
    assert {"capture", "inputs", "answers", "vectors"} <= set(result["sha256"])


def test_advice_about_the_output_names_its_own_flags(tmp_path):
    (tmp_path / "raw").write_bytes(bytes(SAMPLES))
    (tmp_path / "out").write_text(WHOLE_BYTES.hex())
    words = ["audit", "raw", "--order", 1, "--block", 30, "--conditioned", "out"]
    words += ["--conditioned-format", "packed-msb"]
    assert "--conditioned-symbols hex" in harness.fairdie(*words, cwd=tmp_path).stderr
    done = harness.fairdie(*words, "--conditioned-symbols", "hex", cwd=tmp_path)
    assert "output digits equal the reference's" in harness.flat(done.stdout)
