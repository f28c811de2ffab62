"""All renderings of one run agree, and text from outside stays text in each."""

import json
import os
import re
from base64 import b64decode
from html.parser import HTMLParser
from xml.etree import ElementTree

import jsonschema
import msgspec
import pytest
from markdown_it import MarkdownIt

from fairdie_conformance.reports.json import schema
from fairdie_conformance.reports.report import Report, report_of, verdict_of
from tests.harness import ROOT, VON_NEUMANN, fairdie, run, script, tool

MARKUP = "<script>document.title='run'</script><img src=x onerror=document.title='run'>"
HOSTILE = f"{MARKUP}]]>&amp; ``` `|` \\| [link](x) www.example.com \x1b[31m\x07\n# heading\n"
RUDE = f"""
for _ in sys.stdin: print({HOSTILE[:-12] + "|"!r})
os.write(2, {HOSTILE.encode() + bytes([0, 255])})
"""
PUBLISHED = json.loads((ROOT / "docs" / "report.schema.json").read_text())
CLAIMS = {
    "pass": ([*VON_NEUMANN, HOSTILE], 0, 0),
    "refuted": ([*VON_NEUMANN, HOSTILE], 1, 1),
    "undecided": (script(RUDE), 0, 3),
}
FORMS = ("json", "junit", "markdown", "html")


@pytest.fixture(scope="module", params=CLAIMS)
def rendered(request, tmp_path_factory):
    folder, (argv, order, code) = tmp_path_factory.mktemp("report"), CLAIMS[request.param]
    (folder / "fairdie.toml").write_text(
        f"[claims.{json.dumps(HOSTILE)}]\ncommand={json.dumps(argv)}\norder={order}\nlengths='2-5'"
    )
    done = fairdie("check", *(f"--{form}=report.{form}" for form in FORMS), cwd=folder)
    assert done.returncode == code
    texts = {form: (folder / f"report.{form}").read_text() for form in FORMS}
    return request.param, texts | {"terminal": done.stderr + done.stdout, "folder": folder}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data


def test_every_rendering_gives_the_verdict_of_the_exit_code(rendered):
    verdict, texts = rendered
    assert json.loads(texts["json"])["verdict"] == verdict
    assert re.findall("^([A-Z]{4,}):", texts["terminal"], re.M) == [verdict.upper()]
    assert texts["markdown"].startswith(f"# fairdie: {verdict.upper()}\n")
    assert f'<span id="verdict">{verdict.upper()}</span>' in texts["html"]
    suites = ElementTree.fromstring(texts["junit"])
    counts = [len(suites.findall(f".//{tag}")) for tag in ("failure", "error")]
    assert counts == [int(suites.get(each)) for each in ("failures", "errors")]
    assert counts == [verdict == "refuted", verdict == "undecided"]


def test_the_json_fits_the_published_schema_and_reads_back(rendered):
    text = rendered[1]["json"]
    jsonschema.validate(json.loads(text), PUBLISHED)
    assert msgspec.json.decode(text, type=Report).results[0].name == HOSTILE
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(json.loads(text) | {"verdict": "fine"}, PUBLISHED)


def test_junit_keeps_to_its_schema_and_says_the_reason_in_its_content(rendered):
    # The attributes that junit-10.xsd allows, of those that are of any use here.
    totals = {"name", "tests", "failures", "errors", "time"}
    allowed = {
        "testsuites": totals,
        "testsuite": totals | {"skipped"},
        "testcase": {"name", "classname", "time"},
        "property": {"name", "value"},
        **dict.fromkeys(("failure", "error", "skipped"), frozenset({"message"})),
        **dict.fromkeys(("properties", "system-out"), frozenset()),
    }
    root = ElementTree.fromstring(rendered[1]["junit"])
    for element in root.iter():
        assert set(element.attrib) == allowed[element.tag]
        assert element.get("message", "") in (element.text or "")
    assert re.fullmatch(r"\d+\.\d{3}", root.get("time"))
    assert float(root.get("time")) == float(root.find(".//testcase").get("time")) > 0


@pytest.mark.parametrize(
    ("form", "parse"), [("json", json.loads), ("junit", ElementTree.fromstring)]
)
def test_any_name_for_standard_output_gets_the_report_alone(form, parse):
    done = fairdie("check", "--lengths", 3, f"--{form}", "/dev/stdout", "--", *VON_NEUMANN)
    assert len(parse(done.stdout))
    assert "PASS: proved uniform" in done.stderr
    twice = fairdie("check", "--json", "-", "--junit", "/dev/stdout", "--", *VON_NEUMANN)
    assert twice.returncode == 2


@pytest.mark.parametrize("form", FORMS[:3])
def test_a_subjects_stderr_is_no_command_to_a_ci_runner(form):
    shout = "::error::x\n  ::stop-commands::y\na ##[error]z ##vso[task.complete] std::a::b"
    done = fairdie("check", f"--{form}", "-", "--", *script(f"sys.exit({shout!r})"))
    assert not re.search(r"^[\s|]*::|##(vso)?\[", done.stdout + done.stderr, re.M)
    assert "std::a::b" in done.stderr
    if form == "json":
        assert json.loads(done.stdout)["results"][0]["findings"][0]["stderr"] == shout


@pytest.mark.parametrize(("order", "code", "verdict"), [(0, 2, "PASS"), (1, 1, "REFUTED")])
def test_a_rendering_that_fails_hides_neither_the_verdict_nor_the_others(
    tmp_path, order, code, verdict
):
    files = ["--json", "/dev/full", "--markdown", tmp_path / "report.md"]
    done = fairdie("check", "--lengths", 3, "--order", order, *files, "--", *VON_NEUMANN)
    assert (done.returncode, "cannot write /dev/full" in done.stderr) == (code, True)
    assert f"\n{verdict}: " in done.stdout
    assert verdict in (tmp_path / "report.md").read_text()


def test_a_users_matplotlib_settings_do_not_reach_the_page(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nlines.linewidth: 17")
    done = fairdie("check", "--lengths", 3, "--html", "-", "--", *VON_NEUMANN, cwd=tmp_path)
    assert done.returncode == 0
    plot = b64decode(re.search(r"base64,([^\"]+)", done.stdout)[1])
    assert b"stroke-width: 17" not in plot


def test_an_installed_fairdie_prints_the_schema():
    assert json.loads(fairdie("check", "--schema").stdout) == schema()


def test_the_published_schema_has_the_reports_fields():
    def fields(document):
        return {
            name: (list(each["properties"]), each["required"])
            for name, each in document["$defs"].items()
        }

    assert fields(PUBLISHED) == fields(schema())


def test_no_rendering_holds_a_control_character(rendered):
    for form in (*FORMS, "terminal"):
        assert not re.search("[\x00-\x08\x0b-\x1f]", rendered[1][form]), form


def test_markdown_keeps_outside_text_as_text(rendered):
    page = Page(MarkdownIt("commonmark").enable("table").render(rendered[1]["markdown"]))
    tags = [tag for tag, _ in page.tags]
    assert not {"script", "img", "a"} & set(tags)
    assert tags.count("h1") == 1
    assert MARKUP in page.text


def test_the_page_in_a_browser(rendered):
    verdict, texts = rendered
    folder = texts["folder"]
    flags = [
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update"),
        f"--user-data-dir={folder / 'profile'}",
        *(["--no-sandbox"] if os.geteuid() == 0 else []),
    ]
    browser = tool("chromium", "chromium-browser", "google-chrome")
    page = Page(run(browser, *flags, "--dump-dom", (folder / "report.html").as_uri()).stdout)
    assert f"fairdie report: {verdict.upper()}" in page.text[:60]
    assert page.text.count(MARKUP) >= 1 + (verdict == "undecided")
    for phrase in (
        "Markov of the claimed order",
        "cannot prove",
        "not a NIST validation",
        "SHA-256",
    ):
        assert phrase in page.text
    assert not {"script", "link", "a"} & {tag for tag, _ in page.tags}
    sources = [attrs["src"] for _, attrs in page.tags if "src" in attrs]
    assert [each[:18] for each in sources] == ["data:image/svg+xml"] * (verdict == "pass")


def test_nothing_is_never_a_pass():
    assert verdict_of([]) == report_of([]).verdict == "undecided"


def test_a_report_that_cannot_be_written_is_refused_before_the_run(tmp_path):
    (tmp_path / "file").touch()
    done = fairdie("check", "--json", tmp_path / "file" / "x.json", "--", "touch", tmp_path / "ran")
    assert (done.returncode, (tmp_path / "ran").exists()) == (2, False)


def test_the_demo_proves_and_refutes():
    done = fairdie("demo")
    assert done.returncode == 0
    assert re.findall("^([A-Z]{4,}):", done.stdout, re.M) == ["PASS", "REFUTED"]
    assert "PASS: proved uniform at every length (765 states)" in done.stdout
    assert "REFUTED: not uniform: at length 200," in done.stdout
    assert abs(float(re.search(r"([\d.]+)% of its", done.stdout)[1]) - 50) < 0.5
