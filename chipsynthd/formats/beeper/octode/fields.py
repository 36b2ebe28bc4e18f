"""The keys of an Octode preset."""

from chipsynthd.formats.beeper.fields import BYTES, DRUM_LENGTH, DRUM_TYPE, preset_fields
from chipsynthd.model.fields import Field, FieldSet, Int
from chipsynthd.model.octode import DRUM_STEPS, TIMING

_DRUM = FieldSet(
    DRUM_TYPE,
    Field(
        "divider",
        Int(0, 0xFFFF),
        "Changes the character of the drum. If you leave it out, it is $0001 for a kick, $0005 for"
        " a snare and $35D1 for a hi-hat.",
    ),
    Field(
        "volume",
        BYTES,
        "Sets how loud the drum is. It is loudest at 128, which it has if you leave this out.",
    ),
    Field(
        "steps",
        DRUM_LENGTH,
        "Sets the length of the drum; 56 steps make a millisecond.",
        default=DRUM_STEPS,
    ),
    name="Octode drum",
    shorthand="type",
)
PRESET_FIELDS = preset_fields(TIMING, _DRUM)
