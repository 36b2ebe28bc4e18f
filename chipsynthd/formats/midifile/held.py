"""The keys and pedals that a file holds at some point."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from chipsynthd.formats.midifile import performance
from chipsynthd.formats.midifile.score import (
    HOLDING_PEDALS,
    Channel,
    Indexes,
    Mask,
    Message,
    Messages,
)
from chipsynthd.model import midi
from chipsynthd.model.setup import KEYS


class Held(NamedTuple):
    """One channel's. The places are those of the messages in the score."""

    channel: Channel
    keys: frozenset[int]  # that are down
    pedals: dict[int, int]  # for each that is down, where it went down
    history: Indexes  # the pedals' presses, and the strikes and key-ups of the notes that sound


def held_before(score: Messages, end: int, is_played: Mask) -> Iterator[Held]:
    first = performance.last_panic(score, end)
    for channel in score.channels(end):
        yield _held(channel, is_played[channel.indexes] & (channel.indexes >= first))


def _after_the_last(mask: Mask) -> Mask:
    after = np.ones(len(mask), bool)
    after[: np.flatnonzero(mask).max(initial=-1) + 1] = False
    return after


def _pedal_presses(channel: Channel, is_played: Mask) -> dict[int, int]:
    columns, presses = channel.columns, {}
    cleared = channel.resets | columns.control(midi.RESET_CONTROLLERS)
    for pedal in HOLDING_PEDALS:
        moves = columns.control(pedal) & is_played
        moves &= _after_the_last(cleared | (moves & (columns.second < midi.SWITCH_ON)))
        if moves.any():
            presses[pedal] = int(moves.argmax())
    return presses


def _held(channel: Channel, is_played: Mask) -> Held:
    columns, never = channel.columns, len(is_played)
    is_heard = is_played & _after_the_last(channel.resets | columns.control(midi.ALL_SOUND_OFF))
    strikes = np.flatnonzero(columns.strikes & is_heard)
    struck, lifted = np.full(KEYS, never), np.full(KEYS, never)
    keys, from_the_end = np.unique(columns.first[strikes][::-1], return_index=True)
    struck[keys] = strikes[::-1][from_the_end]
    ups = np.flatnonzero(columns.key_ups & is_heard)
    ups = ups[ups > struck[columns.first[ups]]]
    np.minimum.at(lifted, columns.first[ups], ups)
    sweeps = np.append(np.flatnonzero(columns.lift_keys), never)
    lifted = np.minimum(lifted, sweeps[np.searchsorted(sweeps, struck)])

    presses = _pedal_presses(channel, is_played)
    sustain, sostenuto = (presses.get(pedal, never) for pedal in HOLDING_PEDALS)
    is_down = (struck < never) & (lifted == never)
    is_pedalled = ((lifted > sustain) | ((struck < sostenuto) & (lifted > sostenuto))) & ~is_down
    is_pedalled &= struck < never
    places = [*presses.values(), *struck[is_down | is_pedalled], *lifted[is_pedalled]]
    return Held(
        channel,
        frozenset(np.flatnonzero(is_down).tolist()),
        {pedal: int(channel.indexes[place]) for pedal, place in presses.items()},
        channel.indexes[np.array(places, np.int64)],
    )


def notes_across(score: Messages, first: int, after: int, is_played: Mask) -> list[Message]:
    """The messages before `first` that bring back the notes and pedals that last until `after`."""
    histories = [held.history for held in held_before(score, after, is_played)]
    indexes = np.unique(np.concatenate([np.empty(0, np.int64), *histories]))
    return score.pick(indexes[indexes < first])
