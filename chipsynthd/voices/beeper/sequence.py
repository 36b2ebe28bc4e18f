"""Steps a live sound's sequences: a start part, a loop, and a release part after key-up."""

from chipsynthd.model.beeper import Cursor, LiveSound, Sequence, Step
from chipsynthd.model.rack import UNTOUCHED
from chipsynthd.native.intrinsics import address_of, array_at, record_at
from chipsynthd.native.jit import kernel

sound_at = record_at(LiveSound)
_steps_at = array_at(Step)
_SOUND_BYTES = LiveSound.dtype.itemsize
_STEP_BYTES = Step.dtype.itemsize

# What an engine's `apply` did to the wave.
UNCHANGED, RESHAPED, REPLACED = range(3)


@kernel
def after_steps(sound: LiveSound) -> int:
    """The address of the engine's own data."""
    return address_of(sound) + _SOUND_BYTES + sound.steps * _STEP_BYTES


@kernel
def advance(cursor: Cursor, sequence: Sequence, sound: LiveSound) -> bool:
    """Play one tick. False once the sequence has run out."""
    if cursor.step >= cursor.end:
        return False
    step = _steps_at(address_of(sound) + _SOUND_BYTES, sound.steps)[cursor.step]
    left = step.ticks - cursor.ticks
    if not step.holds:
        # From wherever it is, so that a release can begin at any level.
        cursor.value = step.value + (cursor.value - step.value) * (left - 1) / left
        cursor.fresh = 1
    cursor.ticks += 1
    if left <= 1:
        cursor.ticks = 0
        cursor.step += 1
        if cursor.step == sequence.release:
            cursor.step = sequence.loop  # which is the same step if there is no loop
    return True


@kernel
def setting(cursor: Cursor, per_knob_step: float) -> float:
    """The sequence's value, unless its knob has been turned."""
    return cursor.value if cursor.knob == UNTOUCHED else cursor.knob * per_knob_step
