"""The witness of a bias on one stated source: two outputs, their inputs and their exact chances."""

from collections import Counter
from fractions import Fraction
from itertools import count

from fairdie import Model, TypeClass, type_of
from fairdie.model import Symbols
from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.source import Source, initial_states, spell_source, states
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.machines import NotReplayed
from fairdie_conformance.findings.sources import Favoured, OnSource, UnequalChances
from fairdie_conformance.gate.entropy.diagram import Diagram
from fairdie_conformance.gate.entropy.exactness import gap
from fairdie_conformance.gate.entropy.program import Group, Program
from fairdie_conformance.gate.entropy.value_sets import digit_sets
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.reports.report import Bias
from fairdie_conformance.subjects.lines import Answer, decimal, parse_input, spell_fraction
from fairdie_conformance.subjects.machine import NoMachineError, OffersMachines
from fairdie_conformance.subjects.tables import as_rows
from fairdie_conformance.support.text import shortened

# A longer polynomial, or a longer list of parameters, would help no reader.
_POLYNOMIAL_SYMBOLS = 2**13
_NAMED_PARAMETERS = 256
_OUTCOMES_BY_DIGIT = 2**18
"""With more outcomes, the note on digits would take longer than the witness."""


def start_symbols(model: Model, start: int) -> Symbols:
    return states(model)[initial_states(model)[start]]


def on_source(model: Model, source: Source, start: int) -> OnSource:
    state = spell_symbols(start_symbols(model, start), model.alphabet)
    return OnSource(spell_source(source), state if model.state == "unknown" else "")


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


def _digit_note(examiner: Examiner, program: Program, chances: Array) -> tuple[Favoured, ...]:
    """Name the most biased digit, which says more than two outputs can when there are many."""
    groups = [each for each in program.groups if chances[each.members].any()]
    if max(each.size for each in groups) == 2 or len(chances) > _OUTCOMES_BY_DIGIT:
        return ()
    found = []
    for group in groups:
        own, outputs = chances[group.members], program.outcomes.values[group.members]
        mass = int(own.sum())
        for values, is_member in digit_sets(outputs, group.size, examiner.claim):
            share = Fraction(int(own[is_member].sum()), mass)
            found.append(((share - values.chance) * mass, Favoured(values, share)))
    excess, favoured = max(found, key=lambda each: each[0])
    return (favoured,) if excess else ()


def _rarest(program: Program, group: Group, chances: Array) -> tuple[int | None, Answer]:
    """Return the rarest value's outcome, or None if it never occurs, and its draw."""
    if not group.absent:
        outcome = group.members.start + int(chances[group.members].argmin())
        return outcome, program.outcomes[outcome]
    present = set(program.outcomes.values[group.members].tolist())
    return None, (next(each for each in count() if each not in present), group.size)


def replay_witness(examiner: Examiner) -> None:
    """Withdraw a refutation that came from tokens, unless the subject gives its answers too."""
    claim = examiner.claim
    if not examiner.refuted or isinstance(examiner.implementation, OffersMachines):
        return
    flaw, alphabet = examiner.flaws[claim.levels[0]], claim.model.alphabet
    for number, shown in enumerate(flaw.evidence if flaw.bias else (), 1):
        rows = as_rows((parse_input(line.encode(), alphabet) for line in shown.inputs), alphabet)
        draws = examiner.draws(examiner.ask_rows(f"witness{number}-", rows))
        for line, draw in zip(shown.inputs, draws.pairs(), strict=True):
            if examiner.shown_draw(draw, rows).answer != shown.answer:
                examiner.flaws.clear()
                raise NoMachineError(NotReplayed(line))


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
    outputs = examiner.output_text(draws[0]), examiner.output_text(draws[1])
    fact = UnequalChances(on_source(model, source, start), outputs, (high, high - width))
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
    return Flaw("biased", fact, program.length, evidence, bias=bias, notes=notes)
