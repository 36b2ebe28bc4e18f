"""One sound for a group of uses: long enough for all, and with a release that is safe for all."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.lynx.bytecode import HEADER_OPS, Op, Sound
from chipsynthd.formats.lynx.emitter import END
from chipsynthd.formats.lynx.fields import SHORTEST_WAIT_TICKS
from chipsynthd.formats.lynx.instruments.course import (
    Course,
    Floats,
    Ints,
    held_course,
    waveform_of,
)
from chipsynthd.formats.lynx.instruments.lines import Band
from chipsynthd.formats.lynx.instruments.live import Live
from chipsynthd.formats.lynx.instruments.loudness import levels_of, ratio_of, volumes_of
from chipsynthd.formats.lynx.instruments.retime import Shape, rough_cents
from chipsynthd.formats.lynx.instruments.script import (
    Plan,
    Standing,
    folded,
    for_ever,
    once_through,
)
from chipsynthd.formats.lynx.instruments.target import Target, target_of, thinned, wobbles_of
from chipsynthd.formats.lynx.instruments.terms import Style, Use
from chipsynthd.formats.lynx.instruments.tuning import Keys, bases_of, frequency_at, live_depths
from chipsynthd.formats.lynx.waveform import MAX_FREQUENCY
from chipsynthd.model.handymusic import SoundOp

_STEADY_SECONDS = 0.12  # a pitch that stays so long is heard as a note, and must be in tune


class Brief(NamedTuple):
    live: Live
    shape: Shape  # while the key is down
    model: Use  # whose gain, moves, vibrato and chord it has
    style: Style
    keys: Keys = Keys(0, 0, [])
    ticks: int = 0  # the most for which it plays with its key down
    key_ups: Sequence[int] = ()  # every tick at which one may come
    release_at: int = 0  # the key-up that the release is made for
    release_ticks: int = 0  # the most for which the release is heard


def _whole(values: Floats) -> Ints:
    return values.astype(np.int64)


def _volume_band(target: Target, peak: float, style: Style, ceiling: float) -> Band:
    levels, spread = np.minimum(target.levels, ceiling), ratio_of(style.envelope_db)
    quiet = peak * ratio_of(-style.quiet_db)
    lowest = np.where(levels > quiet, np.maximum(levels / spread, levels.min()), 0)
    highest = np.minimum(np.maximum(levels * spread, quiet * (levels > 0)), levels.max())
    wanted, low, high = (volumes_of(x, target.waveforms) for x in (levels, lowest, highest))
    nearest = np.rint(wanted)
    if ceiling < np.inf:
        most = np.floor(volumes_of(np.full(len(levels), ceiling), target.waveforms) + 1e-6)
        wanted, nearest = np.minimum(wanted, most), np.minimum(nearest, most)
    elif levels.max() > 0:  # a very soft note is still a note
        nearest = np.maximum(nearest, levels > levels.max() / 2)
    low, high = np.minimum(np.ceil(low), nearest), np.maximum(np.floor(high), nearest)
    return Band(np.clip(wanted, low, high), _whole(low), _whole(high))


def _steady(cents: Floats, least_ticks: float) -> NDArray[np.bool_]:
    """Whether each tick is part of a pitch that lasts."""
    edges = np.concatenate([[0], np.flatnonzero(np.diff(cents)) + 1, [len(cents)]])
    lengths = np.diff(edges)
    return np.repeat(lengths >= min(least_ticks, len(cents)), lengths)


def limits_of(target: Target, shape: Shape, brief: Brief) -> Floats:
    """For each tick, the cents by which it may be out."""
    style = brief.style
    limits = np.full(len(target.levels), style.cents)
    if not len(limits):
        return limits
    is_passing = ~_steady(rough_cents(target.pitches), _STEADY_SECONDS * brief.live.tick_hz)
    is_passing[shape.pitches.loop :] = False
    limits[is_passing] = style.passing_cents
    if target.wobble:
        limits[target.wobble.start :] = style.wobbling_cents
    return limits


def _offset_band(target: Target, shape: Shape, brief: Brief) -> Band:
    keys, style, cents = brief.keys, brief.style, rough_cents(target.pitches)
    pitches = [keys.anchor, *keys.pitches]
    depths = live_depths(np.array(pitches), target.pitches, brief.live.tuning)
    bases = bases_of(pitches, keys.tuning)[:, None]
    wanted = frequency_at(depths[0]) - bases[0]
    wanted = np.clip(wanted, -bases[1:].min(), MAX_FREQUENCY - bases[1:].max())
    nearest = np.rint(wanted)
    if (nearest == nearest[0]).all():
        return Band(nearest, _whole(nearest), _whole(nearest))

    moves = np.diff(cents, prepend=cents[0], append=cents[-1])
    speeds = np.minimum(np.abs(moves[:-1]), np.abs(moves[1:]))
    speeds[[0, -1]] = speeds[[min(1, len(speeds) - 1), -2]]
    limits = limits_of(target, shape, brief) - 1 + style.glide_share * speeds
    low = np.ceil(frequency_at(depths[1:] - limits) - bases[1:]).max(axis=0)
    high = np.floor(frequency_at(depths[1:] + limits) - bases[1:]).min(axis=0)
    fixed = _steady(cents, _STEADY_SECONDS * brief.live.tick_hz)
    if target.wobble:  # its peaks and its notes are the point of it
        turns = moves[:-1] * moves[1:] <= 0
        turns[-1] = turns[max(len(turns) - 1 - target.wobble.step, 0)]
        fixed[target.wobble.start :] = turns[target.wobble.start :]
    low = np.where(fixed, nearest, np.clip(low, nearest.min(), nearest))
    high = np.where(fixed, nearest, np.clip(high, nearest, nearest.max()))
    return Band(np.clip(wanted, low, high), _whole(low), _whole(high))


def _first(target: Target, count: int, is_whole: bool) -> Target:
    """If there are too few ticks, silence follows a whole sound, and any other goes on."""
    ticks = np.minimum(np.arange(count), len(target.levels) - 1)
    levels = np.where((np.arange(count) > ticks) & is_whole, 0, target.levels[ticks])
    return Target(levels, target.waveforms[ticks], target.pitches[ticks], None, target.wobble)


def _script(
    whole: Target, shape: Shape, brief: Brief, standing: Standing, ceiling: float = np.inf
) -> list[Op]:
    peak = brief.live.peak * ratio_of(brief.model.gain_db)
    peak = min(peak, whole.levels.max(initial=0)) if ceiling == np.inf else peak
    quiet = peak * ratio_of(-brief.style.quiet_db)

    def plan(target: Target) -> Plan:
        volumes = _volume_band(target, peak, brief.style, ceiling)
        return Plan(target.waveforms, _offset_band(target, shape, brief), volumes, target.wobble)

    if whole.loop is not None:
        return for_ever(plan(whole), whole.loop, standing)
    heard = np.flatnonzero(whole.levels > quiet)
    if not len(heard):
        return []
    count = int(heard[-1] + 1 + np.count_nonzero(whole.levels[heard[-1] + 1 :] > quiet / 2))
    count, is_whole = max(count, SHORTEST_WAIT_TICKS), len(whole.levels) == shape.end
    # With one more tick, what happens last can have a whole wait.
    return once_through((plan(_first(whole, count + more, is_whole)) for more in (0, 1)), standing)


def planned(brief: Brief, shape: Shape, span: range) -> Target:
    heard = min(len(span), shape.end or len(span))
    wobbles = thinned(wobbles_of(shape, brief.model, brief.live.tick_hz), heard, brief.style)
    return target_of(shape, wobbles, brief.model, span)


def _with_header(ops: list[Op]) -> Sound:
    """The settings of the first tick go into the header, where they cost nothing."""
    header = {code: Op(code, (0, 0)) for code in HEADER_OPS}
    settings = next((at for at, op in enumerate(ops) if op.code not in HEADER_OPS), 0)
    header |= {SoundOp(op.code): op for op in ops[:settings]}
    return Sound("", tuple(header.values()), tuple(folded(ops[settings:])))


def _standing(course: Course, ticks: Ints) -> Standing:
    """The settings that every key-up finds alike."""
    standing = {}
    if not np.ptp(course.waveforms[ticks]):
        standing[SoundOp.WAVEFORM] = waveform_of(course.waveforms[ticks[0]]).op()
    waits = set((course.starts.searchsorted(ticks, "right") - 1).tolist())
    is_still = not any(course.registers[wait].offset_step for wait in waits)
    if is_still and not np.ptp(course.offsets[ticks]):
        standing[SoundOp.FREQUENCY] = Op(SoundOp.FREQUENCY, (int(course.offsets[ticks[0]]), 0))
    return standing


def _release(course: Course, brief: Brief) -> list[Op]:
    shape = brief.live.release(brief.release_at) if brief.key_ups else None
    found = [course.place(tick - 1) for tick in brief.key_ups]
    ticks = np.array([tick for tick in found if not course.ends or tick < course.loop], int)
    if shape is None or not len(ticks):
        return []
    softest = float(levels_of(course.volumes[ticks], course.waveforms[ticks]).min())
    ceiling = softest * ratio_of(brief.style.rise_db)
    target = planned(brief, shape, range(brief.release_at, brief.release_at + brief.release_ticks))
    if (loudest := target.levels.max(initial=0)) > ceiling:
        target = target._replace(levels=target.levels * ceiling / loudest)
    return folded(_script(target, shape, brief, _standing(course, ticks), ceiling))


def design(brief: Brief) -> Sound:
    target = planned(brief, brief.shape, range(brief.ticks))
    held = _with_header(_script(target, brief.shape, brief, {}))
    course = held_course(held)
    release = _release(course, brief)
    # One that loops, or that a key-up or the next note always cuts short, needs no end of its own.
    needs_end = release and course.ends and course.loop < brief.ticks
    script = (*held.script, END) if needs_end else held.script
    return Sound("", held.header, (*script, *release, END), len(script), None, brief.keys.tuning)
