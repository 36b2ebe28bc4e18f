"""The keys of an ATMlib preset."""

from chipsynthd.model import atmlib as atm
from chipsynthd.model.fields import (
    Bool,
    Choice,
    Field,
    FieldSet,
    Int,
    Lazy,
    ListOf,
    Note,
    OneOf,
    Real,
    Shape,
)

DEFAULT_VOLUME = 63
DEFAULT_SCRIPT_NOTE = 60
MAX_WAIT_TICKS = 60_000

_OFF = Choice("off")
_INTERVAL = Int(1 - atm.LAST_NOTE, atm.LAST_NOTE - 1)


def _ticks(mask: int, doc: str, default: int) -> Field:
    return Field("ticks", Int(1, mask + 1), doc, default=default)


def _effect(name: str, doc: str, *fields: Field) -> Field:
    """The first field is the one that a bare value stands for."""
    record = FieldSet(*fields, name=f"ATMlib {name.replace('_', ' ')}", shorthand=fields[0].name)
    return Field(name, OneOf(_OFF, record), doc)


_SLIDE = OneOf(
    _OFF,
    FieldSet(
        Field(
            "step",
            Int(-128, 127),
            "Sets how much is added each time. A negative number slides down.",
            required=True,
        ),
        _ticks(
            atm.SLIDE_TICKS, "Sets how many ticks pass from one step of the slide to the next.", 1
        ),
        name="ATMlib slide",
        shorthand="step",
    ),
)
_LFO_TICKS = _ticks(
    atm.LFO_TICKS, "Sets how many ticks the way down takes. The way back up takes as many.", 6
)
_RESTART = Field(
    "restart",
    Bool(),
    "If true, the effect begins again whenever `transposition` strikes the note.",
    default=False,
)

SETTINGS = (
    Field(
        "transposition",
        OneOf(
            _INTERVAL,
            FieldSet(
                Field(
                    "add",
                    _INTERVAL,
                    "Moves this many semitones from the last transposition, instead of from the"
                    " key.",
                    required=True,
                )
            ),
        ),
        "Strikes the note again, this many semitones from the key.",
    ),
    Field(
        "volume",
        Int(0, 255),
        f"Sets the volume. A preset starts at {DEFAULT_VOLUME}. Noise plays at half of this, and"
        " the triangle distorts above 127.",
    ),
    Field(
        "volume_slide",
        _SLIDE,
        "Makes the volume rise or fall steadily. It stops at 0, but wraps round if it passes 255.",
    ),
    Field(
        "pitch_slide",
        _SLIDE,
        "Makes the pitch rise or fall steadily. One unit is 0.24 Hz at the `script_note`.",
    ),
    _effect(
        "arpeggio",
        "Plays the key and one or two notes above it in turn.",
        Field(
            "notes",
            ListOf(Int(0, 30), 1, 2, single=True),
            "Lists one or two notes, in semitones above the key. Each can be at most 15 above the"
            " note before it.",
            required=True,
        ),
        _ticks(atm.ARP_TICKS, "Sets how many ticks each note lasts.", 2),
        _RESTART,
    ),
    _effect(
        "note_cut",
        "Chops the note by switching it on and off.",
        _ticks(
            atm.ARP_TICKS,
            "Sets how many ticks the note stays on. It then stays off for as many.",
            4,
        ),
        _RESTART,
    ),
    _effect(
        "tremolo",
        "Makes the volume dip and come back, over and over.",
        Field(
            "depth", Int(1, 255), "Sets how much the volume changes on each tick.", required=True
        ),
        _LFO_TICKS,
    ),
    Field(
        "vibrato",
        OneOf(
            _OFF,
            FieldSet(
                Field(
                    "cents",
                    Real(0, 1200),
                    "Sets how far the pitch swings each way, in cents.",
                    default=20.0,
                ),
                Field(
                    "depth",
                    Int(1, 255),
                    "Sets how much the pitch changes on each tick, in the units of `pitch_slide`."
                    " Use it instead of `cents`.",
                ),
                _LFO_TICKS,
                name="ATMlib vibrato",
                shorthand="cents",
                exclusive=[("cents", "depth")],
            ),
        ),
        "Makes the pitch swing down and up, over and over.",
    ),
    _effect(
        "glissando",
        "Runs up or down in semitones, until it reaches the end of ATMlib's range of notes.",
        Field(
            "direction",
            Choice("up", "down"),
            "Chooses whether the notes run up or down.",
            required=True,
        ),
        _ticks(
            atm.GLIS_TICKS,
            "Sets how many ticks each note lasts. Going up, it must be at least 2.",
            2,
        ),
    ),
    _effect(
        "retrigger",
        "Restarts the noise over and over, which makes it buzz.",
        Field(
            "seed",
            Int(1, atm.LAST_NOTE),
            "Chooses the point that the noise restarts from. Each number gives a different tone.",
            required=True,
        ),
        _ticks(atm.RETRIGGER_TICKS, "Sets how many ticks pass from one restart to the next.", 1),
    ),
)
# Each pair shares one slot of the channel.
RIVALS = (("volume_slide", "pitch_slide"), ("arpeggio", "note_cut"), ("tremolo", "vibrato"))

STEP: Shape = OneOf(
    Choice("end"),
    FieldSet(
        *SETTINGS,
        Field(
            "wait",
            Int(1, MAX_WAIT_TICKS),
            "Waits this many ticks once the rest of the step is done.",
        ),
        exclusive=RIVALS,
    ),
    FieldSet(
        Field(
            "loop",
            OneOf(Int(1, 256), Choice("forever")),
            "Sets how many times the steps are played.",
            required=True,
        ),
        Field("steps", ListOf(Lazy(lambda: STEP)), "Lists the steps to repeat.", required=True),
    ),
    name="ATMlib step",
    doc="A step changes its settings, and then waits. An effect goes on until you set it to `off`"
    " or replace it. The two slides replace each other, and so do arpeggio and note cut, and"
    " tremolo and vibrato. The word `end` stops the sound.",
)

PRESET_FIELDS = FieldSet(
    Field("oscillator", Choice(*atm.OSCILLATORS), "Chooses the waveform.", default="square"),
    *SETTINGS,
    Field(
        "tick_hz",
        Int(1, 255),
        "Sets how many ticks there are in a second, which ATMlib calls the tempo. All of the"
        " preset's times are counted in ticks.",
        default=60,
    ),
    Field(
        "script_note",
        Note(atm.KEY_OF_NOTE_0 + 1, atm.KEY_OF_NOTE_0 + atm.LAST_NOTE),
        "Sets the note that slides, vibratos and other pitch effects are worked out for. The"
        " result is then shifted to the key that you play, so it is equally deep on every key.",
        default=DEFAULT_SCRIPT_NOTE,
    ),
    Field(
        "script",
        ListOf(STEP, single=True),
        "Lists the steps that run when you press the key. After the last one the sound holds, or"
        " stops once it has faded to 0.",
    ),
    Field(
        "release",
        ListOf(STEP, single=True),
        "Lists the steps that run when you let go of the key. After the last one, a falling"
        " `volume_slide` is left to fade out, and then the sound stops.",
    ),
    exclusive=RIVALS,
)
