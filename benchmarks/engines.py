"""The engine alone, in this process: speed, the worst block, and how cost grows."""

import itertools
import time
from collections import Counter
from dataclasses import dataclass
from functools import cache

import mido
import numpy as np

from benchmarks.rig import RATE
from benchmarks.table import Row, speed_row
from chipsynthd.formats.load import load_setup
from chipsynthd.host import offline
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.pack import pack_setup
from chipsynthd.host.piece import read_piece
from chipsynthd.host.preset_ids import preset_id
from chipsynthd.host.transport import Transport
from chipsynthd.model import midi
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.events import EventKind
from chipsynthd.model.setup import FIRST_KNOB_CONTROLLER, SongOptions
from tests.support.reference import OWN, ROOT

DEMO = ROOT / "config" / "demo.mid"
BLOCK_FRAMES = 64
BEEPER_SONGS = {"bm1": "functions.asm", "pytha": "modulator.asm", "octode": "chords.asm"}
NOISE_BANK = "presets: {lynx/fastest-noise: {taps: [0, 3, 5, 11], frequency: 0}}"
PRESSURE, BEND, CONTROL = 0xD0, 0xE0, 0xB0


@dataclass(frozen=True)
class Chord:
    """As many notes of one preset, on neighbouring keys."""

    preset: str
    top_key: int
    count: int


def setup_with(options, chips):
    config, bank = options.folder / "config.yaml", options.folder / "bank.yaml"
    config.write_text(f"engines: {{all: {{chips: {chips}}}}}")
    bank.write_text(NOISE_BANK)
    return load_setup(config, [bank])


def select(engine, chords):
    """Give each chord a MIDI channel, and return every note's channel and key."""
    for channel, chord in enumerate(chords):
        engine.post(EventKind.PRESET, channel, preset_id(chord.preset))
    return [
        (channel, max(chord.top_key, chord.count) - below)
        for channel, chord in enumerate(chords)
        for below in range(chord.count)
    ]


def strike(engine, channel, key):
    engine.post_midi(bytes([midi.NOTE_ON + channel, key, 0, key, 100]))


def cost(engine, seconds):
    """CPU time for each second of sound."""
    began = time.thread_time()
    for _ in offline.chunks(engine, round(seconds * RATE)):
        pass
    return (time.thread_time() - began) / seconds


def held_cost(bank, chords, seconds):
    """The best of three. The notes are struck afresh twice a second, as many die away."""
    engine = CoreHandle(RATE, bank)
    notes, costs = select(engine, chords), []
    for _ in range(3 * 2 * seconds):
        for note in notes:
            strike(engine, *note)
        engine.apply_events()
        assert engine.state.voices >= len(notes), f"{chords} did not all sound"
        costs.append(cost(engine, 0.5))
    return np.reshape(costs, (3, -1)).mean(axis=1).min()


@cache
def ranking(at_extremes):
    """Factory presets with a key for each, costliest first: middle C, or an end of the range."""
    setup = load_setup()
    engine, costs = CoreHandle(RATE, pack_setup(setup, RATE)), []
    for preset in filter(lambda each: each.sound, setup.presets.values()):
        for key in preset.key_range if at_extremes else (60,):
            tries = []
            for _ in range(3):
                engine.post_midi(bytes([CONTROL, 120, 0]))
                engine.render(RATE // 50)
                strike(engine, *select(engine, [Chord(preset.name, key, 1)])[0])
                tries.append(cost(engine, 0.2))
            costs.append((min(tries), preset, key))
    return [(preset, key) for _, preset, key in sorted(costs, key=lambda each: -each[0])]


def costliest(name, chips, at_extremes):
    """Chords that put the costliest sound on every channel of an engine, drum channels too."""
    ranked = [each for each in ranking(at_extremes) if each[0].engine == name]
    chosen = Counter()
    for lane in range(len(ENGINES[name].lanes)):
        fitting = [(preset.name, key) for preset, key in ranked if preset.sound.lanes >> lane & 1]
        chosen.update(fitting[:1] * chips)
    return [Chord(*sound, count) for sound, count in chosen.items()]


def named(chords):
    return ", ".join(f"{chord.count} `{chord.preset}`" for chord in chords)


def song_speed(path, seconds):
    piece = read_piece(path, SongOptions())
    engine = CoreHandle(RATE, pack_setup(load_setup(song=piece.song), RATE))
    Transport(engine).load(piece, loops=0, start=True)
    best = min(cost(engine, seconds) for _ in range(3))
    assert engine.render(4 * RATE).std() > 0.001, f"{path.name} fell silent"
    return 1 / best


def throughput(options):
    seconds = 2 if options.quick else 20
    bank = pack_setup(setup_with(options, 1), RATE)
    for what, chord, target in (
        ("four tones", Chord("lynx/square", 72, 4), 1000),
        ("four 1 MHz noise channels", Chord("lynx/fastest-noise", 72, 4), 80),
    ):
        speed = 1 / held_cost(bank, [chord], seconds)
        yield speed_row(f"One Lynx, {what}", "held notes; CPU time, best of three", target, speed)
    for name, song in BEEPER_SONGS.items():
        for at_extremes, keys in ((False, "middle C"), (True, "their costliest keys")):
            chords = costliest(name, 1, at_extremes)
            method = f"its costliest presets at {keys}: {named(chords)}"
            speed = 1 / held_cost(bank, chords, seconds)
            yield speed_row(f"One {ENGINES[name].title}, all channels", method, 300, speed)
        speed = song_speed(OWN / "beeper" / name / song, seconds)
        yield speed_row(f"A {ENGINES[name].title} song", f"the tests' `{song}`, looped", 200, speed)
    speed = song_speed(ROOT / "benchmarks" / "busy.h", seconds)
    yield speed_row("An ATMlib song", "`benchmarks/busy.h`: four channels, looped", 1000, speed)


def controllers(channel, step):
    value = abs(step % 254 - 127)
    knob = FIRST_KNOB_CONTROLLER + step % 4
    changes = ((1, value), (11, 64 + value // 2), (knob, value))
    messages = [(BEND + channel, 0, value), (PRESSURE + channel, value)]
    return [*map(bytes, messages), *(bytes([CONTROL + channel, *change]) for change in changes)]


def block_shares(bank, chords, blocks):
    """Each block's share of its period, and how many voices it had."""
    engine = CoreHandle(RATE, bank)
    notes, times, voices = itertools.cycle(select(engine, chords)), [], []
    for step in range(blocks):
        strike(engine, *next(notes))
        engine.post_midi(b"".join(controllers(step % len(chords), step // len(chords))))
        began = time.thread_time()
        engine.render(BLOCK_FRAMES)
        times.append(time.thread_time() - began)
        voices.append(engine.state.voices)
    assert engine.state.core.echo.is_running
    return np.multiply(times, RATE / BLOCK_FRAMES), voices


def worst_blocks(options):
    """A stall of the machine's falls on another block in each run, and a slow block does not."""
    config = options.folder / "echo.yaml"
    config.write_text((ROOT / "config" / "studio.yaml").read_text() + "echo: true\n")
    setup = load_setup(config)
    chords = [c for name in ENGINES for c in costliest(name, setup.engines[name].chips, True)]
    bank, blocks = pack_setup(setup, RATE), (3 if options.quick else 30) * RATE // BLOCK_FRAMES
    shares, voices = zip(*(block_shares(bank, chords, blocks) for _ in range(3)), strict=True)
    median, worst = np.percentile(np.min(shares, axis=0), (50, 99.9))
    yield Row(
        f"99.9th-percentile block of {BLOCK_FRAMES} frames",
        f"`config/studio.yaml` with the echo, and on every channel of all its chips the costliest "
        f"preset and key: {named(chords)}. A new note and five controllers in each of {blocks:,} "
        "blocks; each block's shortest CPU time of three runs",
        "under 15% of the period",
        f"{worst:.1%} (median {median:.1%}, {np.median(voices):.0f} voices)",
        worst < 0.15,
    )


def repeated_demo(folder, times):
    demo = mido.MidiFile(DEMO)
    track = mido.MidiTrack([m for m in demo.merged_track if m.type != "end_of_track"] * times)
    mido.MidiFile(ticks_per_beat=demo.ticks_per_beat, tracks=[track]).save(
        path := folder / f"demo-{times}.mid"
    )
    return path


def scaling(options):
    seconds = 2 if options.quick else 10
    many, one = (pack_setup(setup_with(options, chips), RATE) for chips in (16, 1))

    def voices_cost(bank, count):
        chords = [Chord("lynx/square", 72, 4)] * (count // 4)
        return held_cost(bank, chords, seconds) * 1000

    costs = {count: voices_cost(many, count) for count in (4, 16, 32, 64)}
    slopes = (costs[16] - costs[4]) / 12, (costs[64] - costs[16]) / 48
    yield Row(
        "Cost against voices",
        "`lynx/square` on 16 chips; CPU time for a second of sound",
        "linear: a late voice costs at most 1.25 times an early one",
        ", ".join(f"{count}: {each:.2f} ms" for count, each in costs.items()),
        slopes[1] <= 1.25 * slopes[0],
    )
    ratio = costs[4] / voices_cost(one, 4)
    method = "four notes with 16 chips of each engine, against one of each"
    yield Row("Idle voices", method, "free: at most 1.1 times", f"{ratio:.2f} times", ratio <= 1.1)

    def whole_cost(path):
        engine, began = CoreHandle(RATE, many), time.thread_time()
        Transport(engine).load(read_piece(path, SongOptions()), 1, start=True)
        for _ in offline.chunks(engine, None):
            pass
        return time.thread_time() - began

    files = [repeated_demo(options.folder, times) for times in (1, 10)]
    short, long = np.min([list(map(whole_cost, files)) for _ in range(3)], axis=0)
    yield Row(
        "Cost against length",
        "the demo ten times over, against once; best of three",
        "linear: at most 11 times",
        f"{long / short:.1f} times",
        long / short <= 11,
    )
