"""Packs a MIDI file into the flat image that the audio thread reads. See `ScoreHeader`."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chipsynthd.formats.midifile import performance
from chipsynthd.formats.midifile.catch_up import settings_before
from chipsynthd.formats.midifile.held import notes_across
from chipsynthd.formats.midifile.loops import SHORTEST_SECONDS
from chipsynthd.formats.midifile.overlaps import early_note_offs
from chipsynthd.formats.midifile.score import Indexes, Message, Messages, MidiScore
from chipsynthd.formats.midifile.seam import seam
from chipsynthd.model.events import (
    CAUGHT_UP,
    MIDI_BYTES,
    NEVER,
    SCORE_PORT,
    Event,
    EventKind,
    ScoreHeader,
)

_LATEST_FRAME = NEVER // 4  # a damaged file may claim millions of years
_MESSAGES_AT_A_TIME = 1 << 18  # bounds the memory that packing takes

Events = NDArray[np.void]


@dataclass(frozen=True)
class Cue:
    """How a piece is to be played."""

    loops: int = 1  # the times round, or 0 for ever
    seconds: float = 0.0  # where it starts, counting every time round
    resumes: bool = False  # the core's channels are already set as they were at that time
    presets: Mapping[int, int] = field(default_factory=dict)  # ids that were chosen for channels


def repeats(score: MidiScore, loops: int) -> float:
    """How often play goes back to the start of the loop. It may be infinite."""
    if score.loop.seconds < SHORTEST_SECONDS:
        return 0
    return loops - 1 if loops else math.inf


def pack_score(score: MidiScore, rate: int, cue: Cue) -> bytes:
    packer, loop, jumps = _Packer(score, rate), score.loop, repeats(score, cue.loops)
    done = min(max(math.ceil((cue.seconds - loop.end) / loop.seconds), 0), jumps) if jumps else 0
    begin = cue.seconds - done * loop.seconds
    start, end = (
        _Place(begin, score.index_at(begin - 0.5 / rate)),
        _Place(score.seconds, len(score)),
    )
    header = ScoreHeader.of(
        frames=int(packer.frames(score.seconds + jumps * loop.seconds)),
        skipped_frames=int(packer.frames(cue.seconds)),
        first_round=int(done),
        last_round=int(min(jumps, NEVER)),
        loop_frames=loop.seconds * rate,
    )
    pieces = [_nothing(0), *packer.catch_up(start, cue.resumes)]
    if done < jumps:
        top, bottom = _Place(loop.start, loop.first), _Place(loop.end, loop.after)
        entry = max(start, top)
        pieces += packer.stretch(start, entry)
        header.seam = _count(pieces)
        pieces += [*packer.seam(cue.presets), *packer.stretch(top, entry)]
        header.entry = _count(pieces)
        pieces += packer.stretch(entry, bottom)
        header.after_loop, start = _count(pieces), bottom
    pieces += packer.stretch(start, end)
    header.count = _count(pieces)
    return b"".join([bytes(header), *(piece.data for piece in pieces)])


class _Place(NamedTuple):
    seconds: float
    first: int  # the message that comes next


class _Packer:
    def __init__(self, score: MidiScore, rate: int) -> None:
        self.score, self.rate = score, rate
        self.is_played = np.ones(len(score), bool)
        self.is_played[early_note_offs(score)] = False

    def frames(self, seconds: ArrayLike) -> NDArray[np.int64]:
        return np.minimum(np.rint(np.multiply(seconds, self.rate)), _LATEST_FRAME).astype(np.int64)

    def catch_up(self, start: _Place, resumes: bool) -> Iterator[Events]:
        if not start.first:
            return
        score, settings = self.score, settings_before(self.score, start.first)
        # Only the first group's channels are carried over to a new core.
        yield _at_once([each for each in settings if each.group or not resumes], 0)
        yield self.tempos(start.seconds, start.seconds)
        after = score.index_at(start.seconds + 0.5 / self.rate)
        yield _at_once(notes_across(score, start.first, after, self.is_played), CAUGHT_UP)

    def seam(self, presets: Mapping[int, int]) -> list[Events]:
        frame = int(self.frames(self.score.loop.start))
        return [_nothing(frame), _at_once(seam(self.score, self.is_played, presets), frame)]

    def stretch(self, start: _Place, end: _Place) -> Iterator[Events]:
        """The messages, among the tempos."""
        if start == end:
            return
        tempos = self.tempos(start.seconds, end.seconds)
        for first in range(start.first, end.first, _MESSAGES_AT_A_TIME):
            some = slice(first, min(first + _MESSAGES_AT_A_TIME, end.first))
            chosen = first + np.flatnonzero(self.is_played[some])
            events = _events(self.score, chosen, self.frames(self.score.times[chosen]))
            places = np.searchsorted(events["frame"], tempos["frame"])
            count = np.count_nonzero(places < len(events))
            yield _inserted(events, places[:count], tempos[:count]) if count else events
            tempos = tempos[count:]
        yield tempos

    def tempos(self, begin: float, end: float) -> Events:
        """A performance's tempo map is only its ruler: the tempos that were heard are events."""
        if self.score.as_played:
            return np.zeros(0, Event.dtype)
        times, tempos_us, clocks = self.score.tempos.between(begin, end)
        events = np.zeros(len(times), Event.dtype)
        events["frame"], events["port"] = self.frames(times), SCORE_PORT
        events["kind"], events["argument"] = EventKind.TEMPO, tempos_us
        events["value"] = clocks.view(np.int64)
        return events


def _count(pieces: list[Events]) -> int:
    return sum(map(len, pieces))


def _nothing(frame: int) -> Events:
    """The core jumps only after an event, so neither the lead-in nor the seam may be empty."""
    return Event.of(frame=frame, port=SCORE_PORT).numpy.reshape(1)


def _at_once(messages: list[Message], frame: int) -> Events:
    count = len(messages)
    return _events(Messages.at(0.0, messages), np.arange(count), np.full(count, frame))


def _inserted(events: Events, places: Indexes, others: Events) -> Events:
    """NumPy copies plain blocks of bytes many times faster than it copies records."""
    block = np.dtype((np.void, Event.dtype.itemsize))
    return np.insert(events.view(block), places, others.view(block)).view(Event.dtype)


def _events(messages: Messages, chosen: Indexes, frames: NDArray[np.int64]) -> Events:
    """A message longer than one event holds goes on in the next ones."""
    if not len(chosen):
        return np.zeros(0, Event.dtype)
    starts, ends = messages.offsets[chosen], messages.offsets[chosen + 1]
    data = np.append(messages.data[starts[0] : ends[-1]], np.zeros(MIDI_BYTES, np.uint8))
    starts, sizes, groups = starts - starts[0], ends - starts, messages.groups[chosen]
    is_midi = data[starts] != performance.EVENT
    if sizes.max() > MIDI_BYTES:
        counts = np.where(is_midi, (sizes + MIDI_BYTES - 1) // MIDI_BYTES, 1)
        message = np.repeat(np.arange(len(chosen)), counts)
        skipped = (np.arange(len(message)) - (np.cumsum(counts) - counts)[message]) * MIDI_BYTES
        starts, sizes = starts[message] + skipped, np.minimum(sizes[message] - skipped, MIDI_BYTES)
        frames, groups, is_midi = frames[message], groups[message], is_midi[message]
    events = np.zeros(len(starts), Event.dtype)
    events["frame"], events["port"], events["group"] = frames, SCORE_PORT, groups
    events["argument"], events["value"] = sizes, _read(data, starts, np.dtype("<i8"))
    if not is_midi.all():
        others = _read(data, starts[~is_midi], performance.EVENT_DTYPE)
        for name in ("kind", "argument", "value"):
            events[name][~is_midi] = others[name]
    return events


def _read(data: NDArray[np.uint8], places: Indexes, dtype: np.dtype[np.generic]) -> Events:
    windows = np.lib.stride_tricks.sliding_window_view(data, dtype.itemsize)
    return windows[places].view(dtype).ravel()
