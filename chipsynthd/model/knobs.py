"""The knobs of a preset: its engine's own, and then those that every engine has."""

from enum import IntEnum

from chipsynthd.model.engines import ENGINES
from chipsynthd.model.rack import MAX_KNOBS
from chipsynthd.model.setup import FIRST_KNOB_CONTROLLER, PRIORITY_CONTROLLER, Preset, Setup

FIRST_SOUND_CONTROLLER = 71
PRIORITY = "priority"  # it has a controller as a knob has, but belongs to the channel
LONGEST_ATTACK_SECONDS = 2.0
TICK_RATE_RATIO = 4.0  # by which the decay and release knobs can slow a preset down or speed it up


class SoundKnob(IntEnum):
    """Their places among a note's knobs, in the order of General MIDI 2's sound controllers.

    Each changes nothing at 64.
    """

    RESONANCE = MAX_KNOBS
    RELEASE = MAX_KNOBS + 1
    ATTACK = MAX_KNOBS + 2
    BRIGHTNESS = MAX_KNOBS + 3
    DECAY = MAX_KNOBS + 4
    VIBRATO_RATE = MAX_KNOBS + 5
    VIBRATO_DEPTH = MAX_KNOBS + 6
    VIBRATO_DELAY = MAX_KNOBS + 7


ALL_KNOBS = MAX_KNOBS + len(SoundKnob)
SOUND_KNOBS = {knob.name.lower(): knob for knob in SoundKnob}
SOUND_CONTROLLERS = {name: FIRST_SOUND_CONTROLLER + at for at, name in enumerate(SOUND_KNOBS)}
# With words that go on from "This controller".
SOUND_KNOB_DOCS = {
    "resonance": "makes the tone filter ring above 64, and hollows it below",
    "release": "makes a note linger after you let go above 64, and end sooner below",
    "attack": "fades each note in above 64, over up to 2 s",
    "brightness": "closes the tone filter below 64, and lifts the treble above",
    "decay": "slows the preset's envelopes and effects above 64, and speeds them up below",
    "vibrato_rate": "sets the speed of the wheel's vibrato, from a third to three times",
    "vibrato_depth": "adds up to a semitone of vibrato above 64, and tames the wheel's below",
    "vibrato_delay": "holds that vibrato back above 64, for up to 2 s",
}


def knob_places(engine: str) -> dict[str, int]:
    return {name: place for place, name in enumerate(ENGINES[engine].knobs)} | SOUND_KNOBS


def usual_controllers(engine: str) -> dict[str, int]:
    """The controller of each knob, and of the priority, where no `controls` moves it."""
    own = {name: FIRST_KNOB_CONTROLLER + place for place, name in enumerate(ENGINES[engine].knobs)}
    return own | {PRIORITY: PRIORITY_CONTROLLER} | SOUND_CONTROLLERS


def controllers_of(setup: Setup, preset: Preset) -> dict[str, int]:
    """Those that are in force. A shared knob gives way to whatever is put on its controller."""
    moved = {**setup.engines[preset.engine].controls, **preset.controls}
    usual = usual_controllers(preset.engine)
    kept = {n: c for n, c in usual.items() if n not in SOUND_KNOBS or c not in moved.values()}
    return {name: number for name, number in (kept | moved).items() if number is not None}
