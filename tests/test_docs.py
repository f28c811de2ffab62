"""The docs' commands and examples work as shown.

A `console` block is run, and what it shows must be its standard output, with `...` for any lines.
A comment above a block can write it to a file, or name the schema that it must fit.
"""

import doctest
import re
import shutil
import sys

import pytest

import fairdie
import fairdie_vectors
from fairdie_conformance import strategies, testing
from tests.harness import EXAMPLES, ROOT, run, tool

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(?:<!-- (\w+): (\S+) -->\n)?```(\w*)\n(.*?)^```$", re.M | re.S)
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_session(session, folder):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", session, re.M):
        for program in {"node", "cc"} & set(command.split()):
            tool(program)
        done = run("bash", "-c", command, cwd=folder)
        lines = (
            r"(?:.*\n)*?" if line == "..." else re.escape(line) + r" *\n"
            for line in shown.splitlines()
        )
        assert re.fullmatch(
            "".join(lines), done.stdout.removesuffix("\n") + "\n" * bool(done.stdout)
        ), f"{command}\n{done.stdout}{done.stderr}"
        assert done.returncode == bool(re.search("^(REFUTED|Witness)", shown, re.M)), command


@pytest.mark.parametrize(
    "page", [each for each in PAGES if "```console" in each.read_text()], ids=lambda page: page.name
)
def test_examples_run_as_shown(page, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / EXAMPLES.relative_to(ROOT))
    for mark, name, language, text in BLOCK.findall(page.read_text()):
        if mark == "file":
            (tmp_path / name).write_text(text)
        elif mark == "schema":
            (tmp_path / "ci.yml").write_text(text)
            done = run(
                sys.executable,
                "-m",
                "check_jsonschema",
                "--builtin-schema",
                f"vendor.{name}",
                tmp_path / "ci.yml",
            )
            assert done.returncode == 0, done.stdout
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, {}, page.name, None, None)
            assert doctest.DocTestRunner().run(example).failed == 0
        elif language == "console":
            run_session(text, tmp_path)
        else:
            assert language == "sh", "a block that nothing checks"


@every_page
def test_links_lead_somewhere(page):
    for target, heading in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", BLOCK.sub("", page.read_text())):
        if target.startswith("https://"):
            continue
        assert (page.parent / target).exists()
        if heading:
            titles = re.findall(r"^#+ (.*)", (page.parent / target).read_text().lower(), re.M)
            assert heading in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in titles]


def test_the_readme_lists_every_page_and_its_test_command_is_cis():
    readme = PAGES[0].read_text()
    assert all(f"(docs/{page.name})" in readme for page in PAGES[1:])
    assert f"```sh\n{(ROOT / '.ci' / 'run').read_text().splitlines()[-1]}\n```" in readme


def test_the_api_page_lists_exactly_the_public_names():
    text = (ROOT / "docs" / "api.md").read_text().partition("## Compatibility")[0]
    cells = re.findall(r"^\| (`.*?) \|", text, re.M)
    listed = {name for cell in cells for name in re.findall(r"`(\w+)[(`]", cell)}
    modules = (fairdie, fairdie_vectors, strategies, testing)
    assert listed == {name for module in modules for name in module.__all__}
