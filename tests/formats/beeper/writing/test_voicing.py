"""What the notes of a written song sound like."""

from functools import cache

import numpy as np
import pytest

from chipsynthd import Synth
from chipsynthd.arrange.performance import Move, Vibrato
from chipsynthd.formats.beeper.bm1 import song_check
from chipsynthd.formats.beeper.song import assemble_song
from tests.support.beeper_songs import BEEPERS
from tests.support.beeper_writing import PLAIN, hit, note, played, rendered, saved, write
from tests.support.factory import PRESETS
from tests.support.sound import RATE, between, decibels, hz_of, mono, pitch_hz, rms

TONES = [
    name
    for name, preset in PRESETS.items()
    if preset.engine in BEEPERS and preset.sound and preset.priority is None
]
EXACT = [name for name in TONES if not PRESETS[name].sound.losses]

each_engine = pytest.mark.parametrize("engine", BEEPERS)


def cents_off(sound, begin, end, pitch):
    return 1200 * np.log2(pitch_hz(between(sound, begin, end), near=hz_of(pitch)) / hz_of(pitch))


@pytest.mark.parametrize(
    "preset",
    [*PLAIN.values(), "bm1/square", "bm1/drawbars", "bm1/pin", "pytha/soft"],
)
@pytest.mark.parametrize("lane", [0, 1])
def test_notes_are_in_tune_on_either_channel(preset, lane, tmp_path):
    pitches = (57, 64.3, 72)
    notes = [note(preset, n / 2, 0.5, pitch) for n, pitch in enumerate(pitches)]
    written = write(PRESETS[preset].engine, *[()] * lane, notes)
    sound = rendered(written, tmp_path)
    for each in written.sounded:
        cents = cents_off(sound, each.start + 0.05, each.start + 0.45, each.note.pitch)
        assert each.cents < 8
        assert abs(cents) < each.cents + 3


@cache
def authentic_synth(folder):
    settings = "{hardware_pitch: true, original_rate: true}"
    config = folder / "authentic.yaml"
    config.write_text("version: 1\nengines:\n" + "".join(f"  {e}: {settings}\n" for e in BEEPERS))
    return Synth(config)


def spectrogram(sound):
    size = RATE // 25
    frames = sound[: len(sound) // size * size].reshape(-1, size)
    return abs(np.fft.rfft(frames * np.hanning(size)))[:, 6:200].ravel()


@pytest.mark.parametrize("preset", EXACT)
def test_an_exact_preset_sounds_as_it_does_live(preset, tmp_path, tmp_path_factory):
    synth = authentic_synth(tmp_path_factory.getbasetemp())
    synth.stop_all()
    synth.render(0.2)
    synth.select(preset)
    synth.note_on(69)
    held = synth.render(0.59)
    synth.note_off(69)
    live = mono(np.concatenate([held, synth.render(0.21)]))
    written = write(PRESETS[preset].engine, (), [note(preset, 0, 0.59)])
    song = rendered(written, tmp_path, 0.8)
    assert written.losses == {}
    assert np.corrcoef(spectrogram(live), spectrogram(song))[0, 1] > 0.95
    # Within a tick the loop has no gaps, so the two are one wave.
    opening = np.diff(between(live, 0.002, 0.014))
    shifts = (np.diff(between(song, 0.002 + n / RATE, 0.014 + n / RATE)) for n in range(-8, 24))
    assert max(np.corrcoef(opening, each)[0, 1] for each in shifts) > 0.97


@each_engine
def test_rests_are_silent_after_every_preset(engine):
    names = [name for name in TONES if PRESETS[name].engine == engine]
    lanes = [[note(name, n * 0.6, 0.1) for n, name in enumerate(names)]] * 2
    rows = played(write(engine, *lanes, seconds=len(names) * 0.6))
    for n, name in enumerate(names):
        (rest,) = (row for row in rows if row.start <= n * 0.6 + 0.5 < row.end)
        assert rest.is_silent, name
        assert not all(row.is_silent for row in rows if 0 <= row.end - n * 0.6 < 0.3), name


@each_engine
def test_repeated_notes_are_parted_even_if_they_change_lanes(engine):
    notes = [note(PLAIN[engine], n / 4, 1 / 4) for n in range(6)]
    rows = played(write(engine, notes[:3] + notes[4:5], notes[3::2]))
    gaps = [row.end - row.start for row in rows if row.is_silent and row.start < 1.4]
    assert len(gaps) == 5 and all(0.01 < gap < 0.03 for gap in gaps)


@each_engine
def test_a_bend_and_legato_arrive(engine, tmp_path):
    bend = [Move(0.3 + n / 100, 7.5 * n, 0) for n in range(21)]
    moves = (*bend, Move(1.0, -500, 0, is_new_key=True))
    sound = rendered(write(engine, [note(PLAIN[engine], 0, 1.5, moves=moves)]), tmp_path)
    for begin, pitch in ((0, 69), (0.65, 70.5), (1.03, 64)):
        assert abs(cents_off(sound, begin, begin + 0.3, pitch)) < 7


@each_engine
def test_the_wheel_gives_a_vibrato(engine, tmp_path):
    wavering = note(PLAIN[engine], 0, 1, 76, vibrato=Vibrato(60, 4, 0))
    sound = rendered(write(engine, [wavering]), tmp_path)
    assert cents_off(sound, 0.52, 0.61, 76) > 30 and cents_off(sound, 0.645, 0.735, 76) < -30


@pytest.mark.parametrize("engine", ["bm1", "pytha"])
def test_a_chord_is_an_arpeggio_of_the_notes_that_there_is_time_for(engine, tmp_path):
    chord = {"chord": (4, 7), "chord_numbers": (8, 9)}
    notes = [note(PLAIN[engine], 0, 0.5, 72, **chord), note(PLAIN[engine], 1, 0.08, 72, **chord)]
    written = write(engine, notes)
    sound = rendered(written, tmp_path)
    for step, pitch in enumerate((72, 76, 79, 72)):
        assert abs(cents_off(sound, step * 0.048 + 0.008, step * 0.048 + 0.04, pitch)) < 15
    assert [each.note.chord_numbers for each in written.sounded] == [(8, 9), (8,)]


def test_one_bm1_table_moves_both_channels_and_restarts_neither(tmp_path):
    lanes = [note("bm1/arpeggio", 0, 2, 72)], [note("bm1/pwm", 0.31, 1.69, 50)]
    song = assemble_song(saved(write("bm1", *lanes, seconds=2, loop_start=0), tmp_path), "bm1")
    rows = song_check.read_song(song.image)
    once = rows[: len(rows) // 3]
    updates = [update for each in once for update in each.row.channels if update]
    assert sum(update.divider > 0 for update in updates) == 2
    entries = [entry for each in once for entry in each.entries]
    assert any(entry.dividers[0] and entry.parameters[1] for entry in entries)


def test_velocity_sets_the_volume_of_a_patch_that_has_one(tmp_path):
    notes = [note("bm1/wide", n / 2, 0.4, gain_db=gain) for n, gain in enumerate((-3, -10, -60))]
    sound = rendered(write("bm1", notes), tmp_path)
    loud, soft, softest = (rms(between(sound, n / 2 + 0.1, n / 2 + 0.4)) for n in range(3))
    assert decibels(soft / loud) == pytest.approx(-7, abs=1)
    assert decibels(softest / loud) == pytest.approx(-11, abs=1)


def test_a_note_with_no_volume_stops_when_it_has_died_away():
    written = write("octode", [note("octode/pluck", 0, 2)])
    assert 0.2 < max(row.end for row in played(written) if not row.is_silent) < 0.35
    assert "stops when it has died away" in written.losses["octode/pluck"][0]


def test_a_high_part_moves_as_a_whole(tmp_path):
    notes = [note("octode/square", n / 2, 0.5, key) for n, key in enumerate((90, 95, 100))]
    written = write("octode", notes)
    assert [each.octaves for each in written.sounded] == [-1] * 3
    assert abs(cents_off(rendered(written, tmp_path), 0.05, 0.45, 78)) < 3


def test_a_patch_that_would_break_the_timing_becomes_a_square(files, tmp_path):
    presets = files.load("bm1/wild: {patch: inc b; rrca; rrca; rrca}").presets
    written = write("bm1", [note("bm1/wild", 0, 0.5)], presets=presets)
    assert "a square wave plays in its place" in written.losses["bm1/wild"][0]
    assert abs(cents_off(rendered(written, tmp_path), 0.05, 0.45, 69)) < 3


def test_a_patch_does_not_leave_its_parameter_to_the_next(tmp_path):
    after = [note("bm1/sid", 0, 0.2), note("bm1/wide", 0.3, 0.3)]
    levels = [
        rms(between(rendered(write("bm1", n), tmp_path), 0.45, 0.6)) for n in (after, after[1:])
    ]
    assert levels[0] == pytest.approx(levels[1], rel=0.02)


def test_an_engines_own_knobs_are_kept_and_the_others_are_reported(files, tmp_path):
    bank = "pytha/turned: {knobs: {waveform: 127, noise: [0, 20], brightness: 20, attack: 64}}"
    written = write("pytha", [note("pytha/turned", 0, 1)], presets=files.load(bank).presets)
    assert ",song_saw," in saved(written, tmp_path).read_text()
    assert sorted(written.losses["pytha/turned"]) == [
        "it loses the setting of its brightness knob",
        "it loses the way that its noise knob follows velocity",
    ]


@each_engine
def test_the_tones_of_a_kit_become_clicks(engine):
    sounds = {"deep-kick": 33, "tom": 48, "long-snare": 38, "block": 90}
    hits = [hit(f"{engine}/{name}", n + 1, pitch=sounds[name]) for n, name in enumerate(sounds)]
    written = write(engine, hits=hits)
    drums = [row.drum for row in played(written) if row.drum != "none"]
    assert drums == ["kick", "kick", "snare", "hihat"]
    assert len(written.losses) == len(sounds)
