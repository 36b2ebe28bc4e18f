"""Files that are huge, or that claim to last for ever, under a cap on memory and time."""

import shutil
import struct

import pytest

from chipsynthd.formats.midifile import MAX_MIDI_BYTES
from chipsynthd.formats.wav import read_wav
from tests.support.limits import capped
from tests.support.reference import CASES


def midi_file(path, first, repeated, size):
    track = first + repeated * (size // len(repeated)) + b"\0\xff\x2f\0"
    path.write_bytes(b"MThd" + struct.pack(">IHHH4sI", 6, 0, 1, 1, b"MTrk", len(track)) + track)
    return path


@pytest.mark.parametrize(
    ("first", "repeated", "size", "cause"),
    [
        (b"\0\xc0\0", b"\1\0", 60 << 20, "limit of 8,388,608 bytes"),
        (b"", b"\1\xf0\1\xf7", 4 << 20, "500,000 system messages"),
    ],
    ids=["bytes", "messages"],
)
def test_a_midi_file_beyond_a_limit_is_refused(tmp_path, first, repeated, size, cause):
    file = midi_file(tmp_path / "a.mid", first, repeated, size)
    result = capped("render", file, "--seconds", 1, "-o", tmp_path / "a.wav")
    assert result.returncode == 1 and cause in result.stderr


def test_the_densest_midi_file_within_them_plays(tmp_path):
    file = midi_file(tmp_path / "a.mid", b"\0\xc0\0", b"\1\0", MAX_MIDI_BYTES - 100)
    assert capped("render", file, "--seconds", 1, "-o", tmp_path / "a.wav").returncode == 0


def test_the_start_of_a_file_that_lasts_millions_of_years(tmp_path):
    slowest = b"\0\xff\x51\3\xff\xff\xff\0\xc0\0"
    file = midi_file(tmp_path / "a.mid", slowest, b"\xff\xff\xff\x7f\0", 215_000)
    assert capped("render", file, "--seconds", 1, "-o", tmp_path / "a.wav").returncode == 0
    assert len(read_wav(tmp_path / "a.wav")[0]) == 48_000
    assert "will not fit" in capped("render", file, "-o", tmp_path / "b.wav").stderr


def song_project(folder, track, songs=1):
    shutil.copy(CASES / "endless-song/i.sass", folder)
    (folder / "t.sass").write_text(f"T 9\n{{\npan $FF\nusing Organ\n{track}\nend\n}}\n")
    song = "{instruments: i.sass, tracks: [t.sass]}"
    (folder / "a.yaml").write_text(f"music: {song}\nsongs: [{', '.join([song] * (songs - 1))}]")
    return folder / "a.yaml"


def test_a_song_that_outlasts_a_wav_file_is_refused_before_it_is_rendered(tmp_path):
    project = song_project(tmp_path, "loop 100\nc.4 1\nwait 60000\nendloop")
    result = capped("render", project, "-o", tmp_path / "a.wav")
    assert "27.8 hours will not fit" in result.stderr and not (tmp_path / "a.wav").exists()


def test_a_project_whose_songs_take_too_long_to_follow(tmp_path):
    project = song_project(tmp_path, "loop 127\n" * 3 + "c.4 1\n" + "endloop\n" * 3, songs=255)
    assert "limit of 2,000,000 commands" in capped("check", project).stderr


def test_presets_that_name_one_sample_share_it_as_they_play(tmp_path):
    (tmp_path / "a.raw").write_bytes(bytes(range(256)) * 4096)
    presets = "".join(f"  lynx/p{number}: {{sample: a.raw}}\n" for number in range(2000))
    (tmp_path / "bank.yaml").write_text(f"presets:\n{presets}")
    flags = "--bank", tmp_path / "bank.yaml", "--preset", "lynx/p1999", "--seconds", 0.1
    result = capped("render", CASES / "drone-after-reset/1.mid", *flags, "-o", tmp_path / "a.wav")
    assert result.returncode == 0 and read_wav(tmp_path / "a.wav")[0].any()
