"""The sheet that tells a vendor how to answer a challenge."""

from fairdie_conformance.claims.claim import Claim, as_flags
from fairdie_conformance.subjects.forms import form_of

_INSTRUCTIONS = """\
Answering this challenge

Claim: {claim}

The folder inputs/ holds {files} files. For each, write a file of the same name in answers/.

1. Reset the device or simulator before each file.
2. Each line is one complete input: {input_form}.
   Start each line afresh{state}. All lines of a file have one length.
3. Write exactly one line per input, in the same order, and end every line, the last too.
   {answer_form}.
   Write `-` if there is no output.
   Integers are decimal, or hex with 0x.
4. Some inputs occur more than once. Run them again each time.
5. Change nothing in inputs/ or challenge.json, and send back the whole folder.
"""


def instructions(claim: Claim, files: int) -> str:
    known = claim.model.order and claim.model.state != "unknown"
    return _INSTRUCTIONS.format(
        claim=" ".join(as_flags(claim.keys())),
        files=files,
        input_form="one digit per symbol"
        if claim.model.alphabet <= 10
        else "decimals with spaces between",
        state=f", in the state {claim.state_text}" if known else "",
        answer_form=form_of(claim).instruction,
    )
