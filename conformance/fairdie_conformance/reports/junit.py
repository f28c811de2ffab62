"""The report as JUnit XML: a suite for each claim, a test case for each finding.

It keeps to the junit-10 schema. GitLab shows an element's content and not its message, so the
content says everything.
"""

from collections import Counter
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fairdie_conformance.reports import contents
from fairdie_conformance.reports.report import Finding, Report, Result
from fairdie_conformance.support.text import printable

_TOTALS = {"failures": "failure", "errors": "error"}


def _tag(finding: Finding) -> str:
    if finding.status == "holds":
        return "system-out"
    if not finding.required:
        return "skipped"
    return "failure" if finding.status == "refuted" else "error"


def _set_totals(element: Element, seconds: float) -> None:
    element.set("tests", str(len(element.findall(".//testcase"))))
    for name, tag in _TOTALS.items():
        element.set(name, str(len(element.findall(f".//{tag}"))))
    element.set("time", f"{seconds:.3f}")


def _content(finding: Finding, result: Result) -> str:
    lines = [contents.detail_text(finding)]
    if finding.witness:
        shown = contents.witness_lines(finding.witness, 200)
        lines += (f"{label:<13}{text}" for label, text in shown)
    if finding.stderr:
        lines.append(finding.stderr)
    if finding is result.findings[0]:
        lines += (f"Assumes: {each}" for each in result.assumptions)
        if result.verdict == "pass":
            lines.append(f"{contents.verdict_text(result)}: {result.summary}")
    return printable("\n".join(lines))


def _add_suite(root: Element, result: Result, seconds: float) -> None:
    claim, seen = printable(result.name), Counter[str]()
    suite = SubElement(root, "testsuite", name=claim)
    if result.strength:
        SubElement(
            SubElement(suite, "properties"), "property", name="strength", value=result.strength
        )
    for finding in result.findings:
        name = f"{finding.check} ({finding.basis})"
        seen[name] += 1
        if seen[name] > 1:
            name += f" {seen[name]}"
        # Findings share their work, so the first carries the time of all.
        time = f"{seconds if finding is result.findings[0] else 0:.3f}"
        case = SubElement(suite, "testcase", classname=f"fairdie.{claim}", name=name, time=time)
        outcome = SubElement(case, _tag(finding))
        outcome.text = _content(finding, result)
        if finding.status != "holds":
            outcome.set("message", printable(contents.detail_text(finding)))
    _set_totals(suite, seconds)
    suite.set("skipped", str(len(suite.findall(".//skipped"))))


def render(report: Report, seconds: Sequence[float]) -> str:
    """`seconds` is the time that each result took."""
    root = Element("testsuites", name="fairdie")
    for result, taken in zip(report.results, seconds, strict=True):
        _add_suite(root, result, taken)
    _set_totals(root, sum(seconds))
    indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + tostring(root, "unicode") + "\n"
