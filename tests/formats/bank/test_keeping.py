"""A kept preset sounds as its channel did, and its bank loses nothing."""

import random

import numpy as np
import pytest

from chipsynthd import Synth
from chipsynthd.formats import locations
from chipsynthd.formats.bank.heard import heard_preset
from chipsynthd.formats.bank.keeping import plan_keep
from chipsynthd.formats.load import load_setup
from chipsynthd.model.engines import NAMES
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.scene import ChannelScene, Scene

MINE = """\
# My own sounds
presets:
  lynx/first: {extends: lynx/square}
  lynx/touchy:   # follows the fingers
    extends: lynx/square
    controls: {duty: 16}
    knobs:
      brightness: [20, 110]  # dark when soft
      duty: [10, 90]

# more to come
"""


@pytest.fixture(autouse=True)
def mine(tmp_path, monkeypatch):
    monkeypatch.setattr(locations, "user_dir", lambda: tmp_path)
    (tmp_path / "banks").mkdir()
    path = tmp_path / "banks" / "mine.yaml"
    path.write_text(MINE)
    return path


def keep(preset, knobs, name, replaces=False, config=None):
    before, warnings = load_setup(config), []
    heard = heard_preset(before, Scene({0: ChannelScene(preset, knobs=knobs)}), 0, warnings)
    change = plan_keep(before, heard, name, replaces)
    change.write(print)
    change.verify(before, load_setup(config))
    return change, warnings


def played(preset, knobs):
    synth = Synth(banks=locations.user_banks(), preset=preset)
    for controller, value in knobs.items():
        synth.send([0xB0, controller, value])
    synth.send([0x90, 38, 30, 0x90, 60, 120])
    held = synth.render(0.15)
    synth.send([0x80, 38, 0, 0x80, 60, 0])
    return np.concatenate([held, synth.render(0.1)])


@pytest.mark.parametrize(
    "preset", [*(f"{name}/square" for name in NAMES), "lynx/touchy", "lynx/drums", "atmlib/drums"]
)
def test_it_sounds_the_same_sample_for_sample(preset):
    dice = random.Random(preset)
    knobs = {number: dice.randrange(128) for number in (16, 20, 21, 22, 71, 72, 74, 75, 77)}
    change, warnings = keep(preset, knobs, "kept")
    wanted = played(preset, knobs)
    assert np.array_equal(played(change.preset.name, {}), wanted)
    assert np.any(wanted != played(preset, {}))
    assert warnings == []


def test_a_factory_sound_goes_in_a_bank_of_its_own_and_moves_no_number(mine):
    change, _ = keep("lynx/square", {74: 30}, "dark")
    assert change.path == mine.with_name("kept.yaml")
    assert change.path.read_text().endswith(
        "presets:\n  lynx/dark:\n    extends: lynx/square\n    bank: 79\n    program: 0\n"
        "    knobs: {brightness: 30}\n"
    )
    assert load_setup().presets["lynx/first"].bank == 70
    assert mine.read_text() == MINE


def test_keeping_over_the_one_that_plays_changes_only_its_knobs(mine):
    change, _ = keep("lynx/touchy", {74: 94, 16: 5}, "Touchy")
    assert change.outcome == "updated"
    assert mine.read_text() == MINE.replace("[20, 110]", "[4, 94]").replace("[10, 90]", "[0, 5]")
    assert list(mine.parent.iterdir()) == [mine]


def test_a_sound_kept_in_a_file_that_numbers_itself_gets_its_next_program(mine):
    change, _ = keep("lynx/first", {74: 30}, "second")
    kept = load_setup().presets["lynx/second"]
    assert (change.path, kept.bank, kept.program) == (mine, 70, 2)


def test_presets_that_inherit_an_update_are_named():
    keep("lynx/touchy", {71: 100}, "child")
    before = load_setup()
    change, _ = keep("lynx/touchy", {73: 90}, "touchy")
    assert change.others_changed(before, load_setup()) == ["lynx/child"]


def test_keeping_one_again_leaves_those_that_were_kept_from_it():
    keep("lynx/square", {74: 30}, "a")
    keep("lynx/a", {22: 9}, "b")
    keep("lynx/a", {71: 100}, "a")
    assert load_setup().presets["lynx/b"].knobs == {"brightness": (30, 30), "duty": (9, 9)}


@pytest.mark.parametrize("name", ["first", "square"])
def test_another_preset_is_replaced_only_when_asked_and_keeps_its_number(name, mine):
    with pytest.raises(ChipsynthError, match="--replace"):
        keep("lynx/saw", {74: 30}, name)
    keep("lynx/saw", {74: 30}, name, replaces=True)
    assert load_setup().presets[f"lynx/{name}"].knobs == {"brightness": (30, 30)}
    assert (mine.with_name("mine.yaml.bak") if name == "first" else mine).read_text() == MINE


@pytest.mark.parametrize("name", ["a: b # c", "Über/größe", "no", "[x]", "12", '"\\'])
def test_a_name_stays_text(name):
    keep("lynx/square", {}, name)
    assert f"lynx/{name}" in load_setup().presets


@pytest.mark.parametrize("name", ["bm1/mine", "lynx/", "a\nb", "x" * 80])
def test_a_name_that_no_bank_can_hold_is_refused(name):
    with pytest.raises(ChipsynthError, match=r"called|not bm1"):
        keep("lynx/square", {}, name)


def test_what_no_preset_can_hold_is_said(tmp_path, mine):
    mine.write_text("presets: {lynx/kit: {keys: {C2: lynx/square, D2: bm1/square}}}")
    assert "bm1/square" in keep("lynx/kit", {20: 5}, "kit2")[1][0].message
    config = tmp_path / "split.yaml"
    config.write_text("channels: {1: {zones: [lynx/square, bm1/square]}}")
    with pytest.raises(ChipsynthError, match="zones"):
        keep(None, {}, "both", config=config)
