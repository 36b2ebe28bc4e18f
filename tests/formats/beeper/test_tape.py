from pathlib import Path

import pytest

from chipsynthd import Synth
from chipsynthd.formats.beeper.song import load_song
from chipsynthd.formats.beeper.tape import make_tape
from chipsynthd.formats.writers import Credits
from chipsynthd.model.beeper import CLOCK_HZ
from tests.support.beeper_songs import song_path
from tests.support.likeness import score
from tests.support.spectrum import Spectrum

RATE, SECONDS = 44_100, 3
AFTER_USR = 0x2D2B  # in the ROM


def loaded(folder, song, title, composer):
    path, warnings = song_path(song), []
    native = load_song(path, Path(song).parent.name)
    tape = folder / "song.tap"
    tape.write_bytes(make_tape(native, Credits(path, title, composer), warnings))
    return Spectrum.loading(tape), [warning.message for warning in warnings]


def texts(spectrum):
    return [row.strip() for row in spectrum.screen() if row.strip()]


@pytest.mark.parametrize(
    ("song", "engine"),
    [
        ("bm1/tables.asm", "BM-1"),
        ("pytha/drums.asm", "Pytha"),
        ("octode/chords.asm", "Octode 2k16"),
    ],
)
def test_a_tape_loads_and_plays_until_a_key_returns_to_basic(tmp_path, song, engine):
    spectrum, warnings = loaded(tmp_path, song, "Night Drive", "A. Composer")
    shown = ["Night Drive", "A. Composer", f"ZX Spectrum {engine}", "Hold any key to stop"]
    assert (texts(spectrum), warnings) == (shown, [])
    spectrum.run(SECONDS * CLOCK_HZ)
    synth = Synth(rate=RATE)
    synth.load(song_path(song), loops=0)
    synth.play_music()
    assert score(spectrum.sound(RATE), synth.render(SECONDS).mean(axis=1), RATE) >= 0.98
    spectrum.is_key_down = True
    assert spectrum.run(CLOCK_HZ, stop=AFTER_USR)
    spectrum.is_key_down = False
    spectrum.run(CLOCK_HZ // 2)
    assert texts(spectrum) == [*shown, "0 OK, 40:2"]


def test_a_title_stays_text(tmp_path):
    title = '":STOP:REM "\r\n\x16\x10 `PRINT` \xf5'
    spectrum, warnings = loaded(tmp_path, "bm1/short.asm", title, '"')
    assert texts(spectrum)[:2] == ["\":STOP:REM \" 'PRINT' o", '"']
    assert ["only ASCII" in warning for warning in warnings] == [True]


def test_long_credits_are_wrapped_and_then_cut(tmp_path):
    words = " ".join(["x", "fourteenletter"] * 2 + ["y" * 27, "z"] * 9)
    spectrum, warnings = loaded(tmp_path, "pytha/short.asm", words, words)
    letters = words[:84].replace(" ", "") + words[:56].replace(" ", "")
    assert "".join(texts(spectrum)[:-2]).replace(" ", "") == letters
    assert [warning.split(",")[0] for warning in warnings] == [
        "the title is longer than 84 characters",
        "the composer is longer than 56 characters",
    ]


def test_a_tape_needs_no_credits(tmp_path):
    spectrum, warnings = loaded(tmp_path, "pytha/short.asm", "", "")
    assert (texts(spectrum), warnings) == (["ZX Spectrum Pytha", "Hold any key to stop"], [])
