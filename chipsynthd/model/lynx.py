"""The Atari Lynx as an engine: its state, and the images that `formats` makes for it."""

from enum import IntEnum

from chipsynthd.model.engine import Engine, Option, Output
from chipsynthd.model.handymusic import STACK_DEPTH
from chipsynthd.model.mikey import CHANNELS, Clock, Mikey, MikeyChannel, read_channel
from chipsynthd.model.rack import MAX_CHIPS, Claim, Guest
from chipsynthd.model.records import F64, I64, U8, Array, Record, array
from chipsynthd.model.stream import Stream

LANES_PER_CHIP = CHANNELS + 1
SAMPLE_LANE = CHANNELS  # a sample has its own voice, and borrows its chip's channel 0
TONE_LANES_MASK = (1 << CHANNELS) - 1
SAMPLE_LANE_MASK = 1 << SAMPLE_LANE

# The most commands that one script may run in one tick.
STEP_BUDGET = 4096
MAX_ENTRIES = 256


class SoundKind(IntEnum):
    SCRIPT = 0
    SAMPLE = 1


class LiveSound(Record):
    """`Sound.code` is this record and then, for a script, a HandyMusic sound (header and commands)
    compiled for address 0, at most 65,535 bytes; for a sample, signed bytes.
    """

    kind: I64
    # Timer steps in one cycle of the note: SASS's `tuning`. With 0 the sound has no base
    # frequency, as a driver's effect has none, and its script's own dividers set the pitch.
    tuning: F64


class Block(Record):
    """Bytes of a song's image that stand at `base` in the Lynx's memory. `offset` counts from the
    start of the image; a block that is absent has size 0. `base + size` is at most 65,536.
    """

    offset: I64
    size: I64
    base: I64


class Length(Record):
    """Once round, and each further round or 0."""

    ticks: I64
    loop_ticks: I64


class SongImage(Record):
    """`Song.image` is this record and then the bytes of its blocks."""

    effects: Block
    effect_count: I64
    music: Array[Block] = array(MAX_ENTRIES)  # number 0 is loaded at the start
    instrument_counts: Array[I64] = array(MAX_ENTRIES)  # for each music block
    lengths: Array[Length] = array(MAX_ENTRIES)
    samples: Array[Block] = array(MAX_ENTRIES)  # `base` is unused
    tick_hz: I64


class Fault(IntEnum):
    NONE = 0
    OUTSIDE = 1
    UNKNOWN = 2
    TOO_DEEP = 3
    EMPTY_STACK = 4
    NO_WAIT = 5
    NO_SUCH_SOUND = 6


_FAULTS = (
    "",
    "a script ran outside its block",
    "a script has an unknown command",
    f"loops and calls are nested more than {STACK_DEPTH} deep",
    "a script ends a loop or a call that it never began",
    "a script loops without waiting",
    "a script or a call names a sound or a song that does not exist",
)


class Cursor(Record):
    """Where a script is. Each has a block of its own, so no bank is bound by 16-bit pointers."""

    address: I64  # of the block's bytes in our memory
    size: I64
    base: I64  # of the block in the Lynx's
    pointer: I64
    depth: I64
    counts: Array[I64] = array(STACK_DEPTH)
    targets: Array[I64] = array(STACK_DEPTH)
    fault: I64


class Script(Record):
    """The driver's view of one channel. Frequencies and cents are 16.8 fixed point, volumes 8.8."""

    cursor: Cursor
    delay: I64
    note_off: I64
    base: I64
    base_step: I64
    offset: I64
    offset_step: I64
    volume: I64
    volume_step: I64
    last_frequency: I64
    force: I64
    lent: I64
    # The rest serves the commands that only presets have.
    extended: I64
    cents: I64
    cents_step: I64
    tuning: F64
    knob_tuning: F64  # in place of it, while a knob chooses the waveform
    fade_ticks: I64
    fade_volume: I64
    hz: F64
    bend: F64
    exact_pitch: I64
    is_tuned: I64  # nothing has moved its pitch since `last_frequency` was worked out
    waveform: Array[U8] = array(4)  # the operands last given, for when a knob lets go
    new_waveform: I64


class Sample(Record):
    address: I64
    size: I64
    index: I64
    wait_us: I64
    playing: I64


class LiveLane(Record):
    script: Script
    channel: MikeyChannel
    clock: Clock
    sample: Sample
    knob_taps: I64  # what the knobs last asked for, or UNTOUCHED
    knob_integrate: I64
    new_waveform: I64  # its mean is yet to be measured
    mean_per_volume: F64
    started: I64  # it has had its first tick
    muted: I64  # by a sample


class Track(Record):
    cursor: Cursor
    priority: I64
    delay: I64
    slide: I64
    instrument: I64
    pan: I64


class Player(Record):
    chip: Mikey
    clock: Clock
    # Left and right for each channel. Apart, they are summed in one order whatever the block size.
    streams: Array[Stream] = array(2 * CHANNELS)
    scripts: Array[Script] = array(CHANNELS)
    tracks: Array[Track] = array(CHANNELS)
    # `generation_bit` is 0 unless a bank's effect plays there.
    guests: Array[Guest] = array(CHANNELS)
    guest_ticks: Array[I64] = array(CHANNELS)  # left before a released guest is stopped
    guest_phases: Array[I64] = array(CHANNELS)
    pending: Guest  # the effect that starts on the next tick, if it has an owner
    pending_released: I64  # its key is already up
    table: Cursor  # for looking up effects
    music: I64
    waiting_music: I64  # one more than the song to load once the sample has ended
    playing: I64
    saved_control: Array[I64] = array(CHANNELS)
    saved_volume: Array[I64] = array(CHANNELS)
    saved_attenuation: I64
    sample: Sample
    sample_guest: Guest  # `generation_bit` is 0 unless the sample is a bank's
    ticks: I64
    frames: I64
    music_ticks: I64  # since PlayMusic, not counting pauses
    leftover_ticks: I64  # since the last track stopped
    idle_ticks: I64
    claim: Claim


class State(Record):
    lanes: Array[LiveLane] = array(MAX_CHIPS * LANES_PER_CHIP)
    player: Player


# What the `taps` and `duty` knobs step through, as 12-bit masks.
KNOB_TAPS = (0x001, 0x002, 0x008, 0x020, 0x080, 0x800, 0x005, 0x009, 0x019, 0x012, 0x021, 0x083)
KNOB_DUTIES = (0x001, 0x003, 0x007, 0x00F, 0x01F, 0x03F)


def _registers(state: State, lane: int, in_song: bool) -> dict[str, str]:
    """The columns of HandyAudition."""
    if lane % LANES_PER_CHIP == SAMPLE_LANE:
        sample = state.player.sample if in_song else state.lanes[lane].sample
        return {"PCM": f"{sample.index}/{sample.size}" if sample.playing else "-"}
    chip = state.player.chip
    channel = chip.channels[lane] if in_song else state.lanes[lane].channel
    volume, feedback, output, shift, backup, control, _, other = read_channel(channel)
    values = (volume, feedback, output, shift, backup, control, other, channel.attenuation)
    names = ("V", "FB", "DV", "SH", "TB", "TC", "EX", "PAN")
    return {name: f"{value:02X}" for name, value in zip(names, values, strict=True)}


ENGINE = Engine(
    name="lynx",
    title="Atari Lynx",
    folder="lynx",
    state=State,
    lanes=("0", "1", "2", "3", "PCM"),
    tone_lanes=CHANNELS,
    bank=110,
    outputs={
        "clean": Output("the chip's own signal, with no aliasing"),
        "console": Output(
            "that signal through the console's 4.5 kHz low-pass filter", lowpass_hz=4500.0
        ),
    },
    registers=_registers,
    knobs={
        "taps": f"chooses one of {len(KNOB_TAPS)} waveforms, from square to metallic",
        "integrate": "switches integrate mode on at values from 64 up",
        "duty": "chooses a pulse width of 50, 33, 25, 20, 17 or 14 %",
    },
    options={
        "model": Option(
            "Chooses the console. The Lynx II plays in stereo, and the Lynx I in mono.",
            ("lynx2", "lynx1"),
            mono_choice="lynx1",
        )
    },
    faults=_FAULTS,
)
