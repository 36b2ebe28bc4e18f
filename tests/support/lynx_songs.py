"""Lynx songs for the writers' tests: from a few lines of SASS, or of random bytecode."""

import random
from pathlib import Path

from chipsynthd.formats.lynx.case import Case, Event
from chipsynthd.formats.lynx.song import load_song
from chipsynthd.formats.writers import Credits
from chipsynthd.model.lynx import SongImage
from chipsynthd.model.rack import Call
from chipsynthd.model.setup import Song, SongOptions
from chipsynthd.tracing.lynx import trace_case

CREDITS = Credits(Path("song.yaml"), "Crystal Caves", "A. Composer")
INSTRUMENTS = """
    Tone|w 1|v 60|{|l -1|r 100|el|n|e|}|
    Bell|w 9|v 100 -2|{|n|r 40|e|}|
    Wobble|w $2008|v 20|{|l -1|f 0 1|r 4|f 5 -1|r 11|el|n|e|}"""


def project(folder, *tracks, samples=(), extra=""):
    """In a track, `|` separates the statements."""
    (folder / "i.sass").write_text(INSTRUMENTS.replace("|", "\n"))
    for number, track in enumerate(tracks):
        text = f"T{number} 100|{{|p 255|u Tone|{track}|e|}}|"
        (folder / f"{number}.sass").write_text(text.replace("|", "\n"))
    for number, sample in enumerate(samples):
        (folder / f"{number}.raw").write_bytes(sample)
    names = [f"{number}.sass" for number in range(len(tracks))]
    (folder / "song.yaml").write_text(
        f"music: {{instruments: i.sass, tracks: {names}}}\n"
        f"samples: {[f'{number}.raw' for number in range(len(samples))]}\n{extra}"
    )
    return folder / "song.yaml"


def song_of(path):
    return load_song(path, SongOptions())


def with_tick_hz(song, tick_hz):
    image = bytearray(song.image)
    SongImage.over(image).tick_hz = tick_hz
    return Song(song.engine, bytes(image))


def parsed_trace(lines):
    """Each tick's last writes, by tick and address."""
    rows = (line.split() for line in lines)
    return {
        int(tick): {int(pair[:4], 16): int(pair[5:], 16) for pair in pairs} for tick, *pairs in rows
    }


def core_trace(song, ticks):
    return parsed_trace(trace_case(Case(song.image, ticks, (Event(0, Call.PLAY_MUSIC),), ())))


def block_song(block, base, instruments):
    header = SongImage()
    header.tick_hz, header.instrument_counts[0] = 60, instruments
    header.music[0].fill({"offset": SongImage.dtype.itemsize, "size": len(block), "base": base})
    return Song("lynx", bytes(header) + block)


def random_song(seed):
    """Every command with any operands, at any base. Now and then a script goes wrong."""
    rng = random.Random(seed)
    base, count = rng.choice([0, 0xB000, 0xF000, rng.randrange(0xF000)]), 5
    body = bytearray()

    def place(data):
        body.extend(data)
        return base + 16 + 2 * count + len(body) - len(data)

    def script(makers, depth=0):
        parts = [bytes(rng.choice(makers)()) for _ in range(rng.randint(1, 5))]
        if depth < 2 and rng.random() < 0.5:
            passes = rng.choice([1, 2, 2, 3, 3, 4, 0, 128, 255])
            loop = bytes([5, passes]) + script(makers, depth + 1) + bytes([*makers[0](), 6])
            parts.insert(rng.randint(0, len(parts)), loop)
        if rng.random() < 0.02:
            parts.append(bytes([rng.choice([6, 10, 13, 255])]))
        return b"".join(parts)

    def op(code, size):
        return lambda: [code, *rng.randbytes(size)]

    sound_ops = [lambda: [1, rng.randint(1, 4)], lambda: [1, 0], op(2, 4), op(3, 3), op(4, 5)]
    sounds = []
    for _ in range(count):
        release = place(script(sound_ops) + b"\0").to_bytes(2, "little")
        sounds.append(place(release + rng.randbytes(12) + script(sound_ops) + b"\0"))
    music_ops = [
        lambda: [7, rng.randint(1, 5), int(rng.random() < 0.01)],
        lambda: [
            2,
            rng.randrange(count + (rng.random() < 0.1)),
            *rng.randbytes(2),
            rng.randrange(9),
        ],
        lambda: [11, *rng.randbytes(2), rng.randrange(9)],
        lambda: [3, rng.randrange(5)],
        lambda: [0, rng.choice([100, 100, 100, 99, 200])] if rng.random() < 0.9 else [12],
        *(op(1, 1), op(4, 3), op(8, 1)),
    ]
    for _ in range(2):
        called = place(script(music_ops, 1) + b"\x0a")
        music_ops.append(lambda called=called: [9, *called.to_bytes(2, "little")])
    tracks = [
        place(
            b"\5\xff"
            + script(music_ops, 1)
            + script(music_ops, 1)
            + bytes([*music_ops[1](), 3, 1, 6])
        )
        for _ in range(4)
    ]

    def table(addresses):
        return bytes(at & 0xFF for at in addresses) + bytes(at >> 8 for at in addresses)

    pointers = b"".join((base + 16 + n * count).to_bytes(2, "little") for n in range(2))
    return block_song(
        bytes([100] * 4) + table(tracks) + pointers + table(sounds) + body, base, count
    )
