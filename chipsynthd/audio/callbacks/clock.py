"""Stamps on MIDI messages, and the frames that they become."""

from chipsynthd.audio.callbacks.views import UINT32, core_at, state_at
from chipsynthd.audio.records import (
    PERFORMANCE_COUNTER,
    CallbackState,
    Timespec,
    Timing,
)
from chipsynthd.core.queue import front, next_frame, pop, push, push_midi, room
from chipsynthd.model.events import NEVER, EventKind, Queue
from chipsynthd.native.intrinsics import (
    address_of,
    bytes_at,
    call,
)
from chipsynthd.native.jit import export, kernel

LEAD_WINDOW_SECONDS = 1

_HALF_UINT32 = 1 << 31


@kernel
def signed_32(value: int) -> int:
    """The low half as a C int, which also gives the difference of two counts that wrap."""
    return ((value + _HALF_UINT32) & UINT32) - _HALF_UINT32


@kernel
def _read_clock(state: CallbackState, clock_id: int, time: Timespec) -> float:
    call(state.system.clock, (clock_id, address_of(time)))
    return time.seconds + time.nanoseconds * 1e-9


@kernel
def clock_seconds(state: CallbackState, time: Timespec) -> float:
    system = state.system
    if system.clock_id == PERFORMANCE_COUNTER:
        call(system.clock, (address_of(time), 0))
        return time.seconds / system.counter_hz
    return _read_clock(state, system.clock_id, time)


@kernel
def thread_seconds(state: CallbackState) -> float:
    """How long the audio thread has run. Where the system does not say, it never rests."""
    if not state.system.thread_clock_id:
        return clock_seconds(state, state.audio_time)
    return _read_clock(state, state.system.thread_clock_id, state.audio_time)


@kernel
def clock_stamp(state: CallbackState) -> int:
    return int(clock_seconds(state, state.midi_time) * state.rate)


@kernel
def _follow_clock(state: CallbackState, lead_frames: int, frames: int) -> int:
    """What to add to a stamp so that its frame is never one that is already rendered.

    Callbacks come late or in bursts, never early. So the greatest lead of the last second or two
    is steady where their times are not, and it follows the drift between the two clocks.
    """
    lead = state.lead
    if not lead.known:
        lead.known, lead.frames = 1, 0
        lead.present = lead.previous = lead_frames
    if lead.frames >= LEAD_WINDOW_SECONDS * state.rate:
        lead.previous, lead.present, lead.frames = lead.present, lead_frames, 0
    lead.present = max(lead.present, lead_frames)
    lead.frames += frames
    return max(lead.present, lead.previous) + state.margin_frames


@kernel
def schedule_arrivals(state: CallbackState, began: float, frames: int) -> None:
    """Give stamped MIDI its frames, a constant delay after it came."""
    core = core_at(state.core_address)
    queue, end = core.queues[Queue.CALLBACK.value], core.now + frames
    by_jack = state.timing == Timing.JACK_FRAMES.value
    if by_jack:
        shift = -(call(state.jack.jack_last_frame_time, (state.jack.client,)) & UINT32)
    else:
        shift = _follow_clock(state, end - int(began * state.rate), frames)
    for _ in range(room(queue)):
        if next_frame(state.arrivals) == NEVER:
            break
        event = front(state.arrivals)
        frame = event.frame + shift
        if by_jack:  # its count wraps, and our two clients may run in either order
            frame = end + min(signed_32(frame), frames)
        push(queue, frame, event.kind, event.port, event.argument, event.value)
        pop(state.arrivals)


@export
def arrive(address: int, port: int, data: int, size: int) -> int:
    """Stamp and queue a message; with no bytes, the news that `port` has gone. 0 means no room."""
    state = state_at(address)
    if not size:
        return push(state.arrivals, clock_stamp(state), EventKind.PORT_GONE.value, port, 0, 0)
    return push_midi(state.arrivals, clock_stamp(state), port, bytes_at(data, size))
