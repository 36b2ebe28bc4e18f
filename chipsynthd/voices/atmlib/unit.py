"""ATMlib as an engine: the operations that the core calls, and the trace."""

from chipsynthd.model.atmlib import CHANNELS, State
from chipsynthd.model.rack import Rack
from chipsynthd.native.intrinsics import bytes_at, record_at
from chipsynthd.native.jit import export
from chipsynthd.voices.atmlib.live import (
    release_note,
    render_chip,
    render_lane,
    start_note,
    tick_note,
)
from chipsynthd.voices.atmlib.song import play_frames, play_sample, take_call

_rack_at = record_at(Rack)
_state_at = record_at(State)


@export
def start(rack_address: int, state_address: int, lane: int) -> int:
    start_note(_rack_at(rack_address), _state_at(state_address).lanes[lane], lane)
    return 0


@export
def release(rack_address: int, state_address: int, lane: int) -> int:
    release_note(_state_at(state_address).lanes[lane])
    return 0


@export
def stop(rack_address: int, state_address: int, lane: int) -> int:
    _state_at(state_address).lanes[lane].channel.volume = 0
    return 0


@export
def tick(rack_address: int, state_address: int, lane: int) -> int:
    tick_note(_rack_at(rack_address), _state_at(state_address).lanes[lane], lane)
    return 0


@export
def render(
    rack_address: int, state_address: int, first: int, after: int, begin: int, end: int
) -> int:
    rack, state = _rack_at(rack_address), _state_at(state_address)
    if after - first == CHANNELS:
        render_chip(rack, state, first // CHANNELS, begin, end)
    else:
        render_lane(rack, state.lanes[first], first, begin, end)
    return 0


@export
def call_song(rack_address: int, state_address: int, call: int, argument: int) -> int:
    take_call(_rack_at(rack_address), _state_at(state_address).player, call)
    return 0


@export
def render_song(rack_address: int, state_address: int, begin: int, end: int) -> int:
    play_frames(_rack_at(rack_address), _state_at(state_address).player, begin, end)
    return 0


@export
def trace_song(rack_address: int, state_address: int, samples_address: int, count: int) -> int:
    """Write the song's next 8-bit samples, and return how many there were before it ended."""
    rack, player = _rack_at(rack_address), _state_at(state_address).player
    samples = bytes_at(samples_address, count)
    written = 0
    while written < count and rack.song.sounding:
        samples[written] = play_sample(rack, player)
        written += 1
    return written
