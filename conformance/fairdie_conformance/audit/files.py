"""Reading an audit's files to their end, so that a bad one is refused before any work starts."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from fairdie_conformance.audit.replay import Output
from fairdie_conformance.audit.request import Audit
from fairdie_conformance.audit.samples import Samples, stored
from fairdie_conformance.audit.spool import spooled
from fairdie_conformance.captures.format import BIT_ORDERS, Format
from fairdie_conformance.captures.output import digit_base
from fairdie_conformance.captures.reading import Reading, open_capture, open_integers
from fairdie_conformance.claims import limits
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import counted


@dataclass(frozen=True)
class Files:
    samples: Samples
    output: Output | None
    read_as: str
    sha256: dict[str, str]


def _sha256(name: str, path: Path, given: Format, reading: Reading) -> dict[str, str]:
    """Hash a whole file. A pipe that --stop cuts short may have no end, so it gets no hash."""
    return {} if given.stop and not path.is_file() else {name: reading.source.whole_sha256()}


@contextmanager
def _device_output(audit: Audit, path: Path) -> Iterator[tuple[Output, str, dict[str, str]]]:
    """Give the conditioned output, how it was read, and its SHA-256."""
    form = audit.conditioned_format.form
    base = digit_base(audit.claim, form)
    if base and base <= limits.ALPHABET:
        opening = open_capture(path, base, audit.conditioned_format, "--conditioned-")
    else:
        opening = open_integers(path, audit.conditioned_format)
    with opening as reading, spooled(reading.chunks) as digits:
        yield (
            Output(digits, base, form in BIT_ORDERS),
            reading.description,
            _sha256("output", path, audit.conditioned_format, reading),
        )


@contextmanager
def files_of(audit: Audit) -> Iterator[Files]:
    alphabet = audit.claim.model.alphabet
    with ExitStack() as stack:
        reading = stack.enter_context(open_capture(audit.capture, alphabet, audit.capture_format))
        samples = stack.enter_context(stored(reading.chunks, alphabet))
        if not samples.length:
            start = audit.capture_format.start
            after = f" from --start {start} on" if start else ""
            raise InputError(f"{audit.capture} holds no samples{after}")
        if audit.block and audit.block > samples.length:
            raise InputError(
                f"--block {audit.block} is longer than {audit.capture}, which holds "
                f"{counted(samples.length, 'sample')}"
            )
        digests = _sha256("capture", audit.capture, audit.capture_format, reading)
        read_as, output = reading.description, None
        if audit.conditioned:
            output, how, digest = stack.enter_context(_device_output(audit, audit.conditioned))
            read_as += f"; the conditioned output as {how}"
            digests |= digest
        yield Files(samples, output, read_as, digests)
