"""Note-offs that do not simply lift their key.

A sequencer may end one note just after it has begun the next on the same key. Live, that note-off
is taken for the older note's, and the new one is *spared*. A file's are paired when it is read.

A *sweep* of note-offs over the keyboard is a panic. It also ends what was spared or latched.
"""

from chipsynthd.core.history import remember_message
from chipsynthd.core.keys import key_up
from chipsynthd.core.views import channel_of, group_of, route_of, wake_at
from chipsynthd.model import midi
from chipsynthd.model.channels import Key
from chipsynthd.model.core import Core
from chipsynthd.model.events import NEVER
from chipsynthd.model.setup import KEYS
from chipsynthd.native.intrinsics import widen
from chipsynthd.native.jit import kernel

OVERLAP_SECONDS = 0.005
LONGEST_SPARED_SECONDS = 30  # the guess may be wrong, and no other note-off may come
SWEEP_KEYS = 32  # that are not down, with no note-on among them
SWEEP_GAP_SECONDS = 0.1
_DEEPEST = 255


@kernel
def _is_fresh(core: Core, state: Key) -> bool:
    return core.now - state.struck <= int(OVERLAP_SECONDS * core.rate)


@kernel
def count_strike(core: Core, number: int, key: int, is_live: bool) -> None:
    """Call this before the key goes down."""
    part = core.parts[number]
    state = part.keys[key]
    is_again = is_live and state.down != 0
    state.overlaps = is_again and not _is_fresh(core, state)
    state.depth = min(widen(state.depth) + 1, _DEEPEST) if is_again else 1
    state.struck, state.spared_until, part.stray_offs = core.now, 0, 0


@kernel
def _lift(core: Core, number: int, key: int) -> None:
    remember_message(core, group_of(number), midi.NOTE_OFF | channel_of(number), key, 0)
    key_up(core, number, key)


@kernel
def end_spared(core: Core, number: int, until: int) -> None:
    """Those whose time is up by that frame."""
    part = core.parts[number]
    part.has_spared = 0
    for key in range(KEYS):
        state = part.keys[key]
        if state.down and 0 < state.spared_until <= until:
            _lift(core, number, key)
        elif state.down and state.spared_until:
            part.has_spared = 1
            wake_at(core, state.spared_until)


@kernel
def _spare(core: Core, number: int, state: Key) -> None:
    if route_of(core, number).waits_for_last_off and state.depth > 1:
        state.depth, state.spared_until = state.depth - 1, NEVER
    elif state.overlaps and _is_fresh(core, state):
        state.spared_until = core.now + LONGEST_SPARED_SECONDS * core.rate
    else:
        state.spared_until = 0
    state.overlaps = 0


@kernel
def _sweep(core: Core, number: int) -> None:
    end_spared(core, number, NEVER)
    for key in range(KEYS):
        state = core.parts[number].keys[key]
        if not state.down:
            state.kept = state.ports = 0
    wake_at(core, core.now)


@kernel
def note_off(core: Core, number: int, key: int) -> None:
    part = core.parts[number]
    state = part.keys[key]
    if core.now - part.last_off > SWEEP_GAP_SECONDS * core.rate:
        part.stray_offs = 0
    part.last_off, part.stray_offs = core.now, part.stray_offs + (not state.down)
    _spare(core, number, state)
    if state.down and state.spared_until:
        part.has_spared = 1
        wake_at(core, state.spared_until)
    else:
        _lift(core, number, key)
    if part.stray_offs >= SWEEP_KEYS:
        _sweep(core, number)
