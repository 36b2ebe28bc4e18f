"""The keys of a BM-1 preset."""

from chipsynthd.formats.beeper.fields import BYTES, CLICK_DRUM, HOLD, preset_fields, sequence_of
from chipsynthd.model import bm1
from chipsynthd.model.fields import Field, FieldSet, Int, ListOf, MapOf, OneOf, Text

MAX_CHANGES = 128  # in each part
# A square at full volume, in the stock patches that have a duty and a volume.
DEFAULT_HIGH, DEFAULT_LOW = 0x80, 0x70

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
    HOLD,
    name="BM-1 change",
)

PRESET_FIELDS = preset_fields(
    bm1.TIMING,
    CLICK_DRUM,
    Field(
        "patch",
        _CODE,
        "A stock patch, or Z80 instructions for the 11 slots, parted by `;` or in a list."
        " `out` skips to the slot after the next write. Else a square.",
    ),
    Field("parameter_high", BYTES, "IXH and IYH. Else $80."),
    Field("parameter_low", BYTES, "IXL and IYL. Else $70."),
    Field("changes", sequence_of("BM-1 change", _CHANGE, MAX_CHANGES), "To the patch."),
    Field("channel", Int(1, 2), "Whose registers it has. Else 2 for a `_ch2` patch, otherwise 1."),
    Field("period_bits", Int(8, 16), "Accumulator bits in one period. Else found by trial."),
)
