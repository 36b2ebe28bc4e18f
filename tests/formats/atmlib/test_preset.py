import pytest

from chipsynthd.formats.atmlib.fields import PRESET_FIELDS
from chipsynthd.formats.atmlib.importer import import_presets
from chipsynthd.formats.atmlib.preset import compile_preset
from chipsynthd.formats.atmlib.song import recognises
from chipsynthd.formats.atmlib.song_check import Flow, Layout
from chipsynthd.formats.yaml import dump_yaml, parse_yaml
from chipsynthd.model import atmlib as atm
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.setup import SongOptions
from tests.support.atmlib import CASES, case_file, song_of


def compiled(text):
    warnings = []
    return compile_preset(parse_yaml(text, PRESET_FIELDS), warnings), warnings


def commands(text):
    """What runs after the note and the default volume, up to the final hold."""
    song = compiled(text)[0].code[atm.LiveSound.dtype.itemsize :]
    found = Flow(song, Layout.of(song)).commands[0]
    hold = found.index((atm.LONG_DELAY, b"\x83"))
    return " ".join(bytes([opcode, *operands]).hex() for opcode, operands in found[2:hold])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{volume: 20, volume_slide: {step: -2, ticks: 3}}", "4014 42fe02"),
        ("pitch_slide: 5", "450500"),
        ("arpeggio: [4, 7]", "474301"),
        ("arpeggio: {notes: 12, ticks: 1, restart: true}", "47c060"),
        ("note_cut: 3", "5402"),
        ("tremolo: {depth: 3, ticks: 2}", "4e0301"),
        ("vibrato: {cents: 50, ticks: 6}", "500a05"),
        ("glissando: {direction: down, ticks: 1}", "5280"),
        ("retrigger: {seed: 10, ticks: 2}", "4929"),
        ("script: [{transposition: -1}, {transposition: {add: 2}}]", "4cff 19 4b02 19"),
        ("script: [{vibrato: off, wait: 64}]", "51 df"),
        ("script: {loop: 2, steps: [{wait: 1}]}", "fd0103 a0 fe a0 fe"),
    ],
)
def test_effects_compile_to_the_librarys_commands(text, expected):
    assert commands(text) == expected


def test_a_preset_asks_for_its_oscillators_lane():
    sound, _ = compiled("{oscillator: triangle, tick_hz: 100}")
    assert (sound.lanes, sound.tick_hz, sound.one_shot, sound.endless) == (4, 100, False, False)


def test_noise_that_dies_away_is_a_drum():
    assert compiled("{oscillator: noise, volume_slide: -1}")[0].one_shot
    assert not compiled("oscillator: noise")[0].one_shot


def test_a_release_that_loops_for_ever_is_endless():
    assert compiled("release: {loop: forever, steps: [{wait: 1}]}")[0].endless


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("arpeggio: [7, 4]", "cannot play the arpeggio"),
        ("arpeggio: [15, 30]", "cannot play the arpeggio"),
        ("glissando: {direction: up, ticks: 1}", "on every tick"),
        ("vibrato: {cents: 1200, ticks: 1}", "too steep"),
        ("{tremolo: 1, vibrato: 1}", "tremolo"),
        ("script: {loop: forever, steps: [{volume: 1}]}", "no wait"),
        ("script: " + "{loop: 2, steps: [" * 8 + "{wait: 1}" + "]}" * 8, "more than 7 deep"),
        ("script: [" + "{loop: 2, steps: [{wait: 1}]}," * 253 + "]", "at most 252 loops"),
        ("script: [" + "end," * 2001 + "]", "at most 2,000 steps"),
    ],
    ids=lambda value: value[:30],
)
def test_what_the_library_cannot_do_is_refused(text, message):
    with pytest.raises(ChipsynthError, match=message):
        compiled(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("volume_slide: 1", "passes 255"),
        ("{oscillator: triangle, volume: 128}", "passes 127"),
        ("{volume_slide: 8, script: [{wait: 25}, {volume_slide: off}]}", "passes 255"),
        ("{volume_slide: 8, script: [{wait: 24}, {volume_slide: off}]}", None),
        ("script: {loop: forever, steps: [{transposition: {add: 1}, wait: 1}]}", "note table"),
        ("{script_note: C7, arpeggio: [3]}", "note table"),
    ],
)
def test_wraps_are_warned_of(text, message):
    assert [message in str(warning) for warning in compiled(text)[1]] == [True] * bool(message)


def imported(folder, data):
    path = folder / "tune.bin"
    path.write_bytes(data)
    presets = import_presets([path], SongOptions(), [])
    return {name: {**preset, "description": None} for name, preset in presets.items()}


def test_import_finds_each_sound_once(tmp_path):
    lead = "9d32 4030 41fe 19 a3 1b a7 00 a0 43 474301 0d a1 500203 a5 9f"
    drums = "4040 41f8 a1 43 4000 a3 4040 41f8 a1 43 4000 a3 9f"
    common = {"description": None, "tick_hz": 50}
    pulse = {**common, "oscillator": "pulse", "volume": 48}
    assert imported(tmp_path, song_of(lead, drums, entries=(1, 0, 0, 2))) == {
        "atmlib/tune-pulse-1": {**pulse, "volume_slide": {"step": -2, "ticks": 1}},
        "atmlib/tune-pulse-2": {
            **pulse,
            "arpeggio": {"notes": [4, 7], "ticks": 2},
            "script_note": "C3",
            "script": [{"wait": 2}, {"vibrato": {"depth": 2, "ticks": 4}}],
        },
        "atmlib/tune-noise-1": {
            **common,
            "oscillator": "noise",
            "volume": 64,
            "volume_slide": {"step": -8, "ticks": 1},
            "script": [{"wait": 2}, "end"],
        },
    }


@pytest.mark.parametrize("name", CASES)
def test_every_imported_sound_compiles(name):
    presets = import_presets([case_file(name, ".h")], SongOptions(), [])
    assert presets
    for preset in presets.values():
        del preset["description"]
        assert compiled(dump_yaml(preset))[0].tick_hz == preset["tick_hz"]


def test_a_raw_song_is_told_from_other_binaries(tmp_path):
    (tmp_path / "other.bin").write_bytes(bytes(range(3, 200)))
    assert recognises(case_file("11_calls", ".bin"))
    assert not recognises(tmp_path / "other.bin")


def test_the_engine_is_told_what_sustains_and_how_long_a_release_can_be():
    sound, _ = compiled("{volume: 60, release: {volume_slide: {step: -1, ticks: 12}}}")
    assert (sound.sustains, sound.seconds) == (True, pytest.approx(12))
    sound, _ = compiled("script: [{wait: 30}, end]")
    assert (sound.sustains, sound.seconds) == (False, 0.5)
