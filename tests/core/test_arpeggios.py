"""Arpeggios: their notes, and the tempos that time them."""

from itertools import pairwise

import pytest

from chipsynthd.model.events import FIRST_LIVE_PORT, NO_POSITION, EventKind, float_bits
from tests.support.sound import between, note_of, rms

A, B = FIRST_LIVE_PORT, FIRST_LIVE_PORT + 1
CHORD = [0x90, 64, 100, 60, 100, 67, 100]
CHORD_UP = [0x80, 64, 0, 60, 0, 67, 0]


@pytest.fixture
def arpeggio(player):
    def make(top="", preset="lynx/square", **settings):
        keys = "".join(f", arpeggio_{name}: {value}" for name, value in settings.items())
        return player(f"{top}\nchannels: {{1: {{preset: {preset}, mode: arpeggio{keys}}}}}")

    return make


def notes(synth, count):
    return [round(note_of(between(synth.render(0.1), 0.02, 0.1))) for _ in range(count)]


def frames(synth):
    return [frame for frame, _ in synth.starts()]


def send_clocks(synth, *ports, every=1000, count=48):
    for _ in range(count):
        for port in ports:
            synth.core.post_midi(b"\xf8", port=port)
        synth.core.render(every)


@pytest.mark.parametrize(
    ("direction", "octaves", "expected"),
    [
        ("up", 1, [60, 64, 67, 60, 64]),
        ("down", 1, [67, 64, 60, 67, 64]),
        ("both", 1, [60, 64, 67, 64, 60, 64]),
        ("played", 1, [64, 60, 67, 64]),
        ("up", 2, [60, 64, 67, 72, 76, 79, 60]),
        ("down", 2, [79, 76, 72, 67, 64, 60, 79]),
        ("both", 2, [60, 64, 67, 72, 76, 79, 76, 72, 67]),
        ("played", 2, [64, 60, 67, 76, 72, 79, 64]),
    ],
)
def test_directions_and_octaves(arpeggio, direction, octaves, expected):
    synth = arpeggio(ticks=6, direction=direction, octaves=octaves)
    synth.send(CHORD)
    assert notes(synth, len(expected)) == expected
    assert len(synth.starts()) == 1


@pytest.mark.parametrize("engine", ["bm1", "pytha", "octode", "atmlib"])
def test_one_key_walks_through_its_octaves_on_every_engine(arpeggio, engine):
    synth = arpeggio("tempo: 150", f"{engine}/square", clocks="1/16", octaves=3)
    synth.note_on(48)
    assert notes(synth, 4) == [48, 60, 72, 48]


def test_random_plays_every_note_never_twice_running_and_the_same_each_time(arpeggio):
    takes = []
    for _ in range(2):
        synth = arpeggio(ticks=1, direction="random", retrigger=True)
        synth.send(CHORD)
        synth.render(5)
        takes.append([key for _, key in synth.starts()])
    keys = takes[0]
    assert keys == takes[1] and all(70 < keys.count(key) < 130 for key in (60, 64, 67))
    assert len(set(pairwise(keys))) == 6
    assert all(a != b for a, b in pairwise(keys))


def test_the_gate_leaves_a_rest_in_each_step_and_render_does_not_end_in_one(arpeggio):
    synth = arpeggio(ticks=30, gate=0.2)
    synth.note_on(60)
    take = synth.render(0.9)
    assert [rms(between(take, t + 0.02, t + 0.09)) > 0.02 for t in (0, 0.1, 0.5, 0.6)] == [
        1,
        0,
        1,
        0,
    ]
    assert synth.state.finished_at is None


def test_a_latched_chord_goes_on_takes_added_keys_and_gives_way_to_a_new_one(arpeggio):
    synth = arpeggio(ticks=6, latch=True)
    synth.send([0x90, 60, 100, 64, 100, 64, 0, 67, 100, 67, 0, 60, 0])
    assert notes(synth, 4) == [60, 64, 67, 60]
    synth.send([0x90, 50, 100, 55, 100, 50, 0, 55, 0])
    assert notes(synth, 3) == [50, 55, 50]


@pytest.mark.parametrize("ending", ["69", "120", "123", "panic", "port", "reload", "reset"])
def test_what_ends_a_latched_arpeggio(arpeggio, ending):
    synth = arpeggio(latch=True)
    synth.core.post_midi(bytes(CHORD + CHORD_UP), port=A)
    assert rms(synth.settled()) > 0.02
    if ending.isdigit():
        synth.control(int(ending), 0)
    elif ending == "reload":
        synth.reload("channels: {1: {mode: arpeggio}}")
    elif ending == "reset":
        synth.sysex("7E 7F 09 01")
    else:
        synth.core.post(EventKind.PANIC if ending == "panic" else EventKind.PORT_GONE, port=A)
    synth.render(0.5)
    assert synth.state.finished_at is not None


def test_a_set_tempo_does_not_drift(arpeggio):
    synth = arpeggio("tempo: 133", clocks="1/8t", retrigger=True)
    synth.core.render(777)
    synth.send(CHORD)
    synth.render(20)
    found = frames(synth)
    assert found == [round(777 + step * 48_000 * 20 / 133) for step in range(133)]


def test_steps_fall_on_a_transports_grid_only_while_it_rolls(
    arpeggio,
):
    synth = arpeggio("tempo: 60", clocks=6, retrigger=True)
    synth.core.post(EventKind.TEMPO, 500_000, float_bits(2.0), port=A)
    synth.core.render(500)
    synth.send(CHORD)
    synth.core.render(16_500)
    assert frames(synth) == [500, 4000, 10_000, 16_000]
    synth.core.post(EventKind.TEMPO, 250_000, float_bits(NO_POSITION), port=A)
    synth.core.render(6000)
    assert frames(synth) == [19_000, 22_000]
    synth.core.post(EventKind.TEMPO, 0, port=A)
    synth.core.render(12_000)
    assert frames(synth) == [34_000]


def test_only_one_ports_clock_is_followed_until_it_stops(arpeggio):
    synth = arpeggio("tempo: 10", clocks=12, retrigger=True)
    synth.send(CHORD)
    send_clocks(synth, A, B)
    assert frames(synth) == [0, 12_000, 24_000, 36_000]
    send_clocks(synth, B, every=500, count=96)
    assert frames(synth) == [71_000, 77_000, 83_000, 89_000, 95_000]


@pytest.mark.parametrize(
    ("while_stopped", "first_step"),
    [("", 19), ("F2 01 00", 18), ("F2 03 00", 6), ("F2 02 01", 12), ("FA", 0)],
)
def test_continue_goes_on_from_the_stop_or_from_a_song_position(
    arpeggio, while_stopped, first_step
):
    synth = arpeggio(clocks=24, retrigger=True)
    synth.send([*CHORD, 0xFA])
    send_clocks(synth, 0, count=5)
    synth.send([0xFC])
    send_clocks(synth, 0, count=7)
    synth.send([*bytes.fromhex(while_stopped), 0xFB])
    synth.starts()
    send_clocks(synth, 0, count=24)
    assert frames(synth) == [(12 + first_step) * 1000]


def test_a_zone_can_arpeggiate_beside_chords(player):
    zones = "[{keys: [0, 59], mode: arpeggio}, {keys: [60, 127]}]"
    synth = player(f"channels: {{1: {{preset: lynx/square, zones: {zones}}}}}")
    synth.send([0x90, 40, 100, 47, 100, 64, 100, 67, 100])
    synth.render(0.01)
    assert synth.held() == [40, 64, 67]
    synth.render(0.05)
    assert synth.held() == [47, 64, 67]
