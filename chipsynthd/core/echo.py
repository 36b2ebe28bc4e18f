"""The stereo echo. It runs only while something is sent to it or still rings in it."""

from chipsynthd.core.analogue import VANISHING
from chipsynthd.core.mixer import add_residue, frames_at, open_bus
from chipsynthd.core.tempo import frames_per_clock
from chipsynthd.core.views import setup_at
from chipsynthd.model import midi
from chipsynthd.model.core import ECHO_FRAMES, Core, Echo
from chipsynthd.native.intrinsics import double
from chipsynthd.native.jit import indexes, kernel

_USUAL_BEAT_SECONDS = 0.5
_CROSSFADE_FRAMES = 1024  # from one time to another
_INAUDIBLE = 1e-5
_HALF_POWER = 0.5**0.5


@kernel
def _wanted_delay(core: Core) -> int:
    """A note value that is too long for the ring is halved, so that it stays in time."""
    settings = setup_at(core.setup_address).echo
    period = frames_per_clock(core) or core.tempo.clock.frames_per_clock
    period = period or _USUAL_BEAT_SECONDS * core.rate / midi.CLOCKS_PER_BEAT
    frames = settings.frames + settings.clocks * period
    while frames >= ECHO_FRAMES - 1:
        frames /= 2
    return max(int(frames + 0.5), 1)


@kernel
def _tap(echo: Echo, delay: int) -> tuple[float, float]:
    """The ring still holds what was there before the echo last started."""
    if delay > echo.written:
        return 0.0, 0.0
    frame = frames_at(echo.ring_address, ECHO_FRAMES)[(echo.written - delay) & (ECHO_FRAMES - 1)]
    return double(frame.left), double(frame.right)


@kernel
def _read(echo: Echo) -> tuple[float, float]:
    left, right = _tap(echo, echo.delay)
    if echo.fade_left:
        old_left, old_right = _tap(echo, echo.old_delay)
        share = echo.fade_left / _CROSSFADE_FRAMES
        left, right = left + (old_left - left) * share, right + (old_right - right) * share
        echo.fade_left -= 1
    return left, right


@kernel
def _write(echo: Echo, left: float, right: float, damping: float) -> None:
    left += (echo.damped[0] - left) * damping
    right += (echo.damped[1] - right) * damping
    left, right = left * (abs(left) > VANISHING), right * (abs(right) > VANISHING)
    frame = frames_at(echo.ring_address, ECHO_FRAMES)[echo.written & (ECHO_FRAMES - 1)]
    frame.left = echo.damped[0] = left
    frame.right = echo.damped[1] = right
    echo.written += 1
    if abs(left) + abs(right) > _INAUDIBLE:
        echo.last_loud = echo.written


@kernel
def _start(core: Core) -> None:
    echo = core.echo
    echo.is_running, echo.delay = 1, _wanted_delay(core)
    echo.written = echo.last_loud = echo.fade_left = 0
    echo.damped[0] = echo.damped[1] = 0.0


@kernel
def run_echo(core: Core, begin: int, end: int) -> None:
    """From what the voices have sent to the echo's bus."""
    mixer, echo, settings = core.mixer, core.echo, setup_at(core.setup_address).echo
    send, bus = mixer.send, mixer.buses[mixer.echo_bus]
    add_residue(mixer, send, begin, end)
    if send.used and settings.gain and not echo.is_running:
        _start(core)
    if echo.is_running:
        open_bus(send, begin, end)
        open_bus(bus, begin, end)
        for frame in indexes(begin, end):
            left, right = _read(echo)
            echo.last_out[0], echo.last_out[1] = left * settings.gain, right * settings.gain
            bus.samples[0][frame] += echo.last_out[0]
            bus.samples[1][frame] += echo.last_out[1]
            new_left, new_right = double(send.samples[0][frame]), double(send.samples[1][frame])
            if settings.ping_pong:
                new_left, new_right = (new_left + new_right) * _HALF_POWER, 0.0
                left, right = right, left
            left, right = left * settings.feedback, right * settings.feedback
            _write(echo, new_left + left, new_right + right, settings.damping)
    send.used = 0


@kernel
def end_echo_span(core: Core) -> None:
    echo = core.echo
    if not echo.is_running or echo.fade_left:
        return
    delay = _wanted_delay(core)
    if echo.written - echo.last_loud > echo.delay:
        echo.is_running = 0
    elif delay != echo.delay:
        echo.old_delay, echo.delay, echo.fade_left = echo.delay, delay, _CROSSFADE_FRAMES


@kernel
def cut_echo(core: Core) -> None:
    """Call this after cutting the voices."""
    mixer, echo = core.mixer, core.echo
    for side in range(2):
        mixer.send.residue[side] = 0.0
        if echo.is_running:
            mixer.buses[mixer.echo_bus].residue[side] += echo.last_out[side]
        echo.last_out[side] = 0.0
    echo.is_running = 0
