"""What every back end does with a block: render it into the tap, and time that."""

from chipsynthd.audio.callbacks.clock import clock_seconds, thread_seconds
from chipsynthd.audio.callbacks.views import UINT32, core_at
from chipsynthd.audio.records import (
    CHUNK_FRAMES,
    TAP_FRAMES,
    CallbackState,
)
from chipsynthd.model.stream import FRAME_BYTES
from chipsynthd.native.intrinsics import (
    address_of,
    call,
    floats_at,
    load_acquire,
)
from chipsynthd.native.jit import kernel


@kernel
def tap_address(state: CallbackState) -> int:
    """Of the next frame to be rendered."""
    place = core_at(state.core_address).now & (TAP_FRAMES - 1)
    return address_of(state.tap) + place * FRAME_BYTES


@kernel
def render_chunk(state: CallbackState, wanted: int, stems: int) -> int:
    """Render into the tap, as far as it goes in one piece. Returns how many frames."""
    place = core_at(state.core_address).now & (TAP_FRAMES - 1)
    frames = min(min(wanted, CHUNK_FRAMES), TAP_FRAMES - place)
    call(state.system.process, (state.core_address, tap_address(state), stems, frames))
    return frames


@kernel
def begin_block(state: CallbackState) -> float:
    if not state.thread_id and state.system.thread_id:
        state.thread_id = call(state.system.thread_id, (0,)) & UINT32
    state.meter.callbacks += 1
    state.meter.thread_began = thread_seconds(state)
    return clock_seconds(state, state.audio_time)


@kernel
def end_block(state: CallbackState, began: float, frames: int) -> None:
    meter, busy = state.meter, clock_seconds(state, state.audio_time) - began
    load = busy * state.rate / max(frames, 1)
    meter.block = frames
    if load > 1.0:
        meter.overruns += 1
        meter.own_overruns += (thread_seconds(state) - meter.thread_began) * state.rate > frames
    meter.frames += frames
    meter.busy_seconds += busy
    meter.peak = max(meter.peak, load)
    if meter.frames >= state.rate:
        meter.load, meter.peak_load = meter.busy_seconds * state.rate / meter.frames, meter.peak
        meter.frames, meter.busy_seconds, meter.peak = 0, 0.0, 0.0


@kernel
def note_xrun(state: CallbackState) -> None:
    state.meter.xruns += load_acquire(state.playing)
    state.lead.known = 0  # the time that was lost will not be rendered


@kernel
def silence(address: int, count: int) -> None:
    samples = floats_at(address, count)
    for index in range(count):
        samples[index] = 0.0
