"""Which files are our own unedited output.

The cache keeps a hash of each one's place and contents. So the files carry no mark, and blocks and
equates stay exactly as HMCC writes them. A lost receipt costs no more than a needless backup.
"""

import hashlib
import os
from pathlib import Path

from chipsynthd.formats.ledger import identity
from chipsynthd.native import store

_LISTS = 64  # so that commands which run side by side seldom update the same one
_RECEIPTS_IN_A_LIST = 128
_LARGEST_OUTPUT_BYTES = 64 << 20


def _receipt(path: Path) -> bytes:
    with path.open("rb") as file:
        data = file.read(_LARGEST_OUTPUT_BYTES)
    return hashlib.sha256(os.fsencode(identity(path)) + b"\0" + data).hexdigest().encode()


def _list_for(receipt: bytes) -> tuple[str, list[bytes]]:
    name = f"written-{int(receipt, 16) % _LISTS}.receipts"
    return name, (store.read(name) or b"").split()


def note_output(path: Path) -> None:
    receipt = _receipt(path)
    name, receipts = _list_for(receipt)
    newest_first = list(dict.fromkeys([receipt, *receipts]))
    store.write(name, b"\n".join(newest_first[:_RECEIPTS_IN_A_LIST]))


def is_own_output(path: Path) -> bool:
    receipt = _receipt(path)
    return receipt in _list_for(receipt)[1]
