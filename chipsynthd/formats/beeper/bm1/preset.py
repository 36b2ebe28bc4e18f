"""A BM-1 preset: a patch with its generic parameter and its changes by tick, or a click drum."""

from collections.abc import Iterator

import numpy as np

from chipsynthd.formats.beeper import losses
from chipsynthd.formats.beeper.bm1.fields import DEFAULT_HIGH, DEFAULT_LOW
from chipsynthd.formats.beeper.sound import Track, click_of, drum_sound, tone_sound
from chipsynthd.formats.yaml import Values
from chipsynthd.model import beeper, bm1
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import Sound


def compile_preset(values: Values, warnings: list[Problem]) -> Sound:
    if values["drum"]:
        click = click_of(values["drum"])
        nearest = kick_divider(kick_parameter(click.divider)), beeper.KICK_SLIDE
        is_exact = values["drum"]["type"] != "kick" or (click.divider, click.slide) == nearest
        own = [] if is_exact else ["the exact fall of its pitch"]
        return losses.with_drum_losses(drum_sound(values, bm1.TIMING, click), *own)
    from chipsynthd.formats.beeper.bm1.changes import Changes  # it loads the assembler
    from chipsynthd.formats.beeper.bm1.traits import traits_of

    changes = Changes(values)
    tracks = {
        bm1.PARAMETER_HIGH: Track(values["parameter_high"], DEFAULT_HIGH),
        bm1.PARAMETER_LOW: Track(values["parameter_low"], DEFAULT_LOW),
        bm1.CHANGES: Track(values["changes"], 0, changes.number_of),
    }
    is_second = any(line.strip().lower().endswith("_ch2") for line in values["patch"] or ())
    channel = values["channel"] - 1 if values["channel"] else int(is_second)
    bits = values["period_bits"] or 0
    sound = tone_sound(values, bm1.TIMING, tracks, bits, channel, changes.image())
    has_volume = all(traits_of(slots).has_volume for slots in patches_of(sound))
    return losses.with_tone_losses(sound, bm1.TIMING, *_own_losses(sound), has_volume=has_volume)


def _own_losses(sound: Sound) -> Iterator[str]:
    from chipsynthd.formats.beeper.bm1.traits import traits_of

    traits = [traits_of(slots) for slots in patches_of(sound)]
    if any(each.breaks_songs for each in traits):
        yield "its patch, which would upset the player, so a square wave plays in its place"
    elif any(each.counts for each in traits):
        yield "its own pace of change, which follows the song's rows"
    elif any(each.shares_registers for each in traits):
        yield "its own registers, which the other channel shares"
    if len(traits) > 1:
        yield "its unbroken wave, which restarts at each change of patch"
    if beeper.LiveSound.over(sound.code).divider >= bm1.HAS_PARAMETER:
        yield "the exact colour of its noise"


def patches_of(sound: Sound) -> set[bytes]:
    """The slots of a tone at its start, and after each of its changes in turn."""
    header = beeper.LiveSound.over(sound.code)
    start = header.dtype.itemsize + header.steps * beeper.Step.dtype.itemsize
    slots, found = bytes(bm1.SLOTS), set()
    for change in np.frombuffer(sound.code[start:], bm1.Change.dtype):
        changed, new = int(change["changed"]), bytes(change["slots"])
        slots = bytes((new if changed >> n & 1 else slots)[n] for n in range(bm1.SLOTS))
        found.add(slots)
    return found


def kick_parameter(divider: int) -> int:
    """The nearest that a song can have."""
    return min(round(divider / 256) << 1, 254) | (divider % 256 == 1)


def kick_divider(parameter: int) -> int:
    return parameter >> 1 << 8 | parameter & 1
