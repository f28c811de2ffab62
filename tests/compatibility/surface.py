"""The public surface as data: names with their arguments, and commands with their flags.

Run as a script, it prints that of the installed fairdie, to be stored with a release.
"""

import inspect
import json
from importlib import import_module

import click

from fairdie_conformance.cli import main

MODULES = (
    "fairdie",
    "fairdie_vectors",
    "fairdie_conformance.strategies",
    "fairdie_conformance.testing",
)


def arguments(function):
    return [
        {
            "name": each.name,
            "kind": each.kind.name,
            "default": None if each.default is each.empty else repr(each.default),
        }
        for each in inspect.signature(function).parameters.values()
    ]


def described(value):
    if not callable(value):
        return {"arguments": None, "members": []}
    members = [*dir(value), *getattr(value, "__dataclass_fields__", ())]
    public = sorted({each for each in members if not each.startswith("_")})
    return {"arguments": arguments(value), "members": public if inspect.isclass(value) else []}


def names():
    modules = [import_module(each) for each in MODULES]
    return {
        f"{module.__name__}.{name}": described(getattr(module, name))
        for module in modules
        for name in module.__all__
    }


def flags(command):
    found = {}
    for each in command.params:
        for spelling in each.opts:
            found[spelling] = {
                "required": each.required,
                "values": 0 if getattr(each, "is_flag", False) else each.nargs,
                "repeatable": each.multiple,
                "choices": sorted(getattr(each.type, "choices", ())),
            }
    return found


def commands(command=main, path="fairdie"):
    found = {path: flags(command)}
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            found |= commands(command.get_command(context, name), f"{path} {name}")
    return found


if __name__ == "__main__":
    print(json.dumps({"names": names(), "commands": commands()}, indent=1))
