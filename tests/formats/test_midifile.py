import struct
from pathlib import Path

import mido
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chipsynthd.formats.midifile import parse_midi, read_midi
from chipsynthd.model.errors import ChipsynthError
from tests.support.reference import outside, require

END = "00 ff2f00"
NOTE = "00 903c40  60 803c00"  # half a second, at 96 ticks a beat
PLAYED = [(0.0, "903c40"), (0.5, "803c00")]


def track(text, extra=0):
    body = bytes.fromhex(text)
    return b"MTrk" + struct.pack(">I", len(body) + extra) + body


def header(count=1, kind=1, division=96):
    return b"MThd" + struct.pack(">IHHH", 6, kind, count, division)


def smf(*tracks, **settings):
    return header(len(tracks), **settings) + b"".join(map(track, tracks))


def parse(data):
    return parse_midi(data, Path("a.mid"))


def events(score):
    return [(time, score.message(index).hex()) for index, time in enumerate(score.times)]


def riff(data):
    body = b"RMIDDISP\3\0\0\0abc\0data" + struct.pack("<I", len(data)) + data + b"LIST\0\0\0\0"
    return b"RIFF" + struct.pack("<I", len(body)) + body


@pytest.mark.parametrize(
    "data",
    [
        smf(NOTE + END),
        smf(NOTE),
        smf(NOTE + END + "0000"),
        smf(NOTE + END) + b"\x1a\x1a junk",
        smf(NOTE + END)[:-1],
        riff(smf(NOTE + END)),
        bytes(128) + smf(NOTE + END),
        header() + b"XFIH\0\0\0\x08MTrk\0\0\0\0" + track(NOTE + END),
        header(2) + track(END) + b"\0" + track(NOTE + END),
        header(2) + track(END, extra=5) + track(NOTE + END, extra=9),
        smf("00 903c40  30 ff6002 0102  30 803c00"),  # an unknown meta event keeps its time
        smf("00 ff5902 63ff  00 ff5900  00 ff5405 ffffffffff  00 ff0102 fffe" + NOTE),
        smf("80808000 903c40  8060 803c00"),
        smf("00 f703 903c40  60 f703 803c00"),
        smf("00 ff5103 0f4240  00 903c40  8374 803c00", division=0xE728),  # 25 frames of 40
    ],
)
def test_files_that_other_players_accept(data):
    score = parse(data)
    assert (events(score), score.seconds, score.warnings) == (PLAYED, 0.5, [])


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (smf(NOTE + END + "60 903e40"), "after an end-of-track"),
        (smf("00 ff5103 000000" + NOTE), "tempo of 0"),
        (smf("00 f20102  00 fe" + NOTE), "system messages"),
        (header(3) + track(NOTE), "declares 3 tracks but the file holds 1"),
        (header(1) + track(NOTE) + track(NOTE), "beyond the 1"),
        (smf(NOTE + END)[:-5], "track 1 is cut short"),
        (smf(NOTE + "00 903c"), "track 1 is cut short"),
        (smf(NOTE + "00 ff017f 41"), "track 1 is cut short"),
    ],
)
def test_faults_that_leave_the_music_whole_are_warnings(data, warning):
    score = parse(data)
    assert events(score) == PLAYED
    assert [warning in str(problem) for problem in score.warnings] == [True]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"<html>", "not a MIDI file"),
        (header()[:10], "truncated"),
        (header(), "no track"),
        (smf(NOTE, division=0), "division is 0"),
        (smf(NOTE, kind=7), "type 7"),
        (smf(END, "00 3c40"), "track 2 is damaged at byte 35"),
        (smf("8080808000 903c40"), "four bytes"),
    ],
)
def test_broken_files_name_the_cause(data, cause):
    with pytest.raises(ChipsynthError, match=f"a.mid: .*{cause}"):
        parse(data)


def test_running_status_lasts_through_sysex_and_meta_events():
    score = parse(smf("00 903c40  00 f002 7ef7  00 3e40  00 ff0100  00 4040  00 c005  00 06"))
    expected = ["903c40", "f07ef7", "903e40", "904040", "c005", "c006"]
    assert [message for _, message in events(score)] == expected


def test_split_sysex_is_joined_and_unfinished_sysex_is_closed():
    score = parse(smf("00 f002 7e7f  30 f701 09  30 f702 01f7  00 f001 43  00 f702 faff  00 c001"))
    expected = ["f07e7f0901f7", "f043f7", "fa", "ff", "c001"]
    assert events(score) == [(0.5, message) for message in expected]


def test_data_bytes_above_127_are_clipped():
    score = parse(smf("00 903cc8"))
    assert events(score) == [(0, "903c7f")]
    assert "above 127" in str(score.warnings[0])


def test_a_tempo_in_any_track_governs_all():
    score = parse(smf("60 c001  60 c002  60 ff2f00", "60 ff5103 0f4240  00 c103"))
    assert events(score) == [(0.5, "c001"), (0.5, "c103"), (1.5, "c002")]
    assert score.seconds == 2.5


def test_type_2_tracks_follow_each_other_at_their_own_tempo():
    score = parse(smf("00 ff5103 0f4240" + NOTE, NOTE, kind=2))
    assert score.times.tolist() == [0, 1, 1, 1.5]


def test_drop_frame_time_code():
    assert parse(smf("1e ff2f00", division=0xE301)).seconds == pytest.approx(1.001, abs=1e-12)


def test_times_do_not_drift():
    score = parse(smf("01 ff5103 07a120  00 c001" * 19_200))
    assert score.times[-1] == 100.0


@given(st.lists(st.tuples(st.integers(8, 70), st.integers(0, 255)), max_size=4))
def test_a_damaged_file_gives_whole_messages_or_an_error(changes):
    data = bytearray(smf(NOTE + "00 f002 7e7f  10 f702 01f7  00 ff5103 07a120" + END, NOTE + END))
    for at, value in changes:
        data[at % len(data)] = value
    try:
        score = parse(bytes(data))
    except ChipsynthError as error:
        assert "a.mid" in str(error)
    else:
        assert all(mido.Message.from_hex(message) for _, message in events(score))
        assert (np.diff(score.times, prepend=0, append=score.seconds) >= 0).all()


@pytest.mark.parametrize(
    ("name", "notes", "seconds"),
    [
        ("running-status-sysex", 8, 4.0),
        ("non-midi-track", 8, 4.0),
        ("smpte-offset", 8, 4.0),
        ("2-tracks-type-1", 16, 4.5),
        ("2-tracks-type-2", 16, 9.0),
        ("empty", 0, 0.0),
        ("silence-end-of-track", 0, 5.0),
    ],
)
def test_the_jazz_soft_files(name, notes, seconds):
    score = read_midi(outside("midi", f"test-{name}.mid"))
    struck = [text for _, text in events(score) if text[0] == "9" and text[4:] != "00"]
    assert (len(struck), score.seconds) == (notes, seconds)


def test_real_songs_read_as_mido_reads_them():
    songs = sorted(Path("/usr/share/games/openttd/baseset/openmsx").glob("*.mid"))
    for path in require(songs, "openttd-openmsx")[:3]:
        messages = list(mido.MidiFile(path))
        times = np.cumsum([message.time for message in messages])
        heard = [index for index, message in enumerate(messages) if not message.is_meta]
        score = read_midi(path)
        assert score.data.tobytes() == b"".join(messages[index].bin() for index in heard)
        assert score.times == pytest.approx(times[heard], abs=1e-6)
        assert score.seconds == pytest.approx(times[-1], abs=1e-6)
