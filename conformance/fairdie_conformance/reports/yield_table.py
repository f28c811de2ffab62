"""A yield as plain text."""

import math
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from fairdie_conformance.claims.claim import as_flags
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.reports.yields import SETTLED, FvrYield, Truncation, VfrYield

_MILESTONES = (0.5, 0.1, 1e-2, 1e-3, 1e-6, SETTLED, 1e-12, 1e-18, 1e-24, 1e-36)


def _aligned(header: Sequence[str], rows: Iterable[Sequence[str]]) -> list[str]:
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return ["  ".join(map(str.rjust, line, widths)) for line in lines]


def title(report: FvrYield | VfrYield) -> str:
    """Name the generator by the flags that bear on its yield."""
    keys = report.claim.generator_keys()
    keys.pop("ordering", None)
    return " ".join(as_flags(keys))


def _heading(report: FvrYield | VfrYield) -> Iterator[str]:
    source, model = report.source, report.source.model
    yield f"Generator: {title(report)}"
    # Spelling the source out shows a user who swapped two rows or two symbols.
    rows = {state: " ".join(map(str, row)) for state, row in source.rows.items()}
    if len(set(rows.values())) == 1:
        yield f"Probability of each symbol: {rows.popitem()[1]}"
    else:
        for state, row in rows.items():
            yield f"Probability of each symbol after {spell_symbols(state, model.alphabet)}: {row}"
    yield f"Entropy rate: {report.entropy_rate:.6g} bits per symbol"
    yield f"Free parameters: K = {report.free_parameters}"


def _fvr_lines(report: FvrYield) -> list[str]:
    rows = (
        (
            str(block.length),
            f"{block.expected_output:.4f}",
            f"{block.expected_output / block.length:.4f}",
            f"{block.entropy_limit:.4f}",
            f"{block.entropy_limit - block.expected_output:.4f}",
            f"{block.model_cost:.4f}",
        )
        for block in report.blocks
    )
    header = ("n", "output bits", "per symbol", "entropy limit", "shortfall", "model cost")
    return ["", *_aligned(header, rows)]


def _milestones(truncations: Sequence[Truncation]) -> list[Truncation]:
    """Keep the first level that reaches each round failure probability, and the last level."""
    last = truncations[-1]
    firsts = (
        next((each for each in truncations if each.log_failure <= math.log2(milestone)), last)
        for milestone in _MILESTONES
    )
    return list(dict.fromkeys([*firsts, last]))


def _vfr_lines(report: VfrYield) -> Iterator[str]:
    yield f"Entropy limit: {report.entropy_limit:.4f} symbols"
    yield f"Model cost: {report.model_cost:.4f} symbols"
    yield ""
    rows = (
        (str(each.depth), f"{each.expected_input:.4f}", f"{2 ** Decimal(each.log_failure):.2e}")
        for each in _milestones(report.truncations)
    )
    yield from _aligned(("depth", "input symbols", "failure probability"), rows)
    if not report.claim.depth and report.truncations[-1].log_failure > math.log2(SETTLED):
        yield ""
        yield "Greater depths are past the limit on work. Untruncated, the input is longer."


def as_text(report: FvrYield | VfrYield) -> str:
    """Render the source's figures, then a row per length or per truncation level."""
    body = _fvr_lines(report) if isinstance(report, FvrYield) else _vfr_lines(report)
    return "\n".join([*_heading(report), *body])
