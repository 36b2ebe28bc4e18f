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
        "Chooses the waveform, by listing the bits of the chip's shift register that are fed back."
        " A preset starts with `[0]`, a square wave. Other lists give pulses, buzzes and noise.",
    ),
    Field(
        "seed",
        Int(0, SHIFT_MASK),
        "Sets the number that the shift register starts from. With some taps, another seed gives"
        " another tone. New taps start from 0 unless you give a seed.",
    ),
    Field(
        "integrate",
        Bool(),
        "If true, the chip adds up the steps of the wave, which turns a square into a triangle.",
    ),
    Field(
        "waveform",
        ListOf(Int(0, 0xFFFF), min_length=1, max_length=2, single=True),
        "Gives the waveform as the one or two raw numbers of SASS's `waveform` command, instead of"
        " `taps`, `seed` and `integrate`. They are not checked.",
    ),
    Field(
        "volume",
        _LEVEL,
        "Sets the chip's volume. A negative number turns the wave upside down. A preset starts at"
        f" {DEFAULT_VOLUME}.",
    ),
    Field(
        "volume_step",
        Real(-128, 127.997),
        "Adds this much to `volume` on every tick. It never stops by itself and can wrap round, so"
        " `fade` is usually easier.",
    ),
    Field(
        "pitch",
        _CENTS,
        "Sets the pitch, in cents (hundredths of a semitone) above or below the note.",
    ),
    Field(
        "frequency",
        _DIVIDER,
        "Shifts the pitch in the driver's own units, where a larger number is lower. At the top of"
        " a preset that has no `tuning`, it sets a fixed pitch from 0 to 1023 instead, and the key"
        " is ignored.",
    ),
    Field(
        "frequency_step",
        Real(-0x8000, 32767.997),
        "Adds this much to `frequency` on every tick, so a positive number makes the pitch fall.",
    ),
)

_WAVEFORM_RIVALS = [("waveform", key) for key in ("taps", "seed", "integrate")]

STEP: Shape = OneOf(
    Choice("end", "noteoff"),
    FieldSet(
        *_SETTINGS,
        Field(
            "fade",
            _LEVEL,
            "Moves the volume smoothly to this level, in the time that `ticks` gives.",
        ),
        Field(
            "glide",
            _CENTS,
            "Moves the pitch smoothly to this many cents from the note, in the time that `ticks`"
            " gives.",
        ),
        Field(
            "sweep",
            _DIVIDER,
            "Moves `frequency` smoothly to this value, in the time that `ticks` gives.",
        ),
        Field(
            "ticks",
            _TICKS,
            "Sets how many ticks this step's `fade`, `glide` and `sweep` take. The script goes on"
            " when they are done.",
        ),
        Field("wait", _TICKS, "Waits this many ticks once the rest of the step is done."),
        exclusive=_WAVEFORM_RIVALS,
    ),
    FieldSet(
        Field(
            "loop",
            OneOf(Int(1, MAX_PASSES), Choice("forever")),
            "Sets how many times the steps are played.",
            required=True,
        ),
        Field("steps", ListOf(Lazy(lambda: STEP)), "Lists the steps to repeat.", required=True),
    ),
    name="Lynx step",
    doc="A step first changes its settings, then makes its fades, glides and sweeps together, and"
    " then waits. The word `end` stops the sound. In a preset with no `release`, the word"
    " `noteoff` marks where the script jumps to when you let go of the key.",
)

_VIBRATO = FieldSet(
    Field(
        "cents", Real(0, 2400), "Sets how far the pitch swings each way, in cents.", required=True
    ),
    Field(
        "hz",
        Real(0.25, 60),
        "Sets the speed, in cycles a second. A cycle is rounded to a whole number of ticks, and"
        " takes at least 4.",
        default=5.5,
    ),
    Field("delay", Int(0, 2400), "Waits this many ticks before the vibrato starts.", default=0),
    name="Lynx vibrato",
    shorthand="cents",
)
_ARPEGGIO = FieldSet(
    Field(
        "notes",
        ListOf(Real(-48, 48), 2, 32),
        "Lists the notes to play in turn, in semitones from the key.",
        required=True,
    ),
    Field(
        "ticks", Int(SHORTEST_WAIT_TICKS, 255), "Sets how many ticks each note lasts.", default=3
    ),
    name="Lynx arpeggio",
    shorthand="notes",
)

PRESET_FIELDS = FieldSet(
    *_SETTINGS,
    Field(
        "tuning",
        OneOf(TUNING, Choice("auto")),
        "Says how many steps of the chip's timer make one cycle of the note. With `auto`, or if"
        " you leave it out, every waveform plays in tune. Give a number for noise that follows the"
        " key, or to let a change of waveform change the pitch.",
    ),
    Field(
        "tick_hz",
        TICK_HZ,
        "Sets how many ticks there are in a second. All of the preset's times are counted in"
        " ticks.",
        default=60,
    ),
    Field("vibrato", _VIBRATO, "Adds a vibrato, which goes on through the script and the release."),
    Field(
        "arpeggio", _ARPEGGIO, "Adds an arpeggio, which goes on through the script and the release."
    ),
    Field(
        "script",
        ListOf(STEP),
        "Lists the steps that run when you press the key. After the last one the sound holds, or"
        " stops if it has faded to 0.",
    ),
    Field(
        "release",
        ListOf(STEP),
        "Lists the steps that run when you let go of the key. After the last one the sound stops.",
    ),
    Field(
        "sample",
        PATH,
        "Names a recording to play instead of a script. It can be a WAV file, or raw signed bytes"
        " at 7,936.5 Hz.",
    ),
    exclusive=[*_WAVEFORM_RIVALS, ("vibrato", "arpeggio")],
)
