"""Packs a MIDI file into the flat image that the audio thread reads."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chipsynthd.formats.midifile import MidiScore
from chipsynthd.formats.overlaps import early_note_offs
from chipsynthd.model import events

_LATEST_FRAME = events.NEVER // 4  # a damaged file may claim millions of years
_MESSAGES_AT_A_TIME = 1 << 18  # bounds the memory that packing takes


def pack_score(score: MidiScore, rate: int) -> bytes:
    """A message longer than one event holds goes on in the next ones."""
    sizes = np.diff(score.offsets)
    counts = (sizes + events.MIDI_BYTES - 1) // events.MIDI_BYTES
    counts[early_note_offs(score)] = 0
    padded = np.concatenate([score.data, np.zeros(events.MIDI_BYTES, np.uint8)])
    windows = np.lib.stride_tricks.sliding_window_view(padded, events.MIDI_BYTES)
    header = events.ScoreHeader.of(count=counts.sum(), frames=int(_frames(score.seconds, rate)))
    pieces = [header.numpy]
    for first in range(0, len(sizes), _MESSAGES_AT_A_TIME):
        some = counts[first : first + _MESSAGES_AT_A_TIME]
        message = first + np.repeat(np.arange(len(some)), some)
        earlier = np.arange(len(message)) - np.repeat(np.cumsum(some) - some, some)
        skipped = earlier * events.MIDI_BYTES
        packed = np.zeros(len(message), events.Event.dtype)
        packed["frame"] = _frames(score.times[message], rate)
        packed["port"] = events.SCORE_PORT
        packed["argument"] = np.minimum(sizes[message] - skipped, events.MIDI_BYTES)
        packed["value"] = windows[score.offsets[message] + skipped].view("<i8").ravel()
        pieces.append(packed)
    return b"".join(piece.data for piece in pieces)


def _frames(seconds: ArrayLike, rate: int) -> NDArray[np.int64]:
    return np.minimum(np.rint(np.multiply(seconds, rate)), _LATEST_FRAME).astype(np.int64)
