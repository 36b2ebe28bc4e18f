"""The core's whole state, as one record. Each engine's private state follows it in memory."""

from enum import IntFlag

from chipsynthd.model.channels import MAX_TUNINGS, MasterControls, Parser, Part, Tempo, Tuning
from chipsynthd.model.engines import NAMES
from chipsynthd.model.events import GROUPS, MAX_PORTS, EventQueue, History, Queue
from chipsynthd.model.knobs import ALL_KNOBS
from chipsynthd.model.rack import GROUP_PARTS, RACK_VOICES, Claim, Journal, Rack
from chipsynthd.model.records import F32, F64, I16, I64, Array, Record, array
from chipsynthd.model.setup import CHANNELS
from chipsynthd.model.setup_image import CONTROLLERS, MAX_ENGINES, PARTS
from chipsynthd.model.stream import SPAN_FRAMES, StepFilter
from chipsynthd.model.transcript import Transcript

MAX_WAITING = 512
MAX_NOTES = MAX_ENGINES * RACK_VOICES
MAX_BUSES = GROUP_PARTS + 1 + MAX_ENGINES
ECHO_FRAMES = 1 << 19


class Stems(IntFlag):
    """What, besides the mix, gets a stereo pair of its own."""

    NONE = 0
    ENGINES = 1
    CHANNELS = 2


def bus_names(stems: Stems) -> tuple[str, ...]:
    """Those up to `echo` add up to the mix. Effects that are fired by name share the song's."""
    channels = (*(f"ch{number + 1:02}" for number in range(CHANNELS)), "song")
    if Stems.CHANNELS in stems:
        return (*channels, "echo", *(NAMES if Stems.ENGINES in stems else ()))
    return (*NAMES, "echo") if stems else ("mix",)


class Request(Record):
    """A sound that wants a lane."""

    claim: Claim
    preset_address: I64
    code_address: I64
    generation_bit: I64
    engine: I64
    pinned_lane: I64
    zone: I64
    hand: I64  # or HITS
    kit_address: I64  # of the kit's preset that it is a key of, or 0
    program_id: I64  # the channel's preset, if that is what it plays. Else 0
    velocity: I64
    is_blown: I64  # the breath controller gives its level
    pitch: F64  # a fractional MIDI note
    tuned_key: I64  # the key whose tuning that holds, or NONE
    tuned_note: F64  # and what that tuning was
    glide: F64  # semitones still to go
    gain: F64
    pan: F64
    choke: I64
    one_shot: I64
    order: I64  # a larger one was asked for later
    due: I64
    key_up: I64


class Filters(Record, aligned=True):
    # The high-pass's pole, to the power of minus and of plus each frame of a span.
    weights: Array[F32] = array(SPAN_FRAMES)
    decays: Array[F32] = array(SPAN_FRAMES + 1)
    lowpass_pole: F64
    lowpass_zero: F64


class FilterMemory(Record):
    lowpass_in: F64
    lowpass_out: F64
    total: F32  # up to the last whole group
    at_span_start: F32  # the high-pass's output there, where no block boundary can move it
    last: F32


class ToneShape(Record):
    """A state-variable filter whose three outputs are mixed. The low-pass has a gain of 1."""

    corner: F64  # the tangent of half the corner's angle
    damping: F64
    band_gain: F64
    high_gain: F64


class ToneFilter(Record):
    is_on: I64
    shape: ToneShape
    target: ToneShape
    band: F64
    low: F64


class Strip(Record):
    """One voice's way from its stream to a bus."""

    bus: I64
    second_bus: I64  # one that is no part of the mix, or NONE
    gains: Array[F64] = array(4)  # where the ramp ends: left and right, then the echo's two
    slopes: Array[F64] = array(4)
    ramp_end: I64
    filters: FilterMemory
    tone: ToneFilter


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
    is_detached: I64  # it no longer follows its MPE member channel
    pitch: F64  # as a MIDI note, with all but vibrato
    gain: F64  # with all but what the attack and release knobs do
    pan: F64
    bend_semitones: F64
    pressure: F64
    knobs: Array[I16] = array(ALL_KNOBS)
    tick_rate: I64  # in 64ths of a hertz
    tick_origin: I64
    ticks: I64
    next_tick: I64
    let_go: I64  # the frame at which it began to end, or NEVER
    attack_frames: I64
    linger_frames: I64  # from then until the preset's own release
    linger_db: F64  # by which it fades meanwhile
    shaping_end: I64  # until then, the attack or the lingering moves its gain
    release_due: I64
    fade_due: I64
    fading: I64
    glide_step: F64
    vibrato_phase: F64
    vibrato_hz: F64
    vibrato_semitones: F64


class Bus(Record, aligned=True):
    samples: Array[Array[F32]] = array(2, SPAN_FRAMES)
    residue: Array[F64] = array(2)
    used: I64


class Echo(Record):
    ring_address: I64  # of ECHO_FRAMES stereo frames
    is_running: I64
    written: I64  # frames, since it last started
    last_loud: I64  # the latest of those that can be heard
    delay: I64
    old_delay: I64  # it fades from this one to the new
    fade_left: I64
    damped: Array[F64] = array(2)
    last_out: Array[F64] = array(2)


class Mixer(Record):
    scratch: Array[F32] = array(SPAN_FRAMES)
    mix: Array[Array[F32]] = array(2, SPAN_FRAMES)
    buses: Array[Bus] = array(MAX_BUSES)
    bus_count: I64
    echo_bus: I64  # the last of those that add up to the mix
    send: Bus  # to the echo
    stems: I64
    tone_glide: F64  # how far a tone filter moves towards its target in a frame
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
    round: I64
    delay: I64  # the frames by which the earlier rounds have put the events off
    start: I64
    end: I64
    paused_at: I64
    playing: I64
    muted_parts: I64  # by the score itself, if it is a recording


class InUse(Record):
    """The newest generation of each kind of image that the audio thread has taken up. It reads no
    older score, song or scene, and only those older setups whose bits are set in `setup_bits`.
    """

    setup: Array[I64] = array(1)
    score: Array[I64] = array(1)
    song: Array[I64] = array(1)
    scene: Array[I64] = array(1)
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
    muted_parts: I64  # these two have a bit for each part of a group, and apply to all groups
    stale_parts: I64  # whose notes have yet to follow a controller
    strikes: I64
    tempo: Tempo
    part_count: I64  # those of the groups that have been used
    masters: Array[MasterControls] = array(GROUPS)
    tunings: Array[Tuning] = array(MAX_TUNINGS)
    tuning_count: I64
    # Controls, each as a channel * 128 + a controller: the one that each stands for, or NONE.
    learned: Array[I16] = array(CHANNELS * CONTROLLERS)
    learning: I64  # the one that the next to move will stand for, or NONE
    sensing_ports: I64  # a bit for each that sends Active Sensing
    history: History
    transcript: Transcript
    score: Score
    parts: Array[Part] = array(PARTS)
    parsers: Array[Parser] = array(MAX_PORTS)
    request: Request
    waiting: Array[Request] = array(MAX_WAITING)
    waiting_count: I64
    active: Array[I16] = array(MAX_NOTES)
    active_count: I64
    mixer: Mixer
    echo: Echo
    filter: StepFilter
    journal: Journal
    engine_count: I64
    links: Array[EngineLink] = array(MAX_ENGINES)
    notes: Array[Note] = array(MAX_NOTES)
    racks: Array[Rack] = array(MAX_ENGINES)
