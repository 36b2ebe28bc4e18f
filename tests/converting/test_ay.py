import math
from pathlib import Path

import numpy as np
import pytest

from chipsynthd import Synth
from chipsynthd.converting.ay import make_ay
from chipsynthd.formats.beeper.song import load_song
from chipsynthd.formats.writers import Credits
from chipsynthd.model.beeper import CLOCK_HZ
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.tracing.beeper import ROWS_AFTER_LOOP
from tests.support.beeper_songs import song_path, write_source
from tests.support.libgme import AyPlayer
from tests.support.likeness import score

RATE, SECONDS = 44_100, 3


def in_libgme(data, seconds):
    with AyPlayer(data, RATE) as player:
        return player.shown(), player.play(seconds * RATE).mean(axis=1)


def ay_of(song, title="Night Drive", seconds=None):
    path, warnings = song_path(song), []
    native = load_song(path, Path(song).parent.name)
    data = make_ay(native, Credits(path, title, "A. Composer"), warnings, seconds)
    return data, [warning.message for warning in warnings]


@pytest.mark.parametrize("song", ["bm1/tables.asm", "pytha/drums.asm", "octode/chords.asm"])
def test_libgme_plays_the_song_and_shows_its_length(song):
    data, warnings = ay_of(song)
    shown, sound = in_libgme(data, SECONDS)
    rows_t = np.loadtxt(song_path(song).with_suffix(".time"), int)[:-ROWS_AFTER_LOOP, 1]
    length_ms = 20 * math.ceil(50 * rows_t.sum() / CLOCK_HZ)
    assert (shown, warnings) == ((length_ms, "Night Drive", "A. Composer"), [])
    synth = Synth(rate=RATE)
    synth.load(song_path(song), loops=0)
    synth.play_music()
    assert score(sound, synth.render(SECONDS).mean(axis=1), RATE) >= 0.98


def test_a_length_can_be_given_and_a_title_stays_text():
    data, [warning] = ay_of("bm1/short.asm", "Café\0\nNoir", seconds=90)
    assert in_libgme(data, 1)[0] == (90_000, "Cafe Noir", "A. Composer")
    assert "only ASCII" in warning


def test_a_length_past_the_header_gives_a_warning():
    data, [warning] = ay_of("bm1/short.asm", seconds=2000)
    assert in_libgme(data, 1)[0][0] == 0xFFFF * 20
    assert "at most 1,310 s" in warning


def test_a_function_that_reaches_into_the_player_is_refused(tmp_path):
    source = (
        "mloop dw rows,0 \\ rows dw 1,$100,table,$40 \\ table dw 4,poke,$40 \\ "
        "poke ld hl,$80B7 \\  ld (hl),a \\  jp noTableExec"
    )
    path = write_source(tmp_path, source)
    with pytest.raises(ChipsynthError, match=r"neither the song nor a patch slot, at \$80B7"):
        make_ay(load_song(path, "bm1"), Credits(path), [], seconds=10)
