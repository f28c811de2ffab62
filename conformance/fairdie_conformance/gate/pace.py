"""How much work a stage is, and how far it has come. No result depends on it."""

from collections.abc import Mapping, Sequence

from fairdie_conformance.gate.method import Unit
from fairdie_conformance.reports.progress import Progress
from fairdie_conformance.support.activity import Activity

# Rough costs, counted in enumerated inputs. Only their proportions matter.
_ENUMERATING_START = 2**13
_OTHER_UNIT = 2**17
_MOST_INPUTS = 2**32


def _cost(unit: Unit, alphabet: int) -> int:
    if not (unit.method.role == "proof" and unit.length):
        return _OTHER_UNIT
    inputs = min(alphabet ** min(unit.length, 32), _MOST_INPUTS)
    return _ENUMERATING_START + int(inputs * unit.share)


class Pace:
    """Follows a stage's units, whose outcomes are awaited one after another."""

    def __init__(self, units: Sequence[Unit], alphabet: int, progress: Progress) -> None:
        self._units, self._progress = units, progress
        self.costs = [_cost(unit, alphabet) for unit in units]
        self._total, self._done, self._awaited = sum(self.costs), 0, 0
        self._shown = 0

    def advance(self) -> None:
        """Note that the awaited unit has ended."""
        self._done += self.costs[self._awaited]
        self._awaited += 1

    def show(self, activities: Mapping[int, Activity]) -> None:
        """Show the awaited unit, and count what it and later ones have done."""
        unit, detail = self._units[self._awaited], activities.get(self._awaited, Activity()).doing
        partly = sum(self.costs[place] * each.share for place, each in activities.items())
        doing = unit.caption + (f", {detail}" if detail else "")
        self._shown = max(self._shown, self._done + int(partly))
        self._progress(self._shown, self._total, doing)
