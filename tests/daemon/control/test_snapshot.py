"""What the audition screen is told about an core."""

import json

import numpy as np
import pytest

from chipsynthd.daemon.control.snapshot import Watcher, scope
from chipsynthd.formats.load import load_setup
from chipsynthd.host.contention import Party, explain_drop
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.pack import pack_setup
from chipsynthd.host.piece import read_piece
from chipsynthd.host.transport import Transport
from chipsynthd.model.events import EventKind
from chipsynthd.model.rack import Call
from chipsynthd.model.setup import SongOptions
from tests.support.reference import ROOT
from tests.support.sound import RATE, has_note


def test_each_screen_gets_each_contest_and_message_once():
    setup = load_setup("authentic", preset="lynx/square")
    core = CoreHandle(RATE, pack_setup(setup, RATE))
    watcher = Watcher(core.state)
    for key in range(60, 65):
        core.post_midi(bytes([0x94, key, 100]))
        audio = core.render(2048)
    first = json.loads(json.dumps(watcher.snapshot(setup, 0, audio)))
    assert first["midi"] == [[0x94, key, 100] for key in range(60, 65)]
    [steal] = first["contests"]
    assert (steal["stolen"], steal["party"]["key"], steal["party"]["channel"]) == (True, 64, 5)
    held = {lane["party"]["key"] for lane in first["racks"][0]["lanes"]}
    assert held == set(range(60, 65)) - {steal["rival"]["key"]}
    assert first["peaks"] == pytest.approx(abs(audio).max(axis=0))

    again = watcher.snapshot(setup, first["cursor"], audio[:0])
    assert again["midi"] == again["contests"] == again["scope"] == []
    assert watcher.snapshot(setup, 0, audio)["contests"] == [steal]
    assert Watcher(core.state).snapshot(setup, first["cursor"], audio)["contests"] == [steal]
    assert list(core.state.happenings()), "the owner's own journal reading is not disturbed"


def test_a_handymusic_track_is_named_by_the_note_that_it_sounds():
    piece = read_piece(ROOT / "examples/handymusic/game.yaml", SongOptions())
    setup = load_setup(song=piece.song)
    core = CoreHandle(RATE, pack_setup(setup, RATE))
    Transport(core).load(piece, loops=1, start=True)
    audio = core.render(RATE // 3)
    melody = Watcher(core.state).snapshot(setup, 0, audio)["racks"][0]["lanes"][3]["party"]
    assert (melody["track"], melody["priority"]) == (4, 120)
    assert melody["preset"].startswith("lynx/song/")
    assert has_note(audio, melody["key"])


def test_a_drop_says_whether_the_tick_or_the_channels_were_taken():
    piece = read_piece(ROOT / "examples/handymusic/game.yaml", SongOptions())
    setup = load_setup(song=piece.song)
    core = CoreHandle(RATE, pack_setup(setup, RATE))
    Transport(core).load(piece, loops=1, start=True)
    coin, blast, step = range(3)
    for together in ((), (step,), (coin, blast)):
        for number in together:
            core.post(EventKind.CALL, Call.PLAY_EFFECT, number)
        audio = core.render(RATE // 50)
    assert [
        explain_drop(Party(**c["party"]), Party(**c["rival"]), c["lane"], piece.song.effects)
        for c in Watcher(core.state).snapshot(setup, 0, audio)["contests"]
        if not c["stolen"]
    ] == [
        "effect Step dropped: every channel is above priority 10",
        "effect Coin dropped: effect Blast took this tick",
    ]


def test_a_steady_tone_stands_still_on_the_scope():
    phase = 2 * np.pi * np.arange(9000) / 160
    wave = np.sin(phase) + 1.2 * np.sin(3 * phase + 1)
    pictures = [scope(wave[start : start + 4096], 768) for start in (0, 37, 101, 1234)]
    assert np.ptp(pictures, axis=0).max() < 1e-3
