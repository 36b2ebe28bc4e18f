"""One note of a preset, as `convert` would write it."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from chipsynthd.arrange.lanes import assign
from chipsynthd.arrange.performance import HIT_SECONDS, Bar, Note, Part, Performance
from chipsynthd.arrange.thrift import LADDER, Fills
from chipsynthd.converting.job import writer_of
from chipsynthd.formats.writers import Credits, Order
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.setup import Preset, Setup, Song

_TAIL_SECONDS = 0.5


class Trial(NamedTuple):
    song: Song
    files: Mapping[str, bytes]
    size: int
    losses: list[str]  # empty if it is exact


def try_preset(setup: Setup, name: str, key: int, held_seconds: float) -> Trial:
    preset, note = _note(setup, setup.presets[name], key, held_seconds)
    seconds = note.end + max(_TAIL_SECONDS, preset.sound.seconds if preset.sound else 0.0)
    part, bar = Part(name, 1, note.is_hit), Bar(0.0, (0.0, seconds))
    performance = Performance((note,), (part,), {preset.name: preset}, (bar,), seconds)
    writer = writer_of(preset.engine)
    arrangement = assign(performance, writer.machine, Fills.ALL, arpeggios=False)
    written = writer.write(arrangement, LADDER[0], Order(Credits(Path(name), name), "sound"))
    if not written.sounded or written.excess or written.size > writer.most_bytes:
        raise ChipsynthError(f"the real machine cannot play {preset.name}")
    product, losses = written.product(), list(written.losses.get(preset.name, ()))
    return Trial(product.song, product.files, written.part_bytes.get(0, 0), losses)


def _note(setup: Setup, preset: Preset, key: int, held_seconds: float) -> tuple[Preset, Note]:
    hit = preset.keys.get(key)
    if hit:
        preset = setup.presets[hit.preset]
    if preset.sound is None:
        raise ChipsynthError(f"{preset.name} has no sound on key {key}")
    one_shot = preset.is_one_shot(as_effect=hit is not None)
    end = HIT_SECONDS if hit and one_shot else held_seconds
    pitch = preset.pitch_of(key, hit)
    note = Note(0, 0, preset.name, key, 0.0, end, pitch, is_hit=hit is not None, one_shot=one_shot)
    return preset, note
