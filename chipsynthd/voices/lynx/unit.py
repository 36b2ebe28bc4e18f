"""The Atari Lynx as an engine: the operations that the core calls."""

from chipsynthd.model.lynx import LANES_PER_CHIP, SAMPLE_LANE, State
from chipsynthd.model.rack import Rack
from chipsynthd.native.intrinsics import record_at
from chipsynthd.native.jit import export
from chipsynthd.voices.lynx.live import render_note, start_note, tick_note
from chipsynthd.voices.lynx.script import release_sound, silence
from chipsynthd.voices.lynx.song import call_player, render_player

_rack_at = record_at(Rack)
_state_at = record_at(State)


@export
def start(rack_address: int, state_address: int, lane: int) -> int:
    rack, lanes = _rack_at(rack_address), _state_at(state_address).lanes
    start_note(rack, rack.voices[lane], lanes[lane], lane)
    first = lane - lane % LANES_PER_CHIP
    lanes[first].muted = rack.voices[first + SAMPLE_LANE].sounding
    return 0


@export
def release(rack_address: int, state_address: int, lane: int) -> int:
    if lane % LANES_PER_CHIP == SAMPLE_LANE:
        _rack_at(rack_address).voices[lane].sounding = 0
    else:
        release_sound(_state_at(state_address).lanes[lane].script)
    return 0


@export
def stop(rack_address: int, state_address: int, lane: int) -> int:
    stopped = _state_at(state_address).lanes[lane]
    silence(stopped.channel)
    stopped.sample.playing = 0
    return 0


@export
def tick(rack_address: int, state_address: int, lane: int) -> int:
    rack = _rack_at(rack_address)
    tick_note(rack, rack.voices[lane], _state_at(state_address).lanes[lane], lane)
    return 0


@export
def render(
    rack_address: int, state_address: int, first: int, after: int, begin: int, end: int
) -> int:
    rack, lanes = _rack_at(rack_address), _state_at(state_address).lanes
    # A sample gives its channel back on the grid of spans, wherever blocks end.
    if begin == 0 and first % LANES_PER_CHIP == 0:
        lanes[first].muted = rack.voices[first + SAMPLE_LANE].sounding
    for lane in range(first, after):
        if rack.voices[lane].sounding:
            render_note(rack, rack.voices[lane], lanes[lane], begin, end)
    return 0


@export
def call_song(rack_address: int, state_address: int, call: int, argument: int) -> int:
    call_player(_rack_at(rack_address), _state_at(state_address).player, call, argument)
    return 0


@export
def render_song(rack_address: int, state_address: int, begin: int, end: int) -> int:
    render_player(_rack_at(rack_address), _state_at(state_address).player, begin, end)
    return 0
