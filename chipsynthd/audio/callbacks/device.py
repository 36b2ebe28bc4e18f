"""The callback of PortAudio, and the null clock that stands in for a device."""

from chipsynthd.audio.callbacks.blocks import (
    begin_block,
    end_block,
    note_xrun,
    render_chunk,
    silence,
    tap_address,
)
from chipsynthd.audio.callbacks.clock import clock_seconds, schedule_arrivals
from chipsynthd.audio.callbacks.views import INT, POINTER, UINT, UINT32, state_at
from chipsynthd.audio.records import (
    CallbackState,
)
from chipsynthd.native.intrinsics import (
    call,
    floats_at,
    load_acquire,
)
from chipsynthd.native.jit import export, export_as, kernel

NULL_PATIENCE_SECONDS = 0.5  # the null clock catches up on this much, and skips more

_PA_OUTPUT_UNDERFLOW = 4


@kernel
def _fill_device(state: CallbackState, out: int, frames: int) -> None:
    """Interleaved, in stereo or mono. With no `out`, only the tap gets the sound."""
    began, channels = begin_block(state), state.device_channels
    if not load_acquire(state.playing):
        silence(out, frames * channels if out else 0)
        return
    schedule_arrivals(state, began, frames)
    device, done = floats_at(out, frames * channels), 0
    while done < frames:
        address = tap_address(state)
        count = render_chunk(state, frames - done, 0)
        mix = floats_at(address, 2 * count)
        if out and channels == 2:
            for index in range(2 * count):
                device[2 * done + index] = mix[index]
        elif out:
            for index in range(count):
                device[done + index] = 0.5 * (mix[2 * index] + mix[2 * index + 1])
        done += count
    end_block(state, began, frames)


@export_as(INT(POINTER, POINTER, UINT, POINTER, UINT, POINTER))
def portaudio_process(_: int, out: int, frames: int, times: int, flags: int, address: int) -> int:
    state = state_at(address)
    if flags & _PA_OUTPUT_UNDERFLOW:
        state.meter.underflows += 1
        note_xrun(state)
    _fill_device(state, out, frames & UINT32)
    return 0


@export
def run_null_clock(address: int, frames: int) -> int:
    """Render a block whenever one is due, until the process ends."""
    state = state_at(address)
    due = clock_seconds(state, state.audio_time)
    while frames > 0:
        _fill_device(state, 0, frames)
        due += frames / state.rate
        early = due - clock_seconds(state, state.audio_time)
        if early > 0.0:
            call(state.system.sleep, (int(early * state.system.sleep_hz) + 1,))
        elif early < -NULL_PATIENCE_SECONDS:
            due -= early
            note_xrun(state)
    return 0
