"""The keys of a config. Their defaults are the playable General MIDI setup."""

from typing import Any, get_args

from chipsynthd.formats.bank.fields import (
    GAIN_DB,
    KIT_KEY,
    LAST_CONTROLLER,
    NAME,
    NOTE_RANGE,
    PRIORITY,
    controls_field,
)
from chipsynthd.formats.document import PATH, VERSION
from chipsynthd.model.engine import Engine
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
    Real,
    Text,
)
from chipsynthd.model.rack import MAX_CHIPS, MAX_LANES
from chipsynthd.model.setup import (
    CHANNELS,
    MAX_BLOCK_FRAMES,
    MAX_RATE,
    MAX_ZONES,
    MIN_RATE,
    Mode,
    Route,
)

ALL = "all"
NO_PRESET = "none"
EFFECT_PRIORITY = 110
MAX_BANK_FILES = 256

_SEMITONES = Int(-96, 96)
_CHIPS = Int(1, MAX_CHIPS)

# The choices between playable and authentic, named as in `EngineSettings`.
SWITCHES = tuple(
    Field(name, Bool(), doc, default=False)
    for name, doc in (
        ("on_tick", "Start notes on the driver's tick, with what the last sound left behind."),
        ("hardware_pitch", "Play the nearest divider that the hardware has, not the exact pitch."),
        ("original_rate", "Keep the loop's original rate, even where high notes alias."),
        ("one_effect_per_tick", "Start only the highest of the effects asked for in one tick."),
        (
            "shared_loop",
            "Run a chip's voices in one loop, with its gaps, drum breaks and rollover.",
        ),
    )
)
SHARED_ENGINE_FIELDS = (*SWITCHES, Field("gain_db", GAIN_DB, "The engine's level.", default=0.0))


def _settings_of(engine: Engine[Any]) -> FieldSet:
    outputs = " ".join(f"`{k}`: {output.doc.rstrip('.')}." for k, output in engine.outputs.items())
    options = [
        Field(name, Choice(*option.choices), option.doc, default=option.choices[0])
        for name, option in engine.options.items()
    ]
    return FieldSet(
        Field(
            "chips", _CHIPS, f"Each has {engine.tone_lanes} tone channels.", engine.default_chips
        ),
        Field("output", Choice(*engine.outputs), outputs, default=next(iter(engine.outputs))),
        *options,
        *SHARED_ENGINE_FIELDS,
        controls_field(engine.name),
        name=f"{engine.title} settings",
        doc="It also takes every key of `all`.",
    )


_EVERY_ENGINE = FieldSet(
    Field("chips", _CHIPS, "How many chips' channels are pooled. Else each engine's default."),
    *SHARED_ENGINE_FIELDS,
    name="Settings of all engines",
)
_ENGINES = FieldSet(
    Field(ALL, _EVERY_ENGINE, "For every engine that does not say otherwise.", default={}),
    *(
        Field(name, _settings_of(engine), f"{engine.title}.", {})
        for name, engine in ENGINES.items()
    ),
    name="Engines",
)

_CALL = OneOf(
    Choice("play_music", "stop_music", "stop_all", "pause", "unpause"),
    *(
        FieldSet(Field(name, Int(0, high), doc, required=True))
        for name, high, doc in (
            ("play_effect", 255, "Fire the song's effect of this number."),
            ("stop_effect", 255, "Stop the effect that has this priority."),
            ("load_music", 255, "Play the project's song of this number."),
            ("play_sample", 255, "Play the project's sample of this number."),
            ("disable_writeback", 3, "Keep the driver off this hardware channel."),
            ("enable_writeback", 3, "Give this hardware channel back to the driver."),
        )
    ),
    name="Driver call",
    doc="A call to the player of the song that is loaded. Those with a number are HandyMusic's.",
)

_ZONE = FieldSet(
    Field("preset", NAME, "Else the channel's, which follows program changes."),
    Field("keys", NOTE_RANGE, "The lowest and the highest key.", default=[0, 127]),
    Field("velocities", ListOf(Int(1, 127), 2, 2), "The softest and the hardest.", [1, 127]),
    Field("transpose", _SEMITONES, "Semitones, added to the channel's.", default=0),
    Field("gain_db", GAIN_DB, "Added to the preset's.", default=0.0),
    name="Zone",
    doc="A note plays every zone that it falls in: zones side by side split, and overlaps layer.",
    shorthand="preset",
)

CHANNEL = FieldSet(
    Field(
        "preset",
        NAME,
        "What it plays at the start and after a reset, or `none`. Else bank 0 program 0; with"
        " `drums`, drum program 0; as `sfx` with no `keys`, `lynx/effects`.",
    ),
    Field("role", Choice("music", "sfx"), "Whether notes compete as music or effects.", "music"),
    Field(
        "priority",
        PRIORITY,
        f"The higher keeps a hardware channel. Else {Route.priority}, or {EFFECT_PRIORITY} for"
        " `sfx` and `drums`.",
    ),
    Field(
        "pin",
        Int(0, MAX_LANES - 1),
        "The one hardware channel it plays on, from 0, over all chips.",
    ),
    Field("voices", Int(0, MAX_LANES), "The most notes at once. 0 is no limit.", default=0),
    Field("mode", Choice(*get_args(Mode)), "How held keys are played.", default=Route.mode),
    Field("arpeggio_ticks", Int(1, 255), "The preset's ticks a step.", Route.arpeggio_ticks),
    Field("arpeggio_clocks", Int(0, 96), "MIDI clocks (24 a beat) a step, while they arrive.", 0),
    Field("transpose", _SEMITONES, "Semitones.", default=0),
    Field("locked", Bool(), "Ignore program changes.", default=False),
    Field(
        "drums",
        Bool(),
        "Programs pick kits. Else true on channel 10, unless given a melodic preset.",
    ),
    Field("zones", ListOf(_ZONE, 1, MAX_ZONES), "Splits and layers.", default=[{}]),
    Field("keys", MapOf(Note(), KIT_KEY), "Keys that fire effects in place of the zones.", {}),
    Field("key_calls", MapOf(Note(), _CALL), "Keys that call the driver in place of playing.", {}),
    Field(
        "controller_calls",
        MapOf(Int(0, LAST_CONTROLLER), _CALL),
        "Controllers that call the driver as they rise past 63.",
        default={},
    ),
    name="Channel",
    shorthand="preset",
)
_NUMBER = "0?[1-9]|1[0-6]"
_CHANNEL_KEY = OneOf(
    Int(1, CHANNELS),
    Text(pattern=f"({_NUMBER}) *- *({_NUMBER})", what="a range such as 1-4"),
    Choice(ALL),
)

_TUNING = FieldSet(
    Field("reference_hz", Real(100, 1000), "The pitch of A4, key 69.", default=440.0),
    Field("scale", PATH, "A Scala scale (`.scl`), in place of equal temperament."),
    Field("keyboard", PATH, "A Scala keyboard mapping (`.kbm`), with its own reference pitch."),
    name="Tuning",
)

_AUDIO = FieldSet(
    Field("backend", Choice("portaudio", "jack", "null"), "`null` has no device.", "portaudio"),
    Field(
        "device", Text(pattern=".+"), "A name from `chipsynthd devices`. Else the system's default."
    ),
    Field("rate", Int(MIN_RATE, MAX_RATE), "Hz. Else 48000, or what the sound server runs at."),
    Field("block", Int(1, MAX_BLOCK_FRAMES), "Frames a callback. Else the back end's choice."),
    Field("engine_outputs", Bool(), "On JACK, add a stereo pair for each engine.", default=False),
    name="Audio",
)

_MIDI = FieldSet(
    Field(
        "inputs",
        ListOf(Text(pattern=".+", what="part of a port's name"), single=True),
        "The ports to connect. Else all hardware; `[]` leaves only the virtual port.",
    ),
    Field(
        "backend",
        Choice("native", "rtmidi"),
        "On Linux, `native` reads the ALSA sequencer directly and `rtmidi` reads it through RtMidi."
        " Other systems always use RtMidi. A change takes effect at the next start.",
        default="native",
    ),
    name="MIDI",
)

CONFIG = FieldSet(
    VERSION,
    Field("extends", PATH, "A config to start from: a path, or a shipped name."),
    Field("banks", ListOf(PATH, 0, MAX_BANK_FILES, single=True), "Further banks to load.", []),
    Field("gain_db", GAIN_DB, "The master level.", default=0.0),
    Field("channels", MapOf(_CHANNEL_KEY, CHANNEL), "What each MIDI channel plays.", default={}),
    Field("engines", _ENGINES, "How many chips, and how faithful.", default={}),
    Field("tuning", _TUNING, "The pitch of each key.", default={}),
    Field("audio", _AUDIO, "The sound output. Flags override it.", default={}),
    Field("midi", _MIDI, "The MIDI ports.", default={}),
    name="Config",
    doc="Every key is optional. Paths count from the config's own folder.",
)
