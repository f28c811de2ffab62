"""A challenge's answers looked up by input, so that they can be judged on other sources."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from fairdie_conformance.arithmetic.arrays import first_true, row_keys
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.offline.folder import Folder
from fairdie_conformance.subjects.command import ImplementationError, fault_at
from fairdie_conformance.subjects.tables import Answers, Rows, joined


@dataclass(frozen=True)
class Collector(Folder):
    """Reads every answer, and keeps it from the plan, which thus runs to its end."""

    batches: dict[int, list[tuple[Rows, Answers]]] = field(
        default_factory=lambda: defaultdict(list)
    )

    def ask(self, claim: Claim, name: str, rows: Rows, text: bytes) -> tuple[Answers, bytes]:
        self.batches[rows.shape[1]].append((rows, super().ask(claim, name, rows, text)[0]))
        return Folder(self.path, "rehearsing").ask(claim, name, rows, text)


@dataclass(frozen=True)
class Recorded(Folder):
    """`tables` has, for each length, the inputs in order and their answers."""

    tables: dict[int, tuple[Rows, Answers]] = field(default_factory=dict)

    def ask(self, claim: Claim, name: str, rows: Rows, text: bytes) -> tuple[Answers, bytes]:
        if rows.shape[1] in self.tables:
            known, answers = self.tables[rows.shape[1]]
            places = np.searchsorted(row_keys(known), row_keys(rows)).clip(max=len(known) - 1)
            if (known[places] == rows).all():
                found = answers.take(places)
                return found, repr(found.pairs()).encode()
        raise ImplementationError(
            f"the challenge lacks inputs of length {rows.shape[1]} that this claim needs; "
            f"write a new one with {' '.join(self.flags)}"
        )


def recorded(collector: Collector, alphabet: int) -> Recorded:
    """Sort what was collected. An input that got two answers has none to be judged by."""
    tables = {}
    for length, batches in collector.batches.items():
        rows = np.concatenate([rows for rows, _ in batches])
        order = np.argsort(row_keys(rows), kind="stable")
        rows, answers = rows[order], joined([each for _, each in batches]).take(order)
        differ = (np.diff(answers.values) != 0) | (np.diff(answers.second_column) != 0)
        if (at := first_true(differ & (rows[1:] == rows[:-1]).all(axis=1))) is not None:
            raise ImplementationError(fault_at("the files hold two answers", rows[at], alphabet))
        tables[length] = rows, answers
    return Recorded(collector.path, collector.mode, collector.flags, tables)
