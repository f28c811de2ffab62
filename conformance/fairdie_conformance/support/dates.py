"""The date that a filed page carries."""

import os
from datetime import UTC, datetime

from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import shortened


def report_date() -> str:
    """Return the time now, or the one in SOURCE_DATE_EPOCH, which makes a page reproducible."""
    moment = datetime.now(UTC)
    if given := os.environ.get("SOURCE_DATE_EPOCH"):
        try:
            moment = datetime.fromtimestamp(int(given), UTC)
        except (ValueError, OverflowError, OSError):
            raise InputError(
                f"SOURCE_DATE_EPOCH must be whole seconds since 1970, not {shortened(given)!r}"
            ) from None
    return f"{moment:%Y-%m-%d %H:%M} UTC"
