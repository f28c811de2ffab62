"""Writing the vector files, byte for byte the same everywhere."""

import json
from collections.abc import Iterator
from functools import partial
from hashlib import sha256
from typing import Any

from fairdie import TypeClass
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.subjects.lines import decimal
from fairdie_conformance.support.workers import Workers
from fairdie_conformance.vectors import cases
from fairdie_conformance.vectors.choosing import Pick
from fairdie_conformance.vectors.families import FAMILIES, Family
from fairdie_conformance.vectors.schemas import schema_of

MANIFEST = "manifest.json"
_HEAD = {"format": "fairdie-vectors", "version": 1}
_ID_PARTS = {
    "alphabet": "a",
    "order": "k",
    "state": "s",
    "beta": "beta",
    "range": "M",
    "depth": "N",
    "block": "block",
}
_UNUSED = {
    "class-size": ("kind", "target", "ordering"),
    "rank": ("kind", "target"),
    "order-estimate": ("kind", "target", "ordering"),
}


def _parameters(claim: Claim, shape: str) -> dict[str, int | str]:
    found: dict[str, int | str] = dict(claim.generator_keys(), alphabet=claim.model.alphabet)
    if "order" in found:
        found |= {"order": claim.model.order, "state": claim.state_text}
    if "range" in found:
        found["range"] = decimal(claim.range)
    if claim.depth:
        found["depth"] = claim.depth
    if claim.lengths:
        found["block"] = claim.lengths[0]
    return {key: value for key, value in found.items() if key not in _UNUSED.get(shape, ())}


def _short_range(value: int) -> str:
    """Write a large range by a nearby power, such as 2p64+13 or 10p30."""
    for base, exponent in ((2, (value * 3 // 2).bit_length() - 1), (10, len(str(value)) - 1)):
        if value > 999 and abs(gap := value - base**exponent) < 100:
            return f"{base}p{exponent}" + (f"{gap:+}" if gap else "")
    return str(value)


def _group_id(family: Family, parameters: dict[str, int | str]) -> str:
    spelled = {
        key: str(value) for key, value in parameters.items() if key != "kind" and value != ""
    }
    if "range" in spelled:
        spelled["range"] = _short_range(int(spelled["range"]))
    words = "-".join(_ID_PARTS.get(key, "") + value for key, value in spelled.items())
    return f"{family.name}/" + words.replace("sunknown", "unknown").translate(
        str.maketrans(" ,/", ".._")
    )


def _case(pick: Pick | TypeClass, claim: Claim, family: Family, prefix: str) -> dict[str, Any]:
    if isinstance(pick, TypeClass):
        label = "_".join(f"{spell_symbols(step, 10)}x{count}" for step, count in pick.counts)
        return {"id": f"{prefix}/counts-{label or 'none'}"} | cases.counts_fields(pick, claim)
    fields = family.shape.fields(pick.symbols, claim)
    flags = [*pick.flags, *fields.pop("flags"), *cases.common_flags(pick.symbols, claim)]
    text = spell_symbols(pick.symbols, claim.model.alphabet)
    return {"id": f"{prefix}/{pick.label}", "flags": flags, "input": text} | fields


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def _family_file(number: int) -> bytes:
    """Write one case to a line, so that differences between files can be read."""
    family, groups, used = FAMILIES[number], [], set()
    for claim, picks in family.groups():
        parameters = _parameters(claim, family.shape.name)
        prefix = _group_id(family, parameters)
        found = [_case(pick, claim, family, prefix) for pick in picks]
        used |= {flag for case in found for flag in case["flags"]}
        lines = ",\n".join(map(_compact, found))
        groups.append(f'{{"parameters":{_compact(parameters)},"cases":[\n{lines}\n]}}')
    head = {"$schema": f"schemas/{family.shape.name}.json", **_HEAD, "family": family.name}
    notes = {flag: note for flag, note in cases.FLAGS.items() if flag in used}
    opening = json.dumps(head | {"description": family.description, "flags": notes}, indent=1)
    return (
        opening.removesuffix("\n}") + ',\n "groups": [\n' + ",\n".join(groups) + "\n]}\n"
    ).encode()


def _pretty(value: object) -> bytes:
    return (json.dumps(value, indent=1) + "\n").encode()


def generate(workers: Workers) -> Iterator[tuple[str, bytes]]:
    """Yield the name and content of each file, the manifest last."""
    contents = workers.results([partial(_family_file, number) for number in range(len(FAMILIES))])
    files = {f"{family.name}.json": data for family, data in zip(FAMILIES, contents, strict=True)}
    for shape in sorted({family.shape.name for family in FAMILIES}):
        files[f"schemas/{shape}.json"] = _pretty(schema_of(shape))
    yield from files.items()
    digests = {name: sha256(data).hexdigest() for name, data in files.items()}
    yield MANIFEST, _pretty({"format": "fairdie-vectors-manifest", "version": 1, "sha256": digests})
