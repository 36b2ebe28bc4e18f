"""The keys of a bank, of a kit, and those that presets of every engine share."""

from functools import cache

from chipsynthd.formats.document import VERSION
from chipsynthd.formats.engines import engine_formats
from chipsynthd.formats.yaml import Values
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.fields import (
    Bool,
    Choice,
    Field,
    FieldSet,
    Int,
    ListOf,
    MapOf,
    Note,
    OneOf,
    Raw,
    Real,
    Text,
)
from chipsynthd.model.setup import (
    FIRST_KNOB_CONTROLLER,
    MAX_PRESETS,
    PRIORITY_CONTROLLER,
    KitKey,
    Preset,
)

MAX_NAME_LENGTH = 80
LAST_CONTROLLER = 119  # the rest are channel mode messages
LAST_BANK = 119  # GM2 and XG use the rest to switch between drums and melody
FIRST_EFFECT_KEY = 36  # C2, from which a song's effects are laid out on the keys

NAME = Text(MAX_NAME_LENGTH, r"[^\x00-\x20\x7f-\x9f][^\x00-\x1f\x7f-\x9f]*", "a preset's name")
PRIORITY = Int(1, 255)
PROGRAM = Int(0, 127)
GAIN_DB = Real(-60, 24)
PITCH = OneOf(Note(), Real(0, 127))
NOTE_RANGE = ListOf(Note(), 2, 2)

KIT_KEY = FieldSet(
    Field("preset", NAME, "What the key plays: any engine's, but no kit.", required=True),
    Field("priority", PRIORITY, "Else the preset's, else the channel's."),
    Field("note", PITCH, "The pitch. Else the preset's `note`, else the key's own."),
    Field("gain_db", GAIN_DB, "Added to the preset's.", default=0.0),
    Field("pan", Real(-1, 1), "Left to right, added to the channel's.", default=0.0),
    Field("choke", Int(0, 127), "A hit silences the others of its group. 0 is none.", default=0),
    name="Key",
    doc="One key of a kit or of a channel. It plays as an effect.",
    shorthand="preset",
)

_IDENTITY_FIELDS = (
    Field("description", Text(), "One line for `chipsynthd presets`.", default=""),
    Field("extends", NAME, "A preset of the same engine, in any bank, to start from."),
    Field("bank", Int(0, LAST_BANK), "Its bank select number (controller 0). Else the file's."),
    Field("program", PROGRAM, "Its program change number, from 0. Else the next free one."),
    Field("gain_db", GAIN_DB, "Its level, applied after the chip.", default=0.0),
)
# Fields that say where a preset is, not how it sounds, so `extends` does not pass them on.
NOT_INHERITED = ("extends", "bank", "program", "drum_program")

# Each has the name and the default of an attribute of `Preset`.
PLAYING_FIELDS = tuple(
    Field(name, kind, doc, default=getattr(Preset, name))
    for name, kind, doc in (
        ("transpose", Real(-96, 96), "Semitones."),
        ("note", PITCH, "A fixed pitch, whatever the key."),
        ("key_range", NOTE_RANGE, "The notes that it is meant for. It plays the others too."),
        ("priority", PRIORITY, "Its priority when it plays as an effect."),
        ("one_shot", Bool(), "Ignore key-up. Else true for drums and effects that end unaided."),
        ("max_release_seconds", Real(0, 60), "From key-up until it is faded out. Else automatic."),
        ("velocity_curve", Real(0, 8), "Gain is (velocity / 127) to this power; 0 ignores it."),
        ("pressure_cents", Real(0, 1200), "Vibrato depth at full key or channel pressure."),
        ("pressure_db", Real(-24, 24), "Extra level at full pressure."),
        ("vibrato_hz", Real(0.1, 30), "The speed of the vibrato from the wheel and pressure."),
    )
)
COMMON_FIELDS = _IDENTITY_FIELDS + PLAYING_FIELDS

KIT = FieldSet(
    *_IDENTITY_FIELDS,
    Field("drum_program", PROGRAM, "The program that picks it on a General MIDI drum channel."),
    Field("keys", MapOf(Note(), KIT_KEY), "What each key plays.", default={}),
    name="Kit",
    doc="A preset with `keys` is a kit, in which each key plays another preset. It also takes"
    " `description`, `extends`, `bank`, `program` and `gain_db`.",
)

BANK = FieldSet(
    VERSION,
    Field("description", Text(), "What the bank is for.", default=""),
    Field("bank", Int(0, LAST_BANK), "The bank select number of presets that give none."),
    Field(
        "presets",
        MapOf(NAME, Raw(), MAX_PRESETS),
        "Presets and kits, each named `ENGINE/NAME`.",
        required=True,
    ),
    name="Bank",
)


def usual_controllers(engine: str) -> dict[str, int]:
    """The controller of each knob, where no `controls` moves it."""
    knobs = ENGINES[engine].knobs
    numbers = {knob: FIRST_KNOB_CONTROLLER + index for index, knob in enumerate(knobs)}
    return numbers | {"priority": PRIORITY_CONTROLLER}


@cache
def controls_field(engine: str) -> Field:
    docs = {**ENGINES[engine].knobs, "priority": "sets the priority of the MIDI channel"}
    controller = OneOf(Int(0, LAST_CONTROLLER), Choice("off"))
    knobs = [
        Field(knob, controller, f"This controller {docs[knob]}.", default=number)
        for knob, number in usual_controllers(engine).items()
    ]
    shape = FieldSet(
        *knobs,
        name=f"{ENGINES[engine].title} controls",
        doc="Give each knob the number of the MIDI controller that should turn it, or `off`.",
    )
    return Field("controls", shape, "Chooses which MIDI controller turns each knob.", default={})


@cache
def preset_shape(engine: str) -> FieldSet:
    """All the keys of one engine's presets."""
    own = engine_formats(engine).preset_fields
    return FieldSet(
        *COMMON_FIELDS,
        *own.fields.values(),
        controls_field(engine),
        name=f"{ENGINES[engine].title} preset",
        doc=f"Named `{engine}/NAME`. {own.doc}".strip(),
        exclusive=own.exclusive,
    )


def controls_of(values: Values) -> dict[str, int | None]:
    controls = values["controls"]
    return {knob: None if controls[knob] == "off" else controls[knob] for knob in controls.given}


def kit_key_of(values: Values, preset: str) -> KitKey:
    return KitKey(**{**values, "preset": preset})


def range_of(values: Values, key: str) -> tuple[int, int]:
    """A `[low, high]` pair, whichever way round it was written."""
    low, high = sorted(values[key])
    return low, high
