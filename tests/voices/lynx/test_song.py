"""The driver as a game runs it: traces of the original, its calls, samples and broken scripts."""

import random
import textwrap
from dataclasses import replace

import numpy as np
import pytest

from chipsynthd import Synth
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.lynx.case import read_case
from chipsynthd.host.pack import pack_setup, pack_song
from chipsynthd.model import handymusic, lynx
from chipsynthd.model.events import EventKind
from chipsynthd.model.rack import Call, Notice
from chipsynthd.model.setup import Song, Sound
from chipsynthd.tracing.lynx import trace_case
from tests.support.playing import Player
from tests.support.reference import OWN, outside
from tests.support.sound import has_note, note_of, pitch_hz, rms

CASES = sorted((OWN / "lynx" / "driver").iterdir())


def assert_traces_as_the_original(folder):
    lines = list(trace_case(read_case(folder / "case.yaml"), checked=True))
    assert lines == (folder / "expected.trace").read_text().splitlines()


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_reference_case(folder):
    assert_traces_as_the_original(folder)


def test_the_demonstration_song():
    assert_traces_as_the_original(outside("lynx", "driver", "18_demo_song"))


INSTRUMENTS = "Tone\nw 1\nv 60\n{\nl -1\nr 100\nel\nn\ne\n}\n"
EFFECTS = "Loud 200\nw 1\nv 60\nf 249\n{\nr 29\ne\n}\nMeek 5\nw 1\nv 60\nf 99\n{\nr 29\ne\n}\n"
SECOND = "l -1\n%s 60\nel"


@pytest.fixture
def game(tmp_path):
    def load(*tracks, config="", loops=1, extra=""):
        (tmp_path / "i.sass").write_text(INSTRUMENTS)
        (tmp_path / "fx.sass").write_text(EFFECTS)
        wave = 100 * np.sin(np.arange(3968) * 2 * np.pi / 8)
        (tmp_path / "tone.raw").write_bytes(wave.astype(np.int8).tobytes())
        (tmp_path / "other.sass").write_text("B 100\n{\np 255\nu Tone\ne.5 30\nr 1\ne\n}\n")
        for number, track in enumerate(tracks):
            text = f"T{number} 100\n{{\np 255\nu Tone\n{track}\ne\n}}\n"
            (tmp_path / f"{number}.sass").write_text(text)
        (tmp_path / "game.yaml").write_text(
            textwrap.dedent(f"""
            sfx: {{source: fx.sass}}
            music: {{instruments: i.sass, tracks: {[f"{n}.sass" for n in range(len(tracks))]}}}
            songs: [{{instruments: i.sass, tracks: other.sass}}]
            samples: [tone.raw]
            {extra}""")
        )
        synth = Player(tmp_path, config)
        synth.load(tmp_path / "game.yaml", loops=loops)
        synth.play_music()
        return synth

    return load


def near(sound, hz):
    return has_note(sound, 69 + 12 * np.log2(hz / 440))


A4_HZ, SAMPLE_HZ, LOUD_HZ = 5e5 / 1144, 1e6 / 126 / 8, 2000


@pytest.mark.parametrize(("loops", "seconds"), [(1, 1.5), (3, 3.5)])
def test_a_song_goes_round_as_often_as_asked_whatever_an_idle_track_does(game, loops, seconds):
    synth = game("c.4 30\n" + SECOND % "a.4", "l -1\nw 65535\nel", loops=loops)
    assert len(synth.render()) / synth.rate == pytest.approx(seconds, abs=0.12)


def test_a_note_that_its_track_never_released_ends_in_the_end(game):
    assert len(game("a.4 60").render()) / 48_000 == pytest.approx(6, abs=0.12)


def test_a_faster_tick_plays_the_song_faster(game):
    synth = game(SECOND % "a.4", extra="tick_hz: 240")
    assert len(synth.render()) / synth.rate == pytest.approx(0.25, abs=0.06)


@pytest.mark.parametrize(("model", "right"), [("lynx2", 5 / 15), ("lynx1", 1)])
def test_a_tracks_pan_is_in_fifteenths_on_the_second_lynx_only(game, model, right):
    sound = game("p $F5\na.4 60", config=f"engines: {{lynx: {{model: {model}}}}}").settled()
    assert rms(sound[:, 1]) / rms(sound[:, 0]) == pytest.approx(right, abs=1e-4)


FOUR_TRACKS = [SECOND % note for note in ("c.3", "e.3", "g.3", "a.4")]


@pytest.mark.parametrize("how", ["call", "key", "mapped key", "mapped controller"])
def test_an_effect_steals_the_songs_last_channel_until_the_next_note(game, how):
    calls = "key_calls: {0: {play_effect: 0}}, controller_calls: {80: {play_effect: 0}}"
    config = "channels: {1: {" + calls + "}}"
    synth = game(*FOUR_TRACKS, config=config, loops=0)
    assert near(synth.settled(0.25), A4_HZ)
    if how == "call":
        synth.play_effect(0)
    else:
        synth.send({"key": [0x99, 36, 9], "mapped key": [0x90, 0, 9]}.get(how, [0xB0, 80, 127]))
    stolen = synth.settled(0.3)
    assert near(stolen, LOUD_HZ) and not near(stolen, A4_HZ)
    assert not near(synth.render(0.33), A4_HZ)
    assert near(synth.settled(), A4_HZ)
    [steal] = synth.state.happenings(Notice.STEAL)
    assert (steal.entry.in_song, steal.entry.lane, synth.state.voices) == (1, 3, 0)


def test_a_weak_effect_is_dropped_by_the_song(game):
    synth = game(*FOUR_TRACKS)
    synth.render(0.1)
    synth.play_effect(1)
    synth.render(0.1)
    assert (synth.state.steals, synth.state.drops) == (0, 1)


@pytest.mark.parametrize("ending", [[0x80, 60, 0], [0xB0, 120, 0]])
def test_a_banks_held_effect_on_the_songs_chip_ends_with_its_key(game, ending):
    synth = game(
        "w 600", config="channels: {1: {preset: lynx/siren, role: sfx, keys: {60: lynx/siren}}}"
    )
    synth.note_on(60)
    synth.render(0.5)
    assert note_of(synth.settled()) == pytest.approx(81, abs=0.05)
    synth.send(ending)
    synth.render(0.5)
    assert rms(synth.render(0.1)) < 1e-5


def test_pause_holds_the_song_and_unpause_goes_on(game):
    synth = game("a.4 30\ne.5 30\nr 1")
    synth.render(0.2)
    synth.pause()
    assert rms(synth.render(2)[-4800:]) < 1e-5
    synth.unpause()
    assert near(synth.settled(0.2), A4_HZ)


def test_a_cued_sample_takes_channel_0_at_its_own_rate_and_the_song_goes_on(game):
    synth = game("a.4 6\nsample 0\nw 54\na.4 60\nr 1")
    synth.render(0.15)
    sound = synth.render(0.4)
    assert pitch_hz(sound) == pytest.approx(SAMPLE_HZ, abs=0.05)
    assert not near(sound, A4_HZ)
    synth.render(0.45)
    assert near(synth.settled(), A4_HZ)


def test_loading_another_song_waits_for_the_sample(game):
    synth = game(SECOND % "a.4")
    synth.play_sample(0)
    synth.load_music(1)
    assert pitch_hz(synth.settled(0.4)) == pytest.approx(SAMPLE_HZ, abs=0.05)
    synth.render(0.1)
    assert note_of(synth.settled()) == pytest.approx(76, abs=0.15)


def test_a_channel_without_writeback_keeps_time_unheard(game):
    synth = game("a.4 30\ne.5 30\nr 1")
    synth.set_writeback(0, False)
    assert not synth.render(0.4).any()
    synth.set_writeback(0, True)
    synth.render(0.15)
    assert note_of(synth.settled()) == pytest.approx(76, abs=0.15)


def test_a_sample_on_a_key_mutes_the_live_track_on_channel_0_while_it_lasts(game, tmp_path):
    game("w 1")
    config = """
    engines: {lynx: {chips: 1}}
    channels: {1: {preset: lynx/square, pin: 0}, 2: {keys: {36: lynx/pcm}}}
    """
    synth = Player(tmp_path, config, "presets: {lynx/pcm: {sample: tone.raw}}")
    synth.send([0x90, 69, 127, 0x91, 36, 127, 36, 0])
    sound = synth.settled(0.4)
    assert near(sound, SAMPLE_HZ) and not near(sound, 440)
    synth.render(0.05)
    assert note_of(synth.settled()) == pytest.approx(69, abs=0.01)


def test_in_a_pool_a_sample_keeps_away_from_the_music(game, tmp_path):
    game("w 1")
    config = "channels: {1: lynx/square, 2: lynx/pcm}"
    synth = Player(tmp_path, config, "presets: {lynx/pcm: {sample: tone.raw}}")
    synth.send([0x90, 69, 127, 0x91, 36, 127])
    sound = synth.settled()
    assert near(sound, SAMPLE_HZ) and near(sound, 440)


def test_system_reset_stops_the_song(game):
    synth = game(SECOND % "a.4", loops=0)
    assert near(synth.settled(), A4_HZ)
    synth.send([0xFF])
    assert len(synth.render()) < synth.rate / 5


def random_script(rng, lengths, size, base):
    """Mostly well formed, so that it runs for a while before it goes wrong."""
    script = bytearray()
    while len(script) < size:
        op = rng.randrange(1, len(lengths))
        operands = [rng.choice([0, 1, 2, 3, rng.randrange(256)]) for _ in range(lengths[op] - 1)]
        if lengths is handymusic.MUSIC_OP_BYTES and op == handymusic.MusicOp.CALL:
            operands = [*(base + rng.randrange(size)).to_bytes(3, "little")[:2]]
        script += rng.randbytes(3) if rng.random() < 0.02 else bytes([op, *operands])
    return bytes(script[:size])


def random_sound(rng, address, lengths=handymusic.SOUND_OP_BYTES[:7]):
    note_off = (address + rng.choice([14, rng.randrange(70)])) & 0xFFFF
    return note_off.to_bytes(2, "little") + rng.randbytes(12) + random_script(rng, lengths, 46, 0)


def tables(addresses):
    return bytes(a & 0xFF for a in addresses) + bytes(a >> 8 & 0xFF for a in addresses)


def random_image(rng):
    base = rng.choice([0, 0xB000, 0x10000 - 464])
    starts = [base + 24 + 60 * number for number in range(4)]
    sounds = b"".join(random_sound(rng, start) for start in starts)
    music = rng.randbytes(4) + tables([base + 264 + 50 * number for number in range(4)])
    music += (base + 16).to_bytes(2, "little") + (base + 20).to_bytes(2, "little")
    music += (
        tables(starts) + sounds + random_script(rng, handymusic.MUSIC_OP_BYTES, 200, base + 264)
    )
    effects = tables(starts) + rng.randbytes(16) + sounds
    if rng.random() < 0.3:
        music, effects = rng.randbytes(rng.randrange(464)), rng.randbytes(rng.randrange(40))
    header = lynx.SongImage().numpy
    header["music"][0] = header["samples"][1] = (header.nbytes, len(music), base)
    header["effects"] = (header.nbytes + len(music), len(effects), base)
    header["effect_count"] = header["instrument_counts"][0] = 4
    header["tick_hz"] = 240
    return header.tobytes() + music + effects


def test_random_bytecode_never_leaves_its_block_or_hangs():
    """The checked build fails the test at any index out of range."""
    synth, rng = Synth(checked=True, rate=22_050), random.Random(3)
    core, faults, heard = synth._core, set(), 0
    for _ in range(300):
        core.load(EventKind.SONG, pack_song(Song("lynx", random_image(rng)), loops=0))
        core.post(EventKind.CALL, Call.PLAY_MUSIC)
        for _ in range(12):
            sound = core.render(rng.randrange(600))
            assert abs(sound).max(initial=0) < 1
            heard += rms(np.append(sound, 0)) > 0.01
            call = rng.choice([*Call, *[Call.PLAY_EFFECT] * 15])
            core.post(EventKind.CALL, call, rng.choice([0, 1, 2, 3, -1, 300]))
        faults |= {int(each.entry.key) for each in core.state.happenings(Notice.FAULT)}
    assert heard > 300
    assert faults >= set(lynx.Fault) - {lynx.Fault.NONE, lynx.Fault.NO_WAIT}


def with_live_script(setup, code, tuning=2.0):
    header = lynx.LiveSound().numpy
    header["tuning"] = tuning
    sound = Sound(header.tobytes() + code, lynx.TONE_LANES_MASK, 240)
    preset = replace(setup.presets["lynx/square"], sound=sound)
    return pack_setup(replace(setup, presets={preset.name: preset}), 22_050)


def test_random_presets_are_as_safe():
    synth, rng = Synth(checked=True, rate=22_050), random.Random(4)
    setup, heard = load_setup(preset="lynx/square"), 0
    for _ in range(150):
        code = random_sound(rng, 0, handymusic.SOUND_OP_BYTES)[: rng.choice([60, 60, 60, 5])]
        synth._core.load(
            EventKind.SETUP, with_live_script(setup, code, rng.choice([0, 0.001, 2, 4095]))
        )
        for velocity in (100, 0):
            synth.send([0x90, rng.choice([0, 60, 127]), velocity, 0xB0, 20, rng.randrange(128)])
            sound = synth.render(0.05)
            assert abs(sound).max() < 1
            heard += rms(sound) > 0.005
        synth.send([0xFF])
    assert heard > 30


def test_a_loop_with_no_wait_is_stopped_and_reported():
    synth = Synth(rate=22_050)
    endless = bytes([14, 0, *[0] * 12, handymusic.SoundOp.LOOP, 255, handymusic.SoundOp.END_LOOP])
    synth._core.load(EventKind.SETUP, with_live_script(load_setup(preset="lynx/square"), endless))
    synth.note_on(60)
    assert len(synth.render()) < 1000
    [warning] = synth.warnings
    assert "loops without waiting" in warning
