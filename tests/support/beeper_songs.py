"""The beeper reference songs, small XM modules, and Pasmo as a second opinion."""

import struct
import subprocess

import pytest

from tests.support.reference import OWN, outside, program

BEEPERS = ("bm1", "pytha", "octode")
_DEMOS = ("pytha/demo.asm", "octode/demo.asm", "octode/demo.xm")


def each_song(*suffixes):
    """Parametrize `song` with names such as bm1/basic.asm."""
    own = sorted(f"{p.parent.name}/{p.name}" for p in (OWN / "beeper").glob("*/*"))
    return pytest.mark.parametrize("song", [n for n in (*own, *_DEMOS) if n.endswith(suffixes)])


def song_path(name):
    return outside("beeper", name) if name in _DEMOS else OWN / "beeper" / name


def write_source(folder, text, name="song.asm"):
    """Write source whose lines are set apart by ' \\ '."""
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_text(text.replace(" \\ ", "\n") + "\n", encoding="utf-8")
    return path


def pasmo(path):
    """The bytes that Pasmo makes of a file, or None if it refuses it."""
    output = path.with_suffix(".out")
    command = [program("pasmo"), "--alocal", path.name, output.name]
    done = subprocess.run(command, cwd=path.parent, capture_output=True, timeout=30)
    return output.read_bytes() if done.returncode == 0 else None


def xm_cell(note=None, instrument=None, volume=None, effect=None, parameter=None):
    fields = (note, instrument, volume, effect, parameter)
    present = sum(1 << bit for bit, value in enumerate(fields) if value is not None)
    return bytes([0x80 | present, *(value for value in fields if value is not None)])


def xm_module(patterns, order=(0,), channels=10, speed=3, bpm=89, restart=0):
    """A pattern is a list of rows, each {channel: cell}, or a row count if it has no data."""
    data = b"Extended Module: ".ljust(58) + b"\x04\x01"
    data += struct.pack("<I8H", 276, len(order), restart, channels, len(patterns), 0, 1, speed, bpm)
    data += bytes(order).ljust(256, b"\0")
    for pattern in patterns:
        count, rows = (pattern, []) if isinstance(pattern, int) else (len(pattern), pattern)
        cells = b"".join(row.get(channel, xm_cell()) for row in rows for channel in range(channels))
        data += struct.pack("<IBHH", 9, 0, count, len(cells)) + cells
    return data
