"""Tells the core of the tempo and position of JACK's transport, when it could not guess them."""

from chipsynthd.audio.callbacks.views import UINT32
from chipsynthd.audio.records import TRANSPORT_PORT, Jack, Position
from chipsynthd.core.queue import push
from chipsynthd.model.events import NO_POSITION, EventKind, EventQueue
from chipsynthd.model.midi import CLOCKS_PER_BEAT
from chipsynthd.native.intrinsics import address_of, bits_of_float, call, copy_record, double, widen
from chipsynthd.native.jit import kernel

PATIENCE_SECONDS = 0.25  # just after a jump, the transport has no tempo for a period or two

_ROLLING = 1
_HAS_BEATS, _HAS_OFFSET = 0x10, 0x40
_SLOWEST_BPM, _FASTEST_BPM = 1.0, 6000.0
_SHORTEST_NOTE = 128.0
_SLACK_SECONDS = 0.0001
_QUARTER = 4.0
# In a metre such as 6/8, masters differ in what their tempo and their ticks count. Only the pace of
# the position shows which. The first is Ardour 7's, and the last that of JACK's own example.
_DIALECTS = 3
_ALL_IN_QUARTERS, _TEMPO_IN_QUARTERS, _ALL_IN_BEATS = range(_DIALECTS)


@kernel
def _has_tempo(position: Position) -> bool:
    return (
        (position.valid & _HAS_BEATS) != 0
        and _SLOWEST_BPM <= position.beats_per_minute <= _FASTEST_BPM
        and 1.0 <= position.beat_type <= _SHORTEST_NOTE
        and position.ticks_per_beat >= 1.0
    )


@kernel
def _quarter_us(position: Position, dialect: int) -> int:
    per_quarter = double(position.beat_type) / _QUARTER if dialect == _ALL_IN_BEATS else 1.0
    return int(60e6 * per_quarter / position.beats_per_minute + 0.5)


@kernel
def _clocks_in(jack: Jack, frames: int, quarter_us: int) -> float:
    return frames * 1e6 * CLOCKS_PER_BEAT / (quarter_us * jack.rate)


@kernel
def _clocks_per_beat(position: Position) -> float:
    return CLOCKS_PER_BEAT * _QUARTER / double(position.beat_type)


@kernel
def _clocks_per_tick(position: Position, dialect: int) -> float:
    whole = double(CLOCKS_PER_BEAT) if dialect == _ALL_IN_QUARTERS else _clocks_per_beat(position)
    return whole / position.ticks_per_beat


@kernel
def _clocks(jack: Jack, position: Position, dialect: int, frames_later: int) -> float:
    beats = (position.bar - 1) * double(position.beats_per_bar) + position.beat - 1
    frames = frames_later + (widen(position.bbt_offset) if position.valid & _HAS_OFFSET else 0)
    stated = beats * _clocks_per_beat(position) + position.tick * _clocks_per_tick(
        position, dialect
    )
    return stated + _clocks_in(jack, frames, _quarter_us(position, dialect))


@kernel
def _has_kept_pace(jack: Jack, dialect: int) -> bool:
    """Ticks are whole, so a position may be up to one short.

    Where there is no dialect to find out, a position that proves the last one short replaces it.
    """
    beat, position = jack.beat, jack.position
    ahead = _clocks(jack, beat.told, dialect, beat.frames_since)
    ahead -= _clocks(jack, position, dialect, 0)
    tick = _clocks_per_tick(position, dialect)
    slack = _clocks_in(jack, int(_SLACK_SECONDS * jack.rate), _quarter_us(position, dialect))
    return -slack - (tick if position.beat_type != _QUARTER else 0.0) <= ahead <= tick + slack


@kernel
def _lead_frames(jack: Jack) -> int:
    """The core is put ahead by this, so that its steps sound with the notes that a DAW sends."""
    return widen(jack.latency.reported.most) if jack.is_in_loop else jack.delay_frames


@kernel
def _tell(jack: Jack, queue: EventQueue, frame: int, quarter_us: int, is_rolling: bool) -> None:
    beat, lead_frames = jack.beat, _lead_frames(jack)
    clocks = _clocks(jack, jack.position, beat.dialect, lead_frames) if is_rolling else NO_POSITION
    if push(queue, frame, EventKind.TEMPO.value, TRANSPORT_PORT, quarter_us, bits_of_float(clocks)):
        beat.quarter_us, beat.is_rolling = quarter_us, is_rolling
        beat.lead_frames, beat.frames_since = lead_frames, 0
        copy_record(beat.told, jack.position)


@kernel
def _follow(jack: Jack, queue: EventQueue, frame: int, is_rolling: bool) -> None:
    beat, position = jack.beat, jack.position
    if _quarter_us(position, beat.dialect) == beat.quarter_us and is_rolling == beat.is_rolling:
        if not is_rolling:
            return
        if not _has_kept_pace(jack, beat.dialect):
            for dialect in range(_DIALECTS):
                if _has_kept_pace(jack, dialect):
                    beat.dialect = dialect
        elif beat.lead_frames == _lead_frames(jack):
            return
    _tell(jack, queue, frame, _quarter_us(position, beat.dialect), is_rolling)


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
