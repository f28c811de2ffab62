"""How thorough a run is."""

from collections.abc import Mapping
from dataclasses import dataclass

from fairdie_conformance.claims import limits
from fairdie_conformance.claims.spelling import YES, parse_integer, parse_switch, spell_integer

SETTING_KEYS = ("seed", "samples", "max-inputs", "batch", "proved")


@dataclass(frozen=True)
class Settings:
    """What, beside the claim, decides which inputs are asked and how they are judged."""

    seed: int = 0
    samples: int | None = None
    max_inputs: int = 2**24
    false_alarm: float = 1e-9
    adaptive: bool = True
    batch: int | None = None
    proved: bool = False
    output_from: int | None = None
    """Where a challenge's subject begins to answer, which a check finds by probing."""
    longest_run: int | None = None
    """The length of a challenge's constant inputs, which a check takes as long as it can."""
    plan_version: int = 3
    """The version of the challenge format whose inputs are asked. A check asks the latest's."""
    digests: bool = True
    """Whether inputs, answers and the command's files are hashed, which only a report's files show.

    Leaving that out saves a tenth of fairdie's own time in the n = 22 benchmark.
    """

    def keys(self) -> dict[str, str]:
        """Spell the settings that a user can give, less those left at their defaults."""
        keys = {"seed": str(self.seed)}
        if self.samples:
            keys["samples"] = str(self.samples)
        if self.max_inputs != Settings.max_inputs:
            keys["max-inputs"] = spell_integer(self.max_inputs)
        if self.batch:
            keys["batch"] = str(self.batch)
        if self.output_from:
            keys["output-from"] = str(self.output_from)
        if self.longest_run:
            keys["longest-run"] = str(self.longest_run)
        if self.proved:
            keys["proved"] = YES
        return keys


def parse_settings(values: Mapping[str, object]) -> Settings:
    """Read the keys that say how thorough a run is. None means not given."""
    given = {key: value for key, value in values.items() if value is not None}

    def number(key: str, least: int, most: int) -> int | None:
        return parse_integer(key, given[key], least, most) if key in given else None

    return Settings(
        seed=parse_integer("seed", given.get("seed", Settings.seed), 0),
        samples=number("samples", 48, limits.SAMPLES),
        max_inputs=number("max-inputs", 2, limits.ENUMERATED_INPUTS) or Settings.max_inputs,
        batch=number("batch", 1, limits.ENUMERATED_INPUTS),
        proved=parse_switch("proved", given.get("proved", False)),
        output_from=number("output-from", 1, limits.CHECKED_LENGTH // 4),
        longest_run=number("longest-run", 0, limits.CHECKED_LENGTH) or None,
    )
