"""How long work will take, from how fast it goes. Only a message depends on this."""

from dataclasses import dataclass

_SECONDS_WATCHED = 2  # A shorter stretch says little of the pace.
_WORTH_SAYING = 60


def _spelled(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 1.5 * size:
            return f"about {seconds / size:,.0f} {unit}"
    return "over a minute"


@dataclass
class Forecast:
    """Watches one piece of work that began at `started`, and speaks at most once."""

    started: float
    _total: int | None = None
    _done: int = 0
    _first_advance: tuple[float, int] | None = None
    _spoken: bool = False

    def notice(self, now: float, done: int, total: int | None) -> str | None:
        """Return the notice of a long run, when it first becomes clear that this is one."""
        if total != self._total or not done:  # Another stage begins.
            self._total, self._done, self._first_advance = total, done, None
        if self._spoken or not total or done <= self._done:
            return None
        # The pace is taken from the first advance, since what came before it is partly start-up.
        self._done, self._first_advance = done, self._first_advance or (now, done)
        since, base = self._first_advance
        if now - since < _SECONDS_WATCHED:
            return None
        seconds = now - self.started + (total - done) / (done - base) * (now - since)
        self._spoken = seconds > _WORTH_SAYING
        return f"this is expected to take {_spelled(seconds)}" if self._spoken else None
