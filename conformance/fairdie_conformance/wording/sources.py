"""The sentences on stated sources."""

from fractions import Fraction

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings import sources as facts
from fairdie_conformance.findings.samples import ConstantSum, Excess
from fairdie_conformance.findings.scopes import SourcesScope
from fairdie_conformance.findings.sources import Happening, OfSources, SourceFact
from fairdie_conformance.support.text import counted, shortened
from fairdie_conformance.wording import samples
from fairdie_conformance.wording.terms import extent_text, phrases_of, size_text
from fairdie_conformance.wording.thresholds import on_source_text, sampled_miss_text, unmet_text

_PLAIN = {
    OfSources.TOO_MANY_INPUTS: (
        "there are too many inputs to ask them all; to work from states, end each answer line with "
        "` @TOKEN`, a word that names the whole state after that input (for an XOR, the count of "
        "bits so far and their parity: `- @17,1`), or give the circuit with --rtl"
    ),
    OfSources.TOO_MANY_INPUTS_FOR_A_CHALLENGE: (
        "there are too many inputs to ask them all (see --max-inputs)"
    ),
    OfSources.LIKE_A_HASH: (
        "it behaves like a hash, which has too many inputs and states to bound; bound what goes "
        "into it instead: `fairdie audit CAPTURE --block N` gives the min-entropy of N raw "
        "samples, which is the input to SP 800-90B's formula for conditioning"
    ),
    OfSources.TOO_MANY_OUTPUTS: "it has too many different outputs to add up exactly",
    OfSources.TOO_MANY_STATES: "it has too many states, with the source's and the output so far",
    OfSources.TOO_MANY_STARTS: (
        "it has too many states to follow from every initial state; give --state"
    ),
    OfSources.OUTPUT_TOO_LONG: "it gives more than 16 bits of output; name one block's length",
    OfSources.TOO_DEEP: "levels are worked out to depth 512 at most",
    OfSources.GAPS_NOT_FIXED: "its gaps are not fixed; give --gap",
    OfSources.BIASED_ELSEWHERE: (
        "they show a bias at some length, and cannot be followed far enough to tell if it touches "
        "this claim; --{extent_key} all looks for a witness"
    ),
    OfSources.BIASED_SOMEWHERE: (
        "the output is biased at some length, but no witness was found; name --{extent_key}"
    ),
    OfSources.ONLY_SAMPLED: (
        "no length with output was judged on all its inputs, and samples certify no threshold"
    ),
}
_HAPPENINGS = {
    Happening.DIGIT_IS: "{place} is {digit}",
    Happening.DIGIT_REPEATS: "{place} repeats the one before",
    Happening.DIGIT_CHANGES: "{place} differs from the one before",
    Happening.THE_ONE_SHOWN: "the output is the one shown",
    Happening.SEEN_BEFORE: "the output is one of {members:,} seen before",
}


def sources_text(claim: Claim) -> str:
    if claim.source is None:
        return "on every source"
    spelled = str(claim.source)
    if len(spelled) > 40:
        return "on every stated source" if claim.source.parameters else "on the stated source"
    return f"on {'every source in' if claim.source.parameters else 'the source'} {spelled}"


def scope_text(scope: SourcesScope, extent: str, claim: Claim) -> str:
    ways = [f"{counted(scope.inputs, 'input')} asked"] if scope.inputs else []
    if scope.states:
        ways.append(f"from {counted(scope.states, 'state')}")
    if claim.is_exact and (scope.states or not claim.source or claim.source.parameters):
        ways.append("a test of exact equality may err, with a chance below 2^-100")
    return f"{phrases_of(claim).covered} {extent}, {sources_text(claim)} ({'; '.join(ways)})"


def _rounded(value: Fraction, digits: int = 6) -> str:
    from gmpy2 import mpfr, mpq  # A chance may be too small for a float.

    return f"{mpfr(mpq(value)):.{digits}g}".removesuffix(".0")


def _where_text(where: facts.OnSource) -> str:
    beyond = " (beyond the intervals, but a bias there means some bias within them)"
    return on_source_text(where.source, where.state) + (beyond if where.is_beyond else "")


def _values_text(values: facts.ValueSet) -> str:
    noun = "bit" if values.radix == 2 else "digit"
    place = f"{noun} {values.place + 1}" if values.place else f"the first {noun}"
    return _HAPPENINGS[values.happening].format(
        place=place, digit=values.digit, members=values.members
    )


def _seen_text(seen: facts.Frequent | Excess | ConstantSum, claim: Claim) -> str:
    match seen:
        case facts.Frequent(values, hits, trials):
            return (
                f"{_values_text(values)} in {hits:,} of {trials:,} outputs of range "
                f"{size_text(values.size)} ({hits / trials:.2%}), "
                f"where uniform output has chance {_rounded(values.chance, 3)}"
            )
        case Excess():
            return shortened(samples.excess_text(seen, claim), 400)
        case ConstantSum():
            return samples.sum_text(seen)


def sentence(fact: SourceFact, claim: Claim) -> str:
    match fact:
        case OfSources.BIASED_SOMEWHERE if not claim.is_exact:
            return (
                "only uniform output is certified at every length, and this is not; "
                f"name --{claim.rate.extent_key}"
            )
        case OfSources():
            return _PLAIN[fact].format(extent_key=claim.rate.extent_key)
        case facts.NotCertified(lengths, obstacle):
            reason = sentence(obstacle, claim)
            extent = extent_text(claim, lengths)
            return f"{extent} is not certified, and draws can only refute: {reason}"
        case facts.UnequalChances(where, (first, second), (high, low)):
            text = (
                f"{_where_text(where)}, the output {shortened(first, 40)} has chance "
                f"{_rounded(high)}, and {shortened(second, 40)} has {_rounded(low)}"
            )
            look_equal = high - low < high / 1000
            return text + (f", less by {_rounded(high - low)}" if look_equal else "")
        case facts.Favoured(values, chance):
            return (
                f"among outputs of range {size_text(values.size)}, {_values_text(values)} with "
                f"chance {_rounded(chance)}, where uniform output has {_rounded(values.chance)}"
            )
        case facts.BiasedDraws(where, seen, missed):
            text = f"{_where_text(where)}, {_seen_text(seen, claim)}"
            return f"{text}; {sampled_miss_text(*missed)}" if missed else text
        case facts.Unmet():
            return unmet_text(fact)
