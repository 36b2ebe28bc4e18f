"""Our 6502 player, on py65 against the original driver and the core, and in Mednafen."""

from itertools import pairwise

import numpy as np
import pytest

from chipsynthd import Synth
from chipsynthd.formats.lynx.program import MOST_SONG_BYTES, SONG_BASE, link, make_program
from chipsynthd.model.errors import ChipsynthError
from tests.support.handymusic import DEMO, DRIVER, case_folder, case_values
from tests.support.likeness import score
from tests.support.lynx_machines import Py65Lynx, mednafen_sound
from tests.support.lynx_songs import (
    CREDITS,
    block_song,
    core_trace,
    parsed_trace,
    project,
    random_song,
    song_of,
    with_tick_hz,
)
from tests.support.reference import ROOT
from tests.support.sound import RATE, mono

MUSIC_CASES = [case.name for case in sorted(DRIVER.iterdir()) if "music" in case_values(case.name)]
OUTPUT = 0xFD22
RAMP = bytes(range(1, 201))


def lynx_with(song, credits=CREDITS):
    return Py65Lynx(make_program(song, credits, []), link(song, credits, []).symbols)


def player_trace(song, ticks, calls=((0, "start_song"),)):
    lynx, trace = lynx_with(song), {}
    lynx.bus[:0x100] = [0] * 0x100
    for tick in range(ticks):
        for label in (*(label for at, label in calls if at == tick), "tick"):
            lynx.call(label)
            lynx.bus[lynx.symbols["is_sampling"]] = 1  # so that no tick ends a sample by itself
        trace[tick] = {address: value for _, address, value in lynx.bus.writes}
        lynx.bus.writes.clear()
    return {tick: writes for tick, writes in trace.items() if writes}


@pytest.mark.parametrize("case", [*MUSIC_CASES, DEMO])
def test_the_music_of_a_reference_case(case):
    """As the original plays it, until the game first interferes. As the core does, to the end."""
    song, values = song_of(case_folder(case) / "case.yaml"), case_values(case)
    played = player_trace(song, values["ticks"])
    assert played == core_trace(song, values["ticks"])

    start = next(event for event in values["events"] if event[1] == "PlayMusic")
    end = min(
        (event[0] for event in values["events"] if event is not start), default=values["ticks"]
    )
    original = parsed_trace((case_folder(case) / "expected.trace").read_text().splitlines())
    ticks = range(start[0] + 1, end)
    assert [played.get(tick - start[0]) for tick in ticks] == [original.get(tick) for tick in ticks]


def test_a_sample_takes_channel_0_as_in_the_original():
    folder, first_effect = case_folder("15_sample_takeover"), 152
    labels = {"PlayMusic": "start_song", "SampleStart": "lend_channel"}
    labels["SampleEnd"] = "take_channel_back"
    events = [event for event in case_values(folder.name)["events"] if event[0] < first_effect]
    calls = [(tick, labels[name]) for tick, name in events]
    played = player_trace(song_of(folder / "case.yaml"), first_effect, calls)
    original = parsed_trace((folder / "expected.trace").read_text().splitlines())
    assert played == {tick: writes for tick, writes in original.items() if tick < first_effect}


@pytest.mark.parametrize("seed", range(10))
def test_random_bytecode_at_any_base_plays_as_in_the_core(seed):
    song = random_song(seed)
    assert player_trace(song, 100) == core_trace(song, 100)


@pytest.mark.parametrize(
    "music",
    ["01ff 0b000003 05ff 06", "01ff 0b000003 09ffff", "01ff 0b000003 0501 0501 0501 0501 0501"],
    ids=["no wait", "outside", "too deep"],
)
def test_a_track_that_goes_wrong_is_stopped_with_its_note(music):
    header = "64000000 23000000 00000000 1000 1100 12 00 0000 00000100 400000 6400000000 01ff00"
    song = block_song(bytes.fromhex(header + music), 0, 1)
    played = player_trace(song, 5)
    assert played == core_trace(song, 5)
    assert [played[tick].get(0xFD20) for tick in (2, 3, 4)] == [0x40, 0, None]


def test_effects_with_no_song_are_played_in_turn():
    song = song_of(DRIVER / "01_sfx_ops" / "sfx.hex")
    played = player_trace(song, 200)
    assert played == core_trace(song, 200)
    assert sum(0xFD3B in writes for writes in played.values()) > 4


@pytest.mark.parametrize("tick_hz", [60, 120, 240, 50])
def test_the_tempo_does_not_drift(tmp_path, tick_hz):
    lynx = lynx_with(with_tick_hz(song_of(project(tmp_path, "c.4 9")), tick_hz))
    lynx.run(200, skips_picture=True)
    late_us = np.array(lynx.tick_times_us) - np.arange(200) * 1e6 / tick_hz
    assert np.ptp(late_us[2:]) < 70  # one count of the timer


def test_samples_are_written_at_their_rate_while_the_song_goes_on(tmp_path):
    tracks = "p $88|c.4 1|sample 2|w 1|sample 1|w 1|sample 9|w 3|sample 2|w 9", "l 9|e.4 1|el"
    song = song_of(project(tmp_path, *tracks, samples=[bytes(60_000), RAMP[::-1], RAMP]))
    lynx = lynx_with(song)
    lynx.run(9, skips_picture=True)
    begin_us = lynx.tick_times_us[1]
    times, data = zip(
        *((us, value) for us, at, value in lynx.bus.writes if at == OUTPUT and us > begin_us),
        strict=True,
    )
    cut = len(data) - 2 * len(RAMP)
    assert 125 < cut < 140 and bytes(data) == RAMP[:cut] + RAMP[::-1] + RAMP
    assert np.ptp(times[-len(RAMP) :] - 126 * np.arange(len(RAMP))) < 30
    edges = [*lynx.tick_times_us, np.inf]
    played = [
        {at: value for us, at, value in lynx.bus.writes if begin <= us < end and at != OUTPUT}
        for begin, end in pairwise(edges[1:])
    ]
    assert played == list(core_trace(song, 9).values())[1:]


def test_a_button_starts_the_song_again(tmp_path):
    lynx = lynx_with(song_of(project(tmp_path, "c.4 2|e.4 9")))
    lynx.run(5, skips_picture=True)
    first = [write[1:] for write in lynx.bus.writes]
    lynx.press_a()
    lynx.run(5)
    assert [write[1:] for write in lynx.bus.writes[-len(first) :]] == first


def test_the_largest_song_leaves_room_for_the_screen():
    header = (
        bytes.fromhex("64000000 fc000000 df000000") + (SONG_BASE + 16).to_bytes(2, "little") * 2
    )
    block = header.ljust(MOST_SONG_BYTES - 4, b"\xee") + bytes.fromhex("0177 0000")
    lynx = lynx_with(block_song(block, SONG_BASE, 0))
    lynx.run(2)
    assert lynx.bus[lynx.symbols["pan"] + lynx.symbols["TRACK"]] == 0x77
    assert MOST_SONG_BYTES > 50_000
    with pytest.raises(ChipsynthError, match=r"song.yaml: .* which is 1 more than"):
        make_program(block_song(block + b"\0", SONG_BASE, 0), CREDITS, [])


def test_samples_that_do_not_fit_are_refused_with_the_excess(tmp_path):
    def program(size):
        return make_program(
            song_of(project(tmp_path, "sample 0", samples=[bytes(size)])), CREDITS, []
        )

    room = 0xE000 - 0x200 + 10 - len(program(1)) + 1
    assert len(program(room)) == 0xE000 - 0x200 + 10
    with pytest.raises(ChipsynthError, match=r"7,936 more than .*; cut 1 s from the samples"):
        program(room + 7936)


def test_the_screen_shows_the_picture(tmp_path):
    lynx = lynx_with(song_of(project(tmp_path, "c.4 9")))
    lynx.run(1)
    picture = np.array(lynx.bus[lynx.symbols["PICTURE"] :][: 102 * 21], np.uint8).reshape(102, 21)
    screen = lynx.screen()
    brightness = screen.sum(axis=2)
    assert np.array_equal(brightness > 20, np.unpackbits(picture[:, 1:], axis=1))
    assert len(np.unique(screen.reshape(-1, 3), axis=0)) == 4


def rendered(path, seconds):
    synth = Synth()
    synth.load(path, loops=0)
    synth.play_music()
    return mono(synth.render(seconds))


def test_mednafen_plays_it_as_render_does(tmp_path):
    path, program = ROOT / "examples" / "handymusic" / "game.yaml", tmp_path / "song.o"
    program.write_bytes(make_program(song_of(path), CREDITS, []))
    sound = mednafen_sound(program, 4, RATE)
    assert score(sound, rendered(path, 4), RATE) >= 0.95
    assert score(sound, rendered(DRIVER / "06_music_flow" / "case.yaml", 4), RATE) < 0.5
