"""A BM-1 preset: a patch with its generic parameter and its changes by tick, or a click drum."""

from chipsynthd.formats.beeper.bm1.fields import DEFAULT_HIGH, DEFAULT_LOW
from chipsynthd.formats.beeper.sound import Track, click_of, drum_sound, tone_sound
from chipsynthd.formats.yaml import Values
from chipsynthd.model import bm1
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import Sound


def compile_preset(values: Values, warnings: list[Problem]) -> Sound:
    if values["drum"]:
        return drum_sound(values, bm1.TIMING, click_of(values["drum"]))
    from chipsynthd.formats.beeper.bm1.changes import Changes  # it loads the assembler

    changes = Changes(values)
    tracks = {
        bm1.PARAMETER_HIGH: Track(values["parameter_high"], DEFAULT_HIGH),
        bm1.PARAMETER_LOW: Track(values["parameter_low"], DEFAULT_LOW),
        bm1.CHANGES: Track(values["changes"], 0, changes.number_of),
    }
    is_second = any(line.strip().lower().endswith("_ch2") for line in values["patch"] or ())
    channel = values["channel"] - 1 if values["channel"] else int(is_second)
    bits = values["period_bits"] or 0
    return tone_sound(values, bm1.TIMING, tracks, bits, channel, changes.image())
