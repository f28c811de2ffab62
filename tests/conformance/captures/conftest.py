import numpy as np
import pytest

from fairdie_conformance.captures.format import Format
from fairdie_conformance.captures.reading import open_capture


@pytest.fixture
def read(tmp_path):
    """Give the samples of a file with this content, read with these flags."""

    def samples(data, alphabet=2, **given):
        path = tmp_path / "capture"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        with open_capture(path, alphabet, Format(**given)) as reading:
            return tuple(np.concatenate([[], *reading.chunks]).astype(int).tolist())

    return samples
