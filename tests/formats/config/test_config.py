from dataclasses import replace

import pytest
import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from chipsynthd.formats.ledger import collecting_inputs
from chipsynthd.formats.load import load_setup
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.rack import Call
from chipsynthd.model.setup import (
    AudioSettings,
    DriverCall,
    EngineSettings,
    KitKey,
    Preset,
    Route,
    Setup,
    Zone,
)
from tests.support.reference import OWN

FROZEN = OWN / "format-1"


def test_the_default_config_is_an_empty_one(files):
    setup = files.load()
    assert setup == load_setup("default")
    assert setup.key_hz == Setup.key_hz
    assert setup.audio == AudioSettings()
    assert setup.inputs is None
    first = setup.routes[0].preset
    assert (setup.presets[first].bank, setup.presets[first].program) == (0, 0)
    assert setup.routes[9] == Route("lynx/drums", priority=110, drums=True)
    assert setup.routes[:9] + setup.routes[10:] == (Route(first),) * 15


def test_authentic_is_one_chip_of_each_with_four_tracks(files):
    setup = load_setup("authentic")
    assert [route.pin for route in setup.routes] == [0, 1, 2, 3] + [None] * 12
    for name, engine in setup.engines.items():
        assert engine == EngineSettings(1, engine.output, *[True] * 5, options=engine.options)
        assert engine.output != "clean" or len(ENGINES[name].outputs) == 1


def test_studio_has_every_engine_and_an_effects_channel(files):
    setup = load_setup("studio")
    assert {setup.presets[route.preset].engine for route in setup.routes} == set(ENGINES)
    assert (setup.routes[15].preset, setup.routes[15].role) == ("lynx/effects", "sfx")


def test_version_1_files_keep_their_meaning(files):
    setup = load_setup(FROZEN / "config.yaml")
    frozen, child, kit = (setup.presets[f"lynx/{n}"] for n in ("frozen", "808", "frozen-kit"))
    assert replace(frozen, description="", file=None) == Preset(
        "lynx/frozen", "lynx", 75, 10, frozen.sound, gain_db=-1.5, transpose=0.5,
        key_range=(36, 84), priority=150, one_shot=False, max_release_seconds=2, velocity_curve=1,
        pressure_cents=30, pressure_db=2, vibrato_hz=6, controls={"taps": 74, "duty": None}, line=6,
    )  # fmt: skip
    assert (child.bank, child.program, child.note, child.sound.tick_hz) == (76, 0, 45, 120)
    assert (kit.bank, kit.program, kit.drum_program) == (75, 0, 99)
    assert kit.keys == {36: KitKey("lynx/808"), 38: KitKey("lynx/frozen", 200, 60.5, -3, 0.25, 1)}
    assert setup.engines["lynx"] == EngineSettings(
        2, "console", True, True, True, True, False, 1, {"model": "lynx1"},
        {"integrate": 71, "priority": None},
    )  # fmt: skip
    routes = setup.routes
    assert routes[0] == Route("lynx/frozen", "music", 90, 7, 4, "mono", transpose=-12, locked=True)
    assert routes[1] == routes[2] == Route("lynx/808", "music", 100, None, 4, "arpeggio", 2, 6)
    zones = (Zone("lynx/frozen", (12, 59), (1, 64), 12, -6), Zone(keys=(60, 127)))
    assert routes[3] == Route(None, voices=4, zones=zones)
    assert routes[10] == Route("lynx/frozen-kit", priority=110, voices=4, drums=True)
    assert routes[15] == Route(
        None, "sfx", 110, voices=4, keys={36: KitKey("lynx/808", 210)},
        key_calls={24: DriverCall(Call.PLAY_MUSIC), 26: DriverCall(Call.PLAY_EFFECT, 3)},
        controller_calls={80: DriverCall(Call.PAUSE), 81: DriverCall(Call.DISABLE_WRITEBACK, 2)},
    )  # fmt: skip
    assert (setup.gain_db, setup.key_hz[57], setup.inputs) == (-2, 221, ("20:0", "Keystation"))
    assert setup.audio == AudioSettings("null", "hw:1", 44100, 128, True)


def test_a_config_extends_another_key_by_key(files):
    files.bank("lynx/a: {}", "base/bank.yaml")
    files.write("base/base.yaml", "extends: authentic\nbanks: bank.yaml\nchannels: {1: lynx/a}")
    setup = files.load(
        config="""
        extends: base/base.yaml
        banks: []
        engines: {lynx: {on_tick: false}}
        channels: {1: {priority: 5}, 2: {pin: null}}
        """
    )
    assert setup.routes[0] == Route("lynx/a", priority=5, pin=0)
    assert setup.routes[1].pin is None
    lynx = setup.engines["lynx"]
    assert (lynx.chips, lynx.on_tick, lynx.hardware_pitch) == (1, False, True)


def test_fewer_channels_override_more_in_any_order(files):
    config = "channels: {2: {voices: 1}, 1-3: {voices: 2, mode: mono}, ALL: {voices: 3}}"
    routes = files.load(config=config).routes
    assert [route.voices for route in routes[:5]] == [2, 1, 2, 3, 3]
    assert routes[1].mode == "mono"


def test_a_melody_on_channel_10_is_no_drum_part(files):
    assert files.load(config="channels: {10: lynx/square}").routes[9] == Route("lynx/square")


def test_a_forced_preset_is_locked_unsplit_music_that_keeps_its_pin(files):
    routes = load_setup(FROZEN / "config.yaml", preset="Lynx/Square").routes
    for route in routes:
        assert (route.preset, route.role, route.locked) == ("lynx/square", "music", True)
        assert (route.drums, route.zones, route.keys) == (False, (Zone(),), {})
    assert (routes[0].pin, routes[9].priority) == (7, routes[8].priority)
    (error,) = files.errors(preset="frozn")
    assert error.startswith("there is no preset 'frozn'")
    assert "'lynx/square'" in files.errors(preset="square")[0]


def test_a_scala_scale_retunes_the_keys_and_is_watched(files):
    scale = files.write("tunings/octaves.scl", "Octaves only\n1\n2/1\n")
    with collecting_inputs() as read:
        setup = files.load(config="tuning: {scale: tunings/octaves.scl, reference_hz: 400}")
    assert setup.key_hz[68:71] == pytest.approx((200, 400, 800))
    assert scale in read


@pytest.mark.parametrize(
    ("config", "key", "hz"),
    [
        ("tuning: {scale: 19.scl}", 60, 261.6256),
        ("tuning: {scale: 19.scl, reference_hz: 440}", 69, 440),
        ("extends: pitch.yaml\ntuning: {scale: 19.scl}", 69, 432),
        ("extends: default\ntuning: {scale: 19.scl}", 60, 261.6256),
    ],
)
def test_a_scale_keeps_middle_c_unless_a_reference_pitch_is_written(files, config, key, hz):
    files.write("19.scl", "19-EDO\n19\n" + "".join(f"{n * 1200 / 19:f}\n" for n in range(1, 20)))
    files.write("pitch.yaml", "version: 1\ntuning: {reference_hz: 432}")
    key_hz = files.load(config=config).key_hz
    assert (key_hz[key], key_hz[key + 19]) == pytest.approx((hz, 2 * hz))


@pytest.mark.parametrize(
    ("config", "expected"),
    [
        ("channels: {0: none}", "'0' is out of range; use a whole number from 1 to 16"),
        ("channels: {1-17: none}", "'1-17' is not allowed"),
        ("channels: {1: none, 01: none}", "repeated"),
        ("channels: {1-8: lynx/sqare}", "did you mean 'lynx/square'?"),
        ("channels:\n  1:\n    pin: 64", "config.yaml:3: pin: 64 is beyond the 64 channels"),
        ("channels: {1: {role: fx}}", "did you mean 'sfx'?"),
        ("channels: {1: {zones: [{keys: [C4]}]}}", "write exactly 2"),
        ("channels: {1: {zones: [{keys: [C4, H9]}]}}", "'H9' is not allowed"),
        ("channels: {1: {keys: {C4: lynx/drums}}}", "is a kit"),
        ("channels: {1: {key_calls: {C4: pasue}}}", "did you mean 'pause'?"),
        ("channels: {1: {key_calls: {C4: {play_effect: 256}}}}", "from 0 to 255"),
        ("engines: {lynx: {chips: 17}}", "from 1 to 16"),
        ("engines: {linx: {}}", "did you mean 'lynx'?"),
        ("banks: [absent.yaml]\nchannels: {1: lynx/from-there}", "1: there is no file absent.yaml"),
        ("extends: authentik", "did you mean 'authentic'?"),
        ("extends: config.yaml", "would extend itself"),
        ("tuning: {scale: absent.scl}", "there is no file"),
        ("tuning: {keyboard: config.yaml}", "needs a scale"),
        ("audio: {rate: 8000}", "from 22050 to 192000"),
    ],
)
def test_one_mistake_is_one_error(files, config, expected):
    (error,) = files.errors(config=config)
    assert expected in error


def test_a_config_that_does_not_exist(files):
    with pytest.raises(ChipsynthError, match="no such config; did you mean 'studio'"):
        load_setup("studoi")


def _slots(data):
    for key in data if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from _slots(data[key])


_JUNK = st.sampled_from([None, "", -1, 1e99, "\0", "x" * 2000, "/", [], [[]], {}, {"": 1}, "808"])


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(data=st.data())
def test_any_value_anywhere_loads_or_is_reported(files, monkeypatch, data):
    monkeypatch.setattr("chipsynthd.formats.locations.factory_banks", list)
    texts = {name: (FROZEN / name).read_text() for name in ("config.yaml", "bank.yaml")}
    trees = {name: yaml.safe_load(text.replace("%0", "0")) for name, text in texts.items()}
    owner, key = data.draw(st.sampled_from([s for t in trees.values() for s in _slots(t)]))
    owner[key] = data.draw(_JUNK)
    for name, tree in trees.items():
        files.write(name, yaml.safe_dump(tree, sort_keys=False))
    try:
        setup = load_setup(files.folder / "config.yaml")
    except ChipsynthError as error:
        assert all(problem.file for problem in error.problems)
    else:
        assert {route.preset for route in setup.routes} <= {None, *setup.presets}
