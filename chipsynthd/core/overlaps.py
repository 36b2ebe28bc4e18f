"""Live notes that overlap on one key. A file's are paired when it is read.

A sequencer may end one note just after it has begun the next on the same key. That note-off is
the older note's, so the new one is *spared*. As the guess can be wrong, it is taken back if the
note-off proves to be part of a sweep over the keyboard, or if no other ever comes.
"""

from chipsynthd.core.history import remember_message
from chipsynthd.core.keys import key_up
from chipsynthd.core.views import channel_of, group_of, route_of, wake_at
from chipsynthd.model import midi
from chipsynthd.model.channels import Key
from chipsynthd.model.core import Core
from chipsynthd.model.setup import KEYS
from chipsynthd.native.intrinsics import widen
from chipsynthd.native.jit import kernel

WINDOW_SECONDS = 0.005
LONGEST_SPARED_SECONDS = 30
_DEEPEST = 255


@kernel
def _window(core: Core) -> int:
    return int(WINDOW_SECONDS * core.rate)


@kernel
def _is_fresh(core: Core, state: Key) -> bool:
    return core.now - state.struck <= _window(core)


@kernel
def count_strike(core: Core, number: int, key: int, is_live: bool) -> None:
    """Call this before the key goes down."""
    state = core.parts[number].keys[key]
    is_again = is_live and state.down != 0
    state.overlaps = is_again and not _is_fresh(core, state)
    state.depth = min(widen(state.depth) + 1, _DEEPEST) if is_again else 1
    state.struck, state.spared = core.now, 0


@kernel
def end_spared(core: Core, number: int, sweeps: bool) -> None:
    """Those that have waited too long and, in a sweep, those that have only just been spared."""
    part = core.parts[number]
    part.has_spared = 0
    for key in range(KEYS):
        state = part.keys[key]
        if not (state.spared and state.down):
            continue
        due = state.struck + LONGEST_SPARED_SECONDS * core.rate
        if due <= core.now or (sweeps and _is_fresh(core, state)):
            remember_message(core, group_of(number), midi.NOTE_OFF | channel_of(number), key, 0)
            key_up(core, number, key)
        else:
            part.has_spared = 1
            wake_at(core, due)


@kernel
def is_older_notes_end(core: Core, number: int, key: int) -> bool:
    """For a live note-off. If so, the key stays down."""
    part = core.parts[number]
    state = part.keys[key]
    if not state.down:
        part.sweep_end = core.now + _window(core)
        if part.has_spared:
            end_spared(core, number, sweeps=True)
        return False
    if route_of(core, number).waits_for_last_off:
        state.depth -= 1
        return state.depth > 0
    if not (state.overlaps and _is_fresh(core, state)) or core.now < part.sweep_end:
        return False
    state.overlaps, state.spared, part.has_spared = 0, 1, 1
    wake_at(core, state.struck + LONGEST_SPARED_SECONDS * core.rate)
    return True
