"""The audio registers of Mikey, the Lynx's sound chip.

Channel n has eight registers from $FD20 + 8n:

    +0 VOLUME    signed
    +1 FEEDBACK  taps 11 10 5 4 3 2 1 0
    +2 OUTPUT    signed: the DAC, and the sum in integrate mode
    +3 SHIFT     shift register bits 7-0
    +4 BACKUP    the timer's reload value
    +5 CONTROL   tap 7, keep done clear, integrate, reload, count, clock select (3 bits)
    +6 COUNTER   the timer
    +7 OTHER     shift register bits 11-8, done, -, clock once, -

    $FD40 + n ATTEN   left and right level, a nibble each
    $FD44     PAN     bit 4 + n (left) and bit n (right) apply ATTEN
    $FD50     STEREO  the same bits mute
"""

from chipsynthd.model.records import F32, F64, I16, I64, Array, Record, array

CHANNELS = 4

FIRST_REGISTER = 0xFD20
CHANNEL_REGISTERS = 8
VOLUME, FEEDBACK, OUTPUT, SHIFT, BACKUP, CONTROL, COUNTER, OTHER = range(CHANNEL_REGISTERS)
ATTEN = 0x20  # like PAN and STEREO, counted from FIRST_REGISTER
PAN = 0x24
STEREO = 0x30
REGISTERS = STEREO + 1

TAP_7 = 0x80
KEEP_DONE_CLEAR = 0x40
INTEGRATE = 0x20
RELOAD = 0x10
COUNT = 0x08
CLOCK_SELECT = 0x07
LINKED = 7

DONE = 0x08
CLOCK_ONCE = 0x02

FULL_GAIN = 60  # the mixer's weight for a channel that is not attenuated
FINE_BITS = 16
MOST_STEPS_A_FRAME = 64  # 1 MHz makes 46 at the lowest output rate


class MikeyChannel(Record):
    volume: I64
    feedback: I64
    output: I64
    shift: I64
    backup: I64
    control: I64
    counter: I64
    done: I64
    attenuation: I64
    now_us: I64
    # Beyond the hardware, for exact pitch: when `fine_period` is not 0 it replaces BACKUP and the
    # prescaler, in 1/65536 microseconds, and `fine_wait` is the time to the next step.
    fine_period: I64
    fine_wait: I64
    centre: F64  # also beyond it: the OUTPUT that is heard as 0
    heights: Array[F32] = array(MOST_STEPS_A_FRAME)  # of one frame's steps, while they are summed
    # For a trace: the last value written to each register, ATTEN last, plus one. 0 is none.
    written: Array[I16] = array(CHANNEL_REGISTERS + 1)


class Clock(Record):
    """Where a chip's microseconds fall among the output frames."""

    position: I64  # of the latest microsecond; between renders, from the end of the last
    microsecond: I64  # its length, as a difference of positions


class Mikey(Record):
    channels: Array[MikeyChannel] = array(CHANNELS)
    borrows: Array[I64] = array(CHANNELS)  # expiries on their way to the next channel
    pan: I64
    stereo: I64
    written: Array[I16] = array(2)  # PAN and STEREO, as in a channel


def read_channel(channel: MikeyChannel) -> list[int]:
    """A channel's eight registers, as a program would read them back."""
    other = channel.shift >> 8 << 4 | DONE * channel.done
    wave = (channel.volume, channel.feedback, channel.output, channel.shift)
    timer = (channel.backup, channel.control, channel.counter)
    return [value & 0xFF for value in (*wave, *timer, other)]


def take_writes(chip: Mikey) -> dict[int, int]:
    """The last value written to each address since this was last called, by rising address."""
    marks = dict(zip((PAN, STEREO), chip.written, strict=True))
    all_written = chip.channels.numpy["written"]
    for number, written in enumerate(all_written.tolist()):
        marks.update(enumerate(written[:CHANNEL_REGISTERS], number * CHANNEL_REGISTERS))
        marks[ATTEN + number] = written[CHANNEL_REGISTERS]
    chip.written.numpy[:] = all_written[:] = 0
    return {FIRST_REGISTER + at: mark - 1 for at, mark in sorted(marks.items()) if mark}
