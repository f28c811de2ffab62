"""The report as JUnit XML: a suite for each claim, a test case for each finding."""

from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fairdie_conformance.reports import wording
from fairdie_conformance.reports.report import Finding, Report
from fairdie_conformance.support.text import printable

_TOTALS = {"failures": "failure", "errors": "error", "skipped": "skipped"}


def _mark(finding: Finding) -> str | None:
    if finding.status == "holds":
        return None
    if not finding.required:
        return "skipped"
    return "failure" if finding.status == "refuted" else "error"


def _set_totals(element: Element) -> None:
    element.set("tests", str(len(element.findall(".//testcase"))))
    for name, tag in _TOTALS.items():
        element.set(name, str(len(element.findall(f".//{tag}"))))


def render(report: Report) -> str:
    root = Element("testsuites", name="fairdie")
    for result in report.results:
        claim, seen = printable(result.name), Counter[str]()
        suite = SubElement(root, "testsuite", name=claim)
        for finding in result.findings:
            name = f"{finding.check} ({finding.basis})"
            seen[name] += 1
            if seen[name] > 1:
                name += f" {seen[name]}"
            case = SubElement(suite, "testcase", classname=f"fairdie.{claim}", name=name)
            detail = printable(wording.detail_text(finding))
            if (mark := _mark(finding)) is None:
                SubElement(case, "system-out").text = detail
                continue
            lines = wording.witness_lines(finding.witness, 200) if finding.witness else ()
            body = "\n".join(f"{label}: {text}" for label, text in lines) or finding.stderr or ""
            SubElement(case, mark, message=detail).text = printable(body)
        _set_totals(suite)
    _set_totals(root)
    indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + tostring(root, "unicode") + "\n"
