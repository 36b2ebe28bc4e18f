"""The errors that are reported, against the core's sound of the song and of the live preset."""

from itertools import pairwise

import numpy as np
import pytest

from chipsynthd import Synth
from chipsynthd.formats.lynx.instruments import Use, make_instruments
from chipsynthd.formats.lynx.instruments.measure import AUDIBLE_DB
from chipsynthd.formats.lynx.sass.sounds import write_sounds
from tests.support.factory import PRESETS, levels_db, play
from tests.support.instruments import presets_of
from tests.support.sound import RATE, mono, note_of

TICK = RATE // 60
WINDOW_TICKS = 2
NAMES = ("c.", "cs", "d.", "ds", "e.", "f.", "fs", "g.", "gs", "a.", "as", "b.")
SQUARE = Use("lynx/square", 72, 0.0, 20, 40)


@pytest.fixture(scope="module")
def console():
    return Synth()


def in_a_song(console, folder, uses, presets, plainness, tick_hz=60):
    """The sound of each use, from its first tick on, and what is said of it."""
    instruments = make_instruments(dict.fromkeys(uses, 1), presets, tick_hz, plainness)
    lines = ["Main 100", "{", "pan $FF"]
    for use in uses:
        how = instruments.played[use]
        lines.append(f"using {instruments.sounds[how.instrument].name}")
        note = f"{NAMES[how.note % 12]}{how.note // 12}" if how.note is not None else None
        if how.needs_key_up:
            lines += [f"{note} {use.held_ticks}", f"rest {use.heard_ticks - use.held_ticks}"]
        else:
            lines.append(f"sfx {use.heard_ticks} {how.frequency}")
    (folder / "i.sass").write_text(write_sounds(instruments.sounds, [""] * len(instruments.sounds)))
    (folder / "t.sass").write_text("\n".join([*lines, "end", "}"]))
    music = "{instruments: i.sass, tracks: [t.sass]}"
    (folder / "song.yaml").write_text(f"{{music: {music}, tick_hz: {tick_hz}}}")
    console.load(folder / "song.yaml")
    console.play_music()
    ticks = np.cumsum([0, *(use.heard_ticks for use in uses)])
    sound = mono(console.render(ticks[-1] / tick_hz + 0.1))
    starts = np.flatnonzero(abs(sound) > 1e-2)[0] + ticks * RATE // tick_hz
    sounds = [sound[begin:end] for begin, end in pairwise(starts)]
    return sounds, [instruments.played[use] for use in uses]


def envelope(sound):
    """Without the DC that the real chip leaves."""
    size = WINDOW_TICKS * TICK
    windows = sound[: len(sound) // size * size].reshape(-1, size)
    return 20 * np.log10(windows.std(axis=1) + 1e-9)


def level_error_db(song, live, gain_db):
    wanted = envelope(live) + gain_db
    floor = wanted.max() - AUDIBLE_DB
    # After its end, an integrated wave's DC drops away with a click that the live voice hides.
    count = min(np.flatnonzero(wanted > floor)[-1] + 1, len(wanted), len(envelope(song)) - 1)
    return abs(np.maximum(envelope(song), floor)[:count] - np.maximum(wanted, floor)[:count]).max()


def square_db(song):
    """How much louder a song is than the live voice."""
    return envelope(song)[4] - levels_db(play(SQUARE.preset, 72, 0.3), 0.1)[1]


@pytest.mark.parametrize(("plainness", "least_db"), [(0, 0), (3, 3)])
def test_the_reported_errors_are_those_that_are_heard(console, tmp_path, plainness, least_db):
    names = ("grand-piano", "bright-piano", "electric-piano", "harpsichord", "steel-guitar")
    uses = [
        Use(f"lynx/{name}", key, gain_db, held, held + 30)
        for name in names
        for key, gain_db, held in ((67, 0.0, 20), (77, -7.0, 60))
    ]
    songs, played = in_a_song(console, tmp_path, [SQUARE, *uses], PRESETS, plainness)
    scale_db, errors = square_db(songs[0]), []
    for use, song, how in zip(uses, songs[1:], played[1:], strict=True):
        live = play(use.preset, use.pitch, use.held_ticks / 60, 0.5)
        gain_db = scale_db + use.gain_db - PRESETS[use.preset].gain_db
        errors.append(level_error_db(song, live, gain_db))
        assert errors[-1] < how.level_db + 1, use
        cents = 100 * abs(note_of(song[4 * TICK : 18 * TICK]) - note_of(live[4 * TICK : 18 * TICK]))
        cents = abs((cents + 600) % 1200 - 600)
        assert cents < how.cents + 1, use
        if plainness:
            assert cents == pytest.approx(how.cents, abs=1), use
    assert max(errors) > least_db
    assert max(errors) == pytest.approx(max(how.level_db for how in played), abs=2.5)


@pytest.mark.parametrize(
    "knobs",
    [
        "{attack: 90}",
        "{decay: 100}",
        "{decay: 30, release: 30}",
        "{duty: 90}",
        "{taps: 40, integrate: 127}",
    ],
)
def test_knobs_are_followed_as_the_core_follows_them(console, tmp_path, knobs):
    preset = "volume: 60, script: [{fade: 20, ticks: 30}], release: [{fade: 0, ticks: 30}]"
    presets = presets_of(tmp_path, f"  lynx/x: {{{preset}, knobs: {knobs}}}")
    uses = [SQUARE, Use("lynx/x", 72, 0.0, 40, 90)]
    (square, song), _ = in_a_song(console, tmp_path, uses, presets, 0)
    synth = Synth(banks=[tmp_path / "bank.yaml"], preset="lynx/x")
    synth.note_on(72)
    held = synth.render(40 / 60)
    synth.note_off(72)
    live = mono(np.concatenate([held, synth.render(50 / 60)]))
    assert level_error_db(song, live, square_db(square)) < 2
    assert note_of(song[10 * TICK : 30 * TICK]) == pytest.approx(72, abs=0.15)


def test_another_tick_rate_keeps_the_time(console, tmp_path):
    uses = [SQUARE._replace(held_ticks=80, heard_ticks=160), Use("lynx/pluck", 72, 0.0, 120, 240)]
    (square, song), _ = in_a_song(console, tmp_path, uses, PRESETS, 0, tick_hz=240)
    gain_db = square_db(square) - PRESETS["lynx/pluck"].gain_db
    assert level_error_db(song, play("lynx/pluck", 72, 0.5, 0.5), gain_db) < 2
