"""Checked, immutable descriptions of what to play: what `formats` makes and the core takes.

Channels, keys, banks, programs and controllers all count from 0 here.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from chipsynthd.model.daemon_name import DEFAULT_NAME
from chipsynthd.model.errors import Problem
from chipsynthd.model.midi import DEFAULT_BEND_SEMITONES, DEFAULT_REVERB_SEND
from chipsynthd.model.rack import Call
from chipsynthd.model.scene import Scene

CHANNELS = 16
KEYS = 128
MAX_ZONES = 8
MAX_PRESETS = 8192
DEFAULT_RATE = 48_000
LATEST_START_SECONDS = 10_000_000  # into a piece
MIN_RATE = 22_050
MAX_RATE = 192_000
MAX_BLOCK_FRAMES = 65_536
MAX_LINKS = 256  # that others have made to our ports, and that are remembered

# Bank select numbers that no GS, XG or GM2 file sends. Any other, unless a preset has it, means
# the General MIDI bank, 0. The factory presets start at 110.
OWN_BANKS = (*range(110, 120), *range(70, 80))
# Controllers that General MIDI leaves undefined: an engine's knobs in order, then the priority.
FIRST_KNOB_CONTROLLER = 20
PRIORITY_CONTROLLER = 28

USUAL_GLIDE_SECONDS = 0.15
LONGEST_GLIDE_SECONDS = 4.0

Mode = Literal["poly", "mono", "arpeggio"]
Direction = Literal["up", "down", "both", "played", "random"]


@dataclass(frozen=True)
class Sound:
    """What an engine's `compile_preset` makes."""

    code: bytes  # in the engine's own layout
    lanes: int  # a bit for each channel of a chip that can play it
    tick_hz: int  # 1 to 1000
    one_shot: bool = False  # the default for the preset; a drum sets it
    endless: bool = False  # it is known never to end by itself after its release
    sustains: bool = False  # it goes on until it is released
    seconds: float = 0.0  # its length, if it has a fixed one, as a sample has
    losses: tuple[str, ...] = ()  # in words, what the real machine cannot do of it in any song


@dataclass(frozen=True)
class KitKey:
    """One key of a kit, or of a channel's own effect map. It always plays as an effect."""

    preset: str  # of any engine, but not a kit
    priority: int | None = None  # else the preset's, else the channel's
    note: float | None = None  # else the preset's, else the key
    gain_db: float = 0.0
    pan: float = 0.0  # -1 to 1, added to the channel's
    choke: int = 0  # a hit silences the others of its group on the channel. 0 is no group


@dataclass(frozen=True)
class Preset:
    name: str  # ENGINE/NAME
    engine: str
    bank: int
    program: int
    sound: Sound | None = None  # None for a kit
    keys: Mapping[int, KitKey] = field(default_factory=dict)
    description: str = ""
    drum_program: int | None = None  # the program that picks this kit on a General MIDI drum part
    gain_db: float = 0.0
    transpose: float = 0.0  # semitones
    note: float | None = None  # a fixed pitch, whatever the key
    key_range: tuple[int, int] = (36, 96)  # the notes it is meant for; it plays the others too
    priority: int | None = None  # as an effect
    # Ignore key-up. None: yes for a drum and wherever it plays as an effect, unless it sustains.
    one_shot: bool | None = None
    max_release_seconds: float | None = None  # after key-up, until it is faded. None: automatic
    velocity_curve: float = 2.0  # gain = (velocity / 127) ** this; 0 ignores velocity
    pressure_cents: float = 50.0  # vibrato at full pressure
    pressure_db: float = 3.0  # and extra level
    vibrato_hz: float = 5.5  # of the modulation wheel and pressure
    # Knob name, or "priority", to controller. It overrides the config's; None switches it off.
    controls: Mapping[str, int | None] = field(default_factory=dict)
    # Knob name to where it starts, for the softest and the hardest strike. A kit's two are equal.
    knobs: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    file: Path | None = None
    line: int | None = None

    def is_one_shot(self, as_effect: bool) -> bool:
        if self.one_shot is not None or self.sound is None:
            return bool(self.one_shot)
        return not (self.sound.endless or self.sound.sustains) if as_effect else self.sound.one_shot

    def pitch_of(self, key: int, hit: KitKey | None = None) -> float:
        """In equal temperament."""
        if hit and hit.note is not None:
            return hit.note + self.transpose
        return key + self.transpose if self.note is None else self.note


@dataclass(frozen=True)
class Zone:
    """A split or a layer: every zone that a note falls in plays it."""

    preset: str | None = None  # None follows the channel's program
    keys: tuple[int, int] = (0, 127)
    velocities: tuple[int, int] = (1, 127)
    transpose: int = 0
    gain_db: float = 0.0
    mode: Mode | None = None  # None is the channel's
    pan: float = 0.0  # -1 to 1, added to the channel's
    detune_cents: float = 0.0
    portamento_seconds: float | None = None  # None is the channel's, and 0 is off


@dataclass(frozen=True)
class DriverCall:
    call: Call
    argument: int = 0


@dataclass(frozen=True)
class Route:
    """What one MIDI channel plays."""

    preset: str | None  # at start and after a reset. None is silent until a program change
    role: Literal["music", "sfx"] = "music"
    priority: int = 100
    pin: int | None = None  # the tone channel of its engine that it owns, counted over all chips
    voices: int = 0  # the most at once. 0 is no limit
    mode: Mode = "poly"
    arpeggio_ticks: int = 3  # of the preset, for each step
    arpeggio_clocks: float = 0  # MIDI clocks (24 a beat) for each step, while there is a tempo
    arpeggio_direction: Direction = "up"
    arpeggio_octaves: int = 1
    arpeggio_gate: float = 1.0  # the part of a step that sounds
    arpeggio_retrigger: bool = False
    arpeggio_latch: bool = False
    gain_db: float = 0.0
    pan: float = 0.0  # -1 to 1, added to the controller's
    bend_range: float = DEFAULT_BEND_SEMITONES  # these three apply until MIDI says otherwise
    portamento_seconds: float = 0.0  # 0 is off
    echo_send: int = DEFAULT_REVERB_SEND
    note_off: Literal["first", "last"] = "first"  # which one ends a key that is struck twice
    transpose: int = 0
    locked: bool = False  # program changes are ignored
    drums: bool = False  # a General MIDI drum part: programs pick kits
    zones: tuple[Zone, ...] = (Zone(),)
    keys: Mapping[int, KitKey] = field(default_factory=dict)  # these come before the zones
    key_calls: Mapping[int, DriverCall] = field(default_factory=dict)  # and these before all
    controller_calls: Mapping[int, DriverCall] = field(default_factory=dict)  # on rising past 63
    # Each of these takes the place of what its message would do.
    key_scenes: Mapping[int, Scene] = field(default_factory=dict)
    controller_scenes: Mapping[int, Scene] = field(default_factory=dict)  # from 64 up
    program_scenes: Mapping[int, Scene] = field(default_factory=dict)


@dataclass(frozen=True)
class EchoSettings:
    seconds: float = 0.0  # one of these two is 0
    clocks: float = 0.0  # MIDI clocks, 24 a beat
    feedback: float = 0.35
    gain_db: float = 0.0
    tone_hz: float = 5000.0
    ping_pong: bool = True


@dataclass(frozen=True)
class EngineSettings:
    """One engine's choices between playable (the defaults) and authentic."""

    chips: int
    output: str  # a key of the engine's `outputs`
    on_tick: bool = False  # notes start on the driver's tick, with what the last sound left
    hardware_pitch: bool = False  # the nearest divider that the hardware has
    original_rate: bool = False  # the loop rate is never raised for high notes
    one_effect_per_tick: bool = False
    shared_loop: bool = False  # a chip's voices run in one loop: gaps, drum breaks, rollover
    gain_db: float = 0.0
    options: Mapping[str, str] = field(default_factory=dict)  # by the engine's `options`
    controls: Mapping[str, int | None] = field(default_factory=dict)  # as in a preset


@dataclass(frozen=True)
class AudioSettings:
    backend: Literal["portaudio", "jack", "null"] = "portaudio"
    device: str | None = None
    rate: int | None = None  # None: 48 kHz, or what the server insists on
    block: int | None = None  # None: the back end chooses
    engine_outputs: bool = False  # on JACK, a further stereo pair for each engine
    midi_backend: Literal["native", "rtmidi"] = "native"  # written in the `midi` section
    channel_outputs: bool = False  # on JACK, a further stereo pair for each MIDI channel
    name: str = DEFAULT_NAME  # only the command line sets it


@dataclass(frozen=True)
class Setup:
    """The config with all its banks. Every preset name in it is a key of `presets`."""

    presets: Mapping[str, Preset]
    routes: tuple[Route, ...]  # CHANNELS of them
    engines: Mapping[str, EngineSettings]  # one for each engine
    key_hz: tuple[float | None, ...] = tuple(440 * 2 ** ((key - 69) / 12) for key in range(KEYS))
    gain_db: float = 0.0
    audio: AudioSettings = AudioSettings()
    inputs: tuple[str, ...] | None = None  # patterns of MIDI ports. None is all hardware
    tempo: float | None = None  # beats a minute, while nothing else gives one
    echo: EchoSettings | None = None
    warnings: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class SongOptions:
    """What the command line can say about a song file."""

    engine: str | None = None
    name: str | None = None  # which of the file's songs
    base: int | None = None  # the address that a bare block was compiled for
    tick_hz: int | None = None  # at which a Lynx game calls the driver


@dataclass(frozen=True)
class Song:
    """A native song, ready for its engine's player."""

    engine: str
    image: bytes  # in the engine's own layout
    presets: tuple[Preset, ...] = ()  # its sounds, to play live; `load_setup` numbers them
    effects: tuple[str, ...] = ()  # the names of those that are effects, in the driver's order
    warnings: tuple[Problem, ...] = ()
    seconds: float | None = None  # once round, where reading it has shown that
    loop_seconds: float = 0.0  # each further round
    # The lane and number of each fault that `warnings` tells of, and that the player will meet too.
    foreseen: frozenset[tuple[int, int]] = frozenset()
