"""The published test vectors: JSON files, their schemas and a manifest, and this loader.

>>> load("e2")["format"]
'fairdie-vectors'
"""

import json
from hashlib import sha256
from pathlib import Path
from typing import Any

__all__ = ["FOLDER", "families", "load"]

FOLDER = Path(__file__).parent / "v1"


def _manifest() -> bytes:
    return (FOLDER / "manifest.json").read_bytes()


def manifest_digest() -> str:
    """Return the SHA-256 of the manifest, which pins every file."""
    return sha256(_manifest()).hexdigest()


def families() -> list[str]:
    """Return the names that `load` takes."""
    return [
        name.removesuffix(".json") for name in json.loads(_manifest())["sha256"] if "/" not in name
    ]


def load(family: str) -> dict[str, Any]:
    """Return one family's file, after checking it against the manifest."""
    if family not in families():
        raise ValueError(f"no family {family!r}; there are {', '.join(families())}")
    name = f"{family}.json"
    data = (FOLDER / name).read_bytes()
    if sha256(data).hexdigest() != json.loads(_manifest())["sha256"][name]:
        raise ValueError(f"{FOLDER / name} does not match its manifest")
    content: dict[str, Any] = json.loads(data)
    return content
