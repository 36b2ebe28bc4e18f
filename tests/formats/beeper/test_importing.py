import pytest

from chipsynthd.cli.main import main
from chipsynthd.formats.beeper.importing import sequence
from chipsynthd.formats.engines import engine_formats
from chipsynthd.formats.load import load_setup
from chipsynthd.model.setup import SongOptions
from tests.support.beeper_songs import each_song, song_path, write_source


def imported(engine, path, warnings=None):
    warnings = [] if warnings is None else warnings
    presets = engine_formats(engine).songs().import_presets([path], SongOptions(), warnings)
    return {
        name.partition("-")[2]: {k: v for k, v in values.items() if k != "description"}
        for name, values in presets.items()
    }


@each_song(".asm", ".xm")
def test_every_reference_song_gives_a_bank_that_loads(song, tmp_path):
    path, bank = song_path(song), tmp_path / "bank.yaml"
    assert main(["import", str(path), "-o", str(bank)]) == 0
    presets = load_setup(banks=[bank], user_files=False).presets.values()
    assert {preset.engine for preset in presets if preset.file == bank} == {path.parent.name}


def bm1_song(folder, rows, rest):
    return write_source(folder, f"mloop dw song,0 \\ song {rows} \\ db #40 \\ {rest}")


def test_a_table_becomes_a_loop_that_is_one_sound_on_every_root(tmp_path):
    def arpeggio(name, root, third):
        return f"{name} db 1 \\ dw 0,#85,{third} \\ db 1 \\ dw 0,#85,{root} \\ dw #80,{name}"

    rows = "dw 0, #f00,lead,#8000|a3,#4070, 1, #300,one \\ dw 0, #40,c4, 1, #2000,two"
    rest = [arpeggio("one", "a3", "cis4"), arpeggio("two", "c4", "e4"), "lead duty_vol_ch1"]
    assert imported("bm1", bm1_song(tmp_path, rows, " \\ ".join(rest))) == {
        "duty-vol-ch1": {
            "patch": "duty_vol_ch1",
            "parameter_high": 0x40,
            "parameter_low": 0x70,
            "pitch": {"loop": [0, 0, 4, 4]},
        }
    }


def test_own_patches_noise_and_a_cut(tmp_path):
    rows = "dw 0, #2f00,buzz,a3, 0,hiss,#2174, #800,cut"
    rest = "buzz add a,b \\ ds 9 \\ hiss ds 6 \\ noise \\ cut db 1,1 \\ dw 0,#85,0 \\ db #40"
    assert imported("bm1", bm1_song(tmp_path, rows, rest)) == {
        "buzz": {
            "patch": "add a,b; out; cpl",
            "channel": 1,
            "level": {"start": [100, {"hold": 2}, 0]},
        },
        "noise": {"patch": "noise", "divider": 0x2174},
    }


def test_functions_give_changes_or_a_warning():
    warnings = []
    presets = imported("bm1", song_path("bm1/functions.asm"), warnings)
    assert presets["plain"]["changes"] == {"start": [{"patch": "reset_all"}, {"patch": "saw_wave"}]}
    assert [warning.line for warning in warnings] == [30, 36, 41]


def test_pytha_drums_follow_channel_1(tmp_path):
    rows = "dw #101, #2040,square,a3 \\ dw #145,#8040 \\ dw #105,#2010, 1,a3 \\ dw #145,#c080"
    assert imported("pytha", write_source(tmp_path, f"mloop dw s,0 \\ s {rows} \\ db #80")) == {
        "rectangle": {"waveform": "rectangle", "modulator": 0x20, "lfo": 1},
        "kick": {"drum": {"type": "kick", "divider": 0x4000, "slide": 0x10, "steps": 512 + 0x22}},
        "hihat": {"drum": {"type": "hihat", "volume": 0x80}},
        "snare": {"drum": {"type": "snare", "volume": 0x40}},
        "drums": {"keys": {36: "pytha/song-kick", 38: "pytha/song-snare", 42: "pytha/song-hihat"}},
    }


def test_the_loudest_drum_gets_the_usual_key(tmp_path):
    text = "loop dw s,0 \\ s dw #101,#10,row, #101,#80,row \\ db #40 \\ row ds 16"
    presets = imported("octode", write_source(tmp_path, text))
    assert presets["hihat"] == {"drum": {"type": "hihat", "volume": 0x80}}
    assert presets["drums"] == {"keys": {42: "octode/song-hihat", 48: "octode/song-hihat-2"}}


@pytest.mark.parametrize(
    ("start", "loop", "written"),
    [
        ([5, 5], [5], 5),
        ([1, 2, 2, 2, 3, 3], [], {"start": [1, 2, {"hold": 2}, 3]}),
        ([9, 1, 2], [1, 2], {"start": [9], "loop": [1, 2]}),
        ([2], [1, 2], {"loop": [2, 1]}),
    ],
)
def test_sequences_are_written_short(start, loop, written):
    assert sequence(start, loop) == written
