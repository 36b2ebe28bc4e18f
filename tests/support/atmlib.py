"""ATMlib's reference cases, and songs made from tracks."""

import json
from itertools import accumulate

from tests.support.reference import OWN, outside

OWN_CASES = json.loads((OWN / "atmlib" / "index.json").read_text())
PUBLISHED = ["song01", "arpeggio03", "drum06", "tempoAdd01", "bassFun", "questTheme"]
CASES = [*OWN_CASES, *PUBLISHED]


def case_file(name, suffix):
    if name in OWN_CASES:
        return OWN / "atmlib" / (name + suffix)
    return outside("atmlib", "upstream", name + suffix)


def case_facts(name):
    if name in OWN_CASES:
        return OWN_CASES[name]
    index = json.loads(outside("atmlib", "index.json").read_text())
    return next(case for case in index if case["name"] == f"upstream/{name}")


def song_of(*tracks, entries=(1, 0, 0, 0)):
    """Track 0 only stops. The tracks given, in hex or as bytes, are numbered from 1."""
    bodies = [b"\x9f", *(bytes.fromhex(t) if isinstance(t, str) else bytes(t) for t in tracks)]
    offsets = accumulate(map(len, bodies[:-1]), initial=0)
    table = b"".join(offset.to_bytes(2, "little") for offset in offsets)
    return bytes([len(bodies)]) + table + bytes(entries) + b"".join(bodies)
