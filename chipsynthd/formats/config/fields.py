"""The keys of a config. Their defaults are the playable General MIDI setup."""

from typing import Any

from chipsynthd.formats.bank.fields import (
    GAIN_DB,
    controls_field,
)
from chipsynthd.formats.config.channel_fields import CHANNEL
from chipsynthd.formats.config.note_values import NOTE_VALUE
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
    OneOf,
    Real,
    Text,
)
from chipsynthd.model.rack import MAX_CHIPS
from chipsynthd.model.setup import (
    CHANNELS,
    MAX_BLOCK_FRAMES,
    MAX_RATE,
    MIN_RATE,
    EchoSettings,
)

ALL = "all"
MAX_BANK_FILES = 256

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

ECHO = FieldSet(
    Field(
        "time",
        OneOf(Real(1, 2500), NOTE_VALUE),
        "Sets the time between repeats, in milliseconds or as a note value that follows the tempo.",
        default="1/8.",
    ),
    Field(
        "feedback",
        Real(0, 0.9),
        "Sets how loud each repeat is beside the one before. At 0 there is only one.",
        EchoSettings.feedback,
    ),
    Field("gain_db", GAIN_DB, "Makes the echo louder or quieter, in decibels.", default=0.0),
    Field(
        "tone_hz",
        Real(200, 20_000),
        "Makes each repeat duller above this frequency.",
        EchoSettings.tone_hz,
    ),
    Field(
        "ping_pong",
        Bool(),
        "If true, the repeats go left and right in turn. If false, they stay where the sound is.",
        EchoSettings.ping_pong,
    ),
    name="Echo",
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
        " system's default device is used. `none` plays on no device, and leaves JACK's outputs"
        " unconnected.",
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
        "tempo",
        Real(10, 1000),
        "Sets the beats a minute for arpeggios and the echo, while no MIDI clock, file or JACK"
        " transport gives a tempo.",
    ),
    Field(
        "echo",
        OneOf(Bool(), ECHO),
        "Adds a stereo echo, which controller 91 sends each channel to. `true` takes its defaults.",
        default=False,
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
