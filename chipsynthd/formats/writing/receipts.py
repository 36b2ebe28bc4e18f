"""Which files are our own unedited output, and which are takes.

The cache keeps a hash of each one's place and contents, or for a take, which grows, of its place
and its number on the disk. So the files carry no mark, and blocks and equates stay exactly as HMCC
writes them. With no receipt an output gets a needless backup, and a take counts as any WAV file.
"""

import hashlib
import os
from pathlib import Path

from chipsynthd.formats.ledger import identity, inode
from chipsynthd.native import store

_LISTS = 64  # so that commands which run side by side seldom update the same one
_RECEIPTS_IN_A_LIST = 128
_LARGEST_OUTPUT_BYTES = 64 << 20


def _receipt(path: Path) -> bytes:
    with path.open("rb") as file:
        data = file.read(_LARGEST_OUTPUT_BYTES)
    return _digest(path, data)


def _take_receipt(path: Path) -> bytes:
    return _digest(path, f"take {inode(path)}".encode())


def _digest(path: Path, data: bytes) -> bytes:
    return hashlib.sha256(os.fsencode(identity(path)) + b"\0" + data).hexdigest().encode()


def _list_for(receipt: bytes) -> tuple[str, list[bytes]]:
    name = f"written-{int(receipt, 16) % _LISTS}.receipts"
    return name, (store.read(name) or b"").split()


def _keep(receipt: bytes) -> None:
    name, receipts = _list_for(receipt)
    newest_first = list(dict.fromkeys([receipt, *receipts]))
    store.write(name, b"\n".join(newest_first[:_RECEIPTS_IN_A_LIST]))


def _is_kept(receipt: bytes) -> bool:
    return receipt in _list_for(receipt)[1]


def note_output(path: Path) -> None:
    _keep(_receipt(path))


def is_own_output(path: Path) -> bool:
    return _is_kept(_receipt(path))


def note_take(path: Path) -> None:
    _keep(_take_receipt(path))


def is_take(path: Path) -> bool:
    return _is_kept(_take_receipt(path))
