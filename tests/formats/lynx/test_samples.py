import os
import shutil

import numpy as np
import pytest

from chipsynthd.cli.main import main
from chipsynthd.formats.lynx import samples
from chipsynthd.formats.lynx.samples import RATE_HZ, read_sample
from chipsynthd.formats.wav import read_wav
from tests.support.reference import ROOT
from tests.support.samples import HEADER_BYTES, wav_header, write_noise

BANK = "lynx/a: {sample: a.wav}\nlynx/b: {sample: b.wav}\n"


@pytest.fixture
def converted(files, monkeypatch):
    """The names of the files that are converted. The bank's two samples are there."""
    names = []

    def counted(path):
        names.append(path.name)
        return read_sample(path)

    monkeypatch.setattr(samples, "read_sample", counted)
    files.load()  # it forgets the samples of other tests
    write_noise(files.folder / "a.wav", seed=1)
    write_noise(files.folder / "b.wav", seed=2)
    return names


def by_definition(path, outputs):
    frames, rate = read_wav(path)
    mono, scale = frames.mean(axis=1, dtype=float), max(rate / RATE_HZ, 1)
    for output in outputs:
        time = output * rate / RATE_HZ
        near = np.arange(max(int(time - 25 * scale), 0), min(int(time + 25 * scale), len(mono)))
        x = (near - time) / scale
        window = np.i0(6.8 * np.sqrt(np.maximum(1 - (x / 24) ** 2, 0))) / np.i0(6.8)
        yield 128 * mono[near] @ (np.sinc(0.91 * x) * window * (abs(x) <= 24)) * 0.91 / scale


@pytest.mark.parametrize("rate", [4000, 8363, 22_050, 44_056, 44_100, 48_000, 192_000])
def test_every_rate_goes_through_the_same_filter(tmp_path, rate):
    path = write_noise(tmp_path / "a.wav", 300_000 / max(rate, 20_000), rate, channels=6)
    data = np.frombuffer(read_sample(path), np.int8)
    outputs = np.linspace(0, len(data) - 1, 200).astype(int)
    assert np.abs(data[outputs] - list(by_definition(path, outputs))).max() < 0.51


def test_a_reload_converts_only_what_changed_even_at_the_same_size_and_time(files, converted):
    first = files.load(BANK).presets
    path = files.folder / "b.wav"
    before = path.stat()
    os.utime(write_noise(path, seed=3), ns=(before.st_atime_ns, before.st_mtime_ns))
    second = files.load(BANK).presets
    assert converted == ["a.wav", "b.wav", "b.wav"]
    assert second["lynx/a"].sound.code is first["lynx/a"].sound.code
    assert second["lynx/b"].sound.code.endswith(read_sample(path))


def test_a_new_rate_with_the_same_sound_data_is_a_change(files, converted):
    short = files.load(BANK).presets["lynx/a"].sound.seconds
    write_noise(files.folder / "a.wav", 0.2, 24_000, seed=1)
    assert files.load(BANK).presets["lynx/a"].sound.seconds == pytest.approx(2 * short, 0.01)


def test_samples_outlast_a_broken_save_but_not_their_use(files, converted):
    files.load(BANK)
    files.errors("lynx/a: [")
    files.load(BANK)
    assert converted == ["a.wav", "b.wav"]
    files.load("lynx/a: {sample: a.wav}")
    files.load(BANK)
    assert converted == ["a.wav", "b.wav", "b.wav"]


def test_a_sample_saved_while_it_is_converted_is_not_kept(files, converted, monkeypatch):
    path = files.folder / "a.wav"
    with monkeypatch.context() as patch:
        patch.setattr(samples, "read_sample", lambda _: read_sample(write_noise(path, seed=9)))
        assert "changed while it was read" in files.errors("lynx/a: {sample: a.wav}")[0]
    write_noise(path, seed=1)
    assert files.load(BANK).presets["lynx/a"].sound.code.endswith(read_sample(path))


def test_every_path_to_a_sample_shares_one_copy(files, converted):
    (files.folder / "sub").mkdir()
    (files.folder / "soft.wav").symlink_to("a.wav")
    (files.folder / "hard.wav").hardlink_to(files.folder / "a.wav")
    shutil.copy(files.folder / "a.wav", files.folder / "copy.wav")
    paths = ["a.wav", "A.WAV", "SUB/../a.wav", "soft.wav", "hard.wav", "copy.wav"]
    setup = files.load("".join(f"lynx/p{n}: {{sample: {path}}}\n" for n, path in enumerate(paths)))
    assert len({id(setup.presets[f"lynx/p{n}"].sound.code) for n in range(len(paths))}) == 1
    assert converted == ["a.wav"]


def test_a_wav_that_is_cut_short_plays_and_warns_at_every_load(files, converted):
    path = files.folder / "a.wav"
    os.truncate(path, HEADER_BYTES + 4801)
    for _ in range(2):
        setup = files.load(BANK)
        (warning,) = map(files.short, setup.warnings)
        assert warning.startswith("a.wav: lynx/a: the WAV file is cut short: it holds 0.050 s of")
        assert setup.presets["lynx/a"].sound.seconds == pytest.approx(0.05, 0.01)
    assert converted.count("a.wav") == 1


def test_check_warns_of_a_projects_sample_that_is_cut_short(files, capsys):
    os.truncate(write_noise(files.folder / "a.wav"), 1000)
    shutil.copy(ROOT / "examples/handymusic/effects.sass", files.folder)
    project = files.write("game.yaml", "sfx: {source: effects.sass}\nsamples: [a.wav]")
    assert main(["check", str(project)]) == 0
    assert "a.wav: the WAV file is cut short" in capsys.readouterr().err


@pytest.mark.parametrize("size", [0, 0xFFFF_FFFF, 0x7FFF_FFFF, 0x7FFF_F000, 0x8000_0000])
def test_a_streamed_wav_is_not_cut_short(tmp_path, size):
    whole, warnings = write_noise(tmp_path / "whole.wav"), []
    (tmp_path / "a.wav").write_bytes(wav_header(size) + whole.read_bytes()[HEADER_BYTES:])
    assert read_sample(tmp_path / "a.wav", warnings) == read_sample(whole)
    assert not warnings


def test_a_pipe_is_refused_and_not_waited_for(files):
    os.mkfifo(files.folder / "a.wav")
    assert "not an ordinary file" in files.errors("lynx/a: {sample: a.wav}")[0]
