import re

import mido
import pytest

from chipsynthd import ChipsynthError, Synth
from tests.support.playing import Player
from tests.support.reference import ROOT
from tests.support.sound import note_of, rms


def examples(page, language):
    text = (ROOT / "docs" / page).read_text()
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)


@pytest.mark.parametrize("code", examples("python.md", "python"))
def test_the_documented_examples_run_and_sound(code, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(code, names)
    if "report" in names:
        assert len(names["report"]["parts"]) == 4
    else:
        assert rms(names.get("tone", names.get("rest"))) > 0.02


def test_the_playing_pages_first_config_plays_in_its_modes(tmp_path):
    config = examples("playing.md", "yaml")[0]
    synth = Player(tmp_path, config.removeprefix("version: 1"))
    synth.send([0x90, 60, 99, 64, 99, 0x91, 70, 99, 72, 99])
    synth.render(0.01)
    assert synth.held() == [64, 70]


@pytest.mark.parametrize("text", examples("playing.md", "yaml"))
def test_the_playing_pages_examples_load_and_sound(tmp_path, text):
    text = text.removeprefix("version: 1")
    synth = Player(tmp_path, bank=text) if "presets:" in text else Player(tmp_path, text)
    synth.note_on(60)
    assert rms(synth.render(0.1)) > 0.01
    assert not synth.warnings


def test_every_public_member_is_documented():
    page = (ROOT / "docs" / "python.md").read_text()
    members = {name for name in dir(Synth()) if not name.startswith("_")}
    assert members == set(re.findall(r"`(\w+)[(`]", page)) & members


def test_mido_messages_and_presets_by_name():
    synth = Synth()
    synth.select("atmlib/square", channel=3)
    synth.send(mido.Message("note_on", channel=2, note=57))
    assert note_of(synth.render(0.3)) == pytest.approx(57, abs=0.02)
    synth.stop_all()
    synth.play_effect("lynx/square", key=72)
    assert len(synth.render()) < synth.rate


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda synth: Synth(rate=8000), "22050 to 192000"),
        (lambda synth: synth.note_on(128), "the key is 128"),
        (lambda synth: synth.note_on(60, channel=0), "1 to 16"),
        (lambda synth: synth.select("lynx/sqaure"), "lynx/square"),
        (lambda synth: synth.play_music(), "no song is loaded"),
        (lambda synth: synth.load("nothing.mid"), "nothing.mid"),
        (lambda synth: synth.render(-1), "-1 seconds"),
        (lambda synth: synth.render(48_000), "0 to 3600"),
        (lambda synth: synth.render("1"), "'1' seconds"),
        (lambda synth: synth.note_on("C4"), "the key is 'C4'"),
        (lambda synth: synth.send(5), "not MIDI"),
        (lambda synth: synth.send([300]), "not MIDI"),
    ],
)
def test_misuse_names_its_cause(misuse, cause):
    with pytest.raises(ChipsynthError, match=cause):
        misuse(Synth())
