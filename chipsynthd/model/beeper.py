"""What the three ZX Spectrum beeper engines share: timing, state, presets and song images.

Time is in T-states, 3,500,000 a second, with no memory contention. Each engine is a loop whose
every *pass* steps all its channels and gives each a time slot on the one-bit speaker. The bits
that a channel writes in one pass are its *pattern*, the first write in bit 0.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from chipsynthd.model.engine import Output
from chipsynthd.model.rack import MAX_LANES
from chipsynthd.model.records import F64, I64, U8, U32, Array, Record, array

CLOCK_HZ = 3_500_000
MEMORY_SIZE = 0x10000
CPU_OPTION = 0  # in `settings.options`: 1 inverts the tone. Only Octode has it

# Accumulators and dividers are the original's 16 bits and then these, which songs leave at 0.
FINE_BITS = 16
PHASE_MASK = (1 << 16 + FINE_BITS) - 1
HIGH_SHIFT = 8 + FINE_BITS
PATTERNS = 8
LAST_WRITE = 4  # in a pattern of three


@dataclass(frozen=True)
class Timing:
    """One engine's loop, as measured on the original."""

    pass_t: int
    tick_passes: int
    # For each time slot, when it writes, from the start of the pass. The last write ends the slot.
    writes_t: tuple[tuple[int, ...], ...]
    write_masks: tuple[int, ...]  # the bit of the pattern that each of those writes plays
    tick_gap_t: int  # usual silences of the loop, for live voices that share one
    row_gap_t: int
    pattern_gap_t: int
    loop_gap_t: int
    drum_lead_t: tuple[int, ...]  # for each `Drum`: from the row's start to its first step
    drum_extra_t: tuple[int, ...]  # and what a drum adds to its row besides its steps

    @property
    def channels(self) -> int:
        return len(self.writes_t)

    @property
    def pass_hz(self) -> float:
        return CLOCK_HZ / self.pass_t

    @property
    def tick_hz(self) -> int:
        return round(self.pass_hz / self.tick_passes)

    @property
    def first_write_t(self) -> int:
        return self.writes_t[0][0]

    @property
    def means(self) -> NDArray[np.float64]:
        """`[slot, pattern]`: the share of a whole pass for which that holds the speaker high."""
        high = (np.arange(PATTERNS)[:, None] & self.write_masks[:-1]) != 0
        return np.ascontiguousarray(np.diff(self.writes_t) @ high.T / self.pass_t)

    @property
    def swing(self) -> float:
        """Of the speaker, for one channel to swing by 1."""
        return 1 / float(self.means.max())


class Drum(IntEnum):
    NONE = 0
    KICK = 1
    SNARE = 2
    HIHAT = 3


class Routine(IntEnum):
    """The three programs that make click drums."""

    NONE = 0
    SLIDE = 1  # the kick of BM-1 and Pytha
    SHIFT = 2  # their snare and hihat
    ROTATE = 3  # all three of Octode's


SNARE_SEED = 0x0001
HIHAT_SEED = 0x1237
NOISE_STEPS = 767
KICK_STEPS = 768
KICK_SLIDE = 16
# The passes of a row's first tick after a drum, on BM-1 and Pytha.
PASSES_AFTER_KICK = 52
PASSES_AFTER_NOISE = 33


class DrumState(Record):
    routine: I64
    steps: I64
    accumulator: I64
    divider: I64
    slide: I64
    volume: I64


class Fault(IntEnum):
    NONE = 0
    OUTSIDE = 1
    NO_ROWS = 2
    WAVEFORM = 3
    PATCH = 4
    TABLE_CYCLE = 5
    INSTRUCTION = 6
    MEMORY = 7
    NO_RETURN = 8
    REGISTERS = 9
    ENDLESS_ROW = 10


FAULTS = (
    "",
    "the player reads outside the song's data",
    "the sequence loops without playing a row",
    "a waveform is none of triangle, square and saw",
    "a patch breaks the timing rule or the player",
    "a table's jumps go round in a circle",
    "a function has an instruction that is not supported, such as one for the stack or a port",
    "a function touches memory that is neither the song nor a patch slot",
    "a function never jumps to noTableExec or tblStdUpdate",
    "a function changes register C or leaves the register sets exchanged",
    "a row never ends, because a patch or a function keeps changing register B",
)


class SongImage(Record):
    """`Song.image` is this record and then `size` bytes, which the Spectrum has at `origin`."""

    origin: I64
    loop_address: I64
    size: I64


def song_image(origin: int, loop_address: int, data: bytes) -> bytes:
    return bytes(SongImage.of(origin=origin, loop_address=loop_address, size=len(data))) + data


class Logged(IntEnum):
    """The kinds of entry in a trace's log."""

    TONE = 0  # a write to the speaker
    DRUM = 1
    LEVEL = 2  # Octode's count of high channels
    ROW_END = 3  # the value is the row's `Drum`
    LOOP = 4


class LogEntry(Record):
    time_t: I64
    kind: U8
    value: U8


class Speaker(Record):
    stream_address: I64
    position: I64  # of the present T-state in the stream
    until: I64  # the position at which the render ends
    period: I64  # of one T-state
    time_t: I64
    raw: I64
    bit: I64  # the last one written
    log_address: I64  # if set, writes go there and not to the stream
    log_size: I64
    logged: I64


class Player(Record):
    speaker: Speaker
    drum: DrumState
    drum_kind: I64
    after_drum_t: I64
    origin: I64
    end: I64
    loop_address: I64
    sequence: I64
    row: I64  # the address of the next one
    table: I64  # BM-1's position in its table
    fresh_pattern: I64  # the pointer just fetched, until a row has been read
    snare_next: I64  # Pytha's hidden choice of noise drum
    in_row: I64
    ticks: I64
    passes: I64
    row_passes: I64
    struck: I64  # a bit for each channel that the row gave a new note
    muted: I64
    inverted: I64
    rounds: I64
    rowless_rounds: I64
    fault: I64
    fault_address: I64
    memory: Array[U8] = array(MEMORY_SIZE)


# A live sound has one sequence for each of these. From SETTING on they are the engine's own, and
# the first of those answer to its knobs, in order.
PITCH, LEVEL, SETTING = range(3)
SEQUENCES = SETTING + 4
FULL_LEVEL = 100.0


class Step(Record):
    """A step moves to `value` in a straight line, or with `holds` leaves the value alone."""

    value: F64
    ticks: I64
    holds: I64


class Sequence(Record):
    """Step numbers: the start part runs from `first` to `loop`, and so on."""

    initial: F64
    first: I64
    loop: I64
    release: I64
    end: I64


class LiveSound(Record):
    """`Sound.code` is this record, then `steps` `Step`s, then whatever else the engine needs."""

    sequences: Array[Sequence] = array(SEQUENCES)
    steps: I64
    drum: DrumState
    original_drum_steps: I64
    is_noise_drum: I64
    length: I64  # in ticks; 0 is no limit
    divider: I64  # in place of the key's, if not 0
    bits: I64  # of the accumulator, that make one period of the note; 0 is to find out
    keep_rate: I64
    channel: I64  # the one of its CPU that it runs on


class Cursor(Record):
    value: F64
    step: I64
    end: I64
    ticks: I64
    fresh: I64
    knob: I64


class LiveLane(Record):
    cursors: Array[Cursor] = array(SEQUENCES)
    drum: DrumState
    channel: I64
    age: I64
    released: I64
    bits: I64
    fixed_rate: I64  # the sound feeds back into its accumulator, so the loop's rate shapes it
    centre: F64  # the mean of its wave
    gain: F64
    hz: F64  # the pitch that `wanted` is for; 0 makes it be worked out again
    wanted: F64  # the divider at the original's rate
    divider: I64
    pattern: I64
    # The loop. Voices that share one use that of their chip's first lane.
    ahead: I64  # the position of the next pass, from the end of the last render
    multiple: I64  # of the original's rate
    passes: I64
    new_row: I64


# Each lane has a CPU of its own, and so has the song. The last is for trial runs.
SONG_CPU = MAX_LANES
TRIAL_CPU = MAX_LANES + 1
CPUS = MAX_LANES + 2
TRIAL_PASSES = 256


class BaseCpu(Record):
    """What a sound loop keeps in the Z80's registers. Each engine adds its own."""

    phases: Array[U32]  # for each channel
    dividers: Array[U32]


Cpu = TypeVar("Cpu", bound=BaseCpu)


class State(Record, Generic[Cpu]):
    cpus: Array[Cpu]
    lanes: Array[LiveLane] = array(MAX_LANES)
    trial: Array[U8] = array(TRIAL_PASSES)
    player: Player


OUTPUTS: Mapping[str, Output] = {
    "clean": Output("the sound without the high whine of the player's loop"),
    "raw": Output("every edge of the one-bit signal, at the original's loop rate", raw=True),
    "speaker": Output(
        "the one-bit signal as a small speaker passes it, from 400 Hz to 4 kHz",
        highpass_hz=400.0,
        lowpass_hz=4000.0,
        raw=True,
    ),
}


def lane_names(timing: Timing) -> tuple[str, ...]:
    return (*(str(number + 1) for number in range(timing.channels)), "drum")


def registers_of(
    timing: Timing, columns: Callable[[Cpu, int], dict[str, str]]
) -> Callable[[State[Cpu], int, bool], dict[str, str]]:
    """An engine's `registers`, from the columns that one channel of its CPU adds."""

    def registers(state: State[Cpu], lane: int, in_song: bool) -> dict[str, str]:
        if lane % (timing.channels + 1) == timing.channels:
            drum = state.player.drum if in_song else state.lanes[lane].drum
            return {"ACC": f"{drum.accumulator:04X}", "DIV": f"{drum.divider:04X}"}
        cpu = state.cpus[SONG_CPU if in_song else lane]
        channel = lane if in_song else state.lanes[lane].channel
        return {
            "ACC": f"{cpu.phases[channel] >> FINE_BITS:04X}",
            "DIV": f"{cpu.dividers[channel] >> FINE_BITS:04X}",
            **columns(cpu, channel),
        }

    return registers
