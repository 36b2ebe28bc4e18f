import pytest
from hypothesis import given
from hypothesis import strategies as st

from chipsynthd.formats.atmlib.song import read_song
from chipsynthd.model.errors import ChipsynthError
from tests.support.atmlib import CASES, case_file, song_of

START = "1, 0,0, 0,0,0,0,"
GAME = f"""
#include "game.h"
const unsigned char PROGMEM sprite[] = {{ 8, 8, 0, 0, 0xA0, SPRITE_ROW(3) }};
const uint8_t blank[] PROGMEM = {{ 2, 0,0, 0,0, 0,0,0,0, 0,0,0 }};
const uint16_t table[] = {{ {START} 0x9F }};
const char *names[] = {{ "a // b", "}}" }};
const byte map[2][2] = {{ {{1, 2}}, {{3, 4}} }};
void draw(int x[]) {{ if (x[0] == '{{') {{ x[1] = 2; }} }}
static const uint8_t title[] __attribute__((progmem)) = {{ {START} 5, 0xA0, 0x9F }};
"""


@pytest.fixture
def read(tmp_path):
    def read(content, name=None, encoding="utf-8"):
        is_text = isinstance(content, str)
        path = tmp_path / ("song.h" if is_text else "song.bin")
        path.write_bytes(content.encode(encoding) if is_text else content)
        return read_song(path, name)

    return read


def track(text, before=""):
    return f"{before}\nSong music[] = {{ {START}\n{text}, 0x9F }};"


@pytest.mark.parametrize("name", CASES)
def test_sources_give_the_compilers_bytes(name):
    song = read_song(case_file(name, ".h"))
    assert song.data == read_song(case_file(name, ".bin")).data
    assert song.data == case_file(name, ".bin").read_bytes()
    assert song.warnings == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_files_as_people_save_them(read, encoding):
    text = "// é\n" + case_file("11_calls", ".h").read_text().replace(", ", ",\xa0\t")
    song = read(text.replace("\n", "\r\n"), encoding=encoding)
    assert song.data == case_file("11_calls", ".bin").read_bytes()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-16", 240),
        ("(uint8_t)-2", 254),
        ("(unsigned char)-2 / 2", 127),
        ("(int8_t)200 / 2", 228),
        ("(uint8_t(-2) >> 1)", 127),
        ("static_cast<uint8_t>(258)", 2),
        ("-7 / 2 + -7 % 2", 252),
        ("1 + 2 * 3 << 1 | 1", 15),
        ("010 + 0b11 + B10 + 0X1fu", 44),
        ("'A' - '\\n'", 55),
        ("2 > 1 && !0 ? ~0 & 7 : 9", 7),
        ("ATM_NOTE_C2_ + 12", 14),
        ("ATM_DELAY(1 << 2)", 0xA3),
    ],
)
def test_expressions(read, text, value):
    assert read(track(f"0x40, {text}")).data[8] == value


def test_the_files_own_macros_constants_and_conditions(read):
    before = """
    #define LOUD (60 + 3)
    #define HIT(note, ...) ATM_NOTE_##note, \\
        __VA_ARGS__
    enum Lengths : uint8_t { NONE, SHORT, LONG = SHORT * 8, LONGER };
    constexpr uint8_t soft = LONGER + 1;
    #if 0
    it's not C
    #elif defined(LOUD) && !defined QUIET && LOUD > 9
    #define PICK 1
    #else
    #define PICK 2
    #endif"""
    song = read(track("ATM_VOL(LOUD), HIT(D2, ATM_DELAY(SHORT), soft), PICK", before))
    assert song.data[7:] == bytes([0x40, 63, 3, 0xA0, 10, 1, 0x9F])


def test_the_song_is_found_among_other_arrays_and_code(read):
    assert read(GAME).name == "title"


def test_several_songs_need_a_name(read):
    text = track("ATM_NO_SUCH", GAME)
    assert read(text, "title").data[7] == 5
    with pytest.raises(ChipsynthError, match=r"2 songs.*--song from: title, music"):
        read(text)
    with pytest.raises(ChipsynthError, match=r"no song called 'boss'.*title, music"):
        read(text, "boss")


def test_a_bare_track_plays_on_channel_0(read):
    text = track("1", "ATM_SFX_TRACK(jump, ATM_VOL(9), ATM_DELAY(1),)")
    assert read(text).name == "music"
    assert read(text, "jump").data == song_of("4009 a0 9f")


def test_macros_that_mislead_keep_their_size_and_warn(read):
    song = read(track("ATM_WAVEFORM(SAW),\nATM_CUE(1),\nATM_LONG_DELAY(70)"))
    assert song.data[7:-1].hex() == "565657579f46"
    assert sorted(warning.line for warning in song.warnings) == [3, 4, 5]


@pytest.mark.parametrize(
    ("text", "message"),
    [("ATM_DELAY(0)", "1 to 64"), ("ATM_DELAY(100)", "1 to 64"), ("ATM_VOL(300)", "becomes 44")],
)
def test_a_value_out_of_range_warns(read, text, message):
    [warning] = read(track(text)).warnings
    assert message in warning.message and warning.line == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (track("ATM_VOLL(3)"), ":3: unknown macro or name ATM_VOLL; did you mean ATM_VOL"),
        (track("ATM_ARP(3)"), ":3: ATM_ARP takes 2 arguments, not 1"),
        (track("ATM_VOL"), ":3: ATM_VOL needs its arguments"),
        (track("ATM_VOL(3"), r":3: .*no '\)'"),
        (track("1\n2"), ":3: .*comma missing"),
        (track("1,\n,2"), ":4: .*value is missing"),
        (track("08"), ":3: .*'08'"),
        (track("1 / 0"), ":3: division by zero"),
        (track("/* 1"), ":3: this comment never ends"),
        (track("1")[:-2], ":3: .*no closing brace"),
        (track("1").replace("[]", "[2]"), "declared with 2 bytes"),
        (track("(" * 999 + "1" + ")" * 999), "nests more than"),
        (track("F(" * 99 + "1" + ")" * 99, "#define F(x) x"), "nest more than"),
        (track("F(" * 30 + "1" + ")" * 30, "#define F(x) x+x+x+x+x+x+x+x"), "expand to more"),
        (track("A", "#define A B\n#define B A"), "unknown macro or name A"),
        ("#if 0\n" + track("1"), ":1: this #if is never closed"),
        ("int x;", "no ATMlib song"),
        ("Song a[] = { 9, 0, 0 };", ":1: this is not a whole ATMlib song"),
        ("const PROGMEM struct score_data {\nuint8_t fmt; } score = { 1 };", ":1: .*ATMlib2"),
        (track("ATM_CMD_M_NOTE(3)"), ":3: .*ATMlib2"),
        (b"", "not a whole ATMlib song"),
        (song_of("9f", entries=(7, 7, 7, 7)), "none of its channels can start"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_errors_name_the_cause_and_the_line(read, text, message):
    with pytest.raises(ChipsynthError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (song_of("fc09"), "byte 10: channel 0 is stopped: track 9 is out of range"),
        (song_of("9f", entries=(0, 0, 2, 0)), "channel 2 is stopped: track 2 is out of range"),
        (song_of("9e01000005 a0 9f"), "channel 3 is stopped: track 5 is out of range"),
        (song_of("a0 40"), "reads past the end"),
        (song_of("9f", ""), "track 2's address, 2, is out of range"),
        (song_of("a0 fc02", "fc01"), "nested more than 7 deep"),
        (song_of("9e01000000 fc02", "a0 fc03", "9f"), "nested more than 7 deep"),
        (song_of("05 fc01"), "loops with no delay"),
        (song_of("fdff02 9f", "fdff03 fe", "fe"), "loops with no delay"),
        (song_of("e08100 9f"), "does not work on an Arduboy"),
    ],
)
def test_faults_that_stop_a_channel_are_warnings(read, data, message):
    assert [message in str(warning) for warning in read(data).warnings] == [True]


def test_a_warning_points_at_its_line(read):
    assert {warning.line for warning in read(track("1,\nATM_GOTO(4)")).warnings} == {4}


def test_the_deepest_repeats_are_checked_to_their_end(read):
    inner = [f"fdff{track:02x} fe" for track in range(3, 9)]
    (warning,) = read(song_of("fdff02 fc63", *inner, "a0 fe")).warnings
    assert "track 99" in str(warning)


@given(st.lists(st.tuples(st.integers(0, 999), st.sampled_from("(){}[],;#=\"'\\\n 0")), max_size=5))
def test_damaged_source_is_read_or_refused(tmp_path_factory, changes):
    letters = list(track("ATM_VOL(F(3))", "#if 1\n#define F(x) (x)\n#endif\nenum {A};" + GAME))
    for at, letter in changes:
        letters[at % len(letters)] = letter
    path = tmp_path_factory.getbasetemp() / "damaged.h"
    path.write_text("".join(letters))
    try:
        assert read_song(path, "music").name == "music"
    except ChipsynthError as error:
        assert "damaged.h" in str(error)
