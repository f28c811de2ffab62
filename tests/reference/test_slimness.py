"""The reference and the vectors' loader need nothing but the standard library."""

import ast
import sys
from pathlib import Path

import pytest

import fairdie
import fairdie_vectors


@pytest.mark.parametrize("package", [fairdie, fairdie_vectors], ids=lambda each: each.__name__)
def test_only_the_standard_library_is_imported(package):
    sources = [path.read_text() for path in Path(package.__file__).parent.glob("*.py")]
    nodes = [node for source in sources for node in ast.walk(ast.parse(source))]
    names = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    names += [each.name for node in nodes if isinstance(node, ast.Import) for each in node.names]
    assert names
    assert {name.split(".")[0] for name in names} <= {*sys.stdlib_module_names, package.__name__}
