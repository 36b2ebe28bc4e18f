"""Notes in a MIDI file that overlap on one key.

A sequencer writes two overlapping notes as on, on, off, off. Played as it comes, the first note's
key-up would end the second note, often at once. A file shows the future, so that key-up can be left
out wherever the second note has one of its own. Where it has none, nothing is left out, so no note
can stick.
"""

from collections import Counter, defaultdict

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.midifile import MidiScore
from chipsynthd.model.midi import KEY_PRESSURE, NOTE_ON


def early_note_offs(score: MidiScore) -> NDArray[np.int64]:
    """The indexes of the messages to leave out."""
    notes = np.flatnonzero(score.data[score.offsets[:-1]] < KEY_PRESSURE)
    status, key, velocity = (score.data[score.offsets[notes] + at].astype(int) for at in range(3))
    places, is_on = (status & 0x0F) << 7 | key, (status >= NOTE_ON) & (velocity > 0)
    depths: Counter[int] = Counter()
    doubtful: defaultdict[int, list[int]] = defaultdict(list)
    early: list[int] = []
    for index, place, on in zip(notes.tolist(), places.tolist(), is_on.tolist(), strict=True):
        depth = depths[place] = max(depths[place] + (1 if on else -1), 0)
        if depth == 0:
            early += doubtful.pop(place, ())
        elif not on:
            doubtful[place].append(index)
    return np.array(early, np.int64)
