"""Prints the SHA-256 of many renders, to show that a change has left the sound alone.

    .venv/bin/python scripts/fingerprints.py [FOLDER ...] > before.txt

It covers the demo, the songs in tests/reference and in any further folders, and a note on every
factory preset, each in the default and the authentic config. Compare two runs with `diff`.
"""

import hashlib
import io
import json
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import mido

from chipsynthd.cli.main import main

ROOT = Path(__file__).resolve().parents[1]
SONG_PATTERNS = ("*.asm", "*.xm", "*.h", "case.yaml", "*.mid")
CONFIGS = ("default", "authentic")
KEYS = (36, 60)  # the first is a kit's kick


def run(*words: object) -> tuple[int, str]:
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()):
        return main(list(map(str, words))), output.getvalue()


def write_notes(path: Path) -> None:
    file = mido.MidiFile()
    track = file.add_track()
    for key in KEYS:
        track.append(mido.Message("note_on", note=key, velocity=100, time=100))
        track.append(mido.Message("note_off", note=key, time=300))
    file.save(path)


def jobs(folders: list[Path], notes: Path) -> Iterator[tuple[str, list[object]]]:
    yield "demo", [ROOT / "config" / "demo.mid"]
    for folder in folders:
        for song in sorted(path for pattern in SONG_PATTERNS for path in folder.rglob(pattern)):
            yield str(song.relative_to(folder)), [song]
    for preset in json.loads(run("presets", "--json")[1]):
        yield preset["name"], [notes, "--preset", preset["name"]]


def print_fingerprints(folders: list[Path], scratch: Path) -> None:
    os.environ["XDG_CONFIG_HOME"] = str(scratch)  # so that the user's own banks stay out
    notes, wave = scratch / "notes.mid", scratch / "out.wav"
    write_notes(notes)
    for name, words in jobs(folders, notes):
        for config in CONFIGS:
            failed, _ = run("render", *words, "--config", config, "-o", wave)
            digest = "refused" if failed else hashlib.sha256(wave.read_bytes()).hexdigest()
            print(digest, config, name)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        print_fingerprints([ROOT / "tests/reference", *map(Path, sys.argv[1:])], Path(temporary))
