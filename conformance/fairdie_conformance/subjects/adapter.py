"""The child process that makes a filter of a Python function.

Its arguments are the function, the claim's kind, its alphabet, and its target's base or 0.
"""

import os
import pickle
import runpy
import sys
from collections.abc import Callable
from dataclasses import astuple
from functools import lru_cache, reduce
from importlib import import_module
from operator import index
from pathlib import Path
from typing import Any
from urllib.parse import quote_plus

from fairdie import Draw, Word
from fairdie_conformance.subjects.lines import serve, spell_answer

PICKLED = ":<pickled>"

_DIGITS = bytes.maketrans(bytes(range(10)), b"0123456789")


def _load(name: str) -> Callable[[list[int]], Any]:
    module, _, attributes = name.rpartition(":")
    if not module or not attributes:
        raise ValueError("expected module:function or file.py:function")
    first, *rest = attributes.split(".")
    if name.endswith(PICKLED):
        with Path(module).open("rb") as file:
            sys.path[:] = pickle.load(file)
            found = pickle.load(file)
    elif module.endswith(".py"):
        sys.path.insert(0, str(Path(module).parent))
        names = runpy.run_path(module, run_name=Path(module).stem)
        if first not in names:
            raise AttributeError(f"{module} defines no {first!r}")
        found = names[first]
    else:
        found = getattr(import_module(module), first)
    function: Callable[[list[int]], Any] = reduce(getattr, rest, found)
    if not callable(function):
        raise TypeError(f"{attributes} is not callable")
    return function


def _advice(result: object, digit: object) -> str:
    if isinstance(result, bytes | bytearray | memoryview):
        return "the function returned bytes, so give --target pow256"
    if digit in range(256) and not isinstance(result, tuple):
        return "if these are bytes, give --target pow256; for (r, M) use fairdie.Draw"
    return "for (r, M) use fairdie.Draw"


@lru_cache(maxsize=4096)
def _token(state: str) -> str:
    """Spell a state without blanks. Escaping keeps different states apart."""
    return quote_plus(state, safe="'\"()[]{}<>,:=")


def answer_line(result: Any, is_vfr: bool, base: int) -> str:
    """Spell what a function returned. A string is taken to be the line itself."""
    if isinstance(result, str):
        return result
    if isinstance(result, dict) and result.keys() & {"output", "state"}:
        if result.keys() != {"output", "state"}:
            raise TypeError('to give a state token, return {"output": ..., "state": ...}')
        token = _token(repr(result["state"]))
        return f"{answer_line(result['output'], is_vfr, base)} @{token}"
    if result is None or (isinstance(result, Word) and result.value is None):
        return "-"
    if is_vfr:
        value, consumed = astuple(result) if isinstance(result, Word) else result
        return f"{index(value)} {index(consumed)}"
    if isinstance(result, Draw):
        return spell_answer((index(result.value), index(result.range)))
    if not base or not hasattr(result, "__iter__"):
        raise TypeError("return a fairdie.Draw or, for a target such as pow2, a list of digits")
    digits = list(result)
    for digit in dict.fromkeys(digits):
        if digit not in range(base):
            raise ValueError(f"{digit!r} is not a base-{base} digit; {_advice(result, digit)}")
    if base <= 10:
        return bytes(map(int, digits)).translate(_DIGITS).decode()
    value = reduce(lambda high, digit: high * base + int(digit), digits, 0)
    return spell_answer((value, base ** len(digits)))


def _main(name: str, kind: str, alphabet: str, base: str) -> None:
    sys.set_int_max_str_digits(0)
    # Whatever the function prints goes to standard error, clear of the answers.
    answers = os.dup(1)
    os.dup2(2, 1)
    function, is_vfr, radix = _load(name), kind == "vfr", int(base)

    def respond(symbols: list[int]) -> str:
        result = function(symbols)
        # One symbol can give no output, so this is surely "no output" written as (r, M).
        if not is_vfr and len(symbols) == 1 and isinstance(result, tuple) and result == (0, 1):
            raise TypeError("a tuple is read as digits; for (r, M), return fairdie.Draw(r, M)")
        return answer_line(result, is_vfr, radix)

    serve(respond, int(alphabet), answers)


if __name__ == "__main__":
    _main(*sys.argv[1:])
