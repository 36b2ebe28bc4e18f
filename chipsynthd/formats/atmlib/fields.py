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
        Field("step", Int(-128, 127), "What is added each time.", required=True),
        _ticks(atm.SLIDE_TICKS, "Ticks from one step to the next.", 1),
        name="ATMlib slide",
        shorthand="step",
    ),
)
_LFO_TICKS = _ticks(atm.LFO_TICKS, "Ticks down, and as many back up.", 6)
_RESTART = Field("restart", Bool(), "Begin again at each `transposition`.", default=False)

SETTINGS = (
    Field(
        "transposition",
        OneOf(
            _INTERVAL,
            FieldSet(Field("add", _INTERVAL, "Semitones from the last one.", required=True)),
        ),
        "Strike the note again, this many semitones from the key.",
    ),
    Field(
        "volume",
        Int(0, 255),
        f"A preset starts with {DEFAULT_VOLUME}. The noise plays at half of it, and the triangle "
        "folds over above 127.",
    ),
    Field("volume_slide", _SLIDE, "Move the volume. It rests at 0, but wraps after 255."),
    Field("pitch_slide", _SLIDE, "Move the pitch, in the note table's units of 0.24 Hz."),
    _effect(
        "arpeggio",
        "Cycle through the key and one or two notes above it.",
        Field(
            "notes",
            ListOf(Int(0, 30), 1, 2, single=True),
            "Semitones above the key; each at most 15 above the note before.",
            required=True,
        ),
        _ticks(atm.ARP_TICKS, "The length of each note.", 2),
        _RESTART,
    ),
    _effect(
        "note_cut",
        "Switch the note on and off.",
        _ticks(atm.ARP_TICKS, "Ticks on, and as many off.", 4),
        _RESTART,
    ),
    _effect(
        "tremolo",
        "Move the volume down and back up.",
        Field("depth", Int(1, 255), "The change on each tick.", required=True),
        _LFO_TICKS,
    ),
    Field(
        "vibrato",
        OneOf(
            _OFF,
            FieldSet(
                Field("cents", Real(0, 1200), "How far it goes each way.", default=20.0),
                Field("depth", Int(1, 255), "Or the change on each tick, as in a pitch slide."),
                _LFO_TICKS,
                name="ATMlib vibrato",
                shorthand="cents",
                exclusive=[("cents", "depth")],
            ),
        ),
        "Move the pitch down and up.",
    ),
    _effect(
        "glissando",
        "Step by semitones, as far as the end of the note table.",
        Field("direction", Choice("up", "down"), "Which way.", required=True),
        _ticks(atm.GLIS_TICKS, "The length of each note; at least 2 going up.", 2),
    ),
    _effect(
        "retrigger",
        "Restart the noise again and again, which makes it buzz.",
        Field(
            "seed", Int(1, atm.LAST_NOTE), "Where it restarts; each has its colour.", required=True
        ),
        _ticks(atm.RETRIGGER_TICKS, "Ticks from one restart to the next.", 1),
    ),
)
# Each pair shares one slot of the channel.
RIVALS = (("volume_slide", "pitch_slide"), ("arpeggio", "note_cut"), ("tremolo", "vibrato"))

STEP: Shape = OneOf(
    Choice("end"),
    FieldSet(
        *SETTINGS,
        Field("wait", Int(1, MAX_WAIT_TICKS), "Ticks to wait after the rest of the step."),
        exclusive=RIVALS,
    ),
    FieldSet(
        Field("loop", OneOf(Int(1, 256), Choice("forever")), "Passes.", required=True),
        Field("steps", ListOf(Lazy(lambda: STEP)), "What is repeated.", required=True),
    ),
    name="ATMlib step",
    doc="A step makes its settings, then waits. An effect runs until it is `off` or replaced: the "
    "two slides replace each other, as do arpeggio and note cut, and tremolo and vibrato. `end` "
    "stops the sound.",
)

PRESET_FIELDS = FieldSet(
    Field("oscillator", Choice(*atm.OSCILLATORS), "The wave.", default="square"),
    *SETTINGS,
    Field("tick_hz", Int(1, 255), "Ticks in a second: ATMlib's tempo.", default=60),
    Field(
        "script_note",
        Note(atm.KEY_OF_NOTE_0 + 1, atm.KEY_OF_NOTE_0 + atm.LAST_NOTE),
        "The note on which the pitch effects are worked out; the result is moved to the key.",
        default=DEFAULT_SCRIPT_NOTE,
    ),
    Field(
        "script",
        ListOf(STEP, single=True),
        "Runs from key-down. After it the sound holds, or stops once it has faded to 0.",
    ),
    Field(
        "release",
        ListOf(STEP, single=True),
        "Runs from key-up. After it a falling `volume_slide` runs out, and the sound stops.",
    ),
    exclusive=RIVALS,
)
