"""The header, the machine and the stand-ins of ATMlib's writer."""

import random
from pathlib import Path

import pytest

from chipsynthd.arrange.machine import Role
from chipsynthd.arrange.thrift import LADDER
from chipsynthd.formats.atmlib.song import load_song
from chipsynthd.formats.atmlib.writer.song import WRITER, write
from chipsynthd.formats.atmlib.writer.source import c_name
from chipsynthd.formats.writers import Credits, Order
from chipsynthd.model import atmlib as atm
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.setup import SongOptions
from chipsynthd.tracing.atmlib import SongRunner
from tests.support.atmlib_writing import ORDER, arranged, compiled, note, written
from tests.support.factory import PRESETS

HOSTILE = {
    "int": "one\n#error two\r#error three",
    "9 lives": "*/ #error /*",
    "__AVR__": "ends in a backslash \\",
    "PORTB": "a backslash and a space \\ ",
    "日本": "??/",
    'a"; b': "??= ??) \0 \x1b[2J \u2028 \u202e naïve \udc80",
    "x" * 300: "y" * 199 + "\\z",
    "ATM_CMD_x": "ATM_CMD_I_NOTE const uint8_t other[] = { 1 };",
}
TUNE = arranged(
    {
        atm.PULSE: [note(n / 2, n / 2 + 0.4, 60 + n % 4, "lead") for n in range(32)],
        atm.NOISE: [note(n, n + 0.1, 60, "noise-kick", one_shot=True) for n in range(16)],
    },
    loop_start=2,
)


def test_any_name_and_title_compile_to_our_bytes(tmp_path):
    orders = [Order(Credits(Path("x"), text, text), name) for name, text in HOSTILE.items()]
    products = [write(TUNE, LADDER[0], order).product() for order in orders]
    headers, names = [each.files[".h"] for each in products], [c_name(n, "song") for n in HOSTILE]
    assert compiled(tmp_path, headers, names) == products[0].song.image * len(HOSTILE)
    for number, product in enumerate(products):
        assert load_song(tmp_path / f"{number}.h", SongOptions()) == product.song
        assert product.song.warnings == ()


def test_the_header_is_readable_and_its_size_is_true():
    song = write(TUNE, LADDER[0], Order(Credits(Path("x"), "Night Ride", "Jo"), "Night Ride"))
    product = song.product()
    text = product.files[".h"].decode()
    assert text.startswith("// Title: Night Ride\n// Composer: Jo\n")
    assert "const uint8_t night_ride_song[] PROGMEM" in text and "C#4" in text
    assert text.count("// Track ") == product.song.image[0]
    assert song.size == len(product.song.image) < write(TUNE, LADDER[0], ORDER, False).size / 2
    assert song.size - 10 <= sum(song.part_bytes.values()) <= song.size


def test_more_patterns_than_tracks_still_play():
    dice = random.Random(1)
    phrases = [[dice.randint(40, 90) for _ in range(6)] for _ in range(270)]
    keys = [key for _ in range(2) for each in dice.sample(phrases, 270) for key in each]
    notes = [note(n / 25, (n + 1) / 25, key) for n, key in enumerate(keys)]
    arrangement, order = arranged({1: notes}, loop_start=1), ORDER._replace(tick_hz=25)
    songs = [write(arrangement, LADDER[0], order, packs).product().song for packs in (True, False)]
    assert songs[0].image[0] > 240 and songs[0].warnings == ()
    assert len({SongRunner(song.image).take(135 * atm.RATE_HZ) for song in songs}) == 1


def test_too_much_song_is_weighed_and_refused():
    dice = random.Random(1)
    notes = [note(n / 25, (n + 1) / 25, dice.randint(36, 96)) for n in range(15_000)]
    song = write(arranged({1: notes}), LADDER[0], ORDER._replace(tick_hz=25), packs=False)
    with pytest.raises(ChipsynthError, match=f"{song.size - WRITER.most_bytes:,} bytes more"):
        song.product()


def test_of_two_hits_in_one_tick_the_stronger_stays():
    kick = note(1, 1.01, 36, "noise-kick", is_hit=True, priority=95)
    hat = note(1.01, 1.1, 42, "noise-tick", is_hit=True, priority=60)
    assert [each.note.key for each in written({3: [kick, hat]}, 25).sounded] == [36]


def test_only_a_stand_in_leaves_its_oscillator():
    def lanes(name, role, is_stand_in):
        played = note(0, 1, is_stand_in=is_stand_in)
        return WRITER.machine.lanes_for(played, PRESETS[f"atmlib/{name}"], role)

    assert lanes("pluck", Role.BASS, False) == (atm.PULSE,)
    assert lanes("pluck", Role.BASS, True) == (atm.TRIANGLE, atm.SQUARE, atm.PULSE)
    assert lanes("noise", Role.MELODY, True) == (atm.NOISE,)


def test_general_midi_has_a_sound_for_every_program_and_drum():
    assert [PRESETS[name].sound is not None for name in WRITER.programs] == [True] * 128
    keys = PRESETS[WRITER.kit].keys
    assert keys.keys() > PRESETS["atmlib/drums"].keys.keys()
    assert {PRESETS[key.preset].sound.lanes for key in keys.values()} == {1 << atm.NOISE}
    priority = {n: key.priority or PRESETS[key.preset].priority for n, key in keys.items()}
    assert min(priority[n] for n in (35, 36, 38, 40)) > max(priority[n] for n in range(41, 89))
