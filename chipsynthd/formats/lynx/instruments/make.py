"""A song's instruments, from the ways in which it uses its presets."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chipsynthd.formats.lynx.bytecode import Sound
from chipsynthd.formats.lynx.importer import unique_names
from chipsynthd.formats.lynx.instruments.design import design
from chipsynthd.formats.lynx.instruments.grouping import Notes, briefs, split
from chipsynthd.formats.lynx.instruments.live import Live, faded, live_of
from chipsynthd.formats.lynx.instruments.losses import losses_of
from chipsynthd.formats.lynx.instruments.measure import Meter
from chipsynthd.formats.lynx.instruments.native import native_sound
from chipsynthd.formats.lynx.instruments.retime import Shape
from chipsynthd.formats.lynx.instruments.terms import (
    MOST_KEY_UP_DB,
    SASS_NOTES,
    STYLES,
    Instruments,
    Played,
    Style,
    Use,
)
from chipsynthd.formats.lynx.instruments.tuning import (
    live_depths,
    named_note,
    reachable_limits,
    telling_rows,
)
from chipsynthd.formats.lynx.sass.text import note_frequency
from chipsynthd.model.handymusic import MAX_SOUNDS
from chipsynthd.model.setup import Preset

_SOFTEST_DB = -96.0
_SLACK_TICKS = 3  # by which a redrawn sound may outlast the live one


class Copy(NamedTuple):
    sound: Sound
    played: dict[Use, Played]  # with no instrument number yet


def symbol_of(preset_name: str) -> str:
    """A name for SASS and for an assembler."""
    return re.sub(r"[^A-Za-z0-9_]+", "_", preset_name.partition("/")[2])


def _stop_tick(use: Use, preset: Preset, live: Live) -> int | None:
    """When the core would silence a one-shot, if it is still heard then."""
    if not preset.is_one_shot(as_effect=False):
        return None
    end = live.held.end
    if use.held_ticks is None and end is not None and preset.max_release_seconds is None:
        return None
    stop = (use.held_ticks or 0) + live.release_ticks
    return stop if stop < min(use.heard_ticks, use.heard_ticks if end is None else end) else None


def _essential(use: Use, preset: Preset, live: Live) -> Use:
    """Without what makes no difference to the sound."""
    heard, held = max(use.heard_ticks, 1), use.held_ticks
    if held is None or held >= heard or preset.is_one_shot(as_effect=False):
        held, end = None, live.held.end
        heard = heard if end is None else min(heard, end + _SLACK_TICKS)
    else:
        held, shape = max(held, 1), live.release(max(held, 1))
        heard = max(min(heard, held + ((shape and shape.end) or 0) + _SLACK_TICKS), held + 1)
    moves = tuple(sorted(move for move in use.moves if move[0] < heard))
    pitch = use.pitch if live.tuning else SASS_NOTES[0]
    gain_db = max(use.gain_db, _SOFTEST_DB)
    return Use(use.preset, pitch, gain_db, held, heard, moves, use.vibrato, use.chord)


def _measured(sound: Sound, live: Live, shape: Shape, notes: Notes) -> Copy:
    meter, played = Meter(sound, live, shape), {}
    for use in notes:
        note = named_note(use.pitch)
        base = note_frequency(note, sound.tuning or 0.0)
        needs_key_up = meter.needs_key_up(use)
        name = note - SASS_NOTES[0] if live.tuning or needs_key_up else None
        played[use] = Played(0, name, base, needs_key_up, *meter.errors(use, base))
    return Copy(sound, played)


def _will_do(copy: Copy, live: Live, style: Style) -> bool:
    pitches = np.array([use.pitch for use in copy.played])
    depths = live_depths(pitches, telling_rows(live.held.pitches.values), live.tuning)
    cents = style.wobbling_cents if live.held.pitches.cycle > 1 else style.cents
    limits = np.maximum(reachable_limits(depths, cents).max(axis=1), cents)
    return all(
        played.key_up_db <= MOST_KEY_UP_DB and played.cents <= limit
        for played, limit in zip(copy.played.values(), limits, strict=True)
    )


def _copies_of(notes: Notes, live: Live, shape: Shape, style: Style) -> Iterator[Copy]:
    if shape is live.held and (sound := native_sound(live, notes, style)):
        copy = _measured(sound, live, shape, notes)
        if _will_do(copy, live, style):
            yield copy
            return
    for brief, group in briefs(notes, live, shape, style):
        yield _measured(design(brief), live, shape, group)


def _preset_copies(notes: Notes, preset: Preset, live: Live, style: Style) -> Iterator[Copy]:
    for stop, uses in split(notes, lambda use: _stop_tick(use, preset, live)).items():
        shape = live.held if stop is None else faded(live.held, stop, live.tick_hz)
        alike = split(uses, lambda use: _essential(use, preset, live))
        counts = {use: sum(group.values()) for use, group in alike.items()}
        for sound, played in _copies_of(counts, live, shape, style):
            yield Copy(sound, {use: played[each] for each in played for use in alike[each]})


def _made(uses: Notes, presets: Mapping[str, Preset], tick_hz: int, style: Style) -> Instruments:
    numbers: dict[Sound, int] = {}
    played: dict[Use, Played] = {}
    names, losses = [], {}
    for name, notes in split(uses, lambda use: use.preset).items():
        live = live_of(presets[name], tick_hz)
        for copy in _preset_copies(notes, presets[name], live, style):
            if copy.sound not in numbers:
                numbers[copy.sound] = len(numbers)
                names.append(symbol_of(name))
            number = numbers[copy.sound]
            played |= {use: how._replace(instrument=number) for use, how in copy.played.items()}
        if words := losses_of(live, notes, played, style):
            losses[name] = words
    pairs = zip(numbers, unique_names(names), strict=True)
    return Instruments([replace(sound, name=name) for sound, name in pairs], played, losses)


def make_instruments(
    uses: Mapping[Use, int], presets: Mapping[str, Preset], tick_hz: int, plainness: int
) -> Instruments:
    """`uses` counts the notes of each. Too many sounds get plainer, and may still be too many."""
    for style in STYLES[plainness:]:
        instruments = _made(uses, presets, tick_hz, style)
        if len(instruments.sounds) <= MAX_SOUNDS:
            break
    return instruments
