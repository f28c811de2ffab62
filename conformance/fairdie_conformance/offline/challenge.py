"""The gate for a device that cannot be run here: inputs go out as files, answers come back so.

Both directions run the plan of `fairdie check`, less what would have to wait for an answer. Grading
makes every input again from the seed, so a challenge whose inputs were altered cannot pass.
"""

from collections.abc import Mapping
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Literal

import msgspec

from fairdie_conformance.claims.claim import Claim, as_flags
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings, parse_settings
from fairdie_conformance.claims.thresholds import THRESHOLD_KEYS
from fairdie_conformance.gate.plan import Stages
from fairdie_conformance.jobs.checking import check_claim
from fairdie_conformance.offline import version_1, version_2
from fairdie_conformance.offline.folder import MANIFEST, Folder
from fairdie_conformance.offline.instructions import instructions
from fairdie_conformance.offline.recorded import Collector, recorded
from fairdie_conformance.reports.progress import Progress
from fairdie_conformance.reports.report import Result
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.files import read_text, write_file
from fairdie_conformance.support.workers import Workers


class _Manifest(msgspec.Struct, forbid_unknown_fields=True):
    format: Literal["fairdie-challenge"]
    version: Annotated[int, msgspec.Meta(ge=1, le=3)]
    claim: dict[str, str]
    settings: dict[str, str]
    inputs_sha256: str


def write_challenge(
    folder: Path, claim: Claim, settings: Settings, workers: Workers, progress: Progress
) -> tuple[int, str]:
    """Write a challenge; return its number of input files and the SHA-256 of its manifest."""
    if claim.every_length:
        raise InputError(
            "a challenge cannot prove every length: its questions are fixed in advance"
        )
    settings = replace(settings, adaptive=False)
    asked = check_claim(claim, Folder(folder, "writing"), settings, workers, progress=progress)
    files = len(list(folder.glob("inputs/*.txt")))
    write_file(folder / "INSTRUCTIONS.txt", instructions(claim, files))
    (folder / "answers").mkdir(exist_ok=True)
    manifest = _Manifest(
        "fairdie-challenge",
        settings.plan_version,
        claim.keys(),
        settings.keys(),
        asked.sha256["inputs"],
    )
    data = msgspec.json.format(msgspec.json.encode(manifest)) + b"\n"
    write_file(folder / MANIFEST, data)
    return files, sha256(data).hexdigest()


def _read_manifest(path: Path, text: str) -> tuple[Claim, Settings, _Manifest]:
    try:
        manifest = msgspec.json.decode(text, type=_Manifest)
        claim, settings = parse_claim(manifest.claim), parse_settings(manifest.settings)
    except (msgspec.MsgspecError, InputError) as error:
        raise InputError(
            f"{path / MANIFEST} is not a challenge of version 1, 2 or 3: {error}"
        ) from None
    return claim, replace(settings, adaptive=False, plan_version=manifest.version), manifest


def _stages(version: int, claim: Claim, folder: Folder) -> Stages | None:
    """Return the plan that a version had for a claim, unless it is today's."""
    if version < 3 and claim.is_stated:
        return version_2.stages(claim)
    return version_1.stages(claim, folder) if version == 1 else None


def grade(
    path: Path, workers: Workers, progress: Progress, keys: Mapping[str, str] | None = None
) -> Result:
    """Judge the answers in a challenge's folder. `keys` are flags on how to judge them."""
    text, keys = read_text(path / MANIFEST), keys or {}
    claim, settings, manifest = _read_manifest(path, text)
    settings = replace(settings, proved=settings.proved or "proved" in keys)
    given = {key: keys[key] for key in keys if key != "proved"}
    is_restated = not given.keys().isdisjoint(("source", *THRESHOLD_KEYS))
    judged = parse_claim({**manifest.claim, **given, **({"require": None} if is_restated else {})})

    def run(claim: Claim, folder: Folder, plan_of: Claim, workers: Workers = workers) -> Result:
        stages = _stages(manifest.version, plan_of, folder)
        return check_claim(claim, folder, settings, workers, "grade", progress, stages)

    files = Folder(path, "grading", tuple(as_flags(keys)))
    if is_restated:
        # Another claim has another plan, so the stored one only serves to read the files.
        collector = Collector(path, "grading", files.flags)
        result = run(claim, collector, claim, Workers())
        asked = result.sha256["inputs"]
        if asked == manifest.inputs_sha256:
            result = run(judged, recorded(collector, claim.model.alphabet), judged)
        if result.verdict == "pass" and manifest.version < 3 and not claim.is_stated:
            # The stored samples count too, if the new claim is the same in other words.
            whole = result if judged.narrowed else run(judged, files, claim)
            result = whole if whole.verdict == "refuted" else result
    else:
        result = run(judged, files, judged)
        asked = result.sha256["inputs"]
    if result.verdict == "refuted" and manifest.version == 1:
        # A refutation ends the run early, and must not rest on samples that were never drawn.
        asked = run(claim, Folder(path, "rehearsing"), claim).sha256["inputs"]
    checkable = result.verdict == "pass" or (result.verdict == "refuted" and manifest.version == 1)
    if checkable and asked != manifest.inputs_sha256:
        raise InputError(f"{path} was altered: it asks other inputs than {MANIFEST} records")
    digest = sha256(text.replace("\r\n", "\n").encode()).hexdigest()
    return msgspec.structs.replace(result, sha256={"challenge": digest} | result.sha256)
