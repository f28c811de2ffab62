"""Right forms of the IEEE operators that GHDL synthesises wrongly, in all of releases 2 to 6.

It cuts an integer to the width of the vector that it meets, swaps the operands of an integer minus
a signed vector, drops the sign in narrowing one, and rotates by no more than the width. A
declaration inside an architecture hides that of a package, so these are put there.
"""

from collections.abc import Iterator

_RELATIONS = ("=", "/=", "<", "<=", ">", ">=")
_NUMERIC = "ieee.numeric_std"
_UNSIGNED, _SIGNED = f"{_NUMERIC}.unsigned", f"{_NUMERIC}.signed"
_LOGIC = "ieee.std_logic_1164.std_logic_vector"
_NATURAL, _INTEGER = "std.standard.natural", "std.standard.integer"

Declaration = tuple[str, str]
"""The name of a function or the symbol of an operator, and the function's text."""


def _function(name: str, left: str, right: str, result: str, value: str) -> Declaration:
    return name, (
        f'function "{name}" (l : {left}; r : {right}) return {result} is '
        f"begin return {value}; end; "
    )


def _both_ways(
    name: str, types: tuple[str, str, str], vector: str, number: str
) -> Iterator[Declaration]:
    """`types` are of the vector, the integer and the result. {v} and {n} stand for the operands."""
    vector_type, number_type, result = types
    # GHDL 2.0 cannot work out /= between constants.
    call = f'not {_NUMERIC}."="' if name == "/=" else f'{_NUMERIC}."{name}"'
    left, right = (each.format(v="l", n="r") for each in (vector, number))
    yield _function(name, vector_type, number_type, result, f"{call}({left}, {right})")
    right, left = (each.format(v="r", n="l") for each in (vector, number))
    yield _function(name, number_type, vector_type, result, f"{call}({left}, {right})")


def _relations(types: tuple[str, str], vector: str, number: str) -> list[Declaration]:
    results = dict.fromkeys(_RELATIONS, "std.standard.boolean")
    results |= {f"?{name}": "ieee.std_logic_1164.std_ulogic" for name in _RELATIONS}
    return [
        each
        for name, result in results.items()
        for each in _both_ways(name, (*types, result), vector, number)
    ]


def _resize(name: str) -> str:
    return (
        f"function {name} (arg : {_SIGNED}; new_size : {_NATURAL}) return {_SIGNED} is "
        f"variable v : {_SIGNED}(new_size - 1 downto 0); begin "
        f"v := {_NUMERIC}.resize(arg, new_size); "
        "if new_size > 0 and new_size < arg'length then v(new_size - 1) := arg(arg'left); end if; "
        "return v; end; "
    )


def _rotation(way: str, back: str) -> str:
    """Turn by each power of two in the count, so that no turn is longer than the vector."""
    turn = "(2 ** i mod arg'length)"
    return (
        f"function rotate_{way} (arg : {_UNSIGNED}; count : {_NATURAL}) return {_UNSIGNED} is "
        f"variable v : {_UNSIGNED}(arg'length - 1 downto 0); "
        f"variable bits : {_UNSIGNED}(30 downto 0); "
        f"begin v := arg; bits := {_NUMERIC}.to_unsigned(count, 31); "
        f"for i in 0 to 30 loop if bits(i) = '1' then "
        f"v := {_NUMERIC}.shift_{way}(v, {turn}) "
        f"or {_NUMERIC}.shift_{back}(v, arg'length - {turn}); "
        "end if; end loop; return v; end; "
    )


# The package divides in as few bits as the integer needs, so -2^k / -1 overflows to a negative.
_QUOTIENT = (
    f'function "/" (l : {_INTEGER}; r : {_SIGNED}) return {_SIGNED} is '
    f"variable q : {_SIGNED}(32 downto 0); variable v : {_SIGNED}(r'length - 1 downto 0); begin "
    f"q := {_NUMERIC}.to_signed(l, 33) / r; v := fairdie_resize(q, r'length); "
    f"if l < 0 and r = {_NUMERIC}.to_signed(-1, r'length) and v = 0 and (q and (q - 1)) = 0 then "
    "v(v'left) := '1'; end if; return v; end; "
)


def _numeric_std() -> Iterator[Declaration]:
    for kind, number, width in (("unsigned", _NATURAL, 31), ("signed", _INTEGER, 32)):
        vector, convert = f"{_NUMERIC}.{kind}", f"{_NUMERIC}.to_{kind}"
        yield from _relations((vector, number), "{v}", f"{convert}({{n}}, {width})")
        for name in "+-*" if kind == "signed" else "*":
            cut = f"{convert}({{n}}, {{v}}'length)"
            yield from _both_ways(name, (vector, number, vector), "{v}", cut)
    yield "resize", _resize("resize")
    yield "rotate_left", _rotation("left", "right")
    yield "rotate_right", _rotation("right", "left")
    for name in ("/", "mod"):
        yield name, _resize("fairdie_resize")
    modulus = f'{_NUMERIC}."mod"(l, {_NUMERIC}.to_signed(r, 32))'
    yield _function("mod", _SIGNED, _INTEGER, _SIGNED, f"fairdie_resize({modulus}, l'length)")
    yield "/", _QUOTIENT


def _subtraction(vector: str, result: str) -> Declaration:
    difference = f'{_NUMERIC}."-"({_NUMERIC}.to_signed(l, r\'length), {_SIGNED}(r))'
    return _function("-", _INTEGER, vector, result, f"{result}({difference})")


_ARITH_SIGNED = "ieee.std_logic_arith.signed"
MENDED_OPERATORS: dict[str, list[Declaration]] = {
    "numeric_std": list(_numeric_std()),
    "numeric_std_unsigned": _relations(
        (_LOGIC, _NATURAL), f"{_UNSIGNED}({{v}})", f"{_NUMERIC}.to_unsigned({{n}}, 31)"
    ),
    # This package compares as signed numbers, one bit wider than the vector.
    "std_logic_unsigned": _relations(
        (_LOGIC, _INTEGER),
        f"{_SIGNED}({_NUMERIC}.resize({_UNSIGNED}({{v}}), {{v}}'length + 1))",
        f"{_NUMERIC}.to_signed({{n}}, {{v}}'length + 1)",
    ),
    "std_logic_signed": [_subtraction(_LOGIC, _LOGIC)],
    "std_logic_arith": [_subtraction(_ARITH_SIGNED, each) for each in (_ARITH_SIGNED, _LOGIC)],
}
"""By the package whose operators they replace."""
