"""When an arpeggio steps. `core/walks.py` says where to.

Steps are taken by the timers, after all the events of their frame, so each sees the whole chord.
The first comes at once, and the others on the tempo's grid if it has one.
"""

import math

from chipsynthd.core.hands import is_pedal_down, mode_of, move_voice, release_voice
from chipsynthd.core.tempo import frames_per_clock, has_clock
from chipsynthd.core.views import preset_of, route_of, wake_at
from chipsynthd.core.walks import is_in_chord, next_place
from chipsynthd.model import midi
from chipsynthd.model.channels import Hand, Part
from chipsynthd.model.core import Core
from chipsynthd.model.events import NO_POSITION
from chipsynthd.model.setup import KEYS, MAX_ZONES
from chipsynthd.model.setup_image import NONE, PlayMode
from chipsynthd.native.jit import kernel

_USUAL_TICK_HZ = 60
_ON_THE_BEAT_SECONDS = 0.005  # a chord that is this early keeps its first note for a whole step


@kernel
def _latches(core: Core, number: int) -> bool:
    if core.parts[number].controls.touched[midi.HOLD_2]:
        return is_pedal_down(core, number, midi.HOLD_2)
    return route_of(core, number).arpeggio.latch != 0


@kernel
def _unlatch(part: Part, hand: Hand) -> None:
    for key in range(KEYS):
        part.keys[key].kept &= ~(1 << hand.number)


@kernel
def is_arpeggio_on(core: Core, hand: Hand) -> bool:
    return (core.parts[hand.part].arpeggios >> hand.number & 1) != 0


@kernel
def stop_arpeggio(core: Core, hand: Hand) -> None:
    part = core.parts[hand.part]
    release_voice(core, hand)
    _unlatch(part, hand)
    part.arpeggios &= ~(1 << hand.number)
    hand.octave = 0


@kernel
def _stop_if_over(core: Core, hand: Hand) -> None:
    part = core.parts[hand.part]
    if not _latches(core, hand.part):
        _unlatch(part, hand)
    if mode_of(core, hand) == PlayMode.ARPEGGIO.value:
        for key in range(KEYS):
            if is_in_chord(part, hand, key):
                return
    stop_arpeggio(core, hand)


@kernel
def join_arpeggio(core: Core, hand: Hand, key: int) -> None:
    """A key that is struck while no other is down takes the place of a latched chord."""
    part, others_down, others_kept = core.parts[hand.part], 0, 0
    for other in range(KEYS):
        state = part.keys[other]
        others_down += other != key and state.down != 0 and (state.hands >> hand.number & 1) != 0
        others_kept += state.kept >> hand.number & 1
    if not is_arpeggio_on(core, hand) or (others_kept and not others_down):
        _unlatch(part, hand)
        release_voice(core, hand)
        part.arpeggios |= 1 << hand.number
        hand.steps, hand.started = 0, core.now
        wake_at(core, core.now)


@kernel
def leave_arpeggio(core: Core, hand: Hand, key: int) -> None:
    """The key's step is played to its end, unless the whole chord has gone."""
    state = core.parts[hand.part].keys[key]
    if state.ports and not state.held and _latches(core, hand.part):
        state.kept |= 1 << hand.number
    _stop_if_over(core, hand)


@kernel
def _step_frames(core: Core, hand: Hand) -> float:
    settings, index = route_of(core, hand.part).arpeggio, core.parts[hand.part].preset
    tick_hz = _USUAL_TICK_HZ if index == NONE else preset_of(core, index).tick_hz
    frames = settings.clocks * frames_per_clock(core)
    return max(frames or float(settings.ticks * core.rate // tick_hz), 1.0)


@kernel
def _next_step(core: Core, hand: Hand) -> float:
    """Its frame. While MIDI clock comes, that at which the clock will count as having stopped."""
    clocks, beat = route_of(core, hand.part).arpeggio.clocks, core.tempo.followed
    if clocks and has_clock(core):
        return float(core.tempo.clock.silent_from)
    frames = _step_frames(core, hand)
    if not (clocks and beat.tempo_us) or beat.clocks == NO_POSITION:
        return hand.stepped + frames
    margin = min(_ON_THE_BEAT_SECONDS * core.rate, frames / 2)
    origin = beat.frame - beat.clocks / clocks * frames
    after = max(hand.stepped + margin, beat.frame - margin)
    return origin + (math.floor((after - origin) / frames) + 1) * frames


@kernel
def _step(core: Core, hand: Hand, due: float) -> None:
    settings = route_of(core, hand.part).arpeggio
    place = next_place(core.parts[hand.part], hand, settings)
    key, octave = place % KEYS, place // KEYS
    if settings.retrigger or settings.gate < 1.0:
        release_voice(core, hand)
    if key != hand.voiced_key or octave != hand.octave:
        hand.octave = octave
        move_voice(core, hand, key, NONE, legato=True)
    hand.stepped = due if abs(due - core.now) < 1.0 else core.now
    hand.steps, hand.is_clocked = hand.steps + 1, 0


@kernel
def _nearest(frame: float) -> int:
    return int(frame + 0.5)


@kernel
def _run(core: Core, hand: Hand) -> None:
    due = _next_step(core, hand) if hand.steps and not hand.is_clocked else float(core.now)
    if _nearest(due) <= core.now:
        _step(core, hand, due)
    wake_at(core, _nearest(_next_step(core, hand)))
    gate = route_of(core, hand.part).arpeggio.gate
    if gate < 1.0 and hand.voiced_key != NONE:
        end = _nearest(hand.stepped + max(gate * _step_frames(core, hand), 1.0))
        if end <= core.now:
            release_voice(core, hand)
        else:
            wake_at(core, end)


@kernel
def run_arpeggios(core: Core, number: int) -> None:
    """Also ends those that a change of mode, of the latch or of the config has left behind."""
    for index in range(MAX_ZONES):
        hand = core.parts[number].hands[index]
        if is_arpeggio_on(core, hand):
            _stop_if_over(core, hand)
        if is_arpeggio_on(core, hand):
            _run(core, hand)


@kernel
def clock_arpeggios(core: Core, position: int) -> None:
    for number in range(core.part_count):
        part, clocks = core.parts[number], route_of(core, number).arpeggio.clocks
        if part.arpeggios and clocks and position - int(position / clocks) * clocks < 1.0:
            for index in range(MAX_ZONES):
                hand = part.hands[index]
                hand.is_clocked = core.now > hand.started + int(_ON_THE_BEAT_SECONDS * core.rate)
            wake_at(core, core.now)
