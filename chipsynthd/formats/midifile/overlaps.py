"""Notes in a MIDI file that overlap on one key.

A sequencer writes two overlapping notes as on, on, off, off. Played as it comes, the first note's
key-up would end the second note, often at once. A file shows the future, so that key-up can be left
out wherever the second note has one of its own. Where it has none, nothing is left out, so no note
can stick.

All Notes Off and its kin, a reset, and a sweep of note-offs over the whole keyboard *close* the
notes that are open: none of them is any note's own key-up, and nothing pairs across them.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.midifile.score import Indexes, Mask, MidiScore
from chipsynthd.model import midi
from chipsynthd.model.setup import CHANNELS, KEYS

SWEEP_KEYS = 48  # more than any chord has
SWEEP_GAP_SECONDS = 0.1  # at most, from one of its note-offs to the next

_STRIKE, _KEY_UP, _CLOSE_KEY, _CLOSE_CHANNEL = range(4)
_AT_A_TIME = 1 << 16  # bounds the memory of the lists that are made of the arrays


def early_note_offs(score: MidiScore) -> Indexes:
    """The indexes of the messages to leave out. A performance has none: it was heard as it is."""
    early = [np.empty(0, np.int64)]
    if score.as_played:
        return early[0]
    closes_group = _zone_closings(score)
    for channel in score.channels(also=closes_group):
        columns = channel.columns
        roles = np.full(len(channel.indexes), -1, np.int8)
        roles[columns.key_ups] = _KEY_UP
        roles[columns.strikes] = _STRIKE
        roles[columns.lift_keys | channel.resets | closes_group[channel.indexes]] = _CLOSE_CHANNEL
        counts = roles >= 0
        own, keys, roles = channel.indexes[counts], columns.first[counts], roles[counts]
        if _STRIKE in roles:
            _mark_sweeps(roles, keys, score.times[own])
            early.append(own[np.fromiter(_paired(roles, keys), np.int64)])
    return np.concatenate(early)


def _zone_closings(score: MidiScore) -> Mask:
    """Setting up an MPE zone lifts its keys, as its manager can."""
    columns, found = score.columns, np.zeros(len(score), bool)
    for manager in (0, CHANNELS - 1):
        here = columns.status == midi.CONTROL_CHANGE + manager
        zones = here & (columns.first == midi.RPN_FINE) & (columns.second == midi.RPN_MPE_ZONE)
        if zones.any():
            in_group = np.isin(score.groups, score.groups[zones])
            found |= zones | (here & in_group & columns.lift_keys)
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
