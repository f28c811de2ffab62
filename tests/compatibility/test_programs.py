"""A program written against a release keeps working: nothing public goes, or asks for more."""

import json
from pathlib import Path

import pytest

from tests.compatibility import surface

RELEASED = json.loads((Path(__file__).with_name("release_1_0") / "surface.json").read_text())
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_released_name_takes_its_arguments_and_has_its_members(name):
    then, now = RELEASED["names"][name], surface.names()[name]
    assert set(then["members"]) <= set(now["members"]) | set(dir(object))
    if then["arguments"] is None:
        return
    for place, argument in enumerate(then["arguments"]):
        assert argument in now["arguments"]
        if argument["kind"] in BY_POSITION:
            assert now["arguments"][place] == argument
    for argument in now["arguments"]:
        assert argument in then["arguments"] or argument["default"] is not None


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_a_released_command_takes_its_flags(command):
    then, now = RELEASED["commands"][command], surface.commands()[command]
    for spelling, flag in then.items():
        assert now[spelling]["values"] == flag["values"], spelling
        assert now[spelling]["repeatable"] >= flag["repeatable"], spelling
        if now[spelling]["choices"]:
            assert set(flag["choices"]) <= set(now[spelling]["choices"]), spelling
            assert flag["choices"], spelling
    required = {spelling for spelling, flag in now.items() if flag["required"]}
    assert required <= {spelling for spelling, flag in then.items() if flag["required"]}
