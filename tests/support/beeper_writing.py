"""Arrangements for the beeper engines, written by hand, and what their songs play."""

import itertools
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chipsynthd import Synth
from chipsynthd.arrange.machine import Arrangement, Role
from chipsynthd.arrange.performance import Bar, Note, Part, Performance
from chipsynthd.arrange.thrift import Thrift
from chipsynthd.converting.job import writer_of
from chipsynthd.formats.writers import Credits, Order
from chipsynthd.model.beeper import CLOCK_HZ, Drum, Logged
from chipsynthd.model.engines import ENGINES
from chipsynthd.tracing.beeper import play_rows
from tests.support.factory import PRESETS
from tests.support.sound import mono

CREDITS = Credits(Path("song.mid"))
# A square wave that is in tune everywhere.
PLAIN = {"bm1": "bm1/wide", "pytha": "pytha/square", "octode": "octode/square"}
BAR_SECONDS = 2


def note(preset, start, seconds, pitch=69, **fields):
    gain_db = fields.pop("gain_db", 0) + (PRESETS[preset].gain_db if preset in PRESETS else 0)
    return Note(0, 0, preset, round(pitch), start, start + seconds, pitch, gain_db, **fields)


def hit(preset, start, **fields):
    priority = PRESETS[preset].priority
    return note(preset, start, 0.01, is_hit=True, one_shot=True, priority=priority, **fields)


def write(engine, *lanes, hits=(), seconds=None, loop_start=None, **others):
    """Each lane is a part. `others` are `presets`, `plainness` and `credits`."""
    numbers = itertools.count()
    lanes = [*lanes, *[()] * (ENGINES[engine].tone_lanes - len(lanes)), hits]
    lanes = tuple(
        tuple(each._replace(number=next(numbers), part=part) for each in lane)
        for part, lane in enumerate(lanes)
    )
    notes = tuple(sorted(itertools.chain(*lanes), key=lambda each: each.start))
    seconds = seconds or max(each.end for each in notes)
    bars = tuple(Bar(start, ()) for start in np.arange(0, seconds, BAR_SECONDS).tolist())
    parts = tuple(Part(str(number), number + 1) for number in range(len(lanes)))
    performance = Performance(
        notes, parts, others.get("presets", PRESETS), bars, seconds, loop_start
    )
    arrangement = Arrangement(performance, lanes, (Role.MELODY,) * len(lanes), True)
    thrift = Thrift(plainness=others.get("plainness", 0))
    return writer_of(engine).write(arrangement, thrift, Order(others.get("credits", CREDITS), "x"))


class Played(NamedTuple):
    """A row as the compiled player plays it, in seconds."""

    start: float  # of its first write
    tones_start: float
    end: float
    drum: str
    is_silent: bool
    has_looped: bool


def played(written):
    """The rows once through, and the first few after the loop."""
    song, rows, has_looped = written.product().song, [], False
    assert song.warnings == ()
    for row in play_rows(ENGINES[song.engine], song.image):
        kinds, times = row.log["kind"], row.log["time_t"]
        is_tone = kinds == Logged.TONE
        has_looped |= bool((kinds[:4] == Logged.LOOP).any())
        first, first_tone = times[(kinds <= Logged.DRUM).argmax()], times[is_tone.argmax()]
        seconds = (each / CLOCK_HZ for each in (first, first_tone, row.end_t))
        drum = Drum(row.log["value"][-1]).name.lower()
        rows.append(Played(*seconds, drum, not (row.log["value"] & is_tone).any(), has_looped))
    return rows


def saved(written, folder):
    (path := folder / "music.asm").write_bytes(written.product().files[".asm"])
    return path


@cache
def _song_synth():
    return Synth()


def rendered(written, folder, seconds=None):
    synth = _song_synth()
    synth.stop_all()
    synth.render(0.2)
    synth.load(saved(written, folder))
    synth.play_music()
    return mono(synth.render(seconds))
