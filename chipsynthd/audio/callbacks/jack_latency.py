"""Our delay counts as playback latency, so that a DAW sends its notes early by that much."""

from numba import types

from chipsynthd.audio.callbacks.views import INT, POINTER, UINT32, state_at
from chipsynthd.audio.records import Jack, LatencyRange
from chipsynthd.native.intrinsics import address_of, call, copy_record, widen
from chipsynthd.native.jit import export_as, kernel

_CAPTURE, _PLAYBACK = 0, 1
_ECHOES_TO_BE_SURE = 2


@kernel
def _ask_outputs(jack: Jack, onward: LatencyRange) -> None:
    least, most = UINT32, 0
    for port in jack.outputs[: jack.output_count]:
        call(jack.jack_port_get_latency_range, (port, _PLAYBACK, address_of(onward)))
        if onward.most:  # as it is not for a port with no links
            least, most = min(least, widen(onward.least)), max(most, widen(onward.most))
    onward.least, onward.most = min(least, most), most


@kernel
def _report_playback(jack: Jack) -> None:
    """In a loop, a client with no latencies of its own hands ours back, which must not add up."""
    latency = jack.latency
    onward, reported = latency.onward, latency.reported
    _ask_outputs(jack, onward)
    latency.echoes = latency.echoes + 1 if onward.most == reported.most else 0
    if not latency.echoes:
        copy_record(latency.before_echoes, onward)
    elif latency.echoes >= _ECHOES_TO_BE_SURE:
        copy_record(onward, latency.before_echoes)
    reported.least = widen(onward.least) + jack.delay_frames
    reported.most = widen(onward.most) + jack.delay_frames
    call(jack.jack_port_set_latency_range, (jack.midi_port, _PLAYBACK, address_of(reported)))


@export_as(types.void(INT, POINTER))
def jack_latency(mode: int, address: int) -> None:
    jack = state_at(address).jack
    if mode == _PLAYBACK:
        _report_playback(jack)
        return
    for port in jack.outputs[: jack.output_count]:
        call(jack.jack_port_set_latency_range, (port, _CAPTURE, address_of(jack.latency.none)))
