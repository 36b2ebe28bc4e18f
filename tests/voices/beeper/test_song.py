"""The beeper song players against the originals, and against images that no tool would make."""

import gzip
import random
import sys

import numpy as np
import pytest

from chipsynthd import Synth
from chipsynthd.formats.beeper.song import assemble_song, load_song
from chipsynthd.model.beeper import CLOCK_HZ, Fault, Logged, song_image
from chipsynthd.model.bm1 import SLOT_ADDRESSES, TABLE_DONE
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.rack import Notice
from chipsynthd.model.stream import DELAY_FRAMES
from chipsynthd.tracing.beeper import play_rows, trace
from tests.support.beeper_songs import BEEPERS, each_song, song_path
from tests.support.beeper_unit import ORIGIN, Player, words
from tests.support.sound import RATE, decibels, rms, spectrum


def rows_of(song, **options):
    engine = song.partition("/")[0]
    return list(play_rows(ENGINES[engine], load_song(song_path(song), engine).image, **options))


def writes_of(rows):
    log = np.concatenate([row.log for row in rows])
    return log[log["kind"] <= Logged.DRUM]


@each_song(".asm", ".xm")
def test_the_trace_and_the_row_times_are_the_originals(song):
    path = song_path(song)
    lines = trace(ENGINES[song.partition("/")[0]], path, None, None)
    assert list(lines) == path.with_suffix(".trace").read_text().splitlines()
    lengths = np.diff([0, *(row.end_t for row in rows_of(song))])
    assert lengths.tolist() == np.loadtxt(path.with_suffix(".time"), int)[:, 1].tolist()


@pytest.mark.parametrize("engine", BEEPERS)
def test_every_speaker_edge_is_the_originals(engine):
    writes = writes_of(rows_of(f"{engine}/short.asm"))
    edges = writes[np.diff(writes["value"], prepend=0) != 0]
    expected = gzip.decompress(song_path(f"{engine}/short.edges.gz").read_bytes()).decode()
    assert [f"{edge['time_t']} {edge['value']}" for edge in edges] == expected.splitlines()


def test_the_cmos_build_inverts_the_tone_and_nothing_else():
    nmos, cmos = (writes_of(rows_of("octode/short.asm", cmos=cmos)) for cmos in (False, True))
    assert np.array_equal(nmos["time_t"], cmos["time_t"])
    assert np.array_equal(nmos["value"] ^ cmos["value"], nmos["kind"] == Logged.TONE)


def rendered(files, engine, output, loops=2):
    synth = Synth(files.write("config.yaml", f"engines: {{{engine}: {{output: {output}}}}}"))
    synth.load(song_path(f"{engine}/short.asm"), engine=engine, loops=loops)
    synth.play_music()
    return synth


def whine_of(sound):
    """In the first row, which has no drum."""
    hz, size = spectrum(sound[:1400])
    return size[(hz > 15_000) & (hz < 18_500)].max()


def error_db(found, expected):
    scale = np.vdot(expected, found).real / np.vdot(expected, expected).real
    return decibels(np.linalg.norm(found - scale * expected) / np.linalg.norm(found))


@pytest.mark.parametrize("engine", BEEPERS)
def test_the_raw_sound_is_the_originals_edges_and_the_clean_lacks_only_the_whine(files, engine):
    edges = np.loadtxt(song_path(f"{engine}/short.edges.gz"))
    # The exact Fourier transform of the steps, band-limited by leaving the rest out.
    hz = np.arange(100, 19_000, 37)
    seconds = edges[:, 0] / CLOCK_HZ + DELAY_FRAMES / RATE
    raw, clean = (rendered(files, engine, out).render(0.25)[:, 0] for out in ("raw", "clean"))
    window = np.hanning(len(raw) + 1)[:-1]
    weights = np.diff(edges[:, 1], prepend=0) * np.sin(np.pi * np.minimum(seconds / 0.25, 1)) ** 2
    expected = np.exp(-2j * np.pi * np.outer(hz, seconds)) @ weights
    phases = np.exp(-2j * np.pi * np.outer(hz, (np.arange(len(raw)) - 0.5) / RATE))
    raw_steps, clean_steps = (
        phases @ (np.diff(sound, prepend=0) * window) / np.sinc(hz / RATE) for sound in (raw, clean)
    )
    assert error_db(raw_steps[hz > 500], expected[hz > 500]) < -35
    assert error_db(clean_steps[hz < 1000], raw_steps[hz < 1000]) < -12
    assert decibels(whine_of(clean) / whine_of(raw)) < -20


@pytest.mark.parametrize("engine", BEEPERS)
def test_a_song_ends_after_its_loops_and_waits_while_paused(files, engine):
    lengths = np.loadtxt(song_path(f"{engine}/short.time"))[:, 1] / CLOCK_HZ
    once = lengths[:-3].sum()
    for loops, seconds in ((1, once), (3, once + 2 * lengths[-3:].sum())):
        sound = rendered(files, engine, "clean", loops).render()
        assert seconds < len(sound) / RATE < seconds + 0.05
    synth = rendered(files, engine, "clean", 1)
    synth.render(0.1)
    synth.pause()
    assert rms(synth.render(1)[-4800:]) < 1e-6
    synth.unpause()
    assert once - 0.1 < len(synth.render()) / RATE < once - 0.05


@pytest.mark.parametrize("engine", BEEPERS)
def test_a_song_reports_its_notes_and_mutes_its_channels(engine):
    song = assemble_song(song_path(f"{engine}/short.asm"), engine)
    player = Player(engine, song.data, song.origin, song.loop_address, loops=1)
    player.player["muted"] = -1
    log = player.run(1 << 17)
    assert not log["value"][log["kind"] <= Logged.LEVEL].any()
    entries = player.rack["journal"]["entries"]
    starts, ends = (entries[entries["kind"] == kind] for kind in (Notice.START, Notice.END))
    assert sorted(starts[["lane", "key"]].tolist()) == sorted(ends[["lane", "key"]].tolist())
    assert set(starts["lane"]) == set(range(len(ENGINES[engine].lanes)))


def with_table(table):
    """A BM-1 song of one row, whose table is at TABLE."""
    return words(ORIGIN + 4, 0, 0x0001, 0x0200, TABLE) + b"\x40" + table


def with_function(code):
    return with_table(words(0x0004, TABLE + 5) + b"\x40" + code)


TABLE = ORIGIN + 11
DONE = b"\xc3" + words(TABLE_DONE)


@pytest.mark.parametrize(
    ("engine", "data", "fault"),
    [
        *((engine, b"", Fault.OUTSIDE) for engine in BEEPERS),
        *((engine, words(0x1234, 0), Fault.OUTSIDE) for engine in BEEPERS),
        *((engine, words(ORIGIN + 4, 0, 0xC0C0), Fault.NO_ROWS) for engine in BEEPERS),
        ("pytha", words(ORIGIN + 4, 0, 0x0101, 0, 0x1234, 0x100, 0x80), Fault.WAVEFORM),
        ("bm1", with_table(words(0x0080, TABLE)), Fault.TABLE_CYCLE),
        ("bm1", with_function(b"\xc5" + DONE), Fault.INSTRUCTION),
        ("bm1", with_function(b"\x32\x00\x40" + DONE), Fault.MEMORY),
        ("bm1", with_function(b"\x18\xfe"), Fault.NO_RETURN),
        ("bm1", with_function(b"\xd9" + DONE), Fault.REGISTERS),
        ("bm1", with_function(b"\x3e\x76\x32" + words(SLOT_ADDRESSES[3]) + DONE), Fault.PATCH),
        (
            "bm1",
            with_table(words(0x0004, TABLE + 8, 0x0080, TABLE) + b"\xd9\x04\xd9" + DONE),
            Fault.ENDLESS_ROW,
        ),
    ],
)
def test_a_broken_song_stops_and_says_why(engine, data, fault):
    player = Player(engine, data)
    player.run(1 << 21)
    assert (player.fault, player.rack["song"]["sounding"]) == (fault, 0)
    entries = player.rack["journal"]["entries"]
    assert entries["key"][entries["kind"] == Notice.FAULT].tolist() == [fault]


def test_a_trace_names_the_fault_and_its_address():
    image = song_image(ORIGIN, ORIGIN, with_function(b"\x32\x00\x40" + DONE))
    with pytest.raises(ChipsynthError, match=r"touches memory .* at \$4000"):
        list(play_rows(ENGINES["bm1"], image))


@pytest.mark.parametrize("engine", BEEPERS)
def test_no_damaged_image_makes_the_player_leave_its_memory(engine, monkeypatch):
    escapes, faults, rng = [], set(), random.Random(engine)
    monkeypatch.setattr(sys, "unraisablehook", escapes.append)
    folder = song_path(f"{engine}/images.txt").parent
    images = [line.split() for line in (folder / "images.txt").read_text().splitlines()]
    for _ in range(300):
        name, origin, loop_address = rng.choice(images)
        data, origin = bytearray((folder / name).read_bytes()), int(origin, 16)
        for _ in range(rng.choice((1, 2, 8, 100))):
            data[rng.randrange(len(data))] = rng.randrange(256)
        if rng.random() < 0.1:  # at the very end of memory, and beyond it
            origin, data = 0xFFF0, words(0xFFF2) + data
        player = Player(engine, bytes(data), origin, int(loop_address, 16), checked=True)
        player.run(1 << 15)
        faults.add(player.fault)
    assert escapes == []
    assert faults >= {Fault.NONE, Fault.OUTSIDE}
