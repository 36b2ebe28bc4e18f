"""The engine's whole state, as one record. Each source's private state follows it in memory."""

from enum import IntEnum

from chipsynthd.model.events import MAX_PORTS, QUEUE, Queue
from chipsynthd.model.layout import F32, F64, I16, I64, U8, record
from chipsynthd.model.rack import CLAIM, JOURNAL, OPERATIONS, RACK, RACK_VOICES
from chipsynthd.model.setup import KEYS
from chipsynthd.model.stream import FILTER, SPAN_FRAMES
from chipsynthd.model.tables import CONTROLLERS, MAX_SOURCES, PARTS

MAX_SYSEX_BYTES = 40  # the longest that means anything here is scale tuning, at 33
MAX_WAITING = 512
MAX_NOTES = MAX_SOURCES * RACK_VOICES
MAX_BUSES = PARTS  # by channel, songs share the last with effects fired by name


class Stems(IntEnum):
    """What, besides the mix, gets a stereo pair of its own."""

    NONE = 0
    ENGINES = 1
    CHANNELS = 2


PARSER = record(status=I64, count=I64, data=(U8, MAX_SYSEX_BYTES))

KEY = record(
    order=I64,  # a larger one was struck later
    down=U8,
    held=U8,  # by the finger or by a pedal
    latched=U8,  # by the sostenuto pedal
    tonal=U8,  # it counts for mono and arpeggio
    velocity=U8,
    pressure=U8,
    port=U8,
)

# What a channel has been set to. It holds no address, so it can move to a new engine.
PROGRAM = record(
    controllers=(U8, CONTROLLERS),
    touched=(U8, CONTROLLERS),
    preset_id=I64,  # 0 until something is chosen: the route's own
    bank=I64,  # these three are NONE until MIDI sets them, and the route decides
    drums=I64,
    mode=I64,
    bend=F64,  # -1 to 1
    bend_semitones=F64,
    fine_semitones=F64,
    coarse_semitones=F64,
    vibrato_semitones=F64,
    scale_semitones=(F64, 12),
    pressure=I64,
    parameter=I64,  # the RPN that data entry goes to, or NONE
    parameter_values=(I16, 8),
    manager=I64,  # the manager channel of its MPE zone, or NONE
)

PART = record(
    program=PROGRAM,
    keys=(KEY, KEYS),
    preset=I64,  # an index into the present bank, or NONE
    preset_id=I64,  # of that preset, or 0: for readers, who may have another bank
    pedal_port=I64,
    voiced_key=I64,  # the one that mono or arpeggio mode is sounding, or NONE
    last_key=I64,
    glide_key=I64,  # from portamento control, or NONE
    arpeggio_start=I64,
    arpeggio_due=I64,
)

GLOBALS = record(fine_semitones=F64, coarse_semitones=F64, volume=F64, xg=I64)

# A sound that wants a lane.
REQUEST = record(
    claim=CLAIM,
    preset_address=I64,
    code_address=I64,
    generation_bit=I64,
    source=I64,
    pinned_lane=I64,
    zone=I64,
    pitch=F64,  # a fractional MIDI note
    glide=F64,  # semitones still to go
    fixed_pitch=I64,  # tuning does not apply
    gain=F64,
    pan=F64,
    choke=I64,
    one_shot=I64,
    is_hit=I64,  # an effect or a key of a kit, which the playing modes leave alone
    order=I64,  # a larger one was asked for later
    due=I64,
    key_up=I64,
)

FILTERS = record(
    lowpass_pole=F64,
    lowpass_zero=F64,
    decays=(F32, SPAN_FRAMES + 1),  # the high-pass's pole, to the power of each frame of a span
    weights=(F32, SPAN_FRAMES),
)
FILTER_MEMORY = record(
    lowpass_in=F64,
    lowpass_out=F64,
    total=F32,
    offset=F32,  # the DC at the start of the span, where no block boundary can move it
    last=F32,
)

# One voice's way from its stream to a bus.
STRIP = record(
    bus=I64,
    gains=(F64, 2),  # where the ramp ends
    slopes=(F64, 2),
    ramp_end=I64,
    filters=FILTER_MEMORY,
)

NOTE = record(
    request=REQUEST,
    strip=STRIP,
    source=I64,
    lane=I64,
    listed=I64,  # in `active`
    mixing=I64,
    playing=I64,  # it holds its lane
    held=I64,  # its key has not been let go
    started=I64,
    spans_ended=I64,
    tick_origin=I64,
    ticks=I64,
    next_tick=I64,
    release_due=I64,
    fade_due=I64,
    fading=I64,
    glide_step=F64,
    vibrato_phase=F64,
    vibrato_semitones=F64,
)

BUS = record(samples=(F32, (2, SPAN_FRAMES)), residue=(F64, 2), used=I64)

MIXER = record(
    buses=(BUS, MAX_BUSES),
    bus_count=I64,
    stems=I64,
    scratch=(F32, SPAN_FRAMES),
    mix=(F32, (2, SPAN_FRAMES)),
    residue_decay=F64,
    limiter_decay=F64,
    envelope=F64,
    fade_end=I64,
    fade_frames=I64,
)

UNIT = record(
    **dict.fromkeys(OPERATIONS, I64),  # their addresses
    state_address=I64,
    tone_lanes=I64,
    busy_chips=I64,
    filters=FILTERS,
)

SCORE = record(address=I64, count=I64, index=I64, start=I64, end=I64, paused_at=I64, playing=I64)

# The newest generation of each kind of image that the audio thread has taken up. It reads no
# older score or song, and only those older banks whose bits are set in `bank_bits`.
IN_USE = record(bank=(I64, 1), score=(I64, 1), song=(I64, 1), bank_bits=(I64, 1))

ENGINE = record(
    queues=(QUEUE, len(Queue)),
    frame=(I64, 1),  # how many have been rendered: for other threads, between blocks
    in_use=IN_USE,
    rate=I64,
    now=I64,
    wake=I64,  # no timer is due before this frame
    quiet_since=I64,  # or NEVER while anything sounds
    bank_address=I64,
    generation=I64,
    song_source=I64,
    muted_parts=I64,
    stale_parts=I64,  # a bit for each whose notes have yet to follow a controller
    strikes=I64,
    clocks=I64,
    last_clock=I64,
    globals=GLOBALS,
    score=SCORE,
    parts=(PART, PARTS),
    parsers=(PARSER, MAX_PORTS),
    request=REQUEST,
    waiting=(REQUEST, MAX_WAITING),
    waiting_count=I64,
    active=(I16, MAX_NOTES),
    active_count=I64,
    mixer=MIXER,
    filter=FILTER,
    journal=JOURNAL,
    source_count=I64,
    units=(UNIT, MAX_SOURCES),
    notes=(NOTE, MAX_NOTES),
    racks=(RACK, MAX_SOURCES),
)
