"""The report as one self-contained page."""

from base64 import b64encode

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from fairdie_conformance.reports import plots, wording
from fairdie_conformance.reports.report import Report
from fairdie_conformance.support.text import printable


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
    template = environment.get_template("report.html.jinja")
    return template.render(report=report, wording=wording, plots=plots.plots)
