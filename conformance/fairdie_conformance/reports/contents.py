"""The sentences and tables that all renderings share, as plain text."""

from collections.abc import Iterator

from fairdie_conformance.reports.bound_tables import bound_tables
from fairdie_conformance.reports.capture_tables import capture_tables
from fairdie_conformance.reports.circuit import circuit_table
from fairdie_conformance.reports.report import (
    Bias,
    Evidence,
    Finding,
    Report,
    Result,
    Witness,
    Yield,
)
from fairdie_conformance.reports.table import Table
from fairdie_conformance.support.text import counted, shortened

CAVEATS = (
    "Uniformity rests on the source being Markov of the claimed order.",
    "A fit test can refute that, but cannot prove it.",
    "This report is not a NIST validation.",
    "Any min-entropy of raw samples in it is a bound under that model, not an SP 800-90B estimate.",
)
_SHOWN_CASES = 12  # Enough to show what they share.


def verdict_text(result: Result) -> str:
    """Return the verdict in capitals. A pass that proves nothing says so at once."""
    return "PASS (sampled only)" if result.strength == "sampled" else result.verdict.upper()


def overall_text(report: Report) -> str:
    """Return the verdict on all claims, which is no stronger than the weakest of theirs."""
    if report.verdict == "pass" and any(each.strength == "sampled" for each in report.results):
        return "PASS (sampled only)"
    return report.verdict.upper()


def claim_text(result: Result) -> str:
    return ", ".join(f"{key} {shortened(value)}" for key, value in result.claim.items())


def scope_lines(result: Result) -> list[str]:
    """Say exactly what the verdict rests on."""
    # A proof for every length, or of a stream, lists no lengths.
    is_endless = bool(result.machines) or result.strength == "all lengths"
    required = [
        each
        for each in result.findings
        if each.required and (each.lengths or (is_endless and each.basis == "proved"))
    ]
    if refuted := [each for each in required if each.status == "refuted"]:
        lines = [f"the witness of length {refuted[0].lengths[0]} below"]
    else:
        lines = list(dict.fromkeys(f"{each.basis} on {each.detail}" for each in required))
    if result.capture:
        lines.append(f"this capture of {counted(result.capture.samples, 'sample')}")
    return lines or ["nothing was established"]


def status_text(finding: Finding) -> str:
    """Say how a finding stands. A level that was not required is missed, not refuted."""
    return "not reached" if finding.status == "refuted" and not finding.required else finding.status


def detail_text(finding: Finding) -> str:
    risk = f"; false alarm at most {finding.false_alarm:.2g}" if finding.false_alarm else ""
    return finding.detail + risk


def _exact(fraction: str) -> str:
    """Write an exact fraction with its rounded value, which may be too small for a float."""
    from gmpy2 import mpfr, mpq

    value = mpq(fraction)
    return f"{shortened(fraction)} = {mpfr(value):.12g}" if value.denominator > 1 else str(value)


def _evidence_lines(evidence: Evidence, width: int) -> Iterator[tuple[str, str]]:
    answer = shortened(evidence.written or evidence.answer, width)
    if evidence.count == 0:
        yield "never", f"no input of the class -> {answer}"
        return
    if not evidence.inputs:
        yield "expected", answer
        return
    pairs = [f"{shortened(line, width)} -> {answer}" for line in evidence.inputs]
    if evidence.count is None:
        label = "seen"
    else:
        label = "once" if evidence.count == 1 else f"{evidence.count:,} times"
        if evidence.count > len(pairs):
            pairs.append("...")
    # Short pairs share a line.
    for line in pairs if len(", ".join(pairs)) > width else [", ".join(pairs)]:
        yield label, line
        label = ""


def _variables_text(bias: Bias) -> str:
    """Explain the left side of a bias, and its variables by the first."""
    text = "P(r, M) is the chance of the output r, read as a number, when M values are possible"
    if name := next(iter(bias.source), None):
        symbol, _, state = name.removeprefix("p").partition("_")
        after = f" after {state.replace('_', ' ')}" if state else ""
        more = ", and so on" if len(bias.source) > 1 else ""
        text += f"; {name} is the chance that the source gives {symbol}{after}{more}"
    return text


def witness_title(finding: Finding) -> str:
    """Name a witness. One that leaves a claim undecided is against no level."""
    if finding.status == "undecided":
        return "Inputs that show why"
    return f"Witness against {finding.check}"


def witness_lines(witness: Witness, width: int) -> Iterator[tuple[str, str]]:
    """Yield labels and texts. Apart from commands, texts are shortened to about `width`."""
    yield "length", str(witness.length)
    if witness.type_class:
        yield "class", shortened(witness.type_class, 4 * width)
    if witness.class_size:
        yield "class size", shortened(witness.class_size, width)
    for each in witness.evidence:
        yield from _evidence_lines(each, width)
    if bias := witness.bias:
        part = "" if bias.whole_length else "this class's term of "
        formula = f" = {shortened(bias.polynomial, 4 * width)}" if bias.polynomial else ""
        yield "bias", f"{part}{bias.event}{formula}"
        yield "where", _variables_text(bias)
        source = ", ".join(f"{name} = {value}" for name, value in bias.source.items())
        yield (
            "for example",
            f"{shortened(source, 4 * width) or 'any source'} gives {_exact(bias.value)}",
        )
    for note in witness.notes:
        yield "note", note
    for case in witness.cases[:_SHOWN_CASES]:
        yield "failing case", case
    if witness.cases[_SHOWN_CASES:]:
        yield "and", f"{len(witness.cases) - _SHOWN_CASES:,} more, all named in the JSON report"
    for label, command in (("by hand", witness.by_hand), ("replay", witness.replay)):
        if command:
            yield label, command


def findings_table(result: Result) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            each.check,
            status_text(each),
            "-" if each.basis == "not checked" else each.basis,
            detail_text(each),
        )
        for each in result.findings
    ]
    return Table("Findings", ("check", "status", "how", "scope"), rows)


def _share_text(measured: Yield) -> str:
    if measured.share is None:
        return "-"
    return f"{measured.share:.1%}" if measured.basis == "proved" else f"about {measured.share:.0%}"


def _yields_table(result: Result, brief: bool) -> Table:
    """Tabulate yields; if `brief`, only the longest proved length and the sampled ones."""
    longest = max((each.length for each in result.yields if each.basis == "proved"), default=0)
    shown = [
        each
        for each in result.yields
        if not brief or each.basis != "proved" or each.length == longest
    ]
    rows: list[tuple[str, ...]] = [
        (
            str(each.length),
            "fair input" if each.basis == "proved" else "sampled classes",
            f"{each.achieved:.2f}",
            f"{each.optimum:.2f}",
            _share_text(each),
        )
        for each in shown
    ]
    unit = result.yields[0].unit if result.yields else ""
    return Table("Yield", ("length", "mean over", unit, "optimum", "share"), rows)


def measure_tables(result: Result, brief: bool) -> Iterator[Table]:
    """Yield the tables of whatever was measured beside the verdict."""
    if result.circuit:
        yield circuit_table(result.circuit)
    yield from bound_tables(result.bounds, brief)
    if result.yields:
        yield _yields_table(result, brief)
    if failure := result.failure:
        rows: list[tuple[str, ...]] = [
            ("implementation", _exact(failure.probability)),
            ("optimum", _exact(failure.least_possible)),
        ]
        yield Table(
            f"Failure at depth {failure.depth}", ("generator", "chance on fair input"), rows
        )
    if result.distances:
        rows = [
            (each.source, _exact(each.distance), _exact(each.bound)) for each in result.distances
        ]
        title = f"Distance to uniformity at length {result.distances[0].length}"
        yield Table(title, ("source", "D", "bound"), rows)
    if result.capture:
        yield from capture_tables(result.capture, brief)
