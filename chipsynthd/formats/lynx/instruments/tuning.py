"""Which keys can share a sound, and the `tuning` under which SASS's note names are in tune.

The driver adds an offset to a divider, so one offset is a different interval on each key.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from chipsynthd.formats.lynx.instruments.course import Floats, Ints
from chipsynthd.formats.lynx.instruments.retime import rough_cents
from chipsynthd.formats.lynx.instruments.sharing import FORBIDDEN, penalties, share
from chipsynthd.formats.lynx.instruments.terms import SASS_NOTES
from chipsynthd.formats.lynx.sass.text import note_frequency
from chipsynthd.formats.lynx.waveform import MAX_FREQUENCY, step_us

# A note name compiles to 0 under this, so a sound that ignores the key can still have a key-up.
KEYLESS_TUNING = 100_000.0
_FREQUENCIES = np.arange(MAX_FREQUENCY + 1)
# Pitch is measured in cents of a timer step's length, so a greater depth is a lower note.
_DEPTHS: Floats = 1200 * np.log2([step_us(frequency) for frequency in _FREQUENCIES.tolist()])
_SHIFTS_CENTS = np.array(sorted(range(-27, 28, 3), key=abs))
_MOST_ANCHORS = 24
_MOST_ROWS = 12
_TUNING_DIGITS = 6
_MARGIN_CENTS = 0.5


class Keys(NamedTuple):
    """Pitches that share a sound."""

    tuning: float  # for SASS
    anchor: float  # the pitch at which its offsets are exact
    pitches: list[float]


class Rows(NamedTuple):
    """A few rows of cents and offset, which span all that a sound plays."""

    pitches: Floats
    limits: Floats  # for each, in cents
    main_cents: float  # where it stays longest. With no offset there, every key is in tune


def depth_of(frequencies: Ints) -> Floats:
    return _DEPTHS.take(frequencies & MAX_FREQUENCY)


def frequency_at(depths: Floats) -> Floats:
    """With a fraction, and within the driver's range."""
    return np.interp(depths, _DEPTHS, _FREQUENCIES)


def nearest_at(depths: Floats) -> Ints:
    return np.rint(frequency_at(depths)).astype(np.int64)


def live_depths(pitches: Floats, rows: Floats, tuning: float | None) -> Floats:
    """For each pitch, what a live voice makes of each row of cents and offset."""
    cents, offsets = rows[:, 0], np.rint(rows[:, 1]).astype(np.int64)
    if not tuning:
        return np.broadcast_to(depth_of(offsets) - cents, (len(pitches), len(rows)))
    depths: Floats = 1200 * np.log2(1e6 / (440 * tuning)) - 100 * (pitches[:, None] - 69) - cents
    if not offsets.any():
        return depths
    bases = nearest_at(depths)
    return depths + depth_of(bases + offsets) - depth_of(bases)


def named_note(pitch: float) -> int:
    """As a MIDI note."""
    return min(max(math.floor(pitch + 0.5), SASS_NOTES[0]), SASS_NOTES[-1])


def bases_of(pitches: list[float], tuning: float) -> Ints:
    return np.array([note_frequency(named_note(pitch), tuning) for pitch in pitches])


def tunings_near(tuning: float, pitch: float) -> list[float]:
    """Each has few enough digits to survive being written."""
    shifts = round(100 * (pitch - math.floor(pitch + 0.5))) + _SHIFTS_CENTS
    return [float(f"{tuning * 2 ** (shift / 1200):.{_TUNING_DIGITS}g}") for shift in shifts]


def reachable_limits(depths: Floats, limits: Floats | float) -> Floats:
    """The limits, or else the best that Mikey's dividers can do."""
    best = np.abs(depth_of(nearest_at(depths)) - depths)
    reachable: Floats = np.maximum(limits - _MARGIN_CENTS, best + _MARGIN_CENTS)
    return reachable


def telling_rows(rows: Floats) -> Floats:
    """A few that span the rest."""
    _, places = np.unique(rough_cents(rows).round(), return_index=True)
    if len(places) > _MOST_ROWS:
        places = places[np.linspace(0, len(places) - 1, _MOST_ROWS).round().astype(int)]
    return rows[places]


def key_groups(
    notes: Mapping[float, float], rows: Rows, tuning: float | None, worth: float
) -> list[Keys]:
    """`notes` counts those of each pitch."""
    pitches = sorted(notes, key=lambda pitch: (-notes[pitch], pitch))
    if not tuning:
        return [Keys(KEYLESS_TUNING, pitches[0], pitches)]
    depths = live_depths(np.array(pitches), rows.pitches, tuning)
    centre = tuning * 2 ** (rows.main_cents / 1200)
    nearest, anchors = nearest_at(depths), pitches[:_MOST_ANCHORS]
    choices = [
        (at, near) for at, pitch in enumerate(anchors) for near in tunings_near(centre, pitch)
    ]
    compiled = {near: bases_of(pitches, near) for near in {near for _, near in choices}}
    bases = np.array([compiled[near] for _, near in choices])
    places = [at for at, _ in choices]
    offsets = nearest[places] - bases[np.arange(len(choices)), places][:, None]
    frequencies = bases[:, :, None] + offsets[:, None, :]
    limits = reachable_limits(depths, rows.limits)
    shares = (np.abs(depth_of(frequencies) - depths) / limits).max(axis=2)
    penalty = penalties(shares, 1) + 1e-6 * np.abs(offsets).min(axis=1)[:, None]
    wraps = (frequencies.min(axis=2) < 0) | (frequencies.max(axis=2) > MAX_FREQUENCY)
    weights = np.array([notes[pitch] for pitch in pitches])
    chosen = share(penalty + FORBIDDEN * wraps, weights, worth)

    everyone = np.arange(len(pitches))
    left_out = (shares[chosen, everyone] > 1) & (everyone >= _MOST_ANCHORS)
    if penalty[chosen, everyone][left_out] @ weights[left_out] <= worth:
        left_out = wraps[chosen, everyone] & left_out
    groups: dict[int, Keys] = {}
    for pitch, row, is_left_out in zip(pitches, chosen.tolist(), left_out, strict=True):
        if not is_left_out:
            at, near = choices[row]
            groups.setdefault(row, Keys(near, pitches[at], [])).pitches.append(pitch)
    rest = {pitches[at]: notes[pitches[at]] for at in np.flatnonzero(left_out)}
    return [*groups.values(), *(key_groups(rest, rows, tuning, worth) if rest else ())]
