"""Following tokens one length at a time, for a subject that is no finite machine.

Its token may count without end, or a longer input's answer may replace a shorter one's. It is
enough that inputs of one length, with one token and one answer, go on alike.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.gate.answer_checks import check_ranges
from fairdie_conformance.gate.entropy.program import Program, TooLargeError, reduced
from fairdie_conformance.gate.examiner import BATCH_SYMBOLS, Examiner
from fairdie_conformance.gate.token_lines import TokenAnswer, ask_lines
from fairdie_conformance.reports import machines as words
from fairdie_conformance.reports.bound_phrases import hidden_state_text
from fairdie_conformance.subjects.discard import discarded
from fairdie_conformance.subjects.tables import Answers, as_rows

_SYMBOLS = 2**27

Input = tuple[int, ...]


def _answers(examiner: Examiner, inputs: list[Input]) -> list[TokenAnswer]:
    claim, length = examiner.claim, len(inputs[0])
    step = examiner.settings.batch or max(BATCH_SYMBOLS // length, 1)
    batches = ((at, inputs[at : at + step]) for at in range(0, len(inputs), step))
    found = [each for at, part in batches for each in ask_lines(examiner, f"t{length}-{at}", part)]
    for symbols, (_, token) in zip(inputs, found, strict=True):
        if not token:
            line = spell_symbols(symbols, claim.model.alphabet)
            raise TooLargeError(words.no_token_text(claim, line))
    return found


def _draws(examiner: Examiner, nodes: dict[TokenAnswer, list[Input]]) -> Answers:
    values, ranges = zip(*(answer for answer, _ in nodes), strict=True)
    kind = np.int64 if max(ranges) < 2**31 else object
    draws = Answers(np.array(values, kind), np.array(ranges, kind))
    rows = as_rows((inputs[0] for inputs in nodes.values()), examiner.claim.model.alphabet)
    check_ranges(examiner, rows.__getitem__, draws)
    return discarded(draws, examiner.claim)


def layered(examiner: Examiner) -> Iterator[tuple[int, Callable[[], Program]]]:
    """Yield for each length of an FVR how many nodes there have been, and what gives its program.

    Of the inputs that reach a node, the least, the greatest and one at random are extended. That
    tests the token on long runs of one symbol too.
    """
    alphabet = examiner.claim.model.alphabet
    layers: list[Array] = []
    examples: list[list[Input]] = [[()]]
    symbols = count = 0
    while True:
        parents = [(node, each) for node, inputs in enumerate(examples) for each in inputs]
        if (symbols := symbols + len(parents) * alphabet * (len(layers) + 1)) > _SYMBOLS:
            raise TooLargeError("its tokens and answers are too many to follow")
        inputs = [(*each, symbol) for _, each in parents for symbol in range(alphabet)]
        nodes: dict[TokenAnswer, list[Input]] = defaultdict(list)
        places: dict[TokenAnswer, int] = {}
        layer = np.full((len(examples), alphabet), -1, np.int32)
        for at, (each, said) in enumerate(zip(inputs, _answers(examiner, inputs), strict=True)):
            step, place = (
                (parents[at // alphabet][0], each[-1]),
                places.setdefault(said, len(places)),
            )
            if layer[step] not in (-1, place):
                pair = [spell_symbols(one, alphabet) for one in (examples[step[0]][0], each[:-1])]
                raise TooLargeError(hidden_state_text(pair, each[-1]))
            layer[step] = place
            nodes[said].append(each)
        layers.append(layer)
        count += len(nodes)
        picks = ((min(each), max(each), examiner.random.pick(each)) for each in nodes.values())
        examples = [sorted(set(each)) for each in picks]
        yield count, partial(reduced, tuple(layers), _draws(examiner, nodes))
