"""Debian's real General MIDI songs, rendered by us and by FluidSynth."""

import shutil
import time
import wave
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.rig import RATE, fluidsynth, timed
from benchmarks.table import Row, speed_row
from chipsynthd.formats.load import load_setup
from chipsynthd.host import offline
from chipsynthd.host.handle import CoreHandle, to_pcm
from chipsynthd.host.pack import pack_setup
from chipsynthd.host.piece import read_piece
from chipsynthd.host.transport import Transport
from chipsynthd.model.setup import SongOptions
from tests.support.commands import COMMAND
from tests.support.reference import require

FOLDER = Path("/usr/share/games/openttd/baseset/openmsx")
LONG_SONGS = [Path(f"/usr/share/planetblupi/music/music00{number}.mid") for number in (4, 5, 6)]
FULL_SCALE = 32_767
LONGEST_TAIL_SECONDS = 10


@dataclass(frozen=True)
class Inspection:
    seconds: float
    tail_seconds: float
    rms_db: float
    peak: int
    hanging: int
    lost: int
    speed: float


def inspect(song, rendered, bank):
    """The file that the command wrote, and the same song again with the engine in view."""
    with wave.open(str(rendered)) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2")
    power = np.square(samples, dtype=np.float32).mean(dtype=np.float64) / FULL_SCALE**2
    peak, seconds = max(int(samples.max()), -int(samples.min())), len(samples) / 2 / RATE
    core, began = CoreHandle(RATE, bank), time.thread_time()
    piece = read_piece(song, SongOptions())
    Transport(core).load(piece, 1, start=True)
    for chunk in offline.chunks(core, len(samples) // 2):
        to_pcm(chunk.mix, 16, chunk.first_frame)
    speed = seconds / (time.thread_time() - began)
    tail = seconds - (piece.seconds(loops=1) or 0.0)
    hanging, lost = core.state.voices, core.state.steals + core.state.drops
    return Inspection(seconds, tail, 10 * np.log10(power), peak, hanging, lost, speed)


def race(songs, folder):
    """CPU times: FluidSynth's, ours with a command each, and ours with one. Also what we made."""
    out, batch_folder = folder / "song.wav", folder / "batch"

    def cpu_seconds(command):
        seconds = timed(command)[0]
        out.unlink()
        return seconds

    peer = singly = 0
    for song in songs:  # in turn, so that a change of load falls on both
        peer += cpu_seconds([*fluidsynth("-ni", "-F", out), song])
        singly += cpu_seconds([*COMMAND, "render", song, "-o", out])
    # A virtual machine is slow to hand out memory that it has not just used. The commands above
    # each write into what the last one gave back, so this one is run twice to do the same.
    for _ in range(2):
        shutil.rmtree(batch_folder, ignore_errors=True)
        batch = timed([*COMMAND, "render", *songs, "-o", f"{batch_folder}/"])[0]
    bank, found = pack_setup(load_setup(), RATE), []
    for song in songs:
        found.append(inspect(song, rendered := batch_folder / f"{song.stem}.wav", bank))
        rendered.unlink()
    return peer, singly, batch, found


def race_row(what, target, peer, own, found):
    music, lost = sum(each.seconds for each in found), sum(each.lost for each in found)
    return Row(
        what,
        f"{music / 60:.0f} minutes of music to WAV with the default config, against FluidSynth "
        "with TimGM6mb and no reverb or chorus; CPU time with start-up",
        f"{target} times as fast, with no note lost",
        f"{peer / own:.1f} times: {own:.2f} s against {peer:.1f} s, with {lost} notes lost",
        peer >= target * own and not lost,
    )


def real_songs(options):
    songs = require(sorted(FOLDER.glob("*.mid")), "openttd-openmsx")[: 2 if options.quick else None]
    peer, singly, batch, found = race(songs, options.folder)
    what = f"{len(songs)} openttd-openmsx songs"
    yield race_row(f"{what}, in one command", 10, peer, batch, found)
    yield race_row(f"{what}, a command each", 4, peer, singly, found)
    yield from quality(found)


def long_songs(options):
    require(LONG_SONGS[0].exists(), "planetblupi-music-midi")
    songs = LONG_SONGS[: 1 if options.quick else None]
    peer, singly, batch, found = race(songs, options.folder)
    what = f"{len(songs)} ten-minute songs of planetblupi-music-midi"
    yield race_row(f"{what}, in one command", 6, peer, batch, found)
    yield race_row(f"{what}, a command each", 6, peer, singly, found)


def quality(found):
    slowest = min(each.speed for each in found)
    yield speed_row("The slowest song", "reading to 16-bit samples, after start-up", 100, slowest)
    low, median, high = np.percentile([each.rms_db for each in found], (0, 50, 100))
    figure = f"median {median:.1f} dBFS, from {low:.1f} to {high:.1f}"
    target = "median within 3 dB of -20 dBFS"
    yield Row("Their level", "RMS of each file", target, figure, abs(median + 20) <= 3)
    peak = max(each.peak for each in found)
    figure = f"{20 * np.log10(peak / FULL_SCALE):.2f} dBFS"
    yield Row("Their clipping", "the highest sample", "under full scale", figure, peak < FULL_SCALE)
    hanging = sum(each.hanging for each in found)
    yield Row("Their hanging notes", "voices left as a file ends", "0", str(hanging), not hanging)
    low, high = np.percentile([each.tail_seconds for each in found], (0, 100))
    method, figure = "the WAV's length less the MIDI file's", f"{low:z.2f} to {high:.2f} s"
    is_whole = low > -1 / RATE
    target = f"0 to {LONGEST_TAIL_SECONDS} s"
    yield Row("Their tails", method, target, figure, is_whole and high < LONGEST_TAIL_SECONDS)
