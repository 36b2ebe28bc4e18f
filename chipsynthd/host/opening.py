"""What opens a MIDI recording that starts while the core is playing: how things stand."""

from collections.abc import Iterator
from dataclasses import replace

from chipsynthd.formats.midifile.performance import event_message
from chipsynthd.host.scenes import capture, gestures, scene_events
from chipsynthd.host.state import CoreState
from chipsynthd.model import midi
from chipsynthd.model.events import NO_POSITION, EventKind, float_bits
from chipsynthd.model.setup import CHANNELS, Setup


def opening_messages(state: CoreState, setup: Setup, frame: int) -> list[bytes]:
    """`frame` is the recording's first."""
    scene = replace(capture(state, setup), learned=None)
    muted_parts = state.core.muted_parts | state.core.score.muted_parts
    return [
        *(event_message(each.kind, each.argument, each.value) for each in scene_events(scene)),
        event_message(EventKind.MUTE, 0, muted_parts),
        _tempo(state, frame),
        *gestures(state),
        *_pedals_and_keys(state),
    ]


def _tempo(state: CoreState, frame: int) -> bytes:
    beat = state.core.tempo.followed
    clocks = beat.clocks
    if beat.tempo_us and clocks != NO_POSITION:
        beats = (frame - beat.frame) / state.core.rate * 1e6 / beat.tempo_us
        clocks += beats * midi.CLOCKS_PER_BEAT
    return event_message(EventKind.TEMPO, beat.tempo_us, float_bits(clocks))


def _pedals_and_keys(state: CoreState) -> Iterator[bytes]:
    for channel in range(CHANNELS):
        part = state.core.parts[channel]
        for controller in (*midi.PEDALS, midi.BREATH):
            if value := part.controls.controllers[controller]:
                yield bytes([midi.CONTROL_CHANGE | channel, controller, value])
        keys = part.keys.numpy
        for key in sorted(keys["down"].nonzero()[0].tolist(), key=keys["order"].item):
            yield bytes([midi.NOTE_ON | channel, key, keys["velocity"][key]])
