"""What each engine's player defines for a song, and expects of it.

The addresses are those of the original players as Pasmo assembles them at $8000. Songs hold
absolute pointers, and BM-1's kick depends on one, so they are kept.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from chipsynthd.formats.beeper.bm1 import song_check
from chipsynthd.formats.beeper.bm1.patches import STOCK_PATCHES
from chipsynthd.formats.beeper.image import Image
from chipsynthd.formats.beeper.octode import rows as octode_rows
from chipsynthd.formats.beeper.pasmo.assembler import Environment
from chipsynthd.formats.beeper.pytha import rows as pytha_rows
from chipsynthd.model import bm1, pytha

_NOTE_NAMES = ("c", "cis", "d", "dis", "e", "f", "fis", "g", "gis", "a", "ais", "b")
_NOTE_COUNT = 94  # c0 to a7

_BM1_ORIGIN = 0x8177
_PYTHA_ORIGIN = 0x8126
_OCTODE_ORIGIN = 0x898B


@dataclass(frozen=True)
class Dialect:
    engine: str
    environment: Environment
    # Walks the song and raises at a fault. False if it is sound, but has nothing of this engine's.
    check: Callable[[Image], bool]

    @property
    def loop_label(self) -> str:
        return self.environment.labels[0]

    def with_symbols(self, symbols: Mapping[str, int]) -> "Dialect":
        """With further names defined. Its own keep their values."""
        merged = {**symbols, **self.environment.symbols}
        return replace(self, environment=replace(self.environment, symbols=merged))


def _notes(c0_divider: float) -> dict[str, int]:
    return {"rest": 0} | {
        f"{_NOTE_NAMES[i % 12]}{i // 12}": round(c0_divider * 2 ** (i / 12))
        for i in range(_NOTE_COUNT)
    }


_BM1_SYMBOLS = {
    **_notes(135.3534),
    **{
        f"patch{i // bm1.SLOTS + 1}_{i % bm1.SLOTS + 1}": address
        for i, address in enumerate(bm1.SLOT_ADDRESSES)
    },
    "tblStdUpdate": bm1.TABLE_UPDATE,
    "noTableExec": bm1.TABLE_DONE,
    "musicData": _BM1_ORIGIN,
}
_PYTHA_SYMBOLS = {
    **_notes(130.5194),
    "triangle": pytha.TRIANGLE,
    "square": pytha.RECTANGLE,
    "saw": pytha.SAW,
    **{f"kd{pitch:x}": pitch for pitch in (0x08, 0x10, 0x20, 0x40, 0x80)},
    "noise": 0x1237,
    "sd": 0xC0,
    "hh": 0x80,
    "music_data": _PYTHA_ORIGIN,
}

DIALECTS = {
    dialect.engine: dialect
    for dialect in (
        Dialect(
            "bm1",
            Environment(_BM1_ORIGIN, _BM1_SYMBOLS, STOCK_PATCHES, labels=("mloop",)),
            lambda image: song_check.names_a_patch_or_table(song_check.read_song(image)),
        ),
        Dialect(
            "pytha",
            Environment(_PYTHA_ORIGIN, _PYTHA_SYMBOLS, labels=("mloop",)),
            lambda image: pytha_rows.sets_a_sound(pytha_rows.read_song(image)),
        ),
        Dialect(
            "octode",
            Environment(_OCTODE_ORIGIN, {"musicData": _OCTODE_ORIGIN}, labels=("loop",)),
            lambda image: bool(octode_rows.read_song(image)),
        ),
    )
}
