"""The keys that the presets of all three beeper engines have: pitch, level and click drums."""

from chipsynthd.model import beeper
from chipsynthd.model.beeper import Timing
from chipsynthd.model.fields import Bool, Choice, Field, FieldSet, Int, ListOf, OneOf, Real, Shape

MAX_PART_STEPS = 1024
PARTS = ("start", "loop", "release")

TICKS = Int(1, 65_535)
HOLD = FieldSet(Field("hold", TICKS, "Keep the value for so many more ticks.", required=True))


def sequence_of(name: str, step: OneOf, limit: int = MAX_PART_STEPS) -> FieldSet:
    steps = ListOf(step, max_length=limit, single=True)
    return FieldSet(
        Field("start", steps, "Played once, from the start of the note.", default=[]),
        Field("loop", steps, "Then repeated. Without it the last value stays.", default=[]),
        Field("release", steps, "Played once from key-up, in place of the rest.", default=[]),
        name=f"{name} sequence",
        shorthand="start",
    )


def numbers(name: str, value: Shape) -> FieldSet:
    """A sequence of numbers, which can also move in straight lines."""
    ramp = FieldSet(
        Field("to", value, "Move in a straight line to this value.", required=True),
        Field("ticks", TICKS, "In so many ticks.", required=True),
    )
    return sequence_of(name, OneOf(value, ramp, HOLD, name=f"{name} step"))


BYTES = numbers("Beeper byte", Int(0, 255))
_PITCH = Field("pitch", numbers("Beeper pitch", Real(-96, 96)), "Semitones from the key.")
_COMMON_FIELDS = (
    _PITCH,
    Field(
        "level",
        numbers("Beeper level", Real(0, beeper.FULL_LEVEL)),
        "Percent of full level, applied after the loop. The sound is over once this ends at 0.",
    ),
    Field("length", TICKS, "Ticks after which the sound ends, even with the key down."),
    Field("divider", Int(1, 0xFFFF), "A fixed divider in place of the key's, as for noise."),
    Field("keep_rate", Bool(), "Never raise the loop's rate for high notes.", default=False),
)

DRUM_TYPE = Field("type", Choice("kick", "snare", "hihat"), "Which drum.", required=True)
DRUM_LENGTH = Int(1, 0x3FFFF)
DEFAULT_DRUM_VOLUME = 128
_DEFAULT_KICK_DIVIDER = 0x2000
CLICK_DRUM = FieldSet(
    DRUM_TYPE,
    Field("divider", Int(0, 0xFFFF), "The kick's starting pitch.", default=_DEFAULT_KICK_DIVIDER),
    Field("slide", Int(0, 255), "What that loses at each step.", default=beeper.KICK_SLIDE),
    Field("volume", BYTES, "The share of 256 for which a noise is high. 128 is loudest."),
    Field("steps", DRUM_LENGTH, "Its length: about 50 steps a millisecond. Else the original's."),
    name="BM-1 or Pytha drum",
    shorthand="type",
)


def preset_fields(timing: Timing, drum: FieldSet, *own: Field) -> FieldSet:
    tone_only = (*(field.name for field in own), "pitch", "divider")
    return FieldSet(
        *own,
        *_COMMON_FIELDS,
        Field("drum", drum, "A click drum in place of a tone."),
        Field("tick_hz", Int(1, 1000), "Ticks a second.", default=timing.tick_hz),
        exclusive=[("drum", name) for name in tone_only],
    )
