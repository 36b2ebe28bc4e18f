"""Beeper songs, played by us and as .ay files by libgme, which runs the player on a Z80."""

import time
from functools import partial

from benchmarks.rig import RATE
from benchmarks.songs import FOLDER
from benchmarks.table import Row
from chipsynthd import convert
from chipsynthd.formats.load import load_setup
from chipsynthd.host.handle import CoreHandle, to_pcm
from chipsynthd.host.pack import pack_setup
from chipsynthd.host.piece import read_piece
from chipsynthd.host.transport import Transport
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.setup import SongOptions
from tests.support.beeper_songs import BEEPERS
from tests.support.libgme import AyPlayer
from tests.support.reference import OUTSIDE, require

SONG = FOLDER / "keep_on_rolling.mid"
TIMES = 5


def costs(path, folder, seconds):
    """Ours and libgme's CPU time for 16-bit stereo. They take turns, a second at a time."""
    convert(path, tune := folder / "tune.ay", seconds=seconds)
    piece = read_piece(path, SongOptions())
    core = CoreHandle(RATE, pack_setup(load_setup(song=piece.song), RATE))
    Transport(core).load(piece, loops=0, start=True)
    with AyPlayer(tune.read_bytes(), RATE) as peer:
        players = lambda: to_pcm(core.render(RATE), 16, 0), partial(peer.play, RATE)
        totals = [0.0, 0.0]
        for _ in range(seconds):
            for number, play in enumerate(players):
                began = time.thread_time()
                play()
                totals[number] += time.thread_time() - began
        assert core.render(RATE).std() > 0.001 and peer.play(RATE).std() > 30, "one fell silent"
    return totals


def against_libgme(options):
    require(SONG.exists(), "openttd-openmsx")
    seconds = 5 if options.quick else 60
    for name in BEEPERS:
        convert(SONG, converted := options.folder / f"{name}.asm", engine=name)
        songs = {f"`{SONG.name}` converted": converted}
        if (demo := OUTSIDE / "beeper" / name / "demo.asm").exists():
            songs["its author's demo"] = demo
        for what, path in songs.items():
            own, peer = costs(path, options.folder, seconds)
            yield Row(
                f"A {ENGINES[name].title} song: {what}",
                f"{seconds} s, against libgme playing it as .ay; CPU time after start-up",
                f"{TIMES} times as fast",
                f"{peer / own:.1f} times, at {seconds / own:,.0f}x real time",
                peer >= TIMES * own,
            )
