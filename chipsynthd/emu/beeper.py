"""The Spectrum's one-bit speaker, and the click drums of the three engines.

The speaker holds its last bit through every gap. For clean output a whole pass is replaced by its
mean, held for as long as the pass. That has the same low frequencies and none of the loop's own,
and needs one step a pass at most. Drums and gaps are always played as they are.

The drums' arithmetic and timing were measured on utz's players.
"""

from chipsynthd.emu.bits import rotate_left
from chipsynthd.emu.stream import set_level
from chipsynthd.model.beeper import DrumState, LogEntry, Logged, Routine, Speaker, Timing
from chipsynthd.model.beeper_costs import OVERFLOW_T, REFILL_T, ROTATE_T, SHIFT_T, SLIDING_T
from chipsynthd.model.rack import Rack
from chipsynthd.model.stream import FRACTION_BITS, Stream
from chipsynthd.native.intrinsics import array_at, record_at, widen
from chipsynthd.native.jit import kernel

_stream_at = record_at(Stream)
_log_at = array_at(LogEntry)

# The signal rests at 0 and not in the middle, so all of its swing can fall on one side.
SONG_SWING = 2.0

_AFTER_WRITE_T = 13  # in a drum step of BM-1 and Pytha
_ROTATE_WRITE_T = 41
_KICK_BIT = 12


@kernel
def written_ahead(rack: Rack, stream: Stream) -> int:
    """How far past the present the last sound wrote. A stream takes its steps only in order."""
    return max(stream.last_frame - (rack.now - rack.span_start), 0) << FRACTION_BITS


@kernel
def step_drum(drum: DrumState) -> tuple[int, int, int]:
    """Returns the bit, and in T-states when it is written and when the step ends."""
    drum.steps -= 1
    total = drum.accumulator + drum.divider
    if drum.routine == Routine.ROTATE.value:
        high = total >> 8 & 255
        drum.accumulator = rotate_left(high) << 8 | total & 255
        return widen(high < drum.volume), _ROTATE_WRITE_T, ROTATE_T
    if drum.routine == Routine.SHIFT.value:
        drum.accumulator = drum.accumulator << 1 & 0xFFFF ^ 255 * (drum.accumulator >> 15)
        bit, length_t = widen(drum.accumulator & 255 < drum.volume), SHIFT_T
    else:
        drum.accumulator = total & 0xFFFF
        bit, length_t = total >> _KICK_BIT & 1, OVERFLOW_T
        if total <= 0xFFFF:
            drum.divider = drum.divider - drum.slide & 0xFFFF
            length_t = SLIDING_T
    refills = drum.steps > 0 and drum.steps & 255 == 0
    return bit, length_t - _AFTER_WRITE_T, length_t + REFILL_T * refills


@kernel
def log(speaker: Speaker, offset_t: int, kind: int, value: int) -> None:
    if speaker.logged < speaker.log_size:
        entry = _log_at(speaker.log_address, speaker.log_size)[speaker.logged]
        entry.time_t = speaker.time_t + offset_t
        entry.kind = kind
        entry.value = value
        speaker.logged += 1


@kernel
def write_mean(speaker: Speaker, offset_t: int, mean: float, last_bit: int) -> None:
    speaker.bit = last_bit
    if not speaker.log_size:
        position = speaker.position + offset_t * speaker.period
        set_level(_stream_at(speaker.stream_address), position, SONG_SWING * mean)


@kernel
def write(speaker: Speaker, offset_t: int, bit: int, kind: int) -> None:
    """Write a bit, `offset_t` from now. `kind` is the `Logged` that a trace sees."""
    log(speaker, offset_t, kind, bit)
    write_mean(speaker, offset_t, float(bit), bit)


@kernel
def wait(speaker: Speaker, t_states: int) -> None:
    speaker.time_t += t_states
    speaker.position += t_states * speaker.period


@kernel
def gap(timing: Timing, speaker: Speaker, t_states: int) -> None:
    """Wait outside the loop, with the last bit and not the last mean."""
    write_mean(speaker, timing.first_write_t, float(speaker.bit), speaker.bit)
    wait(speaker, t_states)


@kernel
def write_two_channels(timing: Timing, speaker: Speaker, first: int, second: int) -> None:
    """Play one pass of BM-1 or Pytha, given each channel's pattern."""
    if speaker.raw:
        for number in range(6):
            bit = (first | second << 3) >> number & 1
            write(speaker, timing.writes_t[number // 3][number % 3], bit, Logged.TONE.value)
    else:
        mean = timing.means[0, first] + timing.means[1, second]
        write_mean(speaker, timing.first_write_t, mean, second >> 2)
    wait(speaker, timing.pass_t)
