"""The keys of a BM-1 preset."""

from chipsynthd.formats.beeper.fields import BYTES, CLICK_DRUM, HOLD, preset_fields, sequence_of
from chipsynthd.model import bm1
from chipsynthd.model.fields import Field, FieldSet, Int, ListOf, MapOf, OneOf, Text

MAX_CHANGES = 128  # in each part
# A square at full volume, in the stock patches that have a duty and a volume.
DEFAULT_HIGH, DEFAULT_LOW = 0x80, 0x70

_CODE = ListOf(Text(what="a stock patch's name or Z80 instructions"), max_length=32, single=True)
_CHANGE = OneOf(
    FieldSet(Field("patch", _CODE, "Replaces the whole patch with this one.", required=True)),
    FieldSet(
        Field(
            "slots",
            MapOf(Int(1, bm1.SLOTS), Text(what="Z80 instructions")),
            "Replaces a part of the patch. Give the number of a slot, and the instructions to"
            " store from that slot on.",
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
        "Chooses the waveform. Give the name of a stock patch, or Z80 instructions for the 11"
        " slots, in a list or separated by `;`. The word `out` skips ahead to just after the next"
        " write to the speaker. If you leave this out, the sound is a square wave.",
    ),
    Field(
        "parameter_high",
        BYTES,
        "Sets the number that the patch reads as IXH or IYH. In stock patches it shapes the duty"
        " or the harmonics. If you leave it out, it is $80.",
    ),
    Field(
        "parameter_low",
        BYTES,
        "Sets the number that the patch reads as IXL or IYL. In stock patches it gives the volume"
        " or the chord. If you leave it out, it is $70.",
    ),
    Field(
        "changes",
        sequence_of("BM-1 change", _CHANGE, MAX_CHANGES),
        "Changes the patch while the note plays. Each change takes one tick.",
    ),
    Field(
        "channel",
        Int(1, 2),
        "Chooses which of BM-1's two channels the patch runs as, since their registers differ. If"
        " you leave it out, it is 2 for a stock patch whose name ends in `_ch2`, and 1 for any"
        " other.",
    ),
    Field(
        "period_bits",
        Int(8, 16),
        "Corrects a patch that plays in the wrong octave, by saying how many bits of the"
        " accumulator make one cycle of its wave. If you leave it out, this is found by trying the"
        " patch.",
    ),
)
