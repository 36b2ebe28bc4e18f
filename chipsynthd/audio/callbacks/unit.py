"""The entry points of the callbacks' unit."""

from chipsynthd.audio.callbacks.alsa import read_sequencer
from chipsynthd.audio.callbacks.clock import arrive
from chipsynthd.audio.callbacks.device import portaudio_process, run_null_clock
from chipsynthd.audio.callbacks.jack import (
    jack_connection,
    jack_freewheel,
    jack_process,
    jack_registration,
    jack_shut_down,
    jack_stamp_midi,
    jack_xrun,
)
from chipsynthd.audio.callbacks.jack_latency import jack_latency

__all__ = [
    "arrive",
    "jack_connection",
    "jack_freewheel",
    "jack_latency",
    "jack_process",
    "jack_registration",
    "jack_shut_down",
    "jack_stamp_midi",
    "jack_xrun",
    "portaudio_process",
    "read_sequencer",
    "run_null_clock",
]
