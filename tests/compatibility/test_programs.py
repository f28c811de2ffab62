"""A program written against a release keeps working: nothing public goes, or asks for more."""

import json
from pathlib import Path

import pytest

from tests.compatibility import surface

RELEASED = {
    path.parent.name: json.loads(path.read_text())
    for path in sorted(Path(__file__).parent.glob("release_*/surface.json"))
}
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def released(part):
    return [(release, name) for release, each in RELEASED.items() for name in each[part]]


@pytest.mark.parametrize(("release", "name"), released("names"))
def test_a_released_name_takes_its_arguments_and_has_its_members(release, name):
    then, now = RELEASED[release]["names"][name], surface.names()[name]
    assert set(then["members"]) <= set(now["members"]) | set(dir(object))
    if then["arguments"] is None:
        return
    for place, argument in enumerate(then["arguments"]):
        assert argument in now["arguments"]
        if argument["kind"] in BY_POSITION:
            assert now["arguments"][place] == argument
    for argument in now["arguments"]:
        assert argument in then["arguments"] or argument["default"] is not None


@pytest.mark.parametrize(("release", "command"), released("commands"))
def test_a_released_command_takes_its_flags(release, command):
    then, now = RELEASED[release]["commands"][command], surface.commands()[command]
    for spelling, flag in then.items():
        assert now[spelling]["values"] == flag["values"], spelling
        assert now[spelling]["repeatable"] >= flag["repeatable"], spelling
        if now[spelling]["choices"]:
            assert set(flag["choices"]) <= set(now[spelling]["choices"]), spelling
            assert flag["choices"], spelling
    required = {spelling for spelling, flag in now.items() if flag["required"]}
    assert required <= {spelling for spelling, flag in then.items() if flag["required"]}
