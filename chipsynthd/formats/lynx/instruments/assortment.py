"""A preset's sounds for a composer whose song is not yet written: any key, and any length."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chipsynthd.formats.lynx.bytecode import Sound
from chipsynthd.formats.lynx.instruments.course import Curve
from chipsynthd.formats.lynx.instruments.design import Brief, design, planned
from chipsynthd.formats.lynx.instruments.grouping import pitch_rows
from chipsynthd.formats.lynx.instruments.live import Live
from chipsynthd.formats.lynx.instruments.loudness import headroom_db, ratio_of
from chipsynthd.formats.lynx.instruments.measure import AUDIBLE_DB, Errors, Meter
from chipsynthd.formats.lynx.instruments.terms import STYLES, Style, Use
from chipsynthd.formats.lynx.instruments.tuning import Keys, bases_of, key_groups

FOR_EVER = 10**9  # ticks
ONE_KEY_STYLE = STYLES[0]._replace(rise_db=0.0)
STYLE = ONE_KEY_STYLE._replace(cents=20.0, passing_cents=100.0)
_RELEASE_SPREAD_DB = 6.0  # between the levels that the key-ups of one copy find
_MOST_LENGTHS = 4
_MOST_COPIES = 24
_MAIN_KEY_NOTES = 100
_PROBES = 12  # the key-ups at which a copy is measured


class Variety(NamedTuple):
    keys: Keys
    lengths: range | None = None  # the ticks for which its notes may be held. None: any


class Made(NamedTuple):
    sound: Sound
    errors: Errors


class Assortment:
    def __init__(self, live: Live, gain_db: float, has_key_ups: bool, style: Style = STYLE) -> None:
        shape = live.held
        room_db = headroom_db(shape.levels.values, shape.waveforms.take(len(shape.levels.values)))
        self._live, self._use = live, Use("", 0, gain_db, None, FOR_EVER)
        self._brief = Brief(
            live, shape, self._use._replace(gain_db=min(gain_db, room_db)), style, ticks=FOR_EVER
        )
        self._levels = planned(self._brief, shape, range(FOR_EVER)).levels
        self._key_ups = range(1, len(self._levels) + 1) if has_key_ups else range(0)

    def varieties(self, pitches: Sequence[float], main: float) -> list[Variety]:
        """The first is for the main pitch and any length. Those for other keys come next."""
        counts = dict.fromkeys(pitches, 1) | {main: _MAIN_KEY_NOTES}
        rows = pitch_rows(self._brief_for(Variety(Keys(0, 0, []))))
        groups = key_groups(counts, rows, self._live.tuning, 0.0)
        groups.sort(key=lambda keys: (main not in keys.pitches, min(keys.pitches)))
        lengths = self._lengths()[: max(_MOST_COPIES // len(groups) - 1, 0)]
        return [Variety(keys, held) for held in (None, *lengths) for keys in groups]

    def _runs(self) -> Iterator[range]:
        """Key-ups that find about the same level, which is well above the softest of all."""
        levels, spread = self._levels, ratio_of(_RELEASE_SPREAD_DB)
        floor = max(levels.max() * ratio_of(-AUDIBLE_DB), levels.min() * math.sqrt(spread))
        begin = 0
        while begin < len(levels):
            rest = levels[begin:]
            fits = np.maximum.accumulate(rest) <= spread * np.minimum.accumulate(rest)
            end = begin + max(int(fits.sum()), 1)
            if levels[begin:end].min() > floor:
                yield range(begin + 1, end + 1)
            begin = end

    def _lengths(self) -> list[range]:
        if not self._key_ups:
            return []
        release = self._live.release(int(self._levels.argmax()) + 1)
        if release is None or not release.end:
            return []
        runs = sorted(self._runs(), key=len, reverse=True)[:_MOST_LENGTHS]
        shape = self._live.held
        if shape.end is None:  # the last goes on for as long as the key is down
            last = len(self._levels) + 1
            runs = [
                range(run.start, FOR_EVER) if run.stop == last and self._covers_loop(run) else run
                for run in runs
            ]
        return sorted((run for run in runs if len(run) > 2), key=lambda run: run.start)

    def _covers_loop(self, run: range) -> bool:
        levels = self._live.held.levels
        return len(run) >= levels.cycle and run.stop > levels.loop + levels.cycle

    def _brief_for(self, variety: Variety) -> Brief:
        brief, key_ups = self._brief._replace(keys=variety.keys), self._key_ups
        if lengths := variety.lengths:
            key_ups = range(lengths.start, min(lengths.stop, key_ups.stop))
            if lengths.stop < FOR_EVER:  # it stops there, so a later key-up finds nothing to raise
                levels = np.append(brief.shape.levels.take(lengths.stop - 1), 0)
                brief = brief._replace(
                    shape=brief.shape._replace(levels=Curve(levels, lengths.stop - 1))
                )
        if not key_ups:
            return brief
        softest = key_ups[int(self._levels[key_ups.start - 1 : key_ups.stop - 1].argmin())]
        return brief._replace(key_ups=key_ups, release_at=softest, release_ticks=FOR_EVER)

    def make(self, variety: Variety) -> Made:
        brief = self._brief_for(variety)
        sound = design(brief)
        return Made(sound, self.errors(sound, variety))

    def errors(self, sound: Sound, variety: Variety) -> Errors:
        """The worst on these keys, at key-ups that span these lengths."""
        meter, key_ups = Meter(sound, self._live, self._live.held), self._brief_for(variety).key_ups
        pitches = variety.keys.pitches
        bases = bases_of(pitches, sound.tuning or 0.0).tolist()
        probes = np.geomspace(key_ups[0], key_ups[-1], _PROBES).round() if key_ups else [None]
        helds = [held and int(held) for held in dict.fromkeys(probes)]
        tries = [(pitch, base, helds[-1]) for pitch, base in zip(pitches, bases, strict=True)]
        tries += [(pitches[0], bases[0], held) for held in helds]
        found = [
            meter.errors(self._use._replace(pitch=pitch, held_ticks=held), base)
            for pitch, base, held in tries
        ]
        return Errors.worst(found)
