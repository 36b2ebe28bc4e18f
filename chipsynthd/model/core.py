"""The core's whole state, as one record. Each engine's private state follows it in memory."""

from enum import IntEnum

from chipsynthd.model.events import MAX_PORTS, EventQueue, Queue
from chipsynthd.model.rack import RACK_VOICES, Claim, Journal, Rack
from chipsynthd.model.records import F32, F64, I16, I64, U8, Array, Record, array
from chipsynthd.model.setup import KEYS
from chipsynthd.model.setup_image import CONTROLLERS, MAX_ENGINES, PARTS
from chipsynthd.model.stream import SPAN_FRAMES, StepFilter

MAX_SYSEX_BYTES = 40  # the longest that means anything here is scale tuning, at 33
MAX_WAITING = 512
MAX_NOTES = MAX_ENGINES * RACK_VOICES
MAX_BUSES = PARTS  # by channel, songs share the last with effects fired by name


class Stems(IntEnum):
    """What, besides the mix, gets a stereo pair of its own."""

    NONE = 0
    ENGINES = 1
    CHANNELS = 2


class Parser(Record):
    status: I64
    count: I64
    data: Array[U8] = array(MAX_SYSEX_BYTES)


class Key(Record):
    order: I64  # a larger one was struck later
    ports: I64  # while it is down, a bit for each port that has pressed it
    down: U8
    held: U8  # by the finger or by a pedal
    latched: U8  # by the sostenuto pedal
    tonal: U8  # it counts for mono and arpeggio
    velocity: U8
    pressure: U8


class Controls(Record):
    """What a channel has been set to. It holds no address, so it can move to a new core."""

    controllers: Array[U8] = array(CONTROLLERS)
    touched: Array[U8] = array(CONTROLLERS)
    preset_id: I64  # 0 until something is chosen: the route's own
    bank: I64  # these three are NONE until MIDI sets them, and the route decides
    drums: I64
    mode: I64
    bend: F64  # -1 to 1
    bend_semitones: F64
    fine_semitones: F64
    coarse_semitones: F64
    vibrato_semitones: F64
    scale_semitones: Array[F64] = array(12)
    pressure: I64
    parameter: I64  # the RPN that data entry goes to, or NONE
    parameter_values: Array[I16] = array(8)
    manager: I64  # the manager channel of its MPE zone, or NONE


class Part(Record):
    controls: Controls
    keys: Array[Key] = array(KEYS)
    preset: I64  # an index into the present setup, or NONE
    preset_id: I64  # of that preset, or 0: for readers, who may have another setup
    sustain_ports: I64  # while the pedal is down, a bit for each port that has pressed it
    sostenuto_ports: I64
    voiced_key: I64  # the one that mono or arpeggio mode is sounding, or NONE
    last_key: I64
    glide_key: I64  # from portamento control, or NONE
    arpeggio_start: I64
    arpeggio_due: I64


class MasterControls(Record):
    fine_semitones: F64
    coarse_semitones: F64
    volume: F64
    xg: I64


class Request(Record):
    """A sound that wants a lane."""

    claim: Claim
    preset_address: I64
    code_address: I64
    generation_bit: I64
    engine: I64
    pinned_lane: I64
    zone: I64
    pitch: F64  # a fractional MIDI note
    glide: F64  # semitones still to go
    fixed_pitch: I64  # tuning does not apply
    gain: F64
    pan: F64
    choke: I64
    one_shot: I64
    is_hit: I64  # an effect or a key of a kit, which the playing modes leave alone
    order: I64  # a larger one was asked for later
    due: I64
    key_up: I64


class Filters(Record):
    lowpass_pole: F64
    lowpass_zero: F64
    # The high-pass's pole, to the power of each frame of a span.
    decays: Array[F32] = array(SPAN_FRAMES + 1)
    weights: Array[F32] = array(SPAN_FRAMES)


class FilterMemory(Record):
    lowpass_in: F64
    lowpass_out: F64
    total: F32
    offset: F32  # the DC at the start of the span, where no block boundary can move it
    last: F32


class Strip(Record):
    """One voice's way from its stream to a bus."""

    bus: I64
    gains: Array[F64] = array(2)  # where the ramp ends
    slopes: Array[F64] = array(2)
    ramp_end: I64
    filters: FilterMemory


class Note(Record):
    request: Request
    strip: Strip
    engine: I64
    lane: I64
    listed: I64  # in `active`
    mixing: I64
    playing: I64  # it holds its lane
    held: I64  # its key has not been let go
    started: I64
    spans_ended: I64
    tick_origin: I64
    ticks: I64
    next_tick: I64
    release_due: I64
    fade_due: I64
    fading: I64
    glide_step: F64
    vibrato_phase: F64
    vibrato_semitones: F64


class Bus(Record):
    samples: Array[Array[F32]] = array(2, SPAN_FRAMES)
    residue: Array[F64] = array(2)
    used: I64


class Mixer(Record):
    buses: Array[Bus] = array(MAX_BUSES)
    bus_count: I64
    stems: I64
    scratch: Array[F32] = array(SPAN_FRAMES)
    mix: Array[Array[F32]] = array(2, SPAN_FRAMES)
    residue_decay: F64
    limiter_decay: F64
    envelope: F64
    fade_end: I64
    fade_frames: I64


class EngineLink(Record):
    """What the core keeps of an engine. It opens with the addresses of `rack.OPERATIONS`."""

    start: I64
    release: I64
    stop: I64
    tick: I64
    render: I64
    call_song: I64
    render_song: I64
    state_address: I64
    tone_lanes: I64
    busy_chips: I64
    filters: Filters


class Score(Record):
    address: I64
    count: I64
    index: I64
    start: I64
    end: I64
    paused_at: I64
    playing: I64


class InUse(Record):
    """The newest generation of each kind of image that the audio thread has taken up. It reads no
    older score or song, and only those older setups whose bits are set in `setup_bits`.
    """

    setup: Array[I64] = array(1)
    score: Array[I64] = array(1)
    song: Array[I64] = array(1)
    setup_bits: Array[I64] = array(1)


class Core(Record):
    queues: Array[EventQueue] = array(len(Queue))
    frame: Array[I64] = array(1)  # how many have been rendered: for other threads, between blocks
    in_use: InUse
    rate: I64
    now: I64
    wake: I64  # no timer is due before this frame
    quiet_since: I64  # or NEVER while anything sounds
    setup_address: I64
    generation: I64
    song_engine: I64
    muted_parts: I64
    stale_parts: I64  # a bit for each whose notes have yet to follow a controller
    strikes: I64
    clocks: I64
    last_clock: I64
    master: MasterControls
    score: Score
    parts: Array[Part] = array(PARTS)
    parsers: Array[Parser] = array(MAX_PORTS)
    request: Request
    waiting: Array[Request] = array(MAX_WAITING)
    waiting_count: I64
    active: Array[I16] = array(MAX_NOTES)
    active_count: I64
    mixer: Mixer
    filter: StepFilter
    journal: Journal
    engine_count: I64
    links: Array[EngineLink] = array(MAX_ENGINES)
    notes: Array[Note] = array(MAX_NOTES)
    racks: Array[Rack] = array(MAX_ENGINES)
