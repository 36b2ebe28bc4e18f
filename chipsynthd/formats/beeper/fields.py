"""The keys that the presets of all three beeper engines have: pitch, level and click drums."""

from chipsynthd.model import beeper
from chipsynthd.model.beeper import Timing
from chipsynthd.model.fields import Bool, Choice, Field, FieldSet, Int, ListOf, OneOf, Real, Shape

MAX_PART_STEPS = 1024
PARTS = ("start", "loop", "release")

TICKS = Int(1, 65_535)
HOLD = FieldSet(
    Field("hold", TICKS, "Keeps the present value for this many more ticks.", required=True)
)


def sequence_of(name: str, step: OneOf, limit: int = MAX_PART_STEPS) -> FieldSet:
    steps = ListOf(step, max_length=limit, single=True)
    return FieldSet(
        Field(
            "start",
            steps,
            "Lists the steps that play once, when the note starts. A plain value lasts one tick.",
            default=[],
        ),
        Field(
            "loop",
            steps,
            "Lists the steps that repeat after `start`. If there are none, the last value stays.",
            default=[],
        ),
        Field(
            "release",
            steps,
            "Lists the steps that play once when you let go of the key. They take over from"
            " `start` and `loop`.",
            default=[],
        ),
        name=f"{name} sequence",
        shorthand="start",
    )


def numbers(name: str, value: Shape) -> FieldSet:
    """A sequence of numbers, which can also move in straight lines."""
    ramp = FieldSet(
        Field("to", value, "Moves smoothly from the present value to this one.", required=True),
        Field("ticks", TICKS, "Sets how many ticks the move takes.", required=True),
    )
    return sequence_of(name, OneOf(value, ramp, HOLD, name=f"{name} step"))


BYTES = numbers("Beeper byte", Int(0, 255))
_PITCH = Field(
    "pitch",
    numbers("Beeper pitch", Real(-96, 96)),
    "Sets the pitch, in semitones from the key. Give a sequence for a slide, a vibrato or an"
    " arpeggio.",
)
_COMMON_FIELDS = (
    _PITCH,
    Field(
        "level",
        numbers("Beeper level", Real(0, beeper.FULL_LEVEL)),
        "Sets the loudness, as a percentage. Give a sequence for an envelope; if that ends at 0,"
        " the sound is over.",
    ),
    Field("length", TICKS, "Ends the sound after this many ticks, even if the key is still down."),
    Field(
        "divider",
        Int(1, 0xFFFF),
        "Makes every key play one pitch, as suits noise. It is in the engine's own units, where a"
        " larger number is higher.",
    ),
    Field(
        "keep_rate",
        Bool(),
        "If true, the sound is always worked out at the original's rate, so high notes keep their"
        " harsh extra tones (aliasing).",
        default=False,
    ),
)

DRUM_TYPE = Field(
    "type",
    Choice("kick", "snare", "hihat"),
    "Chooses which of the three drums to play.",
    required=True,
)
DRUM_LENGTH = Int(1, 0x3FFFF)
DEFAULT_DRUM_VOLUME = 128
_DEFAULT_KICK_DIVIDER = 0x2000
CLICK_DRUM = FieldSet(
    DRUM_TYPE,
    Field(
        "divider",
        Int(0, 0xFFFF),
        "Sets the pitch that a kick starts from. A larger number is higher.",
        default=_DEFAULT_KICK_DIVIDER,
    ),
    Field(
        "slide",
        Int(0, 255),
        "Sets how fast a kick's pitch falls. This much is taken from `divider` at each step.",
        default=beeper.KICK_SLIDE,
    ),
    Field(
        "volume",
        BYTES,
        "Sets how loud a snare or hi-hat is. It is loudest at 128, which it has if you leave this"
        " out, and thinner towards 0 and 255.",
    ),
    Field(
        "steps",
        DRUM_LENGTH,
        "Sets the length of the drum; about 50 steps make a millisecond. If you leave it out, the"
        " drum is as long as the original's.",
    ),
    name="BM-1 or Pytha drum",
    shorthand="type",
)


def preset_fields(timing: Timing, drum: FieldSet, *own: Field) -> FieldSet:
    tone_only = (*(field.name for field in own), "pitch", "divider")
    return FieldSet(
        *own,
        *_COMMON_FIELDS,
        Field(
            "drum",
            drum,
            "Makes the preset play one of the engine's short click drums instead of a tone.",
        ),
        Field(
            "tick_hz",
            Int(1, 1000),
            "Sets how many ticks there are in a second. Sequences move on once a tick.",
            default=timing.tick_hz,
        ),
        exclusive=[("drum", name) for name in tone_only],
    )
