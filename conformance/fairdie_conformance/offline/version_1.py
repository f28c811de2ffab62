"""The plan of a version 1 challenge, read off its files.

Its enumerations are today's. Its samples are not drawn again: the folder holds them, and the hash
in the manifest shows that they are the ones that were drawn.
"""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from fairdie import type_of
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.claims import limits
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.small_classes import small_unit
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.plan import Stages, counting
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled import pooling
from fairdie_conformance.gate.sampled.class_sample import judge_answered
from fairdie_conformance.gate.sampled.plug_in import judge_plug_in_rows
from fairdie_conformance.gate.sampled.samples import PlugInSamples, Sample, Sampled, Samples
from fairdie_conformance.gate.sampled.vfr_stops import check_cuts
from fairdie_conformance.offline.folder import Folder
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.subjects.lines import parse_input
from fairdie_conformance.subjects.tables import Rows, as_rows
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.files import as_utf8


def _numbers(folder: Path, pattern: str) -> list[tuple[int, ...]]:
    """Return, in order, the numbers in the names of the input files that match a pattern."""
    matches = (re.fullmatch(pattern, path.stem) for path in folder.glob("inputs/*.txt"))
    return sorted(tuple(map(int, each.groups())) for each in matches if each)


def _usual_draws(claim: Claim, length: int, style: int) -> int:
    """Return how many of a sample's first inputs version 1 drew uniformly; the rest it chose."""
    alphabet, order = claim.model.alphabet, claim.model.order
    states = min(int(alphabet**order), 128 if style == 1 else 32)
    cost = 2 + states // 2 if order else 1 + min(alphabet, length, 256) // 24
    return min(max(2**19 // (length * cost), 6 if states > 32 else 80), 1024)


def _stored_rows(folder: Folder, name: str, length: int, alphabet: int) -> Rows:
    files = (f"inputs/{name}-{batch}.txt" for (batch,) in _numbers(folder.path, rf"{name}-(\d+)"))
    lines = [line for each in files for line in as_utf8(folder.read(each)).splitlines() if line]
    try:
        inputs = [parse_input(line, alphabet) for line in lines]
    except InputError:
        inputs = []
    if {len(each) for each in inputs} != {length}:
        raise ImplementationError(f"the files inputs/{name}-*.txt were altered")
    return as_rows(inputs, alphabet)


def _judge_stored(examiner: Examiner, folder: Folder, length: int, style: int) -> Sampled:
    claim, alphabet = examiner.claim, examiner.claim.model.alphabet
    rows = _stored_rows(folder, examiner.name, length, alphabet)
    if claim.estimates_order:
        estimated = fast.estimated_type(rows[0].tolist(), alphabet, claim.beta)
        return judge_plug_in_rows(examiner, Sample(estimated, 0), rows)
    answers = examiner.ask_twice("", rows)
    cuts = _numbers(folder.path, rf"{examiner.name}-cut(\d+)-1")
    check_cuts(examiner, rows, answers, [cut for (cut,) in cuts if 0 < cut < length])
    draws = min(examiner.settings.samples or _usual_draws(claim, length, style), len(rows))
    sample = Sample(type_of(rows[0].tolist(), claim.model), draws, typical=True)
    return judge_answered(examiner, [sample], [rows], answers, compare=True, round="survey")


def _long_units(record: Record, folder: Folder) -> Iterator[Unit]:
    lengths = range(1, limits.CHECKED_LENGTH + 1)
    for (length,) in _numbers(folder.path, r"n(\d+)-small-1"):
        if length in lengths:
            yield small_unit(length)
    method = PlugInSamples() if record.claim.estimates_order else Samples()
    for length, style in _numbers(folder.path, r"n(\d+)-sample(\d)-1"):
        work = partial(_judge_stored, folder=folder, length=length, style=style)
        yield Unit(method, length, f"n{length}-sample{style}", work)


def stages(claim: Claim, folder: Folder) -> Stages:
    return ((counting(claim), partial(_long_units, folder=folder)), (pooling.first_rounds,))
