"""`render --plot`, `presets --plot` and `presets --preview -o`."""

import sys
import wave
from xml.etree import ElementTree

import numpy as np
import pytest

from chipsynthd.cli import phrases
from chipsynthd.cli.main import main
from chipsynthd.formats.load import load_setup
from chipsynthd.host import offline
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.pack import pack_setup
from chipsynthd.plots import measure
from chipsynthd.plots.timeline import Timeline
from tests.support.reference import OWN, ROOT
from tests.support.sound import RATE, has_note, hz_of

CROWDED = ROOT / "examples" / "crowded.mid"
ODD_BANK = """
version: 1
presets:
  lynx/odd: {extends: lynx/square, description: "$\\\\frac{$ <b>&"}
"""


def run(*words):
    return main(list(map(str, words)))


def texts(svg):
    return ["".join(text.itertext()) for text in ElementTree.parse(svg).findall(".//{*}text")]


def test_the_timeline_has_each_note_steal_and_drop_at_its_time():
    setup = load_setup("authentic", preset="lynx/square")
    core, timeline = CoreHandle(RATE, pack_setup(setup, RATE)), Timeline(setup, RATE)
    # Channel 1 owns lane 0. The unpinned channel 5 fills the rest, and then has to steal.
    for message in ([0x90, 60, 99], *([0x94, key, 99] for key in (70, 71, 72, 73)), [0x84, 73, 0]):
        core.post_midi(bytes(message))
        for _ in offline.chunks(core, RATE // 2):
            for happening in core.state.happenings():
                timeline.add(happening)
    assert [span.party.key for span in timeline.spans] == [60, 70, 71, 72, 73]
    assert [span.start for span in timeline.spans] == pytest.approx([0, 0.5, 1, 1.5, 2], abs=0.02)
    [stolen], last = [span for span in timeline.spans if span.stolen], timeline.spans[-1]
    assert (stolen.lane, stolen.end) == (last.lane, last.start)
    assert last.released == pytest.approx(2.5, abs=0.02)
    assert (last.party.owner, last.party.preset) == ("ch 5", "lynx/square")


def test_the_legend_accounts_for_every_loss_that_render_counts(tmp_path, capsys):
    plot = tmp_path / "plot.svg"
    assert run("render", CROWDED, "--config", "authentic", "-o", tmp_path, "--plot", plot) == 0
    words = capsys.readouterr().out.split()
    counted = {"stolen": int(words[-5]), "dropped": int(words[-2])}
    legend = " ".join(t for t in texts(plot) if t.startswith("ch ")).replace("(", "").split()
    for what, count in counted.items():
        pairs = zip(legend, legend[1:], strict=False)  # noqa: RUF007
        assert sum(int(n) for n, word in pairs if word.startswith(what)) == count > 0
    assert {"lynx 0", "lynx 1", "lynx 2", "lynx 3"} <= set(texts(plot))


@pytest.mark.parametrize(
    ("song", "lane"),
    [
        (ROOT / "examples/handymusic/game.yaml", "lynx 3"),
        (OWN / "beeper/bm1/drums.asm", "bm1 drum"),
        (OWN / "beeper/pytha/waves.asm", "pytha 2"),
        (OWN / "beeper/octode/chords.asm", "octode 8"),
        (next((OWN / "atmlib").rglob("*.h")), "atmlib noise"),
    ],
)
def test_a_native_song_has_a_row_for_each_channel(tmp_path, song, lane):
    plot = tmp_path / "plot.svg"
    assert run("render", song, "--seconds", 2, "-o", tmp_path, "--plot", plot) == 0
    assert lane in texts(plot)
    assert any(text.startswith("track ") for text in texts(plot))


def test_several_inputs_get_a_picture_each_and_names_stay_text(tmp_path):
    files = [tmp_path / "$\\oops{$.mid", tmp_path / "音.mid"]
    for file in files:
        file.write_bytes(CROWDED.read_bytes())
    assert run("render", *files, "--seconds", 0, "-o", tmp_path, "--plot", tmp_path / "p.SVG") == 0
    for file in files:
        assert any(t.startswith(file.name) for t in texts(tmp_path / f"p-{file.stem}.SVG"))


@pytest.mark.parametrize(
    ("name", "cause"),
    [("a.jpg", "PNG or SVG"), ("no/a.png", "no such folder"), ("out.png", "has this name")],
)
def test_a_bad_target_is_refused_before_rendering(tmp_path, capsys, name, cause):
    assert run("render", CROWDED, "-o", tmp_path / "out.png", "--plot", tmp_path / name) == 1
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_without_matplotlib_the_message_names_the_extra(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.chdir(tmp_path)
    assert run("render", CROWDED, "--plot", "a.png") == 1
    assert run("presets", "--plot", "lynx/square") == 1
    assert capsys.readouterr().err.count("with its [plot] extra") == 2
    assert not list(tmp_path.iterdir())


def test_a_presets_picture_shows_its_measured_pitch_and_its_description(tmp_path):
    bank, plot = tmp_path / "bank.yaml", tmp_path / "odd.svg"
    bank.write_text(ODD_BANK)
    assert run("presets", "--bank", bank, "--plot", "lynx/odd", "-o", plot) == 0
    assert {"$\\frac{$ <b>&", "Pitch: median C4 +0 cents", "Volume"} <= set(texts(plot))


@pytest.mark.parametrize("name", ["lynx/hat", "pytha/drums"])
def test_noise_and_kits_can_be_plotted(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    assert run("presets", "--plot", name) == 0
    assert (tmp_path / f"{name.replace('/', '-')}.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("note", [28, 60.25, 100])
def test_the_pitch_of_a_thin_pulse_is_found_and_noise_has_none(note):
    phase = 2 * np.pi * hz_of(note) * np.arange(RATE // 10) / RATE
    pulse = sum(np.cos(n * phase) for n in range(1, min(int(20_000 / hz_of(note)), 30)))
    assert measure.pitch_hz(pulse, RATE) == pytest.approx(hz_of(note), rel=0.001)
    assert np.isnan(measure.pitch_hz(np.random.default_rng(1).normal(size=4800), RATE))


def test_a_preview_has_the_notes_of_its_phrase_and_dies_away(tmp_path):
    assert run("presets", "--preview", "pytha/square", "-o", tmp_path / "a.wav") == 0
    with wave.open(str(tmp_path / "a.wav")) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2").reshape(-1, 2) / 32768
    for note in phrases.phrase(load_setup().presets["pytha/square"]):
        assert has_note(samples[round(note.start * RATE) :][: round(note.seconds * RATE)], note.key)
    assert abs(samples[-10:]).max() < 1e-3


def test_each_phrase_suits_its_preset():
    for preset in load_setup().presets.values():
        keys = {note.key for note in phrases.phrase(preset)}
        if preset.sound is None:
            assert keys == set(preset.keys)
        elif preset.priority:
            assert len(keys) == 1
        elif not phrases.is_hit(preset) and preset.key_range[1] - preset.key_range[0] >= 12:
            assert preset.key_range[0] <= min(keys) < max(keys) <= preset.key_range[1]
