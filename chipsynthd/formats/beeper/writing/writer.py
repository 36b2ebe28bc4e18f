"""A beeper engine's `SongWriter`, from its `Scribe`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, partial

from chipsynthd.arrange.machine import Arrangement, Machine, Role
from chipsynthd.arrange.performance import Note
from chipsynthd.arrange.thrift import Thrift
from chipsynthd.formats.beeper.image import MAX_ROWS
from chipsynthd.formats.beeper.player import song_room
from chipsynthd.formats.beeper.song import song_of_text
from chipsynthd.formats.beeper.writing import clicks
from chipsynthd.formats.beeper.writing.contour import tick_seconds
from chipsynthd.formats.beeper.writing.rehearsal import Rehearsal
from chipsynthd.formats.beeper.writing.scribe import Scribe
from chipsynthd.formats.beeper.writing.source import Source
from chipsynthd.formats.beeper.writing.voicing import Voicing
from chipsynthd.formats.beeper.writing.walk import Walk
from chipsynthd.formats.writers import Order, Product, SongWriter, Written
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import KEYS, Preset

_NEUTRAL_KNOB = 64
_KIT = "clicks"


def song_writer(scribe: type[Scribe], families: Mapping[int, str], chord_notes: int) -> SongWriter:
    """`families` has the preset for General MIDI's programs, 1 to 128, from each number on."""
    engine = scribe.engine
    room = song_room(engine.name)
    firsts = (max(first for first in families if first <= n) for n in range(1, KEYS + 1))
    return SongWriter(
        Machine(engine.lanes, partial(_lanes_for, scribe), chord_notes),
        partial(_write, scribe),
        usual_bytes=room,
        most_bytes=room,
        programs=[f"{engine.name}/{families[first]}" for first in firsts],
        kit=f"{engine.name}/{_KIT}",
    )


_is_click = cache(clicks.is_click)


def _lanes_for(scribe: type[Scribe], note: Note, preset: Preset, role: Role) -> tuple[int, ...]:
    sound = preset.sound
    if sound and (_is_click(sound) or (note.is_hit and clicks.is_drum_like(sound))):
        return (scribe.timing.channels,)
    channels = scribe.channels_for(preset)
    return channels[::-1] if role is Role.BASS else channels


def _write(kind: type[Scribe], arrangement: Arrangement, thrift: Thrift, order: Order) -> Written:
    performance, scribe = arrangement.performance, kind(thrift.plainness)
    *tone_lanes, drum_lane = arrangement.lanes
    tones = {note.preset: performance.presets[note.preset] for lane in tone_lanes for note in lane}
    rehearsals = {
        name: Rehearsal(kind, preset, preset.sound)
        for name, preset in tones.items()
        if preset.sound and not _is_click(preset.sound)
    }
    lanes = Voicing(arrangement, rehearsals, kind, thrift.plainness).lanes()
    walk = Walk(performance, lanes, clicks.hits_of(drum_lane, performance.presets), scribe)
    source = Source(walk, scribe)
    rows = sum(len(moment.rows) for pattern in walk.patterns for moment in pattern.moments)

    @cache
    def product() -> Product:
        warnings: list[Problem] = []
        text = source.text(order.credits, warnings)
        song = song_of_text(text, order.credits.source, kind.engine.name)
        song = replace(song, seconds=walk.seconds, loop_seconds=walk.loop_seconds)
        return Product(song, {".asm": text.encode("ascii")}, warnings)

    drums = {note.preset for note in drum_lane}
    losses = {
        name: tuple(_losses(kind, performance.presets[name], name in tones, name in drums))
        for name in sorted({*tones, *drums})
    }
    return Written(
        source.size,
        walk.seconds if walk.loop_seconds else performance.seconds,  # with no tail or silence
        1 / tick_seconds(kind.timing),
        walk.sounded,
        source.part_bytes(),
        product,
        {name: [f"it loses {each}" for each in lost] for name, lost in losses.items() if lost},
        f"has {rows:,} rows, and a song may have {MAX_ROWS:,}" if rows > MAX_ROWS else "",
    )


def _losses(scribe: type[Scribe], preset: Preset, as_tone: bool, as_drum: bool) -> Iterator[str]:
    if preset.sound and (as_tone or _is_click(preset.sound)):
        yield from preset.sound.losses
    if preset.sound and as_drum and not _is_click(preset.sound):
        yield "its own sound as a drum, since the nearest click drum plays in its place"
    for name, (softest, hardest) in preset.knobs.items():
        if name not in scribe.engine.knobs and (softest, hardest) != (_NEUTRAL_KNOB,) * 2:
            yield f"the setting of its {name} knob"
        elif softest != hardest:
            yield f"the way that its {name} knob follows velocity"
