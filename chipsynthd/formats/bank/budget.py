"""Limits on all the files of a setup together, so that it loads quickly and fits in 1 GB."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from chipsynthd.formats.document import named_file
from chipsynthd.formats.effort import current_effort
from chipsynthd.formats.yaml import Node, Values
from chipsynthd.formats.yaml.nodes import MAX_NODES, collections_in, size_of
from chipsynthd.model.errors import ChipsynthError, Place
from chipsynthd.model.setup import Sound

MAX_YAML_BYTES = 32 << 20
MAX_BANK_VALUES = 750_000
MAX_CONFIG_VALUES = MAX_NODES
MAX_COLLECTIONS = MAX_NODES  # once checked, a mapping takes the room of many plain values
# A reload holds the old sounds, the new ones and their image, and the audio process holds images.
MAX_SOUND_BYTES = 64 << 20
MAX_ALL_STEPS = 500_000


class YamlBudget:
    """Counts files that are held in memory together. Aliases count as if written out."""

    def __init__(self, files: str, max_values: int) -> None:
        self._files, self._max_values = files, max_values
        self._bytes = self._values = self._collections = 0

    def spend(self, path: Path, node: Node) -> None:
        with suppress(OSError):
            self._bytes += os.path.getsize(path)
        self._values += size_of(node)
        self._collections += collections_in(node)
        for count, limit, unit in (
            (self._bytes, MAX_YAML_BYTES, "bytes"),
            (self._values, self._max_values, "values"),
            (self._collections, MAX_COLLECTIONS, "lists and mappings"),
        ):
            if count > limit:
                message = f"the {self._files} hold more than the limit of {limit:,} {unit} in all"
                raise ChipsynthError(message, path, remedy="load fewer or smaller ones")


class SoundPool:
    """Holds equal samples and scripts once, and counts their bytes."""

    def __init__(self) -> None:
        self._codes: dict[bytes, bytes] = {}
        self._bytes = 0

    def add(self, sound: Sound, place: Place) -> Sound:
        if sound.code not in self._codes:
            self._codes[sound.code] = sound.code
            self._bytes += len(sound.code)
            _check_sound_bytes(self._bytes, place)
        code = self._codes[sound.code]
        return sound if code is sound.code else replace(sound, code=code)


def check_steps(place: Place) -> None:
    if current_effort().steps > MAX_ALL_STEPS:
        raise place.error(
            f"the scripts come to more than the limit of {MAX_ALL_STEPS:,} steps in all",
            "shorten the long waits under a vibrato or arpeggio, or load fewer banks",
        )


def check_sample_sizes(presets: Iterable[Values]) -> None:
    """Refuse too many samples by their headers, before time is spent on converting any."""
    sizes, total = {}, 0
    for values in presets:
        if values.get("sample") is None:
            continue
        from chipsynthd.formats.lynx import samples  # only a bank with samples pays for the import

        with suppress(ChipsynthError):  # compiling the preset reports it
            path = named_file(values, "sample")
            if (key := samples.file_key(path)) not in sizes:
                sizes[key] = samples.sample_size(path)
                total += sizes[key]
        _check_sound_bytes(total, values.place("sample"))


def _check_sound_bytes(count: int, place: Place) -> None:
    if count > MAX_SOUND_BYTES:
        raise place.error(
            f"the samples and scripts come to more than the limit of {MAX_SOUND_BYTES:,} bytes",
            "trim the samples, or load fewer banks",
        )
