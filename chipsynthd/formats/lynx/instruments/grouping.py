"""A preset's uses in groups that can share a sound: by moves, by key, by gain and by length."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import TypeVar

import numpy as np

from chipsynthd.formats.lynx.instruments.design import Brief, limits_of, planned
from chipsynthd.formats.lynx.instruments.live import Live
from chipsynthd.formats.lynx.instruments.loudness import ratio_of
from chipsynthd.formats.lynx.instruments.measure import AUDIBLE_DB, SILENCE
from chipsynthd.formats.lynx.instruments.retime import Shape, rough_cents
from chipsynthd.formats.lynx.instruments.sharing import FORBIDDEN, penalties, share
from chipsynthd.formats.lynx.instruments.target import without_pick
from chipsynthd.formats.lynx.instruments.terms import Moves, Style, Use
from chipsynthd.formats.lynx.instruments.tuning import Keys, Rows, key_groups, telling_rows

Notes = Mapping[Use, int]
Key = TypeVar("Key", bound=Hashable)

_GAIN_STEPS_PER_DB = 4
_CENTS_STEP = 4
_RELEASE_RISE_DB = 1.0  # by which a shared release may start above a key-up's level
_RELEASE_WEIGHT = 0.5  # a release is a small part of a note
_PITCH_WORTH = 0.3  # a note that is out of tune matters more than one at the wrong level


def split(notes: Notes, key: Callable[[Use], Key]) -> dict[Key, dict[Use, int]]:
    groups: dict[Key, dict[Use, int]] = defaultdict(dict)
    for use, count in notes.items():
        groups[key(use)][use] = count
    return groups


def _counts(notes: Notes, key: Callable[[Use], Key]) -> Counter[Key]:
    counts: Counter[Key] = Counter()
    for use, count in notes.items():
        counts[key(use)] += max(count, 1)
    return counts


def key_down_ticks(use: Use) -> int:
    return use.heard_ticks if use.held_ticks is None else use.held_ticks


def _rough_moves(use: Use, style: Style, tick_hz: int) -> Moves:
    grid, rough = max(style.move_seconds * tick_hz, 1), {-1: (0, 0)}
    for tick, cents, db in use.moves:
        steps = (round(cents / style.move_cents), round(db / (2 * style.gain_db)))
        if steps != next(reversed(rough.values())):
            rough[round(tick / grid)] = steps
    return tuple((tick, *steps) for tick, steps in rough.items() if tick >= 0)


def _families(notes: Notes, style: Style, tick_hz: int) -> Iterator[tuple[Use, Notes]]:
    """Uses that move alike, each with the one that stands for them."""

    def manner(use: Use) -> tuple[tuple[int, ...], Moves, tuple[int, ...], int]:
        moves, wheel = _rough_moves(use, style, tick_hz), use.vibrato
        vibrato: tuple[int, ...] = ()
        if wheel and wheel.cents > style.vibrato_cents:
            depth = round(wheel.cents / (2 * style.vibrato_cents))
            vibrato = (depth, round(tick_hz / max(wheel.hz, 1e-3)), round(wheel.delay_seconds * 8))
        held = use.held_ticks or 0  # it matters if the note still moves after that
        return use.chord, moves, vibrato, held if moves and held <= use.moves[-1][0] else 0

    families: dict[Hashable, dict[Use, int]] = defaultdict(dict)
    models: dict[Hashable, Use] = {}
    for (chord, moves, vibrato, held), family in split(notes, manner).items():
        model = max(family, key=lambda use: (family[use], use.heard_ticks))
        bend = max((abs(cents) for _, cents, _ in model.moves), default=0)
        swell = max((abs(db) for *_, db in model.moves), default=0) / (2 * style.gain_db)
        stray = max(bend, model.vibrato.cents if model.vibrato else 0) / style.wobbling_cents
        is_worth = sum(family.values()) * max(stray, swell) > style.copy_worth
        if not is_worth and bend < style.kept_cents:
            moves, vibrato, held = (), (), 0
        key = (chord, moves, vibrato, held)
        families[key] |= family
        models[key] = model._replace(
            moves=model.moves if moves else (), vibrato=model.vibrato if vibrato else None
        )
    return ((models[key], family) for key, family in families.items())


def pitch_rows(brief: Brief) -> Rows:
    """All that the brief's sound will play, with its key down and in its release."""
    live, style = brief.live, brief.style
    parts = [(brief.shape, range(brief.ticks))]
    if brief.key_ups and (shape := live.release(brief.release_at)):
        parts.append((shape, range(brief.release_at, brief.release_at + brief.release_ticks)))
    floor = live.peak * ratio_of(brief.model.gain_db - AUDIBLE_DB)
    by_limit = defaultdict(list)
    for shape, span in parts:
        target = planned(brief, shape, span)
        limits = limits_of(target, shape, brief)
        for limit in set(limits[target.levels > floor].tolist()):
            by_limit[limit].append(target.pitches[(limits == limit) & (target.levels > floor)])
    rows = {limit: telling_rows(np.vstack(found)) for limit, found in by_limit.items()}
    rows = rows or {style.cents: brief.shape.pitches.values[:1]}
    limits = np.repeat(list(rows), [len(found) for found in rows.values()])
    return Rows(np.vstack(list(rows.values())), limits, _main_cents(brief.shape))


def _main_cents(shape: Shape) -> float:
    """Where its pitch comes to rest, or is for most of its life."""
    cents = shape.pitches.values[:, 0]
    if shape.pitches.cycle > 1:
        cents = cents[shape.pitches.loop :]
        return float(np.clip(0, cents.min(), cents.max()))
    return float(np.median(shape.pitches.take(shape.end)[:, 0]) if shape.end else cents[-1])


def _by_key(outline: Brief, notes: Notes) -> Iterator[tuple[Keys, Notes]]:
    rows = pitch_rows(_fitted(outline, notes, max(use.held_ticks or 0 for use in notes)))
    counts = _counts(notes, lambda use: use.pitch)
    groups = key_groups(counts, rows, outline.live.tuning, outline.style.copy_worth * _PITCH_WORTH)
    places = {pitch: at for at, keys in enumerate(groups) for pitch in keys.pitches}
    return ((groups[at], group) for at, group in split(notes, lambda u: places[u.pitch]).items())


def _by_gain(notes: Notes, style: Style) -> dict[float, dict[Use, int]]:
    counts = _counts(notes, lambda use: use.gain_db)
    if len(counts) == 1:
        return {next(iter(counts)): dict(notes)}
    gains = np.array(list(counts))
    steps = np.unique(np.rint(gains * _GAIN_STEPS_PER_DB)) / _GAIN_STEPS_PER_DB
    choices = np.unique(np.append(steps, (steps[1:] + steps[:-1]) / 2))
    penalty = penalties(np.abs(choices[:, None] - gains), style.gain_db)
    rows = share(penalty, np.array(list(counts.values()), float), style.copy_worth)
    chosen = dict(zip(counts, choices[rows].tolist(), strict=True))
    return split(notes, lambda use: chosen[use.gain_db])


def _by_length(brief: Brief, notes: Notes) -> dict[int, dict[Use, int]]:
    """By the key-up that their release is made for."""
    live, style = brief.live, brief.style
    counts = _counts(notes, lambda use: use.held_ticks or 0)
    shapes = {held: shape for held in counts if held and (shape := live.release(held))}
    if len(shapes) < 2:
        return {next(iter(shapes), 0): dict(notes)}
    floor = max(live.peak * ratio_of(-AUDIBLE_DB), SILENCE)
    db = 20 * np.log10([max(shape.levels.values.max(), floor) for shape in shapes.values()])
    # A release may keep the pitch and the waveform that it finds.
    cents = rough_cents(np.array([shape.pitches.values[0] for shape in shapes.values()]))
    waveforms = np.array([shape.waveforms.values[0] for shape in shapes.values()])
    starts = np.column_stack([db * _GAIN_STEPS_PER_DB, cents / _CENTS_STEP, waveforms]).round()
    choices = np.unique(starts, axis=0, return_index=True)[1]
    drops = db - db[choices, None]
    penalty = penalties(np.abs(drops), style.release_db)
    penalty += penalties(np.abs(cents - cents[choices, None]), style.passing_cents / 2)
    penalty += waveforms != waveforms[choices, None]
    penalty = _RELEASE_WEIGHT * penalty + FORBIDDEN * (drops < -_RELEASE_RISE_DB)
    ticks = list(shapes)
    rows = share(penalty, np.array([counts[held] for held in ticks], float), style.copy_worth)
    chosen = {held: ticks[choices[row]] for held, row in zip(ticks, rows, strict=True)}
    longest = chosen[max(ticks)]
    return split(notes, lambda use: chosen.get(use.held_ticks or 0, longest))


def _fitted(outline: Brief, notes: Notes, release_at: int) -> Brief:
    released = [use for use in notes if use.held_ticks is not None]
    return outline._replace(
        keys=outline.keys._replace(pitches=sorted({use.pitch for use in notes})),
        ticks=max(map(key_down_ticks, notes)),
        key_ups=sorted(set(map(key_down_ticks, released))),
        release_at=release_at,
        release_ticks=max((use.heard_ticks - key_down_ticks(use) for use in released), default=0),
    )


def briefs(notes: Notes, live: Live, shape: Shape, style: Style) -> Iterator[tuple[Brief, Notes]]:
    if style.copy_worth and live.tuning and len({use.pitch for use in notes}) > 1:
        shape = without_pick(shape, live.tick_hz)
    for model, family in _families(notes, style, live.tick_hz):
        outline = Brief(live, shape, model, style)
        for keys, on_keys in _by_key(outline, family):
            for gain_db, at_gain in _by_gain(on_keys, style).items():
                brief = outline._replace(model=model._replace(gain_db=gain_db), keys=keys)
                for release_at, group in _by_length(brief, at_gain).items():
                    yield _fitted(brief, group, release_at), group
