import signal
import subprocess
import sys
import time
import wave
from pathlib import Path

import mido
import numpy as np
import pytest

from chipsynthd import Synth
from chipsynthd.cli.main import main
from chipsynthd.formats.wav import read_wav
from chipsynthd.model.stream import DELAY_FRAMES
from tests.support.playing import write_midi
from tests.support.reference import CASES, OWN, ROOT, require
from tests.support.sound import decibels, hz_of, note_of, onset, rms, worst_alias_db

SQUARE = ("--preset", "lynx/square")
GAME = ROOT / "examples/handymusic/game.yaml"
CASE = OWN / "lynx" / "driver" / "04_music_basic"


@pytest.fixture
def tune(tmp_path):
    notes = [(0.25, [0x90, 105, 127]), (1.5, [0x80, 105, 0]), (1.5, [0x92, 60, 100])]
    return write_midi(tmp_path / "tune.mid", *notes, (2, [0x82, 60, 0]), end=3)


def render(source, target, *flags):
    assert main(["render", str(source), "-o", str(target), *map(str, flags)]) == 0
    return read_wav(target)[0]


def test_the_default_is_16_bit_stereo_at_48_khz_from_time_0_to_the_files_end(tune, capsys):
    sound = render(tune, tune.with_suffix(".wav"), *SQUARE)
    with wave.open(str(tune.with_suffix(".wav"))) as file:
        assert file.getparams()[:4] == (2, 2, 48_000, 144_000)
    assert onset(sound, 0.02) == pytest.approx(12_000 + DELAY_FRAMES, abs=1)
    assert "0:03.0, 0 notes stolen, 0 dropped" in capsys.readouterr().out


def test_24_bits_keep_the_alias_floor_and_equal_the_api(tune):
    sound = render(tune, tune.with_suffix(".wav"), *SQUARE, "--bits", 24)
    assert worst_alias_db(sound[24_000:70_000], hz_of(105)) < -90
    synth = Synth(preset="lynx/square")
    synth.load(tune)
    assert abs(synth.render() - sound).max() <= 2**-24


def test_every_block_size_writes_the_same_file(tmp_path):
    source = write_midi(tmp_path / "a.mid", (0.01, [0x90, 60, 99]), (0.1, [0x99, 49, 99]), end=0.3)
    for block in (1, 64, 1000, 4096):
        render(source, tmp_path / f"{block}.wav", "--block", block)
    assert len({path.read_bytes() for path in tmp_path.glob("*.wav")}) == 1


@pytest.mark.parametrize("seconds", [0, 0.5, 4])
def test_seconds_and_rate(tune, seconds):
    sound = render(tune, tune.with_suffix(".wav"), "--seconds", seconds, "--rate", 44_100)
    assert len(sound) == seconds * 44_100


def test_a_file_that_ends_with_keys_and_pedal_down_still_ends(tmp_path):
    source = write_midi(tmp_path / "a.mid", (0, [0xB0, 64, 127]), (0, [0x90, 60, 99]), end=1)
    assert 48_000 <= len(render(source, tmp_path / "a.wav", *SQUARE)) < 52_000


def test_a_midi_file_loops_only_when_it_is_asked_to(tmp_path):
    looping, out = CASES / "midi-loops/1.mid", tmp_path / "out.wav"
    thrice = render(looping, out, *SQUARE, "--loops", 3)
    assert len(thrice) == 96_000 and rms(thrice[72_000:]) > 0.01
    assert not render(looping, out, *SQUARE, "--seconds", 2)[48_000:].any()
    assert np.array_equal(render(looping, out, *SQUARE, "--seconds", 2, "--loops", 0), thrice)


def test_a_start_counts_every_time_round(tmp_path):
    flags = *SQUARE, "--loops", 3, "--start", "0:01.25"
    sound = render(CASES / "midi-loops/1.mid", tmp_path / "out.wav", *flags)
    assert len(sound) == 36_000 and note_of(sound[1000:6000]) == pytest.approx(64, abs=0.05)


def test_a_song_that_starts_late_is_the_end_of_the_whole(tmp_path):
    whole = render(GAME, tmp_path / "a.wav", "--bits", 24, "--seconds", 2)
    late = render(GAME, tmp_path / "b.wav", "--bits", 24, "--seconds", 0.75, "--start", 1.25)
    assert late.any() and np.array_equal(late, whole[60_000:])


@pytest.mark.parametrize(
    ("file", "flags", "cause"),
    [
        (CASES / "midi-loops/1.mid", "--loops 0", "would never end; add --seconds"),
        (CASES / "midi-loops/1.mid", "--start 1", "lasts only 1.0 s"),
        (GAME, "--start 10:00", "cannot start at 600 s"),
    ],
)
def test_a_length_that_cannot_be_met_is_refused(tmp_path, capsys, file, flags, cause):
    assert main(["render", str(file), "-o", str(tmp_path / "a.wav"), *flags.split()]) == 1
    assert cause in capsys.readouterr().err and not list(tmp_path.glob("*.wav"))


def test_a_song_has_a_stem_for_each_track(tmp_path):
    mix = render(GAME, tmp_path / "out.wav", "--stems", "--bits", 24, "--seconds", 3)
    tracks = [read_wav(path)[0] for path in tmp_path.glob("out-track*")]
    assert len(tracks) > 1 and all(0 < rms(each) < rms(mix) for each in tracks)
    assert abs(sum(tracks) - mix).max() < 1e-5
    assert np.array_equal(read_wav(tmp_path / "out-song.wav")[0], mix)


def test_the_echo_has_a_stem(tune, tmp_path):
    (config := tmp_path / "echo.yaml").write_text("version: 1\necho: {time: 100}")
    mix = render(tune, tmp_path / "out.wav", "--config", config, "--stems", "--bits", 24)
    stems = {path.name: read_wav(path)[0] for path in tmp_path.glob("out-*")}
    assert stems["out-echo.wav"].any() and abs(sum(stems.values()) - mix).max() < 1e-6


def test_stems_add_up_to_the_mix(tune, tmp_path):
    mix = render(tune, tmp_path / "out.wav", *SQUARE, "--stems", "--bits", 24)
    stems = {path.name: read_wav(path)[0] for path in tmp_path.glob("out-*")}
    assert sorted(stems) == ["out-ch01.wav", "out-ch03.wav"]
    assert abs(sum(stems.values()) - mix).max() < 1e-6
    assert note_of(stems["out-ch03.wav"]) == pytest.approx(60, abs=0.05)


def test_a_batch_equals_single_renders_and_outlives_a_broken_file(tune, tmp_path, capsys):
    (tmp_path / "bad.mid").write_bytes(b"MThd")
    sources = [tmp_path / "bad.mid", tune, CASE / "case.yaml"]
    assert main(["render", *map(str, sources), "-o", f"{tmp_path}/new/"]) == 1
    assert "bad.mid" in capsys.readouterr().err
    assert sorted(path.name for path in (tmp_path / "new").iterdir()) == ["case.wav", "tune.wav"]
    alone = render(tune, tmp_path / "alone.wav")
    assert np.array_equal(read_wav(tmp_path / "new" / "tune.wav")[0], alone)


def test_a_block_renders_as_its_project_does(tmp_path):
    sound = render(CASE / "case.yaml", tmp_path / "a.wav")
    assert rms(sound) > 0.03
    assert np.array_equal(render(CASE / "music.hex", tmp_path / "b.wav"), sound)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["none.mid", "-o", "out.wav"], "none.mid: cannot read it"),
        (["tune.mid", "-o", "out.wav", "--preset", "lynx/sqare"], "lynx/square"),
        (["tune.mid", "-o", "out.wav", "--bank", "bad.yaml"], "bad.yaml:2"),
        (["tune.mid", "-o", "out.wav", "--config", "none.yaml"], "none.yaml"),
        (["tune.mid", "-o", "out.wav", "--seconds", "9e6"], "4 GB"),
        (["tune.mid", "-o", "nowhere/out.wav"], "cannot write it"),
        (["tune.mid", "-o", "tune.mid"], "one of the inputs"),
        (["tune.mid", "tune.mid", "-o", "out.wav"], "need a folder"),
        (["bad.txt", "-o", "out.wav"], "what kind of song"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(tune, monkeypatch, capsys, words, cause):
    monkeypatch.chdir(tune.parent)
    Path("bad.yaml").write_text("presets:\n  lynx/x: {volume: 999}\n")
    Path("bad.txt").write_text("words")
    Path("out.wav").write_text("what was there")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(["render", *words]) == 1
    [message] = capsys.readouterr().err.splitlines()
    assert cause in message
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_song_that_breaks_down_while_playing_is_an_error(tmp_path, capsys):
    (tmp_path / "music.asm").write_text(
        "mloop dw song\n dw 0\nsong dw 0, 0,plain,#100, 1, #0400,table\n db #40\nplain ds 10\n"
        "table dw 4,poke\n db #40\npoke ld hl,#4000\n ld (hl),a\n jp noTableExec\n"
    )
    assert main(["render", str(tmp_path / "music.asm"), "-o", str(tmp_path / "a.wav")]) == 1
    assert "music.asm" in capsys.readouterr().err
    assert not (tmp_path / "a.wav").exists()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_render_leaves_no_file(tune, tmp_path, number):
    (tmp_path / "out").mkdir()
    command = ["render", tune, "-o", tmp_path / "out", "--seconds", "9000", "--block", "1"]
    with subprocess.Popen(
        [sys.executable, "-m", "chipsynthd", *command],
        cwd=ROOT,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not any(p.stat().st_size for p in tmp_path.glob("out/.*")):
            time.sleep(0.02)
        process.send_signal(number)
        assert b"Traceback" not in process.communicate()[1]
    assert process.returncode == 128 + number
    assert not list((tmp_path / "out").iterdir())


def test_making_sound_never_imports_numba(tune, tmp_path):
    script = (
        "import sys; from chipsynthd.cli.main import main;"
        "assert main(sys.argv[1:]) == 0 and 'numba' not in sys.modules"
    )
    command = [sys.executable, "-c", script, "render", tune, "-o", tmp_path / "a.wav"]
    subprocess.run(command, cwd=ROOT, check=True)


@pytest.mark.parametrize("name", ["tttheme2", "keep_on_rolling", "midnight_snow_run"])
def test_a_real_song_renders_whole_at_a_useful_level(tmp_path, name):
    source = Path(f"/usr/share/games/openttd/baseset/openmsx/{name}.mid")
    require(source.exists(), "openttd-openmsx")
    sound = render(source, tmp_path / "a.wav")
    assert 0 <= len(sound) / 48_000 - mido.MidiFile(source).length + 0.001 < 10
    assert -28 < decibels(rms(sound)) < -13
    assert abs(sound).max() < 0.98
    assert abs(sound[-50:]).max() < 1e-3


def test_a_fault_in_an_atmlib_song_is_told_once(tmp_path, capsys):
    song = tmp_path / "song.h"
    song.write_text("Song music[] = {2, 0, 0, 1, 0, 1, 0, 0, 0, 0x9F, 0xA1, ATM_GOTO(7)};")
    render(song, tmp_path / "song.wav")
    [warning] = [line for line in capsys.readouterr().err.splitlines() if "warning" in line]
    assert "song.h:1: channel 0 is stopped: track 7 is out of range" in warning


def test_a_stem_of_an_earlier_render_is_pointed_out(tmp_path, capsys):
    for channels in ((0, 1), (0,)):
        notes = [(0, [0x90 + channel, 60, 99]) for channel in channels]
        tune = write_midi(tmp_path / "a.mid", *notes, end=0.1)
        assert main(["render", str(tune), "--stems", "-o", str(tmp_path / "m.wav")]) == 0
    [warning] = capsys.readouterr().err.splitlines()
    assert "m-ch02.wav: this stem is not part of the new mix" in warning
