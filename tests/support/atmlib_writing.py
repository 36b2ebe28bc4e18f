"""Arrangements for ATMlib's writer, and what the real player and compiler make of its songs."""

import math
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chipsynthd.arrange.machine import Arrangement, Role
from chipsynthd.arrange.performance import Bar, Note, Part, Performance
from chipsynthd.arrange.thrift import LADDER
from chipsynthd.formats.atmlib.writer.song import write
from chipsynthd.formats.writers import Credits, Order
from chipsynthd.model import atmlib as atm
from chipsynthd.tracing.atmlib import SongRunner
from tests.support.factory import PRESETS
from tests.support.reference import program

ORDER = Order(Credits(Path("tune.mid")), "tune")


def note(start, end, pitch=60, preset="square", **more):
    return Note(0, 0, f"atmlib/{preset}", round(pitch), start, end, pitch, **more)


def arranged(lanes, seconds=None, loop_start=None, beat=0.5, presets=PRESETS):
    """`lanes` maps a lane to its notes. Each lane is a part."""
    numbers = iter(range(1 << 30))
    lanes = tuple(
        tuple(each._replace(number=next(numbers), part=lane) for each in lanes.get(lane, ()))
        for lane in range(atm.CHANNELS)
    )
    notes = tuple(sorted((each for lane in lanes for each in lane), key=lambda each: each.start))
    seconds = seconds or max(each.end for each in notes)
    bars = tuple(
        Bar(4 * bar * beat, tuple((4 * bar + count) * beat for count in range(5)))
        for bar in range(math.ceil(seconds / beat / 4))
    )
    parts = tuple(Part(name, 1) for name in atm.OSCILLATORS)
    performance = Performance(notes, parts, presets, bars, seconds, loop_start)
    return Arrangement(performance, lanes, (Role.HARMONY,) * atm.CHANNELS, True)


def written(lanes, tempo=None, thrift=LADDER[0], **how):
    return write(arranged(lanes, **how), thrift, ORDER._replace(tick_hz=tempo))


class Heard(NamedTuple):
    """After each tick. The last two have a column for each oscillator."""

    seconds: np.ndarray
    volumes: np.ndarray
    increments: np.ndarray

    def keys(self, lane):
        hz = np.maximum(self.increments[:, lane], 1) * atm.RATE_HZ / 65536
        return 69 + 12 * np.log2(hz / 440)

    def at(self, seconds):
        return np.searchsorted(self.seconds, seconds, "right") - 1


def heard(song, most_ticks=5000):
    """`song` is an image, or what the writer gave. It stops early if the song does."""
    runner = SongRunner(song if isinstance(song, bytes) else song.product().song.image)
    player, rows, now = runner.state.player, [], -1
    oscillators = list(player.oscillators)
    while len(rows) < most_ticks:
        now += len(runner.take(player.countdown))
        if not runner.rack.song.sounding:
            break
        rows.append([now, *(o.volume for o in oscillators), *(o.increment for o in oscillators)])
    rows = np.array(rows)
    return Heard(rows[:, 0] / atm.RATE_HZ, rows[:, 1:5], rows[:, 5:] >> atm.EXTRA_BITS)


def compiled(folder, headers, names):
    """The bytes of each named array, from a sketch that includes each header twice."""
    includes = ""
    for number, text in enumerate(headers):
        (folder / f"{number}.h").write_bytes(text)
        includes += f'#include "{number}.h"\n' * 2
    pointers = f"const uint8_t *used[] = {{ {', '.join(names)} }};\n"
    (folder / "sketch.cpp").write_text(f"#include <avr/io.h>\n{includes}{pointers}")
    flags = ["-mmcu=atmega32u4", "-std=c++11", "-Wall", "-Wextra", "-Werror", "-c", "sketch.cpp"]
    subprocess.run([program("avr-g++"), *flags], cwd=folder, check=True)
    copy = [program("avr-objcopy"), "-O", "binary", "-j", ".progmem.data", "sketch.o", "sketch.bin"]
    subprocess.run(copy, cwd=folder, check=True)
    return (folder / "sketch.bin").read_bytes()
