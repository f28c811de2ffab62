"""A fact is one thing that the gate can say: a flaw, an obstacle, a note or an assumption.

Each family has a module here, and one of the same name in `wording` with its sentences.
"""

from fairdie_conformance.findings.circuits import CircuitFact
from fairdie_conformance.findings.machines import MachineFact
from fairdie_conformance.findings.sources import SourceFact

Fact = CircuitFact | MachineFact | SourceFact | str
