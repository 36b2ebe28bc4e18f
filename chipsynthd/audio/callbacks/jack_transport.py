"""Tells the core of the tempo and position of JACK's transport, when it could not guess them."""

from chipsynthd.audio.callbacks.views import UINT32
from chipsynthd.audio.records import TRANSPORT_PORT, Jack, Position
from chipsynthd.core.queue import push
from chipsynthd.model.events import NO_POSITION, EventKind, EventQueue
from chipsynthd.model.midi import CLOCKS_PER_BEAT
from chipsynthd.native.intrinsics import address_of, bits_of_float, call, double, widen
from chipsynthd.native.jit import kernel

PATIENCE_SECONDS = 0.25  # just after a jump, the transport has no tempo for a period or two

_ROLLING = 1
_HAS_BEATS, _HAS_OFFSET = 0x10, 0x40
_SLOWEST_BPM, _FASTEST_BPM = 1.0, 6000.0
_SHORTEST_NOTE = 128.0
_SLACK_SECONDS = 0.0001
_QUARTER = 4.0


@kernel
def _has_tempo(position: Position) -> bool:
    return (
        (position.valid & _HAS_BEATS) != 0
        and _SLOWEST_BPM <= position.beats_per_minute <= _FASTEST_BPM
        and 1.0 <= position.beat_type <= _SHORTEST_NOTE
        and position.ticks_per_beat >= 1.0
    )


@kernel
def _quarter_us(position: Position, counts_beats: int) -> int:
    beats_per_quarter = double(position.beat_type) / _QUARTER if counts_beats else 1.0
    return int(60e6 * beats_per_quarter / position.beats_per_minute + 0.5)


@kernel
def _clocks_in(jack: Jack, frames: int, quarter_us: int) -> float:
    return frames * 1e6 * CLOCKS_PER_BEAT / (quarter_us * jack.rate)


@kernel
def _clocks_per_beat(position: Position) -> float:
    return CLOCKS_PER_BEAT * _QUARTER / double(position.beat_type)


@kernel
def _stated_clocks(jack: Jack, quarter_us: int) -> float:
    """At the start of the period."""
    position = jack.position
    beats = (position.bar - 1) * double(position.beats_per_bar) + position.beat - 1
    beats += position.tick / position.ticks_per_beat
    age_frames = widen(position.bbt_offset) if position.valid & _HAS_OFFSET else 0
    return beats * _clocks_per_beat(position) + _clocks_in(jack, age_frames, quarter_us)


@kernel
def _has_kept_to(jack: Jack, quarter_us: int, ticks_behind: int) -> bool:
    """The transport counts whole ticks, so it may be up to one short of the truth."""
    beat, position = jack.beat, jack.position
    ahead = beat.clocks + _clocks_in(jack, beat.frames_since, quarter_us)
    ahead -= _stated_clocks(jack, quarter_us)
    tick = _clocks_per_beat(position) / position.ticks_per_beat
    slack = _clocks_in(jack, int(_SLACK_SECONDS * jack.rate), quarter_us)
    return -slack - ticks_behind * tick <= ahead <= tick + slack


@kernel
def _tell(jack: Jack, queue: EventQueue, frame: int, quarter_us: int, is_rolling: bool) -> None:
    """The core is put ahead by our delay, so that its steps are heard on the beat."""
    beat, clocks, heard = jack.beat, NO_POSITION, NO_POSITION
    if is_rolling:
        clocks = _stated_clocks(jack, quarter_us)
        heard = clocks + _clocks_in(jack, jack.delay_frames, quarter_us)
    if push(queue, frame, EventKind.TEMPO.value, TRANSPORT_PORT, quarter_us, bits_of_float(heard)):
        beat.quarter_us, beat.is_rolling = quarter_us, is_rolling
        beat.clocks, beat.frames_since = clocks, 0


@kernel
def _follow(jack: Jack, queue: EventQueue, frame: int, is_rolling: bool) -> None:
    """In 6/8, some masters count quarters a minute and others eighths. Their pace shows which."""
    beat = jack.beat
    quarter_us = _quarter_us(jack.position, beat.counts_beats)
    if quarter_us == beat.quarter_us and is_rolling == beat.is_rolling:
        if not is_rolling or _has_kept_to(jack, quarter_us, 0):
            return
        other_us = _quarter_us(jack.position, 1 - beat.counts_beats)
        if other_us != quarter_us and _has_kept_to(jack, quarter_us, 1):
            return  # it is too soon to tell
        if other_us != quarter_us and _has_kept_to(jack, other_us, 1):
            beat.counts_beats, quarter_us = 1 - beat.counts_beats, other_us
    _tell(jack, queue, frame, quarter_us, is_rolling)


@kernel
def follow_transport(jack: Jack, queue: EventQueue, frame: int, frames: int) -> None:
    """`frame` is the stamp of the period's first."""
    beat = jack.beat
    state = call(jack.jack_transport_query, (jack.client, address_of(jack.position))) & UINT32
    if _has_tempo(jack.position):
        beat.frames_unknown = 0
        _follow(jack, queue, frame, state == _ROLLING)
    elif beat.quarter_us:
        beat.frames_unknown += frames
        if beat.frames_unknown > PATIENCE_SECONDS * jack.rate:
            _tell(jack, queue, frame, 0, False)
    beat.frames_since += frames
