"""The tempo that arpeggios and the echo follow.

MIDI clock comes first, then the file that is playing, then a transport, then the config.
"""

from chipsynthd.core.history import remember
from chipsynthd.core.views import setup_at, wake_at
from chipsynthd.model import midi
from chipsynthd.model.channels import Beat, MidiClock
from chipsynthd.model.core import Core
from chipsynthd.model.events import NO_POSITION, SCORE_PORT, EventKind
from chipsynthd.native.intrinsics import bits_of_float
from chipsynthd.native.jit import kernel

CLOCK_PATIENCE_SECONDS = 0.5
_SHORTEST_BEAT_US = 10_000
_LATEST_CLOCKS = 1e12
_CLOCKS_PER_SIXTEENTH = 6
_STEADY = 0.005  # a smaller change in a MIDI clock's speed is taken for jitter


@kernel
def beat_frames_per_clock(core: Core, beat: Beat) -> float:
    return beat.tempo_us * core.rate / (1e6 * midi.CLOCKS_PER_BEAT)


@kernel
def has_clock(core: Core) -> bool:
    return core.now < core.tempo.clock.silent_from


@kernel
def frames_per_clock(core: Core) -> float:
    """0 if there is no tempo."""
    tempo = core.tempo
    if has_clock(core) and tempo.clock.frames_per_clock:
        return tempo.clock.frames_per_clock
    if tempo.followed.tempo_us:
        return beat_frames_per_clock(core, tempo.followed)
    return setup_at(core.setup_address).frames_per_clock


@kernel
def _follow(core: Core) -> None:
    tempo = core.tempo
    source, followed = tempo.file if tempo.file.tempo_us else tempo.transport, tempo.followed
    if not (source.tempo_us or followed.tempo_us):
        return
    followed.tempo_us, followed.frame, followed.clocks = source.tempo_us, core.now, NO_POSITION
    if source.tempo_us and source.clocks != NO_POSITION:
        passed = (core.now - source.frame) / beat_frames_per_clock(core, source)
        followed.clocks = source.clocks + passed
    remember(core, 0, EventKind.TEMPO.value, followed.tempo_us, bits_of_float(followed.clocks))
    wake_at(core, core.now)


@kernel
def set_tempo(core: Core, port: int, tempo_us: int, clocks: float) -> None:
    tempo = core.tempo
    beat = tempo.file if port == SCORE_PORT else tempo.transport
    beat.tempo_us = max(tempo_us, _SHORTEST_BEAT_US) if tempo_us > 0 else 0
    beat.frame, beat.clocks = core.now, clocks if 0.0 <= clocks < _LATEST_CLOCKS else NO_POSITION
    if port == SCORE_PORT or not tempo.file.tempo_us:
        _follow(core)


@kernel
def delay_file(core: Core, frames: int) -> None:
    """After a pause."""
    core.tempo.file.frame += frames
    _follow(core)


@kernel
def forget_ended_file(core: Core) -> None:
    """A file's tempo outlasts it until something else is played, so that its echoes keep time."""
    if core.tempo.file_has_ended:
        core.tempo.file_has_ended = 0
        set_tempo(core, SCORE_PORT, 0, NO_POSITION)


@kernel
def follows_clock_of(core: Core, port: int) -> bool:
    """The first port to send clocks is followed until it falls silent."""
    return port == core.tempo.clock.port or not has_clock(core)


@kernel
def _measure(clock: MidiClock, now: int) -> None:
    """Over the last beat, or as much of it as has been heard."""
    back = min(clock.heard, len(clock.frames))
    if back:
        frames = (now - clock.frames[(clock.heard - back) % len(clock.frames)]) / back
        if abs(frames - clock.frames_per_clock) > _STEADY * frames:
            clock.frames_per_clock = frames
    clock.frames[clock.heard % len(clock.frames)] = now
    clock.heard += 1


@kernel
def count_clock(core: Core, port: int) -> int:
    """Returns its position."""
    clock = core.tempo.clock
    if not has_clock(core):
        clock.port, clock.heard = port, 0
    _measure(clock, core.now)
    clock.silent_from = core.now + int(CLOCK_PATIENCE_SECONDS * core.rate)
    clock.count += 1
    return clock.count - 1


@kernel
def move_clock(clock: MidiClock, status: int, sixteenths: int) -> None:
    """Start, Stop, Continue or Song Position. Clocks that come while stopped move no song."""
    if status == midi.SONG_POSITION:
        clock.count = clock.resume_count = _CLOCKS_PER_SIXTEENTH * sixteenths
    elif status == midi.START:
        clock.count = 0
    elif status == midi.STOP and not clock.is_stopped:
        clock.resume_count = clock.count
    elif status == midi.CONTINUE and clock.is_stopped:
        clock.count = clock.resume_count
    clock.is_stopped = status == midi.STOP or status == midi.SONG_POSITION
