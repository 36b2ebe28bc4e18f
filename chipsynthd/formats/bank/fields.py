"""The keys of a bank, of a kit, and those that presets of every engine share."""

from collections.abc import Mapping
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
from chipsynthd.model.knobs import (
    SOUND_CONTROLLERS,
    SOUND_KNOB_DOCS,
    knob_places,
    usual_controllers,
)
from chipsynthd.model.setup import (
    MAX_PRESETS,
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
PAN = Real(-1, 1)
_KNOB = Int(0, 127)
_KNOB_START = OneOf(
    _KNOB,
    ListOf(_KNOB, 2, 2),
    name="Knob setting",
    doc="Two values are for the softest and the hardest strike of a key.",
)
_CONTROLLER = OneOf(Int(0, LAST_CONTROLLER), Choice("off"))

KIT_KEY = FieldSet(
    Field(
        "preset",
        NAME,
        "Names the preset that the key plays. It can belong to any engine, but it cannot be a kit.",
        required=True,
    ),
    Field(
        "priority",
        PRIORITY,
        "Decides which sound wins when there are too few hardware channels; the higher number"
        " wins. If you leave it out, the preset's priority is used, or the MIDI channel's if the"
        " preset has none.",
    ),
    Field(
        "note",
        PITCH,
        "Sets the pitch that the key plays. If you leave it out, the preset's `note` is used, or"
        " the key's own pitch if the preset has none.",
    ),
    Field(
        "gain_db",
        GAIN_DB,
        "Makes this key louder or quieter than its preset, in decibels.",
        default=0.0,
    ),
    Field(
        "pan",
        PAN,
        "Moves the sound left (-1) or right (1) from where the MIDI channel is panned.",
        default=0.0,
    ),
    Field(
        "choke",
        Int(0, 127),
        "Puts the key in a numbered group. Striking one key of a group silences the others, as a"
        " closed hi-hat stops an open one. 0 means no group.",
        default=0,
    ),
    name="Key",
    doc="This is one key of a kit, or of a MIDI channel's `keys`. It always plays as a sound"
    " effect.",
    shorthand="preset",
)

_IDENTITY_FIELDS = (
    Field(
        "description",
        Text(),
        "Describes the sound in one line, which `chipsynthd presets` shows.",
        default="",
    ),
    Field(
        "extends",
        NAME,
        "Names a preset to start from, so that you write only what differs. It must belong to the"
        " same engine, and can be in any bank.",
    ),
    Field(
        "bank",
        Int(0, LAST_BANK),
        "Sets the bank number that selects it over MIDI (controller 0). If you leave it out, the"
        " `bank` at the top of the file is used.",
    ),
    Field(
        "program",
        PROGRAM,
        "Sets the program number that selects it over MIDI, counted from 0. If you leave it out,"
        " it gets the next free number.",
    ),
    Field(
        "gain_db",
        GAIN_DB,
        "Makes it louder or quieter, in decibels. This happens after the chip, so the tone stays"
        " the same.",
        default=0.0,
    ),
)
# Fields that say where a preset is, not how it sounds, so `extends` does not pass them on.
NOT_INHERITED = ("extends", "bank", "program", "drum_program")

# Each has the name and the default of an attribute of `Preset`.
PLAYING_FIELDS = tuple(
    Field(name, shape, doc, default=getattr(Preset, name))
    for name, shape, doc in (
        ("transpose", Real(-96, 96), "Shifts the pitch up or down by this many semitones."),
        ("note", PITCH, "Makes every key play this one pitch, as suits a drum or a sound effect."),
        (
            "key_range",
            NOTE_RANGE,
            "Gives the lowest and the highest note that the preset is meant for. It is only a"
            " guide, and keys outside it play too.",
        ),
        (
            "priority",
            PRIORITY,
            "Decides which sound wins a hardware channel when this preset plays as a sound effect."
            " The higher number wins.",
        ),
        (
            "one_shot",
            Bool(),
            "If true, the sound plays to its end even when you let go of the key. If you leave it"
            " out, drums and sound effects play to their end, unless they would go on for ever.",
        ),
        (
            "max_release_seconds",
            Real(0, 60),
            "Limits how many seconds the sound may go on after you let go of the key, before it is"
            " faded out. If you leave it out, a limit is chosen to suit the sound.",
        ),
        (
            "velocity_curve",
            Real(0, 8),
            "Sets how much softer a gently struck key sounds. At 0 all notes are equally loud, and"
            " higher numbers widen the difference. The level is velocity / 127, raised to this"
            " power.",
        ),
        (
            "pressure_cents",
            Real(0, 1200),
            "Sets how deep the vibrato gets at full aftertouch, in cents (hundredths of a"
            " semitone).",
        ),
        (
            "pressure_db",
            Real(-24, 24),
            "Sets how much louder the note gets at full aftertouch, in decibels.",
        ),
        (
            "vibrato_hz",
            Real(0.1, 30),
            "Sets the speed of the vibrato that the modulation wheel and aftertouch add, in cycles"
            " a second.",
        ),
    )
)
COMMON_FIELDS = _IDENTITY_FIELDS + PLAYING_FIELDS

KIT = FieldSet(
    *_IDENTITY_FIELDS,
    Field(
        "drum_program",
        PROGRAM,
        "Sets the program number that selects this kit on a General MIDI drum channel.",
    ),
    Field(
        "keys",
        MapOf(Note(), KIT_KEY),
        "Lists the keys of the kit, and what each one plays.",
        default={},
    ),
    Field(
        "knobs",
        MapOf(Choice(*dict.fromkeys(k for name in ENGINES for k in knob_places(name))), _KNOB),
        "Turns knobs for all of its keys, as their controllers would. An engine's own knobs reach"
        " only the keys whose presets belong to the kit's engine.",
        default={},
    ),
    name="Kit",
    doc="A preset with `keys` is a kit, in which each key plays another preset. It also takes"
    " `description`, `extends`, `bank`, `program` and `gain_db`.",
)

BANK = FieldSet(
    VERSION,
    Field("description", Text(), "Says what the bank is for.", default=""),
    Field(
        "bank",
        Int(0, LAST_BANK),
        "Sets the MIDI bank number (controller 0) of every preset in this file that has no `bank`"
        " of its own.",
    ),
    Field(
        "presets",
        MapOf(NAME, Raw(), MAX_PRESETS),
        "Holds the presets and kits. Each is named `ENGINE/NAME`, such as `lynx/my-bass`.",
        required=True,
    ),
    name="Bank",
)


def _knob_fields(docs: Mapping[str, str]) -> list[Field]:
    return [Field(knob, _KNOB_START, f"This knob {doc}.") for knob, doc in docs.items()]


def _control_fields(docs: Mapping[str, str], numbers: Mapping[str, int]) -> list[Field]:
    return [
        Field(knob, _CONTROLLER, f"This controller {docs[knob]}.", numbers[knob]) for knob in docs
    ]


_SHARED_KNOBS = _knob_fields(SOUND_KNOB_DOCS)
_SHARED_CONTROLS = _control_fields(SOUND_KNOB_DOCS, SOUND_CONTROLLERS)
SHARED_KNOB_FIELDS = (*_SHARED_KNOBS, *_SHARED_CONTROLS)
_SHARED_NOTE = "Every engine also has the [eight shared knobs](playing.md#knobs)."


@cache
def knobs_field(engine: str) -> Field:
    shape = FieldSet(
        *_knob_fields(ENGINES[engine].knobs),
        *_SHARED_KNOBS,
        name=f"{ENGINES[engine].title} knobs",
        doc=_SHARED_NOTE,
    )
    return Field("knobs", shape, "Sets where its knobs start, and how velocity moves them.", {})


@cache
def controls_field(engine: str) -> Field:
    docs = {**ENGINES[engine].knobs, "priority": "sets the priority of the MIDI channel"}
    shape = FieldSet(
        *_control_fields(docs, usual_controllers(engine)),
        *_SHARED_CONTROLS,
        name=f"{ENGINES[engine].title} controls",
        doc="Give each knob the number of the MIDI controller that should turn it, or `off`."
        f" {_SHARED_NOTE}",
    )
    return Field("controls", shape, "Chooses which MIDI controller turns each knob.", default={})


@cache
def preset_shape(engine: str) -> FieldSet:
    """All the keys of one engine's presets."""
    own = engine_formats(engine).preset_fields
    return FieldSet(
        *COMMON_FIELDS,
        *own.fields.values(),
        knobs_field(engine),
        controls_field(engine),
        name=f"{ENGINES[engine].title} preset",
        doc=f"A preset for this engine is named `{engine}/NAME`. {own.doc}".strip(),
        exclusive=own.exclusive,
    )


def controls_of(values: Values) -> dict[str, int | None]:
    controls = values["controls"]
    return {knob: None if controls[knob] == "off" else controls[knob] for knob in controls.given}


def knobs_of(values: Values) -> dict[str, tuple[int, int]]:
    given = ((knob, value) for knob, value in values["knobs"].items() if value is not None)
    return {knob: (v, v) if isinstance(v, int) else (v[0], v[1]) for knob, v in given}


def kit_key_of(values: Values, preset: str) -> KitKey:
    return KitKey(**{**values, "preset": preset})


def range_of(values: Values, key: str) -> tuple[int, int]:
    """A `[low, high]` pair, whichever way round it was written."""
    low, high = sorted(values[key])
    return low, high
