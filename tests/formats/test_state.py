"""State and scene files."""

import json
import random

import jsonschema
import pytest
import yaml

from chipsynthd.cli.main import main
from chipsynthd.formats import kinds
from chipsynthd.formats.files import read_text
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.state.files import StateFile, save_scene
from chipsynthd.formats.state.reader import read_state
from chipsynthd.formats.state.state import State, named, resolved
from chipsynthd.formats.state.writer import dump_state
from chipsynthd.formats.writing import CannotWrite
from chipsynthd.host.scenes import capture, recall
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.scene import ChannelScene, Control, Scene
from tests.docs.pages import blocks, read
from tests.support.reference import ROOT
from tests.support.sound import note_of

FULL = """\
version: 1
scene:
  volume: 0.5
  fine_cents: -12.5
  channels:
    1:
      preset: LYNX/Square
      knobs: {duty: 30, brightness: 20}
      controllers: {volume: 90, 93: 7}
      bend_range: 12.5
    2: {mpe_manager: 1, knobs: {duty: 9}}
    11: {drums: always, mode: mono}
  tunings:
    - {program: 3, keys: {A4: 69.5}}
learned:
  - {channel: 3, controller: 16, to_channel: 1, to_controller: volume}
links:
  - {port: midi_in, other: "a2j:Keys [20] (capture): #1"}
"""
QUIET = State(Scene(volume=0.25))


@pytest.fixture(scope="module")
def setup():
    return load_setup(user_files=False)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "set.yaml"


def state_in(path, text):
    path.write_text(text)
    return read_state(path)


def test_a_file_says_channels_from_1_and_names(path, setup):
    state, warnings = state_in(path, FULL), []
    scene = resolved(state, setup, warnings)
    assert scene.channels == {
        0: ChannelScene(
            "lynx/square", controllers={7: 90, 93: 7}, knobs={22: 30, 74: 20}, bend_range_cents=1250
        ),
        1: ChannelScene(mpe_manager=0, knobs={22: 9}),
        10: ChannelScene(drums=True, keeps_drums=True, mode="mono"),
    }
    assert (scene.volume, scene.fine_cents, scene.tunings) == (0.5, -12.5, {(0, 3): {69: 69.5}})
    assert scene.learned == {Control(2, 16): Control(0, 7)}
    assert state.links == (("midi_in", "a2j:Keys [20] (capture): #1"),)
    assert warnings == []
    text = dump_state(state).decode()
    assert "knobs: {duty: 30, brightness: 20}" in text
    assert state_in(path, text) == state
    schema = json.loads((ROOT / "schemas" / "scene.schema.json").read_text())
    jsonschema.validate(json.loads(json.dumps(yaml.safe_load(text))), schema)


def test_the_manuals_example_is_a_good_file(path, setup):
    [text] = [each for each in blocks(read("keeping.md"), "yaml") if "\nscene:" in each]
    warnings = []
    assert resolved(state_in(path, text), setup, warnings).channels[0].knobs
    assert warnings == []


def random_message(dice):
    channel, byte = dice.choice([0, 1, 2, 9, 15]), lambda: dice.randrange(128)
    control = 0xB0 + channel
    return dice.choice(
        [
            [control, dice.randrange(120), byte()],
            [control, dice.choice([20, 21, 22, 71, 74]), byte()],
            [control, dice.choice([126, 127]), 0],
            [control, 0, dice.choice([0, 111, 112, 114, 120]), 0xC0 + channel, dice.randrange(9)],
            [control, 101, 0, 100, dice.randrange(7), 6, byte(), 38, byte()],
            [0xF0, 0x7F, 0x7F, 4, dice.choice([1, 3, 4]), byte(), byte(), 0xF7],
            [0xF0, 0x7F, 0x7F, 8, 2, byte() % 3, 1, byte(), byte(), byte(), byte(), 0xF7],
            [0xF0, 0x43, 0x10, 0x4C, 8, channel, dice.choice([7, 8, 0x41, 0x45]), byte(), 0xF7],
        ]
    )


@pytest.mark.parametrize("seed", range(4))
def test_whatever_midi_has_set_comes_back_from_the_file(seed, player, path):
    dice, first, second = random.Random(seed), player(), player()
    setup = load_setup(first.files[0], first.files[1:], user_files=False)
    for _ in range(6):
        for _ in range(40):
            first.send(random_message(dice))
        first.render(0.003)
        scene = capture(first.state, setup)
        path.write_bytes(dump_state(named(scene, setup)))
        order = recall(resolved(read_state(path), setup, []))
        second.core.load(order.kind, order.image)
        second.render(0.003)
        assert capture(second.state, setup) == scene


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("version: 2\nscene: {new: 1}", ":1: format version 2 is newer"),
        ("scene:\n  channels:\n    17: {}", ":3: channels: '17'"),
        ("scene:\n  channels:\n    1:\n      knobs: {brihgtness: 3}", "brightness"),
        ("scene:\n  channels:\n    1:\n      controllers: {64: 127}", ":4: no scene holds"),
        ("scene:\n  channels:\n    1:\n      controllers: {7: 1, volume: 2}", ":4: controller 7"),
        ("scene:\n  channels:\n    2: {mpe_manager: 5}", ":3: channel 5 cannot manage"),
        ("scene:\nlearned:\n  - {channel: 1, controller: 0, to_controller: 7}", ":3: controller 0"),
        ("channels: {1: lynx/square}", "this is a config, not a scene"),
        ("version: 1", "'scene' is missing"),
        ("- 1", "this is not a scene"),
        ("scene:\n#" + "x" * (1 << 20), "larger than the limit"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_is_reported_with_its_place(path, text, said):
    with pytest.raises(ChipsynthError, match=said):
        state_in(path, text)


def test_a_preset_that_has_gone_keeps_its_name_and_its_knobs(path, setup):
    text = "scene:\n  channels:\n    2: {preset: pytha/gone, knobs: {lfo: 3}, fine_cents: 5}"
    state, warnings = state_in(path, text), []
    assert named(resolved(state, setup, warnings), setup) == state
    assert [(each.line, "pytha/gone" in each.message) for each in warnings] == [(3, True)]


def test_commands_know_a_scene_when_they_see_one(path, capsys):
    path.write_text(FULL)
    assert main(["check", str(path)]) == 0
    assert kinds.evident_kind(path, FULL.encode()) is kinds.SCENE
    for words in (["presets", "--config"], ["presets", "--bank"], ["render"]):
        assert main([*words, str(path)]) == 1
        assert "this is a scene" in capsys.readouterr().err


def test_a_scene_replaces_only_a_scene_and_keeps_an_edited_one(path, tmp_path):
    told = []
    save_scene(path, State(), told.append)
    read_state(path)
    save_scene(path, QUIET, told.append)
    assert (read_state(path), told) == (QUIET, [])
    path.write_text(FULL)
    save_scene(path, QUIET, told.append)
    assert (tmp_path / "set.yaml.bak").read_text() == FULL
    for text in ("presets: {}", "channels: {}", "version: 1"):
        path.write_text(text)
        read_text(path)
        with pytest.raises(CannotWrite):
            save_scene(path, QUIET, told.append)
        assert path.read_text() == text


def test_a_state_file_loses_no_comment_and_no_edit(path, tmp_path):
    path.write_text("# for Friday\nscene:\n")
    file = StateFile(path, print)
    assert file.read() == State()
    file.write(QUIET)
    file.write(State())
    path.write_text(FULL)
    file.write(QUIET)
    file.close()
    assert {each.name: each.read_text() for each in tmp_path.glob("*.*.*")} == {
        "set.yaml.bak": "# for Friday\nscene:\n",
        "set.yaml.2.bak": FULL,
    }


def test_a_state_file_has_one_owner_by_any_name(path, tmp_path):
    first = StateFile(path, print)
    (tmp_path / "link.yaml").symlink_to(path)
    with pytest.raises(ChipsynthError, match="another daemon"):
        StateFile(tmp_path / "link.yaml", print)
    first.close()
    StateFile(path, print).close()
    assert [each.name for each in tmp_path.iterdir()] == ["link.yaml"]


SCENES = """
channels:
  1: lynx/square
  16: {scenes: {keys: {C2: up.yaml}, controllers: {80: up.yaml}, programs: {5: up.yaml}}}
"""
UP = """
scene: {channels: {1: {coarse_semitones: 7}, 2: bm1/square}}
learned: [{channel: 1, controller: 16, to_controller: volume}]
"""


@pytest.mark.parametrize("trigger", [[0x9F, 36, 100], [0xBF, 80, 127], [0xCF, 5]])
def test_a_config_puts_a_scene_on_a_message_and_held_notes_go_on(trigger, player, tmp_path):
    (tmp_path / "up.yaml").write_text(UP)
    synth = player(SCENES)
    synth.send([0x90, 60, 100])
    synth.render(0.05)
    synth.send([*trigger, 0xB0, 16, 0])  # it would silence the channel if it had been learned
    assert note_of(synth.settled()[:, 0], synth.rate) == pytest.approx(67, abs=0.05)
    assert synth.held() == [60]


@pytest.mark.parametrize(("text", "said"), [(None, "no scene"), ("scene: [", "not valid YAML")])
def test_a_scene_that_is_missing_or_damaged_is_a_warning(text, said, tmp_path):
    (tmp_path / "config.yaml").write_text(SCENES)
    if text:
        (tmp_path / "up.yaml").write_text(text)
    setup = load_setup(tmp_path / "config.yaml", user_files=False)
    assert said in setup.warnings[0].message
    assert setup.routes[15].key_scenes == {}
