"""The General MIDI bank and the default config, as songs from elsewhere need them."""

from pathlib import Path

from chipsynthd.formats.load import load_setup
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.pack import pack_setup
from chipsynthd.host.piece import read_piece
from chipsynthd.host.transport import Transport
from chipsynthd.model.setup import SongOptions
from tests.support.reference import require

SONGS = Path("/usr/share/games/openttd/baseset/openmsx")
LOWEST_RATE = 22_050  # the quickest to render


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
