import random
import shutil

import numpy as np
import pytest

from chipsynthd.formats.ledger import collecting_inputs
from chipsynthd.formats.lynx import blocks
from chipsynthd.formats.lynx.case import Event, read_case
from chipsynthd.formats.lynx.importer import import_presets
from chipsynthd.formats.lynx.song import load_song
from chipsynthd.formats.yaml import dump_yaml
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.lynx import SongImage
from chipsynthd.model.rack import Call
from chipsynthd.model.setup import SongOptions
from tests.support.handymusic import (
    DRIVER,
    case_folder,
    case_values,
    every_case,
    hex_bytes,
    preset_code,
)

CASE = DRIVER / "11_steal_return"
MUSIC, EFFECTS = hex_bytes(CASE / "music.hex"), hex_bytes(CASE / "sfx.hex")


def load(path, data=None, **options):
    if data is not None:
        path.write_bytes(data.encode() if isinstance(data, str) else data)
    return load_song(path, SongOptions(**options))


def block(image, name, number=None):
    found = np.frombuffer(image, SongImage, 1)[0][name]
    offset, size, base = found if number is None else found[number]
    return image[offset : offset + size], base


@every_case
def test_base_count_and_kind_are_worked_out(case):
    folder, values = case_folder(case), case_values(case)
    if sfx := values.get("sfx"):
        found = blocks.read_effects(folder / "sfx.hex")
        assert (found.memory.base, len(found.sounds)) == (sfx["base"], sfx["count"])
        assert not blocks.is_song(folder / "sfx.hex")
    if music := values.get("music"):
        assert blocks.read_song(folder / "music.hex", None, []).memory.base == music["base"]
        assert blocks.is_song(folder / "music.hex")


@every_case
def test_a_case_is_a_project(case):
    folder, values = case_folder(case), case_values(case)
    found = read_case(folder / "case.yaml")
    assert (found.ticks, len(found.events)) == (values["ticks"], len(values["events"]))
    for key, where in (("sfx", ["effects"]), ("music", ["music", 0])):
        if key in values:
            expected = hex_bytes(folder / values[key]["binary"]), values[key]["base"]
            assert block(found.image, *where) == expected
    assert load(folder / "case.yaml").presets


@pytest.mark.parametrize(
    ("name", "data"), [("a.mus", MUSIC), ("a.sfx", EFFECTS)], ids=["mus", "sfx"]
)
def test_every_truncation_names_an_offset(tmp_path, name, data):
    for size in range(len(data) - 2):  # the song's last command is never reached
        with pytest.raises(ChipsynthError, match="offset"):
            load(tmp_path / name, data[:size])


@pytest.mark.parametrize(
    ("offset", "value", "cause"),
    [
        (8, 0x10, r"offset 4 .*track 0 points to \$10"),
        (MUSIC[4], 13, rf"offset {MUSIC[4]} .*unknown music command \$0D"),
        (MUSIC[16] + 14, 7, rf"offset {MUSIC[16] + 14} .*unknown sound command \$07"),
        (MUSIC[16] + 1, 1, "note-off pointer of instrument 0"),
        (MUSIC[4] + 5, 99, "instrument 99"),
    ],
)
def test_faults_in_a_song(tmp_path, offset, value, cause):
    with pytest.raises(ChipsynthError, match=cause):
        load(tmp_path / "a.mus", MUSIC[:offset] + bytes([value]) + MUSIC[offset + 1 :])


def test_a_wrong_base_is_named(tmp_path):
    with pytest.raises(ChipsynthError, match=r"for base \$B000, not \$8000"):
        load(tmp_path / "a.mus", MUSIC, base=0x8000)


@pytest.mark.parametrize(
    ("name", "data"), [("a.mus", MUSIC), ("a.sfx", EFFECTS)], ids=["mus", "sfx"]
)
def test_a_damaged_block_is_refused_or_imports(tmp_path, name, data):
    rng, outcomes = random.Random(1), set()
    for _ in range(250):
        damaged = bytearray(data)
        for _ in range(rng.randint(1, 3)):
            damaged[rng.randrange(len(data))] = rng.choice([rng.randrange(13), rng.randrange(256)])
        try:
            load(tmp_path / name, bytes(damaged))
        except ChipsynthError:
            outcomes.add("refused")
            continue
        for values in import_presets([tmp_path / name], SongOptions(), []).values():
            if "keys" not in values:
                outcomes.add(bool(preset_code(dump_yaml(values))))
    assert outcomes == {"refused", True}


def test_effects_alone_are_played_in_turn(tmp_path):
    every, one = (load(CASE / "sfx.sass", name=name) for name in (None, "1"))
    assert len(every.effects) == 3
    assert block(every.image, "effects")[0] == EFFECTS
    assert len(block(every.image, "music", 0)[0]) > len(block(one.image, "music", 0)[0]) > 0


PROJECT = """
sfx: {binary: sfx.hex}
music: {instruments: instr.sass, tracks: [track0.sass]}
songs:
  - {name: boss, binary: music.hex}
samples: [hit.raw]
"""


@pytest.fixture
def project(tmp_path):
    shutil.copytree(CASE, tmp_path, dirs_exist_ok=True)
    (tmp_path / "hit.raw").write_bytes(b"\x01\xff\x7f")
    return tmp_path / "game.yaml"


def test_songs_and_samples(project):
    with collecting_inputs() as read:
        song = load(project, PROJECT)
    assert block(song.image, "music", 1) == (MUSIC, 0xB000)
    assert block(song.image, "samples", 0)[0] == b"\x01\xff\x7f"
    assert {path.name for path in read} > {"game.yaml", "track0.sass", "hit.raw"}
    assert {"lynx/song/Lead", "lynx/sample/hit"} < {preset.name for preset in song.presets}
    assert block(load(project, name="boss").image, "music", 0)[0] == MUSIC
    with pytest.raises(ChipsynthError, match="did you mean 'boss'"):
        load(project, name="bos")


def test_events_are_put_in_order(project):
    project.write_text(PROJECT + "events: [[5, loadmusic, 1], [2, Pause], [2, UnPause]]")
    assert read_case(project).events == (
        Event(2, Call.PAUSE),
        Event(2, Call.UNPAUSE),
        Event(5, Call.LOAD_MUSIC, 1),
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("about: nothing", "names no sound"),
        ("sfx: {base: 0}", "no file is named"),
        ("music: {instruments: instr.sass}", "no tracks"),
        ("\nmusic: {binary: gone.mus}", r"game.yaml:2: there is no file"),
        ("version: 1\npresets: {}", "this is a bank"),
        (PROJECT + "events: [[0, PlaySFX, 3]]", "use 0 to 2"),
        (PROJECT + "events: [[0, PlaySFX]]", "takes a number"),
        (PROJECT + "events: [[Pause, 0]]", "not an event"),
    ],
)
def test_project_errors(project, text, cause):
    project.write_text(text)
    with pytest.raises(ChipsynthError, match=cause):
        read_case(project)


def test_a_shared_priority_is_warned_of():
    assert any("share priority" in str(w) for w in load(DRIVER / "12_ties/case.yaml").warnings)
    assert not load(CASE / "case.yaml").warnings


@pytest.mark.parametrize("script", ["e/l 2/n/r 1/el/e", "l -1/e/n/v 3/el"])
def test_a_note_off_in_a_loop_that_never_comes_round(tmp_path, script):
    load(tmp_path / "a.sass", f"A 3/w 1/{{/{script}/}}".replace("/", "\n"))
    assert preset_code(
        dump_yaml(import_presets([tmp_path / "a.sass"], SongOptions(), [])["lynx/A"])
    )
