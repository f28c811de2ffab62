"""The witness of a bias on one stated source: two outputs, their inputs and their exact chances."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import count

from gmpy2 import mpfr, mpq

from fairdie import Model, TypeClass, type_of
from fairdie.model import Symbols
from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.source import Source, spell_source, states
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.gate.entropy.diagram import Diagram, initial_states
from fairdie_conformance.gate.entropy.events import digit_events, digit_table, radix_of
from fairdie_conformance.gate.entropy.exactness import gap
from fairdie_conformance.gate.entropy.program import Group, Program
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.reports.bound_phrases import on_source_text
from fairdie_conformance.reports.report import Bias
from fairdie_conformance.subjects.lines import Answer, decimal, spell_fraction
from fairdie_conformance.support.text import shortened
from fairdie_conformance.wording.terms import size_text

_POLYNOMIAL_SYMBOLS = 2**13
_NAMED_PARAMETERS = 256
_OUTCOMES_BY_DIGIT = 2**18


def start_symbols(model: Model, start: int) -> Symbols:
    return states(model)[initial_states(model)[start]]


def state_text(model: Model, start: int) -> str:
    """Spell a start, unless the claim names it already."""
    if model.state != "unknown":
        return ""
    return spell_symbols(start_symbols(model, start), model.alphabet)


def output_text(examiner: Examiner, draw: Answer) -> str:
    return decimal(draw[0]) if examiner.claim.kind == "vfr" else examiner.written(draw)


def _rounded(value: Fraction) -> str:
    return f"{mpfr(mpq(value)):.6g}".removesuffix(".0")


def _polynomial(program: Program, model: Model, pair: tuple[int, int | None]) -> str:
    """Write the difference of two outcomes' chances, if they have few enough inputs."""
    from fairdie_conformance.gate.bias import polynomial_text  # Only a refutation pays for sympy.

    excess, most = Counter[TypeClass](), _POLYNOMIAL_SYMBOLS // program.length
    for outcome, sign in zip(pair, (1, -1), strict=True):
        inputs = [] if outcome is None else program.inputs_to(outcome, most + 1).tolist()
        if len(inputs) > most:
            return ""
        for symbols in inputs:
            excess[type_of(symbols, model)] += sign
    return polynomial_text({each: times for each, times in excess.items() if times}, model.alphabet)


def _named(source: Source, model: Model) -> dict[str, str]:
    from fairdie_conformance.gate.bias import parameter_name

    if len(source) * (model.alphabet - 1) > _NAMED_PARAMETERS:
        return {"source": spell_source(source)}
    return {
        parameter_name((*state, symbol), model.alphabet): str(row[symbol])
        for state, row in zip(states(model), source, strict=True)
        for symbol in range(1, model.alphabet)
    }


def _digit_note(examiner: Examiner, program: Program, chances: Array) -> tuple[str, ...]:
    """Name the most biased digit, which says more than two outputs can when there are many."""
    groups = [each for each in program.groups if chances[each.members].any()]
    if max(each.size for each in groups) == 2 or len(chances) > _OUTCOMES_BY_DIGIT:
        return ()
    radix, found = radix_of(examiner.claim), []
    for group in groups:
        own, values = chances[group.members], program.outcomes.values[group.members]
        mass = int(own.sum())
        for event in digit_events(digit_table(values, group.size, radix), group.size, radix):
            share = Fraction(int(own[event.holds].sum()), mass)
            even = Fraction(event.members, group.size)
            found.append(((share - even) * mass, share, even, event.text, group.size))
    excess, share, even, text, size = max(found, key=lambda each: each[0])
    if not excess:
        return ()
    return (
        f"among outputs of range {size_text(size)}, {text} with chance "
        f"{_rounded(share)}, where uniform output has {_rounded(even)}",
    )


def _rarest(program: Program, group: Group, chances: Array) -> tuple[int | None, Answer]:
    """Return the rarest value's outcome, or None if it never occurs, and its draw."""
    if not group.absent:
        outcome = group.members.start + int(chances[group.members].argmin())
        return outcome, program.outcomes[outcome]
    present = set(program.outcomes.values[group.members].tolist())
    return None, (next(each for each in count() if each not in present), group.size)


def biased_flaw(examiner: Examiner, diagram: Diagram, source: Source, start: int) -> Flaw:
    """Show the widest gap between two values of a range, on a source that has one."""
    program, model = diagram.program, examiner.claim.model
    chances, denominator = diagram.exact_chances(source, start)
    group = max(program.groups, key=lambda each: gap(chances, each))
    common = group.members.start + int(chances[group.members].argmax())
    rare, rare_draw = _rarest(program, group, chances)
    draws = (program.outcomes[common], rare_draw)
    high = Fraction(int(chances[common]), denominator)
    width = Fraction(gap(chances, group), denominator)
    first, second = (shortened(output_text(examiner, each), 40) for each in draws)
    message = (
        f"{on_source_text(spell_source(source), state_text(model, start))}, the output {first} "
        f"has chance {_rounded(high)}, and {second} has {_rounded(high - width)}"
    )
    if width < high / 1000:
        message += f", less by {_rounded(width)}"
    evidence = [
        examiner.shown_draw(program.outcomes[each], program.inputs_to(each, 2))
        for each in (common, rare)
        if each is not None
    ]
    known = Model(model.alphabet, model.order, start_symbols(model, start))
    first, second, of = (shortened(decimal(each), 30) for each in (draws[0][0], *rare_draw))
    bias = Bias(
        f"P({first}, {of}) - P({second}, {of})",
        True,
        _polynomial(program, known, (common, rare)),
        _named(source, model),
        spell_fraction(width),
    )
    notes = _digit_note(examiner, program, chances)
    return Flaw("biased", message, program.length, evidence, bias=bias, notes=notes)


def missed_flaw(shown: Flaw, message: str) -> Flaw:
    """Turn the bias on a source into the witness that it misses a threshold."""
    return replace(shown, reason="threshold", fact=message, notes=(shown.fact, *shown.notes))
