"""The unit of Pytha: the operations that the core calls, and the trace."""

from chipsynthd.emu.pytha import coast
from chipsynthd.model.pytha import ENGINE, ROW_END, TIMING, PythaState
from chipsynthd.model.rack import Rack
from chipsynthd.native.intrinsics import record_at
from chipsynthd.native.jit import constant, export
from chipsynthd.voices.beeper import live, live_loop, song
from chipsynthd.voices.beeper.pytha.live import apply, play, power_up, resolution
from chipsynthd.voices.beeper.pytha.song import play_row, read_row
from chipsynthd.voices.beeper.variant import Variant

VARIANT = constant(
    Variant(
        timing=TIMING,
        knobs=len(ENGINE.knobs),
        power_up=power_up,
        play=play,
        coast=coast,
        apply=apply,
        resolution=resolution,
        read_row=read_row,
        play_row=play_row,
        end_flag=ROW_END,
    )
)

_rack_at = record_at(Rack)
_state_at = record_at(PythaState)


@export
def start(rack: int, state: int, lane: int) -> int:
    live.start(VARIANT, _rack_at(rack), _state_at(state), lane)
    return 0


@export
def release(rack: int, state: int, lane: int) -> int:
    live.release(VARIANT, _rack_at(rack), _state_at(state), lane)
    return 0


@export
def stop(rack: int, state: int, lane: int) -> int:
    live.stop(VARIANT, _rack_at(rack), _state_at(state), lane)
    return 0


@export
def tick(rack: int, state: int, lane: int) -> int:
    live.tick(VARIANT, _rack_at(rack), _state_at(state), lane)
    return 0


@export
def render(rack: int, state: int, first: int, after: int, begin: int, end: int) -> int:
    live_loop.render(VARIANT, _rack_at(rack), _state_at(state), first, after, begin, end)
    return 0


@export
def call_song(rack: int, state: int, call: int, argument: int) -> int:
    song.call(VARIANT, _rack_at(rack), _state_at(state), call, argument)
    return 0


@export
def render_song(rack: int, state: int, begin: int, end: int) -> int:
    song.render(VARIANT, _rack_at(rack), _state_at(state), begin, end)
    return 0


@export
def trace(rack: int, state: int, log: int, size: int) -> int:
    song.trace(VARIANT, _rack_at(rack), _state_at(state), log, size)
    return 0
