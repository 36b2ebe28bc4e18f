"""A BM-1 preset: a patch with its generic parameter and its changes by tick, or a click drum."""

from pathlib import Path

from chipsynthd.formats.beeper import preset
from chipsynthd.formats.beeper.preset import Track
from chipsynthd.formats.yaml import Values
from chipsynthd.model import bm1
from chipsynthd.model.errors import Problem
from chipsynthd.model.fields import Field, FieldSet, Int, ListOf, MapOf, OneOf, Text
from chipsynthd.model.setup import Sound

MAX_CHANGES = 128  # in each part
# A square at full volume, in the stock patches that have a duty and a volume.
_DEFAULT_HIGH, _DEFAULT_LOW = 0x80, 0x70

_CODE = ListOf(Text(what="a stock patch's name or Z80 instructions"), max_length=32, single=True)
_CHANGE = OneOf(
    FieldSet(Field("patch", _CODE, "Replace the whole patch.", required=True)),
    FieldSet(
        Field(
            "slots",
            MapOf(Int(1, bm1.SLOTS), Text(what="Z80 instructions")),
            "Store code from these slots on, as a function does.",
            required=True,
        )
    ),
    preset.HOLD,
    name="BM-1 change",
)

PRESET_FIELDS = preset.preset_fields(
    bm1.TIMING,
    preset.CLICK_DRUM,
    Field(
        "patch",
        _CODE,
        "A stock patch, or Z80 instructions for the 11 slots, parted by `;` or in a list."
        " `out` skips to the slot after the next write. Else a square.",
    ),
    Field("parameter_high", preset.BYTES, "IXH and IYH. Else $80."),
    Field("parameter_low", preset.BYTES, "IXL and IYL. Else $70."),
    Field("changes", preset.sequence_of("BM-1 change", _CHANGE, MAX_CHANGES), "To the patch."),
    Field("channel", Int(1, 2), "Whose registers it has. Else 2 for a `_ch2` patch, otherwise 1."),
    Field("period_bits", Int(8, 16), "Accumulator bits in one period. Else found by trial."),
)


def compile_preset(values: Values, folder: Path, warnings: list[Problem]) -> Sound:
    if values["drum"]:
        return preset.drum_sound(values, bm1.TIMING, preset.click_of(values["drum"]))
    from chipsynthd.formats.beeper.bm1.changes import Changes  # it loads the assembler

    changes = Changes(values)
    tracks = {
        bm1.PARAMETER_HIGH: Track(values["parameter_high"], _DEFAULT_HIGH),
        bm1.PARAMETER_LOW: Track(values["parameter_low"], _DEFAULT_LOW),
        bm1.CHANGES: Track(values["changes"], 0, changes.number_of),
    }
    is_second = any(line.strip().lower().endswith("_ch2") for line in values["patch"] or ())
    channel = values["channel"] - 1 if values["channel"] else int(is_second)
    bits = values["period_bits"] or 0
    return preset.tone_sound(values, bm1.TIMING, tracks, bits, channel, changes.image())
