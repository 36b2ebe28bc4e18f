"""The record that the audio callbacks keep beside the core's, in the same shared memory."""

from enum import IntEnum

from chipsynthd.model.core import MAX_BUSES
from chipsynthd.model.events import FIRST_LIVE_PORT, MAX_PORTS, EventQueue
from chipsynthd.model.records import F32, F64, I32, I64, U8, U32, Array, Record, array

CALLBACKS = "chipsynthd.audio.callbacks.unit"

OWN_PORT = FIRST_LIVE_PORT  # the core's number for the virtual input, or for JACK's `midi_in`
TRANSPORT_PORT = OWN_PORT + 1  # for JACK's tempo
FIRST_SOURCE_PORT = TRANSPORT_PORT + 1  # each of `midi_in`'s sources gets one from here on
MAX_SOURCES = MAX_PORTS - FIRST_SOURCE_PORT
MAX_MARKS = 4096  # so many events in a period can be traced to their sources

TAP_FRAMES = 1 << 19  # how far a recording may fall behind: 11 s at 48 kHz
CHUNK_FRAMES = 1024  # a longer callback is rendered in pieces
MAX_OUTPUTS = 2 * (1 + MAX_BUSES)
PORT_CHANGES = 256
PERFORMANCE_COUNTER = -1  # in place of a POSIX clock's id, on Windows


class Timing(IntEnum):
    """How a MIDI message finds its frame."""

    CLOCK = 0  # it is stamped with the system's clock
    JACK_FRAMES = 1  # it is stamped with the frame of the JACK server that also runs the audio
    DIRECT = 2  # the audio callback reads it, with its offset


class System(Record):
    """The addresses of C functions, and the units that they count in."""

    clock: I64
    clock_id: I64
    thread_clock_id: I64  # of the time that the calling thread has run, or 0 if there is none
    counter_hz: F64
    sleep: I64
    sleep_hz: F64
    thread_id: I64
    process: I64


class Timespec(Record):
    seconds: I64
    nanoseconds: I64


JACK_FUNCTIONS = (
    "jack_port_get_buffer",
    "jack_port_by_id",
    "jack_midi_get_event_count",
    "jack_midi_event_get",
    "jack_last_frame_time",
    "jack_transport_query",
    "jack_port_get_latency_range",
    "jack_port_set_latency_range",
)


class JackEvent(Record):
    """Only the low half of `time` is JACK's."""

    time: I64
    size: I64
    data: I64


class Mark(Record):
    """Enough of an event to know it again."""

    time: I64
    digest: I64


class Source(Record):
    """A port that is linked to `midi_in`. JACK's notifications write the first three fields."""

    port: Array[I64] = array(1)  # 0 while the place is free
    port_id: I64
    departures: Array[I64] = array(1)
    departures_seen: I64
    next_mark: I64
    end_mark: I64


class Position(Record):
    """`jack_position_t`."""

    unique: I64
    microseconds: I64
    frame_rate: U32
    frame: U32
    valid: U32
    bar: I32  # from 1, as is the beat
    beat: I32
    tick: I32
    bar_start_tick: F64
    beats_per_bar: F32
    beat_type: F32
    ticks_per_beat: F64
    beats_per_minute: F64
    frame_time: F64
    next_time: F64
    bbt_offset: U32  # how many frames before the period the bar, beat and tick hold
    other_fields: Array[U8] = array(44)


class Beat(Record):
    """What the core was last told of JACK's transport."""

    quarter_us: I64  # or 0
    dialect: I64
    is_rolling: I64
    told: Position
    lead_frames: I64
    frames_since: I64
    frames_unknown: I64  # for which the transport has had no tempo


class LatencyRange(Record):
    least: U32
    most: U32


class Latency(Record):
    none: LatencyRange
    onward: LatencyRange  # from our outputs to the speakers
    reported: LatencyRange  # from `midi_in`
    echoes: I64  # how often running the one has been what we last gave as the other
    before_echoes: LatencyRange


class Jack(Record):
    jack_port_get_buffer: I64
    jack_port_by_id: I64
    jack_midi_get_event_count: I64
    jack_midi_event_get: I64
    jack_last_frame_time: I64
    jack_transport_query: I64
    jack_port_get_latency_range: I64
    jack_port_set_latency_range: I64
    client: I64
    rate: I64
    midi_port: I64
    outputs: Array[I64] = array(MAX_OUTPUTS)
    output_count: I64
    event: JackEvent
    unplugs: Array[I64] = array(1)  # how often a source has left `midi_port`
    unplugs_seen: I64
    doubtful_periods: I64  # in which a source that has left may still be heard
    keys_in_doubt: I64  # a key-up may be lost
    sources: Array[Source] = array(MAX_SOURCES)
    marks: Array[Mark] = array(MAX_MARKS)
    position: Position
    beat: Beat
    latency: Latency
    delay_frames: I64  # from a note to its sound, as we report it
    is_in_loop: I64  # our sound goes back to a client that sends us MIDI
    link_changes: I64  # anywhere in the graph
    changed_ports: Array[I64] = array(PORT_CHANGES)  # a ring of those that came or went
    changes: Array[I64] = array(1)
    freewheeling: I64
    shut_down: I64
    has_run: I64
    next_frame: I64  # the server's count at our next period, if we miss none
    last_microseconds: I64
    gaps: I64


SEQUENCER_FUNCTIONS = ("snd_seq_event_input", "snd_seq_get_queue_status", "snd_midi_event_decode")
POOL_EVENTS = 2000  # the most that the kernel keeps for a reader
PORTS_PER_CLIENT = 256
ADDRESSES = 256 * PORTS_PER_CLIENT
SYSTEM_CLIENT = 0


class Address(Record):
    """A port of the sequencer. As a number it is `client * PORTS_PER_CLIENT + port`."""

    client: U8
    port: U8


class QueueTime(Record):
    seconds: U32
    nanoseconds: U32


class SequencerEvent(Record):
    """ALSA's `snd_seq_event_t`, with its data as the kernel's announcements use them."""

    kind: U8
    flags: U8
    tag: U8
    queue: U8
    time: QueueTime
    source: Address
    destination: Address
    subject: Address  # what has come or gone; of a connection, its sender
    receiver: Address  # of a connection
    other_data: Array[U8] = array(8)


LARGEST_EVENT_BYTES = POOL_EVENTS * SequencerEvent.dtype.itemsize  # a longer one fits in no pool


class Sequencer(Record):
    snd_seq_event_input: I64
    snd_seq_get_queue_status: I64
    snd_midi_event_decode: I64
    handle: I64
    decoder: I64
    queue: I64  # whose clock the kernel stamps events with
    queue_status: I64
    queue_time: I64  # the address of the QueueTime in that status
    queue_seconds: F64  # when the two clocks were last compared
    clock_ahead_seconds: F64
    input: Address  # our public port
    event: Array[I64] = array(1)  # the address of the latest
    message: Array[U8] = array(LARGEST_EVENT_BYTES)
    core_ports: Array[U8] = array(ADDRESSES)  # of each sender, or 0
    ports_taken: I64  # a bit for each of the core's
    births: Array[U8] = array(ADDRESSES)  # how often a port has appeared there; it wraps
    overflows: I64
    closing: Array[I64] = array(1)


class Meter(Record):
    callbacks: I64
    block: I64
    xruns: I64
    underflows: I64  # PortAudio's, counted also while a buffer size is on trial
    overruns: I64
    own_overruns: I64  # those in which the thread was not just held up
    thread_began: F64  # by its own clock, the present block
    load: F64  # these two are of the last whole second
    peak_load: F64
    frames: I64  # and these three of the present one
    busy_seconds: F64
    peak: F64


class Lead(Record):
    """By how many frames rendering has been ahead of the clock at most: now, and in the last
    window.
    """

    present: I64
    previous: I64
    frames: I64
    known: I64


class CallbackState(Record):
    arrivals: EventQueue  # stamped MIDI, on its way to the audio callback
    system: System
    jack: Jack
    sequencer: Sequencer
    meter: Meter
    lead: Lead
    audio_time: Timespec  # each thread reads the clock into a place of its own
    midi_time: Timespec
    core_address: I64
    rate: I64
    timing: I64
    margin_frames: I64
    device_channels: I64
    device_latency_frames: I64
    # Until this is set the callbacks give silence, and the core's time stands.
    playing: Array[I64] = array(1)
    thread_id: I64
    orders_done: I64  # how many of the supervisor's messages have reached the core's queue
    stems: Array[F32] = array(MAX_BUSES * CHUNK_FRAMES * 2)
    # The latest output; the core's frame number gives the place.
    tap: Array[F32] = array(TAP_FRAMES * 2)
