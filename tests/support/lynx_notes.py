"""What a HandyMusic song plays, read from nothing but its register trace."""

import math
from dataclasses import dataclass, field

from chipsynthd.formats.lynx.case import Case, Event
from chipsynthd.model.handymusic import waveform_period
from chipsynthd.model.rack import Call
from chipsynthd.tracing.lynx import trace_case

VOLUME, FEEDBACK, _, SHIFT, BACKUP, CONTROL, _, OTHER = range(8)


@dataclass
class Sounded:
    tick: int  # of its note-on, which is silent
    pan: int
    pitches: list = field(default_factory=list)  # these two from the next tick on
    volumes: list = field(default_factory=list)


def trace_of(song, ticks):
    return list(trace_case(Case(song.image, ticks, (Event(0, Call.PLAY_MUSIC),), ())))


def notes_of(song, ticks):
    """For each channel. A note starts where a waveform is loaded and the timer left stopped."""
    lines = {int(line.split()[0]): line.split()[1:] for line in trace_of(song, ticks)}
    registers, channels = {}, [[], [], [], []]
    for tick in range(ticks):
        writes = {
            int(at, 16): int(to, 16) for at, to in (w.split("=") for w in lines.get(tick, ()))
        }
        registers |= writes
        for number, notes in enumerate(channels):
            first = 0xFD20 + 8 * number
            own = [registers.get(first + index, 0) for index in range(8)]
            is_running = own[CONTROL] & 0x18 == 0x18
            if first + SHIFT in writes and not is_running:
                notes.append(Sounded(tick, registers[0xFD40 + number]))
            elif notes and is_running:
                notes[-1].pitches.append(pitch_of(own))
                notes[-1].volumes.append(min(own[VOLUME], 256 - own[VOLUME]))
    return channels


def pitch_of(own):
    taps = own[FEEDBACK] & 0x3F | own[CONTROL] & 0x80 | own[FEEDBACK] >> 6 << 10
    period = waveform_period(taps, own[SHIFT] | own[OTHER] >> 4 << 8)
    hz = 1e6 / (period * (own[BACKUP] + 1 << (own[CONTROL] & 7)))
    return 69 + 12 * math.log2(hz / 440)
