"""What an audit measured on a capture and on its conditioned output, beside the findings."""

from msgspec import Struct


class Frequency(Struct, frozen=True, kw_only=True):
    """How often an event happened in some trials, with a confidence interval for its chance."""

    event: str
    count: int
    trials: int
    low: float
    high: float
    expected: float | None = None


class Transition(Struct, frozen=True):
    """How often a symbol followed a state. The state is spelled oldest symbol first."""

    state: str
    frequency: Frequency


class FittedModel(Struct, frozen=True, kw_only=True):
    """The source that fits. All its intervals hold at once, except with probability `risk`.

    `estimate` and `intervals` spell it for --source, if it is small enough for that flag.
    """

    order: int
    risk: float
    transitions: list[Transition]
    left_out: int
    estimate: str | None
    intervals: str | None
    alphabet: int = 2


class RawMinEntropy(Struct, frozen=True, kw_only=True):
    """The least min-entropy of raw samples in bits, for any source within the fitted intervals.

    `per_sample` is that of `symbol` after `state`, which the capture `visits` so many times.
    `per_block` is that of `block` samples in a row, from the worst state. Both are rounded down.
    """

    per_sample: float
    state: str
    symbol: int
    visits: int
    block: int | None
    per_block: float | None


class NextStep(Struct, frozen=True):
    """The command that audits a part of the capture which may be free of the fault found."""

    part: str
    command: str


class Timeline(Struct, frozen=True, kw_only=True):
    """Measures of equal parts of a capture. `trouble` is the stretch that a refutation names."""

    middles: list[int]
    measures: dict[str, list[float]]
    trouble: tuple[int, int] | None


class OutputStatistics(Struct, frozen=True, kw_only=True):
    """Frequencies in conditioned output.

    Those of `digits` are set beside uniform ones, and those of `answers` beside the fitted model's.
    """

    origin: str
    digits: list[Frequency]
    answers: list[Frequency] = []


class Capture(Struct, frozen=True):
    """What an audit read, and what the samples say of their source.

    `bits_per_sample` is empty unless the claimed model fits. The optimal generator's figure in it
    comes from the first `conditioned_samples` samples.
    """

    read_as: str
    samples: int
    entropy_by_order: list[float]
    estimated_order: int
    bits_per_sample: dict[str, float]
    conditioned_samples: int | None = None
    notes: list[str] = []
    symbol_counts: dict[str, int] = {}
    model: FittedModel | None = None
    timeline: Timeline | None = None
    output: OutputStatistics | None = None
    min_entropy: RawMinEntropy | None = None
    next_steps: list[NextStep] = []
