"""The keys of a Lynx preset."""

from chipsynthd.formats.document import PATH
from chipsynthd.model.fields import (
    Bool,
    Choice,
    Field,
    FieldSet,
    Int,
    Lazy,
    ListOf,
    OneOf,
    Real,
    Shape,
)
from chipsynthd.model.handymusic import MAX_PASSES, SHIFT_MASK

DEFAULT_VOLUME = 64
SHORTEST_WAIT_TICKS = 2  # the driver's wait of n takes n + 1 ticks, and its 0 takes none
MAX_CENTS = 9600

TICK_HZ = OneOf(Int(60, 60), Int(120, 120), Int(240, 240))
TUNING = Real(0.001, 65535)
_LEVEL = Int(-128, 127)
_CENTS = Real(-MAX_CENTS, MAX_CENTS)
_DIVIDER = Int(-0x8000, 0x7FFF)
_TICKS = Int(SHORTEST_WAIT_TICKS, 0xFFFF)

# What the head of a preset and each of its steps can set.
_SETTINGS = (
    Field(
        "taps",
        ListOf(OneOf(Int(0, 5), Int(7, 7), Int(10, 11)), min_length=1, max_length=9, single=True),
        "Feedback taps of the shift register, which make the waveform. A preset starts with [0], "
        "a square.",
    ),
    Field("seed", Int(0, SHIFT_MASK), "What the shift register starts from; 0 if left out."),
    Field("integrate", Bool(), "Sum the steps, which turns a square into a triangle."),
    Field(
        "waveform",
        ListOf(Int(0, 0xFFFF), min_length=1, max_length=2, single=True),
        "The operands of SASS's `waveform`, unchecked, in place of taps, seed and integrate.",
    ),
    Field(
        "volume",
        _LEVEL,
        f"The volume register; below 0 the wave is upside down. A preset starts with "
        f"{DEFAULT_VOLUME}.",
    ),
    Field("volume_step", Real(-128, 127.997), "Added to `volume` on every tick, with no limit."),
    Field("pitch", _CENTS, "Cents away from the note."),
    Field(
        "frequency",
        _DIVIDER,
        "The driver's divider value, added to the note's; more is lower. At the head of a preset "
        "with no `tuning` it takes the note's place, from 0 to 1023.",
    ),
    Field("frequency_step", Real(-0x8000, 32767.997), "Added to `frequency` on every tick."),
)

_WAVEFORM_RIVALS = [("waveform", key) for key in ("taps", "seed", "integrate")]

STEP: Shape = OneOf(
    Choice("end", "noteoff"),
    FieldSet(
        *_SETTINGS,
        Field("fade", _LEVEL, "Move the volume to this level over `ticks`."),
        Field("glide", _CENTS, "Move the pitch to this many cents over `ticks`."),
        Field("sweep", _DIVIDER, "Move `frequency` to this value over `ticks`."),
        Field("ticks", _TICKS, "How long the moves take. The script goes on after them."),
        Field("wait", _TICKS, "Ticks to wait after the rest of the step."),
        exclusive=_WAVEFORM_RIVALS,
    ),
    FieldSet(
        Field("loop", OneOf(Int(1, MAX_PASSES), Choice("forever")), "Passes.", required=True),
        Field("steps", ListOf(Lazy(lambda: STEP)), "What is repeated.", required=True),
    ),
    name="Lynx step",
    doc="A step makes its settings, then its moves, then waits. `end` stops the sound. `noteoff` "
    "marks where a key-up jumps to, as in SASS, in a script that has no `release`.",
)

_VIBRATO = FieldSet(
    Field("cents", Real(0, 2400), "How far it goes each way.", required=True),
    Field("hz", Real(0.25, 60), "Its rate, rounded to a cycle of 4 or more ticks.", default=5.5),
    Field("delay", Int(0, 2400), "Ticks before it starts.", default=0),
    name="Lynx vibrato",
    shorthand="cents",
)
_ARPEGGIO = FieldSet(
    Field("notes", ListOf(Real(-48, 48), 2, 32), "Semitones from the key.", required=True),
    Field("ticks", Int(SHORTEST_WAIT_TICKS, 255), "The length of each.", default=3),
    name="Lynx arpeggio",
    shorthand="notes",
)

PRESET_FIELDS = FieldSet(
    *_SETTINGS,
    Field(
        "tuning",
        OneOf(TUNING, Choice("auto")),
        "Timer steps in a cycle of the note. `auto`, as when left out, works it out for each "
        "waveform. Give a number for noise, or to let a change of waveform change the pitch.",
    ),
    Field("tick_hz", TICK_HZ, "Ticks in a second.", default=60),
    Field("vibrato", _VIBRATO, "A wobble that runs under the script and the release."),
    Field("arpeggio", _ARPEGGIO, "Notes that repeat under the script and the release."),
    Field(
        "script",
        ListOf(STEP),
        "Runs from key-down. After it the sound holds, or stops if it has faded to 0.",
    ),
    Field("release", ListOf(STEP), "Runs from key-up; then the sound stops."),
    Field(
        "sample",
        PATH,
        "A WAV file, or raw signed bytes at 7,936.5 Hz, to play in place of a script.",
    ),
    exclusive=[*_WAVEFORM_RIVALS, ("vibrato", "arpeggio")],
)
