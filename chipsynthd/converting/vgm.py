"""A Lynx song as a VGM file: the core plays it, and what the driver writes to Mikey is kept."""

import math

import numpy as np

from chipsynthd.formats.lynx.vgm import UNWRITTEN, Cue, Recording, encode, packed
from chipsynthd.formats.writers import Credits
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.lynx import ENGINE, SongImage
from chipsynthd.model.mikey import OUTPUT, take_writes
from chipsynthd.model.rack import Call
from chipsynthd.model.setup import Song
from chipsynthd.tracing.lynx import Playback

LONGEST_SECONDS = 30 * 60
# Tracks with loops of unequal length meet again only after several rounds. This many are tried.
_MOST_ROUNDS = 16
_LONGEST_SEARCH_SECONDS = 10 * 60


def make_vgm(
    song: Song,
    credits: Credits,
    warnings: list[Problem],
    is_packed: bool,
    seconds: float | None = None,
) -> bytes:
    """With `seconds` the file is that long, and has no loop."""
    image = SongImage.over(song.image)
    length = image.lengths[0]
    if not image.music[0].size:
        raise ChipsynthError("there is no song in it to play", credits.source)
    _check_length(length.ticks / image.tick_hz if seconds is None else seconds, seconds, credits)
    recorder = _Recorder(song.image, loops=0 if length.loop_ticks else 1)
    if seconds is not None:
        recording = recorder.recording(math.ceil(round(seconds * image.tick_hz, 6)))
    elif length.loop_ticks:
        intro_ticks = length.ticks - length.loop_ticks
        recording = _looped(recorder, intro_ticks, length.loop_ticks, credits, warnings)
    else:
        recording = recorder.recording(recorder.play_out(length.ticks))
    vgm = encode(recording, credits)
    return packed(vgm) if is_packed else vgm


def _check_length(length: float, seconds: float | None, credits: Credits) -> None:
    if seconds is not None and not seconds > 0:
        raise ChipsynthError(f"a VGM file cannot last {seconds:g} s", remedy="give more --seconds")
    if length > LONGEST_SECONDS:
        raise ChipsynthError(
            f"{length:,.0f} s is longer than the limit of {LONGEST_SECONDS:,} s for a VGM file",
            credits.source,
            remedy=f"give --seconds {LONGEST_SECONDS} or less",
        )


class _Recorder:
    def __init__(self, image: bytes, loops: int) -> None:
        self._image = image
        self._playback = Playback(image, loops)
        self._song = self._playback.core.state.rack(ENGINE.name).song
        self._has_samples = any(sample.size for sample in SongImage.over(image).samples)
        player = self._playback.player
        self._marks, self._sample = player.chip.channels.numpy["written"], player.sample
        self.tick_hz = self._playback.tick_hz
        self._setup = take_writes(player.chip)
        self._playback.call(Call.PLAY_MUSIC)
        self.writes = np.zeros((0, *self._marks.shape), np.int16)
        self._cues: list[Cue] = []
        # For each tick, where in the image its sample is, and the ticks since that began. Or zeros.
        self._places = np.zeros((0, 2), np.int32)

    def play_to(self, end: int, stops_when_over: bool = False) -> None:
        first = len(self.writes)
        marks = np.zeros((max(end - first, 0), *self._marks.shape), np.int16)
        places = np.zeros((len(marks), 2), np.int32)
        for row in range(len(marks)):
            if stops_when_over and not self._song.sounding:
                marks, places = marks[:row], places[:row]
                break
            if self._has_samples:
                self._playback.begin_tick()
                places[row] = self._sample_place(first + row)
            self._playback.finish_tick()
            marks[row] = self._marks
            self._marks.fill(0)
        self.writes = np.concatenate([self.writes, marks + UNWRITTEN])
        self._places = np.concatenate([self._places, places])

    def _sample_place(self, tick: int) -> tuple[int, int]:
        """One frame into a tick, only a sample that it has cued is still on its first byte."""
        sample = self._sample
        if not sample.playing:
            return 0, 0
        offset = sample.address - self._song.address
        if sample.index == 1:
            self._cues.append(Cue(tick, self._image[offset : offset + sample.size]))
        return offset, tick - self._cues[-1].tick

    def play_out(self, ticks: int) -> int:
        """To the end of a song's last sound, which the core cuts if it would never end."""
        self.play_to(ticks + LONGEST_SECONDS * self.tick_hz, stops_when_over=True)
        return len(self.writes)

    def alike_from(self, first: int, end: int, period: int) -> int:
        """The earliest tick from which all, up to `end`, come again `period` ticks later."""
        self.play_to(end + period)
        here, later = slice(first, end), slice(first + period, end + period)
        differs = (self.writes[here] != self.writes[later]).any(axis=(1, 2))
        differs |= (self._places[here] != self._places[later]).any(axis=1)
        return first + int(np.flatnonzero(differs).max(initial=-1)) + 1

    def recording(self, ticks: int, loop_tick: int | None = None) -> Recording:
        self.play_to(ticks)
        cues = [cue for cue in self._cues if cue.tick < ticks]
        return Recording(self.tick_hz, self._setup, self.writes[:ticks], cues, loop_tick)


def _looped(
    recorder: _Recorder, intro: int, round_ticks: int, credits: Credits, warnings: list[Problem]
) -> Recording:
    """The first round may begin unlike the later ones, into which the last notes of a round ring.

    So the file's loop starts where that is over, and a whole round from there is checked.
    """
    fitting = _LONGEST_SEARCH_SECONDS * recorder.tick_hz // round_ticks - 1
    for rounds in range(1, max(min(fitting, _MOST_ROUNDS), 1) + 1):
        period = rounds * round_ticks
        start = recorder.alike_from(intro, intro + round_ticks, period)
        if recorder.alike_from(start, start + round_ticks, period) == start:
            return recorder.recording(start + period, start)
    warnings.append(
        Problem(
            "the song's rounds are not all alike, so the VGM file repeats the first one, and a "
            "sound may jump where it does",
            credits.source,
            remedy="give all the tracks' loops one length and a note each, or give --seconds",
        )
    )
    recording = recorder.recording(intro + round_ticks, intro)
    _write_all_again(recording, intro)
    return recording


def _write_all_again(recording: Recording, tick: int) -> None:
    """Then each sound is as it was on this tick, whatever came before a jump to it."""
    so_far = recording.writes[: tick + 1]
    latest = tick - np.argmax(so_far[::-1] != UNWRITTEN, axis=0)
    values = np.take_along_axis(so_far, latest[np.newaxis], axis=0)[0]
    values[:, OUTPUT] = so_far[tick, :, OUTPUT]
    recording.writes[tick] = values
