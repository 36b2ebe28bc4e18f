"""The General MIDI bank and the default config, as songs from elsewhere need them."""

import json
from pathlib import Path

import numpy as np
import pytest

from chipsynthd.formats.load import load_setup
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.pack import pack_setup
from chipsynthd.host.piece import read_piece
from chipsynthd.host.transport import Transport
from chipsynthd.model.setup import SongOptions
from tests.support import general_midi as gm
from tests.support.factory import GENERAL_MIDI, between, play
from tests.support.reference import require
from tests.support.sound import decibels, rms

SONGS = Path("/usr/share/games/openttd/baseset/openmsx")
LOWEST_RATE = 22_050  # the quickest to render

FLUIDSYNTH = {
    table: {int(number): fonts for number, fonts in figures.items()}
    for table, figures in json.loads(gm.FIGURES.read_text()).items()
}
BELLS = (8, 9, 10, 14, 98, 112)
DAMPED = (*range(8), *range(24, 38))  # keyboards, guitars and basses


def test_no_song_loses_a_note_or_comes_near_to_it():
    image = pack_setup(load_setup(user_files=False), LOWEST_RATE)
    for song in require(sorted(SONGS.glob("*.mid")), "openttd-openmsx"):
        core, most_voices = CoreHandle(LOWEST_RATE, image), 0
        Transport(core).load(read_piece(song, SongOptions()), 1, start=True)
        while core.state.finished_at is None:
            core.render(LOWEST_RATE // 4)
            most_voices = max(most_voices, core.state.voices)
        assert (core.state.steals, core.state.drops) == (0, 0), song.name
        assert 0 < most_voices <= 48, song.name


def test_programs_and_drums_are_balanced_as_on_fluidsynth():
    for table, levels in zip(("program_db", "drum_db"), gm.levels_db(gm.play_ours), strict=True):
        errors = {n: level - np.mean(FLUIDSYNTH[table][n]) for n, level in levels.items()}
        assert {n: error for n, error in errors.items() if abs(error) > 6} == {}, table


def ring_seconds(program, held_seconds):
    return gm.ring_seconds(gm.play_ours, program, gm.keys_of(program)[1], held_seconds)


@pytest.mark.parametrize("program", gm.STRUCK, ids=GENERAL_MIDI.get)
def test_a_held_note_rings_about_as_long_as_on_fluidsynth(program):
    fonts = FLUIDSYNTH["held_seconds"][program]
    assert 0.7 * min(fonts) < ring_seconds(program, gm.LONGEST_RING_SECONDS) < 2.2 * max(fonts)


@pytest.mark.parametrize("program", gm.STRUCK, ids=GENERAL_MIDI.get)
def test_only_a_damper_ends_a_tapped_note_early(program):
    seconds = ring_seconds(program, gm.TAP_SECONDS)
    if program in DAMPED:
        assert gm.TAP_SECONDS < seconds < 0.35
    else:
        assert seconds > 0.85 * min(FLUIDSYNTH["tapped_seconds"][program])
    if program in BELLS:
        assert seconds > 0.85


@pytest.mark.parametrize("key", gm.RINGING_DRUMS)
def test_the_metal_of_the_kit_rings_about_as_long_as_on_fluidsynth(key):
    fonts = FLUIDSYNTH["drum_seconds"][key]
    seconds = gm.ring_seconds(gm.play_ours, None, key, gm.TAP_SECONDS)
    assert 0.7 * min(fonts) < seconds < 1.6 * max(fonts)


def test_the_helicopter_draws_near():
    sound = play("lynx/helicopter", 60, 2.5)
    assert decibels(rms(between(sound, 2, 2.5)) / rms(between(sound, 0, 0.5))) > 12
