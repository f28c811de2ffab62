"""The one report that every rendering and the exit code come from. Its JSON form is published."""

from collections.abc import Iterable
from platform import python_version
from typing import Literal, Protocol

from msgspec import Struct, structs

from fairdie_conformance.claims.claim import Level
from fairdie_conformance.reports.bounds import Bounds
from fairdie_conformance.reports.capture import Capture
from fairdie_conformance.reports.circuit import Circuit

Verdict = Literal["pass", "refuted", "undecided"]
Status = Literal["holds", "refuted", "undecided", "not checked"]
Basis = Literal["proved", "sampled", "not checked"]
Strength = Literal["all lengths", "proved", "sampled"]

EXIT_CODES: dict[Verdict, int] = {"pass": 0, "refuted": 1, "undecided": 3}


class Evidence(Struct, frozen=True):
    """An answer, how often it occurred if that was counted, and some inputs that gave it.

    `answer` is two decimal numbers wherever it can be, and `written` as the subject writes it.
    """

    answer: str
    count: int | None
    inputs: list[str]
    written: str | None = None


class Bias(Struct, frozen=True):
    """The difference in probability between two outputs, for any source and for one.

    On stated sources, the one is where it is largest, and a polynomial of many terms is left empty.
    """

    event: str
    whole_length: bool
    polynomial: str
    source: dict[str, str]
    value: str


class Witness(Struct, frozen=True, kw_only=True):
    """What it takes to confirm a refutation."""

    reason: str
    length: int
    type_class: str | None = None
    class_size: str | None = None
    evidence: list[Evidence] = []
    bias: Bias | None = None
    cases: list[str] = []
    replay: str | None = None
    by_hand: str | None = None
    notes: list[str] = []
    history: list[str] = []
    """For a stream, each word of the output after which the next word misses the threshold."""


class Sensitivity(Struct, frozen=True):
    """By how much the chance of a 1 must differ from 1/2, on all draws, to show 99 times in 100."""

    first_or_last_bit: float
    any_bit: float


class Finding(Struct, frozen=True, kw_only=True):
    """The status of one check and how it is known. Only required findings decide the verdict."""

    check: str
    status: Status
    basis: Basis
    required: bool
    detail: str
    lengths: list[int] = []
    inputs: int = 0
    outputs: int | None = None
    sensitivity: Sensitivity | None = None
    false_alarm: float | None = None
    witness: Witness | None = None
    stderr: str | None = None


class Yield(Struct, frozen=True):
    """Mean output bits of an FVR, or mean input symbols of a VFR, beside the optimum."""

    length: int
    basis: Basis
    unit: Literal["bits out", "symbols in"]
    achieved: float
    optimum: float
    share: float | None


class Failure(Struct, frozen=True):
    """The exact chance, on fair input, that a VFR has no output by the depth reached."""

    depth: int
    probability: str
    least_possible: str


class Distance(Struct, frozen=True):
    """The exact distance to uniformity D of an order-estimating kind, and the paper's bound."""

    length: int
    source: str
    distance: str
    bound: str


class MachineProof(Struct, frozen=True):
    """A finite machine that is uniform at every length, but for a chance below 2^-error_bits.

    `states` counts each with the source's last symbols. `name` is a circuit's timing, or empty.
    """

    name: str
    states: int
    error_bits: int
    gives_output: bool


class Result(Struct, frozen=True, kw_only=True):
    """Everything found about one claim."""

    name: str
    subject: str
    claim: dict[str, str]
    verdict: Verdict
    level: Level | None
    strength: Strength | None = None
    summary: str
    findings: list[Finding]
    assumptions: list[str] = []
    yields: list[Yield] = []
    failure: Failure | None = None
    distances: list[Distance] = []
    bounds: list[Bounds] = []
    machines: list[MachineProof] = []
    capture: Capture | None = None
    circuit: Circuit | None = None
    seed: str | None = None
    sha256: dict[str, str] = {}
    reproduce: str | None = None


class Report(Struct, frozen=True, kw_only=True):
    """The results of one run of fairdie."""

    format: Literal["fairdie-report"]
    version: Literal[1]
    verdict: Verdict
    results: list[Result]
    versions: dict[str, str]


def not_checked(check: str, detail: str) -> Finding:
    """Note something that lies outside the run."""
    return Finding(
        check=check, status="not checked", basis="not checked", required=False, detail=detail
    )


def undecided(check: str, detail: str, stderr: str | None = None) -> Finding:
    """Note something that had to be checked and could not be."""
    return Finding(
        check=check,
        status="undecided",
        basis="not checked",
        required=True,
        detail=detail,
        stderr=stderr,
    )


class Standing(Protocol):
    @property
    def status(self) -> Status: ...

    @property
    def required(self) -> bool: ...


def verdict_of(findings: Iterable[Standing]) -> Verdict:
    """Decide a claim. A pass needs something that holds, and nothing required left open."""
    statuses = {finding.status for finding in findings if finding.required}
    if "refuted" in statuses:
        return "refuted"
    return "pass" if statuses == {"holds"} else "undecided"


def with_versions(report: Report) -> Report:
    """Add the versions, which only a report's files show."""
    from importlib import metadata

    libraries = {name: metadata.version(name) for name in ("fairdie", "gmpy2", "numpy", "sympy")}
    return structs.replace(report, versions=libraries | {"python": python_version()})


def report_of(results: list[Result]) -> Report:
    """Gather results under the worst of their verdicts: refuted, then undecided, then pass."""
    verdicts = {result.verdict for result in results}
    worst: Verdict = "pass" if verdicts == {"pass"} else "undecided"
    return Report(
        format="fairdie-report",
        version=1,
        verdict="refuted" if "refuted" in verdicts else worst,
        results=results,
        versions={},
    )
