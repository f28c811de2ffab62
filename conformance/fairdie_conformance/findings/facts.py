"""A fact is one thing that the gate can say: a flaw, an obstacle, a note or an assumption.

Each family has a module here, and one of the same name in `wording` with its sentences.
"""

from fairdie_conformance.findings.answers import AnswerFact
from fairdie_conformance.findings.causes import CauseFact
from fairdie_conformance.findings.circuits import CircuitFact
from fairdie_conformance.findings.machines import MachineFact
from fairdie_conformance.findings.runs import RunFact
from fairdie_conformance.findings.samples import SampleFact
from fairdie_conformance.findings.sources import SourceFact
from fairdie_conformance.findings.streams import StreamFact
from fairdie_conformance.findings.tie import TieFact

Fact = (
    AnswerFact
    | CauseFact
    | CircuitFact
    | MachineFact
    | RunFact
    | SampleFact
    | SourceFact
    | StreamFact
    | TieFact
)
