"""The report as one self-contained page."""

import re
from base64 import b64encode
from dataclasses import dataclass

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from fairdie_conformance.reports import contents, plots
from fairdie_conformance.reports.report import Finding, Report, Result
from fairdie_conformance.support.dates import report_date
from fairdie_conformance.support.text import printable

_LEGEND = {
    "refuted": "the claim is false, for the reason shown",
    "undecided": "the check could not be completed, so the claim does not pass",
    "holds": "the check found nothing wrong within its scope",
    "not reached": "the check fails, but the claim does not require it",
    "proved": "every case within the scope was examined",
    "sampled": "a statistical test, which can miss a fault that is small enough",
    "false alarm": "the greatest chance that the test refutes a true claim",
    "order": "how many earlier samples the chance of the next one may depend on",
    "state": "those earlier samples, the oldest first",
    "fvr": "a fixed number of samples gives a varying amount of output",
    "vfr": "a varying number of samples gives one value in a fixed range",
}
_AUDIT_LEGEND = {
    "b bits of evidence": "a source that meets the claim gives as much with chance 2^-b at most",
    "interval": "the values of a chance that the counts do not rule out",
}
# A shell word, with its quoted parts. A flag takes the word after it, unless that is a flag too.
_WORD = r"""(?:'[^']*'|"[^"]*"|\S)+"""
_PIECE = re.compile(rf"--\w[\w-]* (?!-){_WORD}|{_WORD}")


@dataclass(frozen=True)
class _Group:
    title: str
    tone: str
    findings: list[Finding]


def _group_of(finding: Finding) -> str:
    if finding.status == "holds":
        return "Proved" if finding.basis == "proved" else "Sampled, and nothing found"
    return contents.status_text(finding).capitalize()


def _groups(result: Result) -> list[_Group]:
    """Sort the findings under headings, what failed first."""
    tones = {
        "Refuted": "refuted",
        "Undecided": "undecided",
        "Proved": "pass",
        "Sampled, and nothing found": "pass",
        "Not reached": "plain",
        "Not checked": "plain",
    }
    groups = (
        _Group(title, tone, [each for each in result.findings if _group_of(each) == title])
        for title, tone in tones.items()
    )
    return [each for each in groups if each.findings]


def _legend(report: Report) -> dict[str, str]:
    """Explain the terms, less the kinds of generator that the page does not name."""
    kinds = {each.claim.get("kind") for each in report.results}
    terms = _LEGEND | (_AUDIT_LEGEND if any(each.capture for each in report.results) else {})
    return {term: text for term, text in terms.items() if term not in {"fvr", "vfr"} - kinds}


def render(report: Report) -> str:
    environment = Environment(
        loader=PackageLoader(__name__.rpartition(".")[0], "."),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: value if isinstance(value, Markup) else printable(str(value)),
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda data: b64encode(data).decode()
    environment.filters["command_pieces"] = _PIECE.findall
    template = environment.get_template("report.html.jinja")
    return template.render(
        report=report,
        date=report_date(),
        legend=_legend(report),
        contents=contents,
        groups=_groups,
        plots=plots.plots,
    )
