"""The keys of an Octode preset."""

from chipsynthd.formats.beeper.fields import BYTES, DRUM_LENGTH, DRUM_TYPE, preset_fields
from chipsynthd.model.fields import Field, FieldSet, Int
from chipsynthd.model.octode import DRUM_STEPS, TIMING

_DRUM = FieldSet(
    DRUM_TYPE,
    Field("divider", Int(0, 0xFFFF), "In place of the type's own: $0001, $0005 or $35D1."),
    Field("volume", BYTES, "The threshold below which it is high. 128 is loudest."),
    Field("steps", DRUM_LENGTH, "Its length: 56 steps a millisecond.", default=DRUM_STEPS),
    name="Octode drum",
    shorthand="type",
)
PRESET_FIELDS = preset_fields(TIMING, _DRUM)
