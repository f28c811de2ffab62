"""The sentence for any fact, from the module of its family."""

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.answers import AnswerFact
from fairdie_conformance.findings.causes import CauseFact
from fairdie_conformance.findings.circuits import CircuitFact
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.machines import MachineFact
from fairdie_conformance.findings.samples import SampleFact
from fairdie_conformance.findings.sources import SourceFact
from fairdie_conformance.findings.streams import StreamFact
from fairdie_conformance.findings.tie import TieFact
from fairdie_conformance.wording import (
    answers,
    causes,
    circuits,
    machines,
    runs,
    samples,
    sources,
    streams,
    tie,
)


def sentence(fact: Fact, claim: Claim) -> str:
    if isinstance(fact, AnswerFact):
        return answers.sentence(fact, claim)
    if isinstance(fact, CauseFact):
        return causes.sentence(fact, claim)
    if isinstance(fact, CircuitFact):
        return circuits.sentence(fact, claim)
    if isinstance(fact, MachineFact):
        return machines.sentence(fact, claim)
    if isinstance(fact, SampleFact):
        return samples.sentence(fact, claim)
    if isinstance(fact, SourceFact):
        return sources.sentence(fact, claim)
    if isinstance(fact, TieFact):
        return tie.sentence(fact, claim)
    if isinstance(fact, StreamFact):
        return streams.sentence(fact, claim)
    return runs.sentence(fact, claim)
