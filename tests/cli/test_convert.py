import gzip
import json
import random
import re
import wave

import numpy as np
import pytest

import chipsynthd
from chipsynthd.cli.main import main
from chipsynthd.model.engines import NAMES
from tests.support.commands import chipsynthd as command
from tests.support.likeness import score as likeness
from tests.support.reference import ROOT, require
from tests.support.scores import OPENMSX, Score, band, config_file

GAME = ROOT / "examples" / "handymusic" / "game.yaml"
SOURCES = {"lynx": ".mus", "atmlib": ".h"}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    band().save(tmp_path / "band.mid")

    def convert(*words, status=0):
        assert main(["convert", *map(str, words)]) == status
        return capsys.readouterr()

    return convert


def sound_of(path, seconds):
    synth = chipsynthd.Synth()
    synth.load(path)
    if path.suffix != ".mid":
        synth.play_music()
    sound = synth.render(seconds).mean(axis=1)
    assert not synth.warnings
    return sound


@pytest.mark.parametrize("engine", NAMES)
def test_a_real_song_converts_and_the_report_adds_up(engine, run, tmp_path):
    [song] = require(list(OPENMSX.glob("chuggachugga.mid")), "openttd-openmsx")
    out = tmp_path / f"song{SOURCES.get(engine, '.asm')}"
    said = run(song, "--engine", engine, "-o", out, "--json")
    report = json.loads(said.out)
    assert (said.err, report["files"]) == ("", {str(out): out.stat().st_size})
    assert sum(part["notes"] for part in report["parts"]) == 1552
    assert all(part["kept"] + part["dropped"] == part["notes"] for part in report["parts"])
    assert 0.5 * report["bytes"] < sum(part["bytes"] for part in report["parts"]) <= report["bytes"]
    assert abs(report["tempo_error_percent"]) <= 0.6
    assert np.abs(sound_of(out, 5)).max() > 0.05


def test_the_song_sounds_like_the_midi_file(run, tmp_path):
    score = Score().line(1, [72, 76, 79, 74, 71] * 4, 0.5, gate=0.8).line(2, [40, 45, 47] * 3)
    score.line(10, [36, 42, 38, 42] * 5, 0.5).send(0, 2, "program_change", program=33)
    run(score.save(tmp_path / "trio.mid"), "-o", "trio.mus")
    run("band.mid", "-o", "band.mus")
    played = sound_of(tmp_path / "trio.mid", 5)
    assert likeness(played, sound_of(tmp_path / "trio.mus", 5), 48_000) > 0.9
    assert likeness(played, sound_of(tmp_path / "band.mus", 5), 48_000) < 0.6


def test_the_report_is_a_table_and_a_picture(run, tmp_path):
    said = run("band.mid", "--engine", "lynx", "-o", "band.mus", "--plot", "band.svg").out
    assert re.search(r"ch 3 +melody +0 +64 +64 +0 +0 +\d+ +\d+ +lynx/grand-piano", said)
    assert "64 kept, 0 dropped" in (tmp_path / "band.svg").read_text()


def test_every_lynx_file_holds_the_same_song(run, tmp_path):
    for name in ("a.mus", "a.vgm", "a.vgz", "a.o", "folder"):
        run("band.mid", "-o", name, "--title", "Tune", "--loop")
    run("a.mus", "-o", "b.vgm", "--title", "Tune")
    assert main(["compile", "folder", "-o", "b.mus"]) == 0
    a_mus, a_vgm, a_vgz, a_o, b_mus, b_vgm = (
        (tmp_path / name).read_bytes()
        for name in ("a.mus", "a.vgm", "a.vgz", "a.o", "b.mus", "b.vgm")
    )
    assert a_mus == b_mus and a_mus in a_o
    assert a_vgm == b_vgm == gzip.decompress(a_vgz)


def endless_tune(bars):
    rng, score = random.Random(bars), Score(127)
    for channel in range(1, 5):
        for step in range(8 * bars):
            key, velocity = 30 + 12 * channel + rng.randrange(12), rng.randint(60, 120)
            score.note(step / 2 + rng.random() / 50, channel, key, rng.uniform(0.3, 0.45), velocity)
    return score


def test_it_gives_up_only_as_much_as_it_must(run, tmp_path):
    song = endless_tune(8).save(tmp_path / "tune.mid")
    full = json.loads(run(song, "-o", "a.mus", "--json").out)
    tight = json.loads(
        run(song, "-o", "b.mus", "--json", "--max-bytes", full["bytes"] * 4 // 5).out
    )
    assert full["given_up"] == [] and 0 < len(tight["given_up"]) < 5
    assert (tmp_path / "b.mus").stat().st_size == tight["bytes"] <= tight["max_bytes"]
    assert [part["dropped"] for part in tight["parts"]] == [0] * 4


def test_what_cannot_fit_says_how_much_would(run, tmp_path):
    song = endless_tune(12).save(tmp_path / "tune.mid")
    said = run(song, "-o", "a.mus", "--max-bytes", 800, "--plot", "a.png", status=1).err
    pattern = (
        r"needs (\S+) bytes, (\S+) more than 800; the first (\d+) of its 12 bars .*nds ([\d.]+)"
    )
    size, over, bars, seconds = (
        float(n.replace(",", "")) for n in re.search(pattern, said).groups()
    )
    assert size - over == 800 and not list(tmp_path.glob("a.*"))
    run(song, "-o", "a.mus", "--max-bytes", 800, "--seconds", seconds)
    run(song, "-o", "a.mus", "--max-bytes", 800, "--seconds", seconds * (bars + 1) / bars, status=1)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("empty.mid -o a.mus", "empty.mid: it plays no notes"),
        ("band.mid -o a.mus --seconds 0", "no notes in its first 0 s"),
        ("missing.mid -o a.mus", "missing.mid"),
        ("band.mid -o a.mus --preset bm1/square", "bm1/square is a preset of another engine"),
        ("band.mid -o a.mus --engine lnx", "did you mean 'lynx'"),
        ("band.mid -o a.tap --engine lynx", "that is for bm1, pytha or octode"),
        ("band.mid -o a.wav", "convert cannot write .wav files"),
        ("band.mid -o a.asm", "give --engine bm1, pytha or octode"),
        ("band.mid -o a.mus --tick-hz 5", "use 20 to 240"),
        ("band.mid -o a.mus --max-bytes 20", "bars would fit, so raise --max-bytes"),
        ("band.mid -o a.mus --base $FFF0", "too large for $FFF0"),
        ("band.mid -o a.mus --plot a.jpg", "a plot is PNG or SVG"),
        ("band.mid -o a/ --effects missing.sass", "missing.sass"),
        (f"band.mid -o a/ --effects {GAME.with_name('bass.sass')}", "holds no effects"),
        (f"{GAME} -o a.mus", "use `compile`"),
        (f"{GAME} -o a.tap", "lynx cannot write .tap files"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(words, message, run, tmp_path):
    Score().save(tmp_path / "empty.mid")
    assert message in run(*words.split(), status=1).err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["band.mid", "empty.mid"]


def test_a_preset_of_another_engine_gets_a_stand_in_and_a_warning(run, tmp_path):
    config = config_file(tmp_path, "channels: {3: {preset: pytha/saw}}")
    said = run("band.mid", "-o", "a.mus", "--config", config)
    assert "pytha/saw is a preset of another engine, so lynx/square plays in its place" in said.err
    assert re.search(r"ch 3 .* lynx/square", said.out)


def test_a_script_that_was_edited_is_kept(run, tmp_path):
    run("band.mid", "-o", "song/")
    (script := tmp_path / "song" / "band-track0.sass").write_text(script.read_text() + "; mine\n")
    assert "kept the old" in run("band.mid", "-o", "song/").err
    assert [path.name for path in tmp_path.glob("song/*.bak")] == ["band-track0.sass.bak"]


def test_play_plays_the_written_song_with_the_games_effects(run, tmp_path):
    song = Score().line(1, [60, 67, 64, 72]).save(tmp_path / "short.mid")
    flags = "--tick-hz", 120, "--effects", GAME.with_name("effects.sass")
    run(song, "-o", "project/", *flags)
    result = command(
        "convert",
        song,
        "-o",
        "a.vgm",
        *flags,
        "--play",
        "--seconds",
        2,
        "--backend",
        "null",
        "--record",
        "a.wav",
    )
    assert result.returncode == 0 and "keeps the file to the song's first 2 s" in result.stderr
    with wave.open("a.wav") as file:
        heard = np.frombuffer(file.readframes(file.getnframes()), "<i2")[::2] / 32768
    assert likeness(heard, sound_of(tmp_path / "project" / "short.yaml", 2), 48_000) > 0.95
    synth = chipsynthd.Synth()
    synth.load("project/short.yaml")
    assert "lynx/sfx/Coin" in synth.presets


def test_python_gets_the_same_file_and_report(run, tmp_path):
    report = json.loads(run("band.mid", "-o", "a.mus", "--json", "--seconds", 4).out)
    block = (tmp_path / "a.mus").read_bytes()
    (tmp_path / "a.mus").unlink()
    assert chipsynthd.convert("band.mid", "a.mus", engine="lynx", seconds=4) == report
    assert (tmp_path / "a.mus").read_bytes() == block
    with pytest.raises(chipsynthd.ChipsynthError, match="max_bytes is 0"):
        chipsynthd.convert("band.mid", "a.mus", max_bytes=0)


def test_a_written_folder_stands_for_its_project(run, tmp_path):
    run("band.mid", "-o", "song/")
    [project] = (tmp_path / "song").glob("*.yaml")
    for source, name in ((project, "file"), ("song", "folder")):
        assert main(["render", str(source), "--seconds", "2", "-o", f"{name}.wav"]) == 0
        run(source, "-o", f"{name}.o", "--title", "Band")
    for ending in ("wav", "o"):
        file, folder = (tmp_path / f"{name}.{ending}" for name in ("file", "folder"))
        assert file.read_bytes() == folder.read_bytes()


@pytest.mark.parametrize("ending", [".o", ".vgm", ".vgz", ".tap", ".ay"])
def test_render_says_that_it_neither_reads_nor_writes_these(ending, run, capsys):
    engine = "pytha" if ending in (".tap", ".ay") else "lynx"
    run("band.mid", "--engine", engine, "--seconds", "2", "-o", f"song{ending}")
    assert main(["render", f"song{ending}"]) == 1
    assert "give the song that it was made from" in capsys.readouterr().err
    assert main(["render", "band.mid", "-o", f"other{ending}"]) == 1
    assert "`chipsynthd convert` makes such a file" in capsys.readouterr().err


def test_a_file_with_no_ending_is_not_taken_for_a_folder(run, tmp_path):
    (tmp_path / "notes").write_text("mine")
    assert "notes: it is no folder" in run("band.mid", "-o", "notes", status=1).err
    assert (tmp_path / "notes").read_text() == "mine"


@pytest.mark.parametrize(("name", "output"), [("5432gone", "a.mus"), ("city_blues", "a.h")])
def test_a_limit_that_is_given_is_used(name, output, run):
    [song] = require(list(OPENMSX.glob(f"{name}_redfarn.mid")), "openttd-openmsx")
    words = song, "-o", output
    said = run(*words).out
    spared = json.loads(run(*words, "--json").out)
    assert f"give --max-bytes {spared['max_bytes']}." in said
    filled = json.loads(run(*words, "--json", "--max-bytes", spared["max_bytes"]).out)
    assert spared["bytes"] < filled["bytes"] <= spared["max_bytes"]
    assert len(filled["given_up"]) < len(spared["given_up"])


@pytest.mark.parametrize("output", ["a.mus", "a/"])
def test_a_large_song_says_where_it_lies_and_what_it_covers(output, run, tmp_path):
    song = endless_tune(32).save(tmp_path / "tune.mid")
    effects = GAME.with_name("effects.sass")
    said = run(song, "-o", output, "--max-bytes", 20_000, "--effects", effects).err
    base = re.search(r"it is compiled for (\$\w+); load it there", said)[1]
    assert re.search(rf"effects \(\$A6B0 .* song \({re.escape(base)} .* overwrite", said)
    assert "overwrite" not in run("band.mid", "-o", output, "--effects", effects).err


def test_a_block_is_recorded_at_the_tick_rate_that_is_given(run, tmp_path):
    run("band.mid", "-o", "a.mus", "--tick-hz", 120)
    run("band.mid", "-o", "a.vgm", "--tick-hz", 120, "--title", "A")
    assert run("a.mus", "-o", "b.vgm", "--tick-hz", 120, "--title", "A").err == ""
    assert (tmp_path / "b.vgm").read_bytes() == (tmp_path / "a.vgm").read_bytes()
    assert "use 20 to 240" in run("a.mus", "-o", "b.vgm", "--tick-hz", 5, status=1).err


def test_times_and_rates_are_taken_as_the_report_prints_them(run):
    report = json.loads(run("band.mid", "-o", "a.h", "--json", "--seconds", "0:04").out)
    again = run("band.mid", "-o", "a.h", "--json", "--seconds", 4, "--tick-hz", report["tick_hz"])
    assert report["tick_hz"] % 1 and json.loads(again.out) == report


def test_a_preset_that_takes_the_drums_channel_says_so(run):
    assert "drums become notes" in run("band.mid", "-o", "a.mus", "--preset", "lynx/square").err
    assert "drums become" not in run("band.mid", "-o", "a.mus", "--preset", "lynx/drums").err


def test_a_song_for_another_engine_is_named(run):
    run("band.mid", "-o", "a.asm", "--engine", "bm1")
    said = run("a.asm", "-o", "a.tap", "--engine", "pytha", status=1).err
    assert "it reads as a song for bm1; give --engine bm1" in said
