"""The keys of one of a config's channels, and of its zones."""

from typing import get_args

from chipsynthd.formats.bank.fields import (
    GAIN_DB,
    KIT_KEY,
    LAST_CONTROLLER,
    NAME,
    NOTE_RANGE,
    PAN,
    PRIORITY,
)
from chipsynthd.formats.config.note_values import NOTE_VALUE
from chipsynthd.formats.document import PATH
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
    Real,
)
from chipsynthd.model.rack import MAX_LANES
from chipsynthd.model.setup import (
    LONGEST_GLIDE_SECONDS,
    MAX_ZONES,
    USUAL_GLIDE_SECONDS,
    Direction,
    Mode,
    Route,
)

NO_PRESET = "none"
EFFECT_PRIORITY = 110

_SEMITONES = Int(-96, 96)
_GLIDE = OneOf(Real(0, LONGEST_GLIDE_SECONDS), Bool())

_CALL = OneOf(
    Choice("play_music", "stop_music", "stop_all", "pause", "unpause"),
    *(
        FieldSet(Field(name, Int(0, high), doc, required=True))
        for name, high, doc in (
            ("play_effect", 255, "Plays the song's sound effect with this number."),
            ("stop_effect", 255, "Stops the sound effect that has this priority."),
            ("load_music", 255, "Switches to the project's song with this number."),
            ("play_sample", 255, "Plays the project's sample with this number."),
            ("disable_writeback", 3, "Stops the driver from writing to this hardware channel."),
            ("enable_writeback", 3, "Lets the driver write to this hardware channel again."),
        )
    ),
    name="Driver call",
    doc="A driver call controls the song that is loaded, as a game would. The calls that take a"
    " number are for HandyMusic songs.",
)

_ZONE = FieldSet(
    Field(
        "preset",
        NAME,
        "Names the preset that the zone plays. If you leave it out, the zone plays the MIDI"
        " channel's preset, and follows its program changes.",
    ),
    Field(
        "keys",
        NOTE_RANGE,
        "Gives the lowest and the highest key that the zone plays.",
        default=[0, 127],
    ),
    Field(
        "velocities",
        ListOf(Int(1, 127), 2, 2),
        "Gives the softest and the hardest velocity that the zone plays.",
        [1, 127],
    ),
    Field(
        "transpose",
        _SEMITONES,
        "Shifts the zone by this many semitones, on top of the channel's `transpose`.",
        default=0,
    ),
    Field(
        "gain_db",
        GAIN_DB,
        "Makes the zone louder or quieter than its preset, in decibels.",
        default=0.0,
    ),
    Field(
        "mode",
        Choice(*get_args(Mode)),
        "Chooses what the zone does with several keys. If you leave it out, it has the channel's"
        " `mode`. In `mono` and `arpeggio`, each range of keys has a voice of its own.",
    ),
    Field("pan", PAN, "Moves the zone left (-1) or right (1) from where the channel is.", 0.0),
    Field("detune", Real(-1200, 1200), "Shifts the zone's pitch by this many cents.", 0.0),
    Field(
        "portamento",
        _GLIDE,
        "Takes the place of the channel's `portamento`. With `false`, the zone never glides.",
    ),
    name="Zone",
    doc="A note plays every zone that it falls in. Zones that lie side by side split the keyboard,"
    " and zones that overlap play together as layers.",
    shorthand="preset",
)

_SCENES = FieldSet(
    Field("keys", MapOf(Note(), PATH), "Gives keys a scene, in place of their notes.", {}),
    Field(
        "controllers",
        MapOf(Int(0, LAST_CONTROLLER), PATH),
        "Gives controllers a scene, which a value of 64 or more recalls.",
        default={},
    ),
    Field(
        "programs",
        MapOf(Int(0, 127), PATH),
        "Gives program changes a scene, in place of their presets. They count from 0.",
        default={},
    ),
    name="Scenes",
    doc="Each value is the path of a file from `chipsynthd ctl save`, from the config's folder.",
)

CHANNEL = FieldSet(
    Field(
        "preset",
        NAME,
        "Names the preset that the channel plays at the start and after a reset. Write `none` to"
        " keep it silent until a program change. If you leave it out, a music channel plays"
        " program 0 of bank 0, a drum channel plays drum program 0, and an `sfx` channel with no"
        " `keys` plays `lynx/effects`.",
    ),
    Field(
        "role",
        Choice("music", "sfx"),
        "Says whether the channel's notes count as music or as sound effects (`sfx`) when they"
        " compete for hardware channels.",
        "music",
    ),
    Field(
        "priority",
        PRIORITY,
        "Decides which note wins when there are too few hardware channels; the higher number wins."
        f" If you leave it out, it is {Route.priority} for music, and {EFFECT_PRIORITY} for drums"
        " and sound effects.",
    ),
    Field(
        "pin",
        Int(0, MAX_LANES - 1),
        "Makes all of the channel's notes play on this one hardware channel, like a track in a"
        " game. Hardware channels are counted from 0, through all of the engine's chips.",
    ),
    Field(
        "voices",
        Int(0, MAX_LANES),
        "Limits how many notes the channel plays at once. 0 means no limit.",
        default=0,
    ),
    Field(
        "mode",
        Choice(*get_args(Mode)),
        "Chooses what happens when you hold several keys. `poly` plays them all, `mono` plays the"
        " latest, and `arpeggio` plays them in turn.",
        default=Route.mode,
    ),
    Field(
        "arpeggio_ticks",
        Int(1, 255),
        "Sets how long each note lasts in `arpeggio` mode, counted in the preset's ticks.",
        Route.arpeggio_ticks,
    ),
    Field(
        "arpeggio_clocks",
        OneOf(Int(0, 96), NOTE_VALUE),
        "Makes the arpeggio follow the [tempo](playing.md#tempo) whenever there is one. Each note"
        " lasts this note value, or this many MIDI clocks, of which a beat has 24. At 0, the tempo"
        " is ignored.",
        0,
    ),
    Field(
        "arpeggio_direction",
        Choice(*get_args(Direction)),
        "Chooses the order of the arpeggio's notes. `both` goes up and then down, and `played`"
        " keeps the order in which you struck the keys.",
        Route.arpeggio_direction,
    ),
    Field(
        "arpeggio_octaves",
        Int(1, 8),
        "Spreads the arpeggio over this many octaves, upwards from the keys that you hold.",
        Route.arpeggio_octaves,
    ),
    Field(
        "arpeggio_gate",
        Real(0.01, 1),
        "Sets how much of each step sounds. Below 1, each note is let go early, and the next starts"
        " afresh.",
        Route.arpeggio_gate,
    ),
    Field(
        "arpeggio_retrigger",
        Bool(),
        "If true, each step starts the preset again. If false, one note changes its pitch.",
        default=False,
    ),
    Field(
        "arpeggio_latch",
        Bool(),
        "If true, the arpeggio goes on after you let go, until you strike a new chord."
        " Controller 69 switches this on and off.",
        default=False,
    ),
    Field("gain_db", GAIN_DB, "Makes the channel louder or quieter, in decibels.", default=0.0),
    Field(
        "pan",
        PAN,
        "Moves the channel left (-1) or right (1). The pan controller moves it on from there.",
        default=0.0,
    ),
    Field(
        "bend_range",
        Real(0, 96),
        "Sets how many semitones the pitch wheel bends each way, until MIDI sets another range.",
        default=float(Route.bend_range),
    ),
    Field(
        "portamento",
        _GLIDE,
        "Makes each note glide from the one before, in this many seconds. `true` means"
        f" {USUAL_GLIDE_SECONDS}. Controllers 65 and 5 override it.",
        default=False,
    ),
    Field(
        "echo_send",
        Int(0, 127),
        "Sets how much of the channel goes to the config's `echo`, until controller 91 sets it.",
        Route.echo_send,
    ),
    Field(
        "note_off",
        Choice("first", "last"),
        "Chooses which note-off ends a key that is struck again while it is down. With `last`, a"
        " note sticks if one goes missing. Files always play their notes to the end.",
        Route.note_off,
    ),
    Field(
        "transpose", _SEMITONES, "Shifts the channel up or down by this many semitones.", default=0
    ),
    Field(
        "locked",
        Bool(),
        "If true, the channel keeps its preset and ignores program changes.",
        default=False,
    ),
    Field(
        "drums",
        Bool(),
        "If true, this is a drum channel, where program changes choose kits. If you leave it out,"
        " only channel 10 is one, and not even that if you give it a melodic preset, `zones` or"
        " `role: sfx`.",
    ),
    Field(
        "zones",
        ListOf(_ZONE, 1, MAX_ZONES),
        "Splits the keyboard between presets, or layers several presets on the same keys.",
        default=[{}],
    ),
    Field(
        "keys",
        MapOf(Note(), KIT_KEY),
        "Gives single keys a sound effect of their own, which they play instead of the channel's"
        " preset or zones.",
        {},
    ),
    Field(
        "key_calls",
        MapOf(Note(), _CALL),
        "Makes single keys control the loaded song instead of playing a note.",
        {},
    ),
    Field(
        "controller_calls",
        MapOf(Int(0, LAST_CONTROLLER), _CALL),
        "Makes MIDI controllers control the loaded song. Each acts when its value rises past 63,"
        " as when you press a pedal.",
        default={},
    ),
    Field(
        "scenes",
        _SCENES,
        "Makes keys, controllers or program changes on this channel recall a scene, which sets all"
        " the channels.",
        default={},
    ),
    name="Channel",
    shorthand="preset",
)
