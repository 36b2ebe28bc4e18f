"""The keys of a state or scene file."""

from chipsynthd.formats.bank.fields import LAST_CONTROLLER, NAME
from chipsynthd.formats.document import VERSION
from chipsynthd.model import midi
from chipsynthd.model.channels import MAX_TUNINGS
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
from chipsynthd.model.knobs import knob_places
from chipsynthd.model.setup import CHANNELS, KEYS, MAX_LINKS

MAX_FILE_BYTES = 1 << 20
ALWAYS = "always"

CONTROLLER_NUMBERS = {
    "modulation": midi.MODULATION,
    "breath": midi.BREATH,
    "portamento_time": midi.PORTAMENTO_TIME,
    "volume": midi.VOLUME,
    "pan": midi.PAN,
    "expression": midi.EXPRESSION,
    "sustain": midi.SUSTAIN,
    "portamento": midi.PORTAMENTO,
    "sostenuto": midi.SOSTENUTO,
    "soft": midi.SOFT_PEDAL,
    "legato": midi.LEGATO_PEDAL,
    "latch": midi.HOLD_2,
    "echo_send": midi.REVERB_SEND,
}
CONTROLLER_NAMES = {number: name for name, number in CONTROLLER_NUMBERS.items()}

_CHANNEL, _SEVEN_BITS, _NUMBER = Int(1, CHANNELS), Int(0, 127), Int(0, LAST_CONTROLLER)
_SEMITONES = Int(-64, 64)
_SETTINGS = (name for name, number in CONTROLLER_NUMBERS.items() if number not in midi.GESTURES)
_KNOBS = dict.fromkeys(knob for engine in ENGINES for knob in knob_places(engine))
_PORT = Text(pattern=r"[^\x00]+", what="a port's name")

CHANNEL = FieldSet(
    Field("preset", NAME, "Names the channel's preset. If you leave it out, it is the config's."),
    Field(
        "knobs",
        MapOf(OneOf(_NUMBER, Choice(*_KNOBS)), _SEVEN_BITS),
        "Turns knobs, each by its name or its controller's number, to a value from 0 to 127.",
        default={},
    ),
    Field(
        "controllers",
        MapOf(OneOf(_NUMBER, Choice(*_SETTINGS)), _SEVEN_BITS),
        "Sets other controllers, by name or number. Pedals and breath are part of the playing, so"
        " they cannot be here.",
        default={},
    ),
    Field("bank", _SEVEN_BITS, "Gives the bank in which the next program change chooses."),
    Field(
        "drums",
        OneOf(Bool(), Choice(ALWAYS)),
        "Says whether program changes choose kits. With `always`, no bank select undoes that. If"
        " you leave it out, the config decides.",
    ),
    Field("mode", Choice("poly", "mono"), "Takes the place of the config's `mode`."),
    Field("mpe_manager", _CHANNEL, "Makes it a member of the MPE zone of channel 1 or 16."),
    Field("bend_range", Real(0, 128.27), "Sets how many semitones the pitch wheel bends each way."),
    Field("vibrato_range_cents", Real(0, 12_800), "Sets the depth of the wheel's full vibrato."),
    Field("fine_cents", Real(-100, 100), "Tunes the channel up or down, in cents.", 0.0),
    Field("coarse_semitones", Int(-64, 63), "Tunes the channel up or down, in semitones.", 0),
    Field("key_shift", _SEMITONES, "Adds to that, as the key shift of GS and XG does.", 0),
    Field(
        "scale_cents",
        ListOf(Real(-100, 100), 12, 12),
        "Tunes each note of the octave, from C, in cents.",
    ),
    Field("tuning_bank", _SEVEN_BITS, "Chooses one of the `tunings`, with `tuning_program`.", 0),
    Field("tuning_program", _SEVEN_BITS, "Chooses one of the `tunings`, with `tuning_bank`.", 0),
    name="Channel",
    shorthand="preset",
)

TUNING = FieldSet(
    Field("bank", _SEVEN_BITS, "Gives its tuning bank.", default=0),
    Field("program", _SEVEN_BITS, "Gives its tuning program.", default=0),
    Field(
        "keys",
        MapOf(Note(), Real(-1, KEYS + 1)),
        "Gives each retuned key its pitch as a MIDI note, so 60.5 is a quarter tone above C4.",
        required=True,
    ),
    name="Tuning",
)

SCENE = FieldSet(
    Field(
        "channels",
        MapOf(_CHANNEL, CHANNEL),
        "Sets each MIDI channel, by its number from 1. A channel or a key that you leave out goes"
        " back to what the config gives.",
        default={},
    ),
    Field("volume", Real(0, 1), "Sets MIDI's master volume, as a factor.", default=1.0),
    Field("fine_cents", Real(-200, 200), "Tunes all channels up or down, in cents.", 0.0),
    Field("coarse_semitones", _SEMITONES, "Tunes all channels up or down, in semitones.", 0),
    Field("xg", Bool(), "If true, bank selects mean what they do after XG On.", default=False),
    Field(
        "tunings",
        ListOf(TUNING, max_length=MAX_TUNINGS),
        "Lists the keys that MIDI tuning messages have retuned.",
        default=[],
    ),
    name="Scene",
)

_LEARNED = FieldSet(
    Field("channel", _CHANNEL, "Gives the channel that your control sends on.", required=True),
    Field("controller", _NUMBER, "Gives the controller that it sends.", required=True),
    Field("to_channel", _CHANNEL, "Gives the channel that it acts on, if that is another."),
    Field(
        "to_controller",
        OneOf(_NUMBER, Choice(*CONTROLLER_NUMBERS)),
        "Gives the controller that it stands for.",
        required=True,
    ),
    name="Learned control",
)

_LINK = FieldSet(
    Field("port", _PORT, "Names one of the daemon's ports, such as `midi_in`.", required=True),
    Field("other", _PORT, "Gives the full name of the port at the other end.", required=True),
    name="Link",
)

STATE = FieldSet(
    VERSION,
    Field("scene", SCENE, "Says what the channels are set to.", required=True),
    Field(
        "learned",
        ListOf(_LEARNED, max_length=CHANNELS * len(midi.LEARNABLE)),
        "Lists the controls that MIDI learn has bound. If you leave it out, they stay as they are.",
    ),
    Field(
        "links",
        ListOf(_LINK, max_length=MAX_LINKS),
        "Lists the connections of the daemon's JACK and ALSA ports. Only `--state` restores them.",
        default=[],
    ),
    name="File",
)
