"""The record that the audio callbacks keep beside the engine's, in the same shared memory."""

from enum import IntEnum

from chipsynthd.model.events import FIRST_LIVE_PORT, QUEUE
from chipsynthd.model.layout import F32, F64, I64, record
from chipsynthd.model.tables import MAX_SOURCES

CALLBACKS = "chipsynthd.daemon.callbacks"

CLIENT_NAME = "chipsynthd"
OWN_PORT = FIRST_LIVE_PORT  # the engine's number for the virtual input, or for JACK's `midi_in`

TAP_FRAMES = 1 << 19  # how far a recording may fall behind: 11 s at 48 kHz
CHUNK_FRAMES = 1024  # a longer callback is rendered in pieces
MAX_OUTPUTS = 2 * (1 + MAX_SOURCES)
PORT_CHANGES = 256
PERFORMANCE_COUNTER = -1  # in place of a POSIX clock's id, on Windows


class Timing(IntEnum):
    """How a MIDI message finds its frame."""

    CLOCK = 0  # it is stamped with the system's clock
    JACK_FRAMES = 1  # it is stamped with the frame of the JACK server that also runs the audio
    DIRECT = 2  # the audio callback reads it, with its offset


# The addresses of C functions, and the units that they count in.
SYSTEM = record(
    clock=I64, clock_id=I64, counter_hz=F64, sleep=I64, sleep_hz=F64, thread_id=I64, process=I64
)
TIMESPEC = record(seconds=I64, nanoseconds=I64)

JACK_FUNCTIONS = (
    "jack_port_get_buffer",
    "jack_port_by_id",
    "jack_midi_get_event_count",
    "jack_midi_event_get",
    "jack_last_frame_time",
)
JACK_EVENT = record(time=I64, size=I64, data=I64)  # only the low half of `time` is JACK's
JACK = record(
    **dict.fromkeys(JACK_FUNCTIONS, I64),
    client=I64,
    rate=I64,
    midi_port=I64,
    outputs=(I64, MAX_OUTPUTS),
    output_count=I64,
    event=JACK_EVENT,
    unplugs=(I64, 1),  # how often a source has left `midi_port`
    unplugs_seen=I64,
    changed_ports=(I64, PORT_CHANGES),  # a ring of those that came or went
    changes=(I64, 1),
    freewheeling=I64,
    shut_down=I64,
)

METER = record(
    callbacks=I64,
    block=I64,
    xruns=I64,
    underflows=I64,  # PortAudio's, counted also while a buffer size is on trial
    overruns=I64,
    load=F64,  # these two are of the last whole second
    peak_load=F64,
    frames=I64,  # and these three of the present one
    busy_seconds=F64,
    peak=F64,
)

# By how many frames rendering has been ahead of the clock at most: now, and in the last window.
LEAD = record(present=I64, previous=I64, frames=I64, known=I64)

LIVE = record(
    arrivals=QUEUE,  # stamped MIDI, on its way to the audio callback
    system=SYSTEM,
    jack=JACK,
    meter=METER,
    lead=LEAD,
    audio_time=TIMESPEC,  # each thread reads the clock into a place of its own
    midi_time=TIMESPEC,
    engine_address=I64,
    rate=I64,
    timing=I64,
    margin_frames=I64,
    device_channels=I64,
    device_latency_frames=I64,
    playing=(I64, 1),  # until this is set the callbacks give silence, and the engine's time stands
    thread_id=I64,
    orders_done=I64,  # how many of the supervisor's messages have reached the engine's queue
    stems=(F32, MAX_SOURCES * CHUNK_FRAMES * 2),
    tap=(F32, TAP_FRAMES * 2),  # the latest output; the engine's frame number gives the place
)
