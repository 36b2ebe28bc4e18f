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
        (
            "on_tick",
            "If true, a note waits for the driver's next tick, and starts from whatever the last"
            " sound left in the channel.",
        ),
        (
            "hardware_pitch",
            "If true, a note gets the nearest pitch that the hardware can make, which may be out"
            " of tune.",
        ),
        (
            "original_rate",
            "If true, the sound is always worked out at the original's rate, so high notes gain"
            " harsh extra tones (aliasing).",
        ),
        (
            "one_effect_per_tick",
            "If true, only one sound effect can start on each tick, and it is the one with the"
            " highest priority.",
        ),
        (
            "shared_loop",
            "If true, a chip's voices share one sound loop, so drums interrupt tones, there are"
            " tiny gaps, and a loud ATMlib mix wraps round.",
        ),
    )
)
SHARED_ENGINE_FIELDS = (
    *SWITCHES,
    Field("gain_db", GAIN_DB, "Makes the engine louder or quieter, in decibels.", default=0.0),
)


def _settings_of(engine: Engine[Any]) -> FieldSet:
    outputs = " ".join(f"`{name}` gives {output.doc}." for name, output in engine.outputs.items())
    options = [
        Field(name, Choice(*option.choices), option.doc, default=option.choices[0])
        for name, option in engine.options.items()
    ]
    return FieldSet(
        Field(
            "chips",
            _CHIPS,
            f"Sets how many copies of the chip play together. Each has {engine.tone_lanes} tone"
            " channels, so more chips play more notes at once.",
            MAX_CHIPS,  # an idle one costs nothing
        ),
        Field(
            "output",
            Choice(*engine.outputs),
            f"Chooses what you hear. {outputs}",
            default=next(iter(engine.outputs)),
        ),
        *options,
        *SHARED_ENGINE_FIELDS,
        controls_field(engine.name),
        name=f"{engine.title} settings",
        doc="This engine also takes every key of `all`.",
    )


_EVERY_ENGINE = FieldSet(
    Field(
        "chips",
        _CHIPS,
        "Sets how many copies of each chip play together. More chips play more notes at once. If"
        f" you leave it out, each engine has {MAX_CHIPS}.",
    ),
    *SHARED_ENGINE_FIELDS,
    name="Settings of all engines",
    doc="The switches choose between playable and authentic, which"
    " [docs/banks.md](banks.md#playable-and-authentic) explains.",
)
_ENGINES = FieldSet(
    Field(
        ALL,
        _EVERY_ENGINE,
        "Holds settings for all engines. An engine's own settings override them.",
        default={},
    ),
    *(
        Field(name, _settings_of(engine), f"Holds the settings of the {engine.title} engine.", {})
        for name, engine in ENGINES.items()
    ),
    name="Engines",
)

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
    name="Zone",
    doc="A note plays every zone that it falls in. Zones that lie side by side split the keyboard,"
    " and zones that overlap play together as layers.",
    shorthand="preset",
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
        Int(0, 96),
        "Makes the arpeggio follow MIDI clock whenever that arrives. Each note lasts this many"
        " clocks, and a beat has 24. At 0, MIDI clock is ignored.",
        0,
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
    Field(
        "reference_hz",
        Real(100, 1000),
        "Sets the concert pitch: the frequency of A4 (key 69), in Hz. If you give a `scale` and"
        " leave this out, middle C (key 60) stays at 261.63 Hz instead.",
        default=440.0,
    ),
    Field("scale", PATH, "Names a Scala scale file (`.scl`) to use instead of equal temperament."),
    Field(
        "keyboard",
        PATH,
        "Names a Scala keyboard mapping (`.kbm`), which lays the `scale` out on the keys. Its own"
        " reference pitch replaces `reference_hz`.",
    ),
    name="Tuning",
)

_AUDIO = FieldSet(
    Field(
        "backend",
        Choice("portaudio", "jack", "null"),
        "Chooses how the sound gets out. `portaudio` plays on a sound card, `jack` plays through a"
        " JACK server, and `null` runs with no device at all.",
        "portaudio",
    ),
    Field(
        "device",
        Text(pattern=".+"),
        "Names the sound device, as `chipsynthd devices` lists it. If you leave it out, the"
        " system's default device is used.",
    ),
    Field(
        "rate",
        Int(MIN_RATE, MAX_RATE),
        "Sets the sample rate, in Hz. If you leave it out, it is 48000, or whatever rate the"
        " device or sound server needs.",
    ),
    Field(
        "block",
        Int(1, MAX_BLOCK_FRAMES),
        "Sets the size of the audio buffer, in frames. A small one responds sooner, and a large"
        " one is less likely to crackle. If you leave it out, the back end chooses.",
    ),
    Field(
        "engine_outputs",
        Bool(),
        "If true, each engine also gets its own stereo pair of JACK ports, so that you can mix"
        " them apart.",
        default=False,
    ),
    Field(
        "channel_outputs",
        Bool(),
        "If true, each MIDI channel also gets its own stereo pair of JACK ports, so that a DAW"
        " can give each a track.",
        default=False,
    ),
    name="Audio",
)

_MIDI = FieldSet(
    Field(
        "inputs",
        ListOf(Text(pattern=".+", what="part of a port's name"), single=True),
        "Lists the MIDI ports to listen to, each by a part of its name. If you leave it out, all"
        " hardware ports are used. With `[]`, only chipsynthd's own virtual port is open.",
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
    Field(
        "extends",
        PATH,
        "Names a config to start from, so that you write only what differs. Give a path, or the"
        " name of a shipped config such as `authentic`.",
    ),
    Field(
        "banks",
        ListOf(PATH, 0, MAX_BANK_FILES, single=True),
        "Lists bank files to load, besides the factory banks and those in your own folder.",
        [],
    ),
    Field(
        "gain_db", GAIN_DB, "Makes the whole output louder or quieter, in decibels.", default=0.0
    ),
    Field(
        "channels",
        MapOf(_CHANNEL_KEY, CHANNEL),
        "Says what each MIDI channel plays, and how. Channels are counted from 1.",
        default={},
    ),
    Field(
        "engines",
        _ENGINES,
        "Sets how many chips each engine has, and how closely it follows the original.",
        default={},
    ),
    Field(
        "tuning",
        _TUNING,
        "Sets the concert pitch, or a scale other than equal temperament.",
        default={},
    ),
    Field(
        "audio",
        _AUDIO,
        "Chooses the sound device and its settings. Flags on the command line override these.",
        default={},
    ),
    Field("midi", _MIDI, "Chooses the MIDI ports to listen to.", default={}),
    name="Config",
    doc="Every key is optional. A relative path starts from the folder that the config is in.",
)
