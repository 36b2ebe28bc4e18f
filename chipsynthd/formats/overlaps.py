"""Notes in a MIDI file that overlap on one key.

A sequencer writes two overlapping notes as on, on, off, off. Played as it comes, the first note's
key-up would end the second note, often at once. A file shows the future, so that key-up can be left
out wherever the second note has one of its own. Where it has none, nothing is left out, so no note
can stick.

All Notes Off and its kin, a reset, and a sweep of note-offs over the whole keyboard *close* the
notes that are open: none of them is any note's own key-up, and nothing pairs across them.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.midifile import MidiScore
from chipsynthd.model import midi
from chipsynthd.model.setup import CHANNELS, KEYS

SWEEP_KEYS = 48  # more than any chord has
SWEEP_GAP_SECONDS = 0.1  # at most, from one of its note-offs to the next

_RESET = re.compile(
    rb"""\xff                                   # System Reset
    | \xf0 \x7e . \x09 [\x01-\x03]              # General MIDI on or off
    | \xf0 \x41 . \x42 \x12 [\x00\x40] \x00 \x7f  # GS
    | \xf0 \x43 [\x10-\x1f] \x4c \x00 \x00 [\x7e\x7f]  # XG
    """,
    re.X | re.S,
)
_STRIKE, _KEY_UP, _CLOSE_KEY, _CLOSE_CHANNEL = range(4)
_AT_A_TIME = 1 << 16  # bounds the memory of the lists that are made of the arrays

Indexes = NDArray[np.int64]


def early_note_offs(score: MidiScore) -> Indexes:
    """The indexes of the messages to leave out."""
    starts, padded = score.offsets[:-1], np.append(score.data, np.zeros(2, np.uint8))
    status, first, second = (padded[at:][starts] for at in range(3))
    kinds, channels = status & 0xF0, status & 0x0F
    roles = np.full(len(score), -1, np.int8)
    roles[kinds <= midi.NOTE_ON] = _KEY_UP
    roles[(kinds == midi.NOTE_ON) & (second > 0)] = _STRIKE
    is_control = kinds == midi.CONTROL_CHANGE
    lifts_keys = is_control & ((first == midi.ALL_SOUND_OFF) | (first >= midi.ALL_NOTES_OFF))
    closes_all = _resets(score, status)
    for manager in (0, CHANNELS - 1):  # setting up an MPE zone lifts its keys, as its manager can
        here = is_control & (channels == manager)
        if (zones := here & (first == midi.RPN_FINE) & (second == midi.RPN_MPE_ZONE)).any():
            closes_all |= zones | (here & lifts_keys)
    roles[lifts_keys | closes_all] = _CLOSE_CHANNEL
    early = [np.empty(0, np.int64)]
    for channel in np.unique(channels[roles == _STRIKE]):
        own = np.flatnonzero(((channels == channel) & (roles >= 0)) | closes_all)
        keys, own_roles = first[own], roles[own]
        _mark_sweeps(own_roles, keys, score.times[own])
        early.append(own[np.fromiter(_paired(own_roles, keys), np.int64)])
    return np.concatenate(early)


def _resets(score: MidiScore, status: NDArray[np.uint8]) -> NDArray[np.bool_]:
    found = np.zeros(len(score), bool)
    for index in np.flatnonzero((status == midi.SYSEX) | (status == midi.SYSTEM_RESET)).tolist():
        found[index] = bool(_RESET.match(score.message(index)))
    return found


def _mark_sweeps(
    roles: NDArray[np.int8], keys: NDArray[np.uint8], times: NDArray[np.float64]
) -> None:
    """In a burst of key-ups that covers enough keys, each key's last one is the sweep's."""
    is_up = roles == _KEY_UP
    goes_on = is_up[1:] & is_up[:-1] & (np.diff(times) <= SWEEP_GAP_SECONDS)
    edges = np.flatnonzero(np.concatenate([[True], ~goes_on, [True]]))
    for burst in np.flatnonzero(np.diff(edges) >= SWEEP_KEYS):
        begin, end = edges[burst : burst + 2]
        _, from_the_end = np.unique(keys[begin:end][::-1], return_index=True)
        if len(from_the_end) >= SWEEP_KEYS:
            roles[end - 1 - from_the_end] = _CLOSE_KEY


def _paired(roles: NDArray[np.int8], keys: NDArray[np.uint8]) -> Iterator[int]:
    """The places, among one channel's messages, of key-ups that a later note's own one follows."""
    depths = [0] * KEYS
    doubtful: defaultdict[int, list[int]] = defaultdict(list)
    for start in range(0, len(roles), _AT_A_TIME):
        some = slice(start, start + _AT_A_TIME)
        pairs = zip(roles[some].tolist(), keys[some].tolist(), strict=True)
        for place, (role, key) in enumerate(pairs, start):
            if role == _STRIKE:
                depths[key] += 1
            elif role == _CLOSE_CHANNEL:
                depths = [0] * KEYS
                doubtful.clear()
            elif depths[key] > 1 and role == _KEY_UP:
                depths[key] -= 1
                doubtful[key].append(place)
            else:
                depths[key] = 0
                earlier = doubtful.pop(key, ())
                if role == _KEY_UP:
                    yield from earlier
