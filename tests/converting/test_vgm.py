"""VGM files, read by a plain parser of their own and compared with the trace."""

import gzip
import struct
from collections import defaultdict

import numpy as np
import pytest

from chipsynthd.converting.vgm import make_vgm
from chipsynthd.model.errors import ChipsynthError
from tests.support.handymusic import DRIVER
from tests.support.lynx_songs import CREDITS, core_trace, project, song_of, with_tick_hz

OUTPUT = 0xFD22
RAMP = bytes(range(1, 251)) * 4


def field(vgm, place):
    return struct.unpack_from("<I", vgm, place)[0]


def replay(vgm, jumps=0):
    """Each write's frame, address and value, and the length, as a player would find them."""
    assert vgm[:4] == b"Vgm "
    assert [field(vgm, at) for at in (4, 8, 0xE4)] == [len(vgm) - 4, 0x172, 16_000_000]
    at, frame, writes, ends = 0x34 + field(vgm, 0x34), 0, [], []
    while len(ends) <= jumps:
        command, first, second = vgm[at : at + 3]
        at += 3 if command in (0x40, 0x61) else 1
        if command == 0x40:
            writes.append((frame, 0xFD00 + first, second))
        elif command == 0x66:
            assert at == 0x14 + field(vgm, 0x14)
            ends.append(frame)
            at = 0x1C + field(vgm, 0x1C)
        else:
            waits = {0x61: first + 256 * second, 0x62: 735} | {0x70 + n: n + 1 for n in range(16)}
            frame += waits[command]
    assert ends == [field(vgm, 0x18) + n * field(vgm, 0x20) for n in range(jumps + 1)]
    return writes, frame


def states(trace, ticks, ignored=()):
    """After each tick: all the registers, and which it wrote of those that the chip moves."""
    registers, found = {}, []
    for tick in range(ticks):
        writes = {at: value for at, value in trace.get(tick, {}).items() if at not in ignored}
        registers |= writes
        found.append(
            (dict(registers), {at for at in writes if at < 0xFD40 and at % 8 in (2, 3, 7)})
        )
    return found


def vgm_states(vgm, tick_hz, jumps=0, ignored=()):
    writes, frames = replay(vgm, jumps)
    trace = defaultdict(dict)
    for frame, address, value in writes:
        tick = round(frame * tick_hz / 44_100)
        assert address in ignored or abs(frame - tick * 44_100 / tick_hz) < 1 + jumps
        trace[tick][address] = value
    return states(trace, round(frames * tick_hz / 44_100), ignored)


def written(song, **options):
    warnings = []
    vgm = make_vgm(song, CREDITS, warnings, False, **options)
    assert not warnings
    return vgm


@pytest.mark.parametrize(
    ("tracks", "tick_hz", "loop_ticks"),
    [
        (["p $F3|c.4 7|l -1|w 9|p $3F|e.4 9|r 3|u Bell|g.4 10|el", "c.2 7|l -1|d.2 31|el"], 60, 31),
        (["u Wobble|c.4 5|l -1|w 3|e.4 21|u Bell|g.4 1|el"], 240, 25),
        (["l -1|c.4 6|r 6|el", "l -1|e.4 2|r 14|el"], 120, 48),
    ],
    ids=["ringing across the loop", "a fraction of a frame", "loops of unequal length"],
)
def test_twice_round_the_loop_gives_the_traces_registers(tmp_path, tracks, tick_hz, loop_ticks):
    song = song_of(project(tmp_path, *tracks, extra=f"tick_hz: {tick_hz}"))
    vgm = written(song)
    assert field(vgm, 0x20) == pytest.approx(loop_ticks * 44_100 / tick_hz, abs=1)
    played = vgm_states(vgm, tick_hz, jumps=2)
    assert played == states(core_trace(song, len(played)), len(played))


@pytest.mark.parametrize("case", ["04_music_basic", "05_music_pitch_time", "01_sfx_ops"])
def test_reference_songs_and_effects(case):
    song = song_of(DRIVER / case / "case.yaml")
    played = vgm_states(written(song), 60)[: round(song.seconds * 60)]
    assert played == states(core_trace(song, len(played)), round(song.seconds * 60))


def test_rounds_that_are_never_alike_bring_a_warning_and_the_same_chip_each_time(tmp_path):
    song = song_of(project(tmp_path, "u Wobble|c.4 3|l -1|w 9|el", "w 3|l -1|e.4 5|r 6|el"))
    warnings = []
    played = vgm_states(make_vgm(song, CREDITS, warnings, False), 60, jumps=1)
    assert "rounds are not all alike" in warnings[0].message
    assert len(played) == 3 + 2 * 11
    for (first, _), (again, _) in zip(played[3:14], played[14:], strict=True):
        assert first.items() <= again.items()
    assert [state for state, _ in played[:14]] == [s for s, _ in states(core_trace(song, 14), 14)]


@pytest.mark.parametrize(
    ("track", "seconds"), [("u Bell|c.4 6", 41 / 60), ("c.4 60", 6), ("w 600", 10)]
)
def test_a_song_that_ends_has_its_tail_and_no_loop(tmp_path, track, seconds):
    vgm = written(song_of(project(tmp_path, track)))
    assert replay(vgm)[1] / 44_100 == pytest.approx(seconds, abs=0.1)
    assert field(vgm, 0x1C) == field(vgm, 0x20) == 0


@pytest.mark.parametrize("tick_hz", [60, 97])
def test_seconds_take_the_place_of_the_loop_and_end_in_silence(tmp_path, tick_hz):
    song = song_of(project(tmp_path, "l -1|c.4 3|e.4 4|el"))
    vgm = written(with_tick_hz(song, tick_hz), seconds=2)
    writes, frames = replay(vgm)
    assert (frames, field(vgm, 0x1C)) == (88_200, 0)
    assert vgm_states(vgm, tick_hz) == states(core_trace(song, 2 * tick_hz), 2 * tick_hz)
    assert {(frames, 0xFD20, 0), (frames, 0xFD25, 0)} <= set(writes)


def test_samples_are_written_byte_by_byte_also_across_the_loop(tmp_path):
    track = "l -1|w 2|sample 0|w 10|sample 1|w 3|el"
    song = song_of(project(tmp_path, track, samples=[RAMP, RAMP[::-1]]))
    vgm = written(song)
    frames, data = zip(
        *((f, v) for f, at, v in replay(vgm, 2)[0] if at == OUTPUT and v), strict=True
    )
    cut = 662  # five ticks
    assert bytes(data).startswith((RAMP + RAMP[::-1][:cut]) * 3)
    third = np.array(frames[2 * (len(RAMP) + cut) :][: len(RAMP)])
    assert abs(third - (32 * 735 + np.arange(len(RAMP)) * 126e-6 * 44_100)).max() < 1
    played = vgm_states(vgm, 60, jumps=2, ignored=[OUTPUT])
    assert played == states(core_trace(song, len(played)), len(played), [OUTPUT])


def test_tags_stay_text_and_a_packed_file_is_always_the_same(tmp_path):
    song = song_of(project(tmp_path, "c.4 3|r 1"))
    credits = CREDITS._replace(title="洞窟 🎵\0Two\udc80", composer="Dvořák")
    vgm, vgz = (make_vgm(song, credits, [], is_packed) for is_packed in (False, True))
    assert gzip.decompress(vgz) == vgm and vgz[3:8] == bytes(5)  # no name and no time
    tags = vgm[0x14 + field(vgm, 0x14) :]
    assert struct.unpack_from("<4sII", tags) == (b"Gd3 ", 0x100, len(tags) - 12)
    texts = tags[12:].decode("utf-16-le").split("\0")
    assert (len(texts), texts[0], texts[4], texts[6]) == (12, "洞窟 🎵 Two", "Atari Lynx", "Dvořák")


@pytest.mark.parametrize(
    ("seconds", "message"),
    [(None, "2,000 s is longer than the limit"), (1e99, "limit of 1,800 s"), (0, "cannot last")],
)
def test_a_length_beyond_the_limit_is_refused(tmp_path, seconds, message):
    song = song_of(project(tmp_path, "c.4 60000|c.4 60000"))
    with pytest.raises(ChipsynthError, match=message):
        make_vgm(song, CREDITS, [], False, seconds)
