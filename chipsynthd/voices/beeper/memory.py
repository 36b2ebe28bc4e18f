"""Reads a song where it stands in the Spectrum's memory. Any address is safe to ask for."""

from chipsynthd.model.beeper import (
    HIHAT_SEED,
    MEMORY_SIZE,
    NOISE_STEPS,
    PASSES_AFTER_KICK,
    PASSES_AFTER_NOISE,
    SNARE_SEED,
    Drum,
    Fault,
    Player,
    Routine,
)
from chipsynthd.native.intrinsics import widen
from chipsynthd.native.jit import kernel

ADDRESS_MASK = MEMORY_SIZE - 1


@kernel
def fail(player: Player, fault: int, address: int) -> None:
    """The player stops after its present step, and reports the first fault."""
    if not player.fault:
        player.fault = fault
        player.fault_address = address


@kernel
def byte_at(player: Player, address: int) -> int:
    if not player.origin <= address < player.end:
        fail(player, Fault.OUTSIDE.value, address)
    return widen(player.memory[address & ADDRESS_MASK])


@kernel
def word_at(player: Player, address: int) -> int:
    return byte_at(player, address) | byte_at(player, address + 1) << 8


@kernel
def row_word(player: Player) -> int:
    player.row += 2
    return word_at(player, player.row - 2)


@kernel
def heard(player: Player, channel: int, pattern: int) -> int:
    return 0 if player.muted >> channel & 1 else pattern


@kernel
def count_of(byte: int) -> int:
    """A Z80 counter that starts at 0 goes round 256 times."""
    return (byte - 1 & 255) + 1


@kernel
def strike_kick(player: Player, divider: int, slide: int, steps: int) -> int:
    """Set up the kick of BM-1 and Pytha. Returns the passes left to the row's first tick."""
    drum = player.drum
    player.drum_kind = Drum.KICK.value
    drum.routine, drum.steps = Routine.SLIDE.value, steps
    drum.accumulator, drum.divider, drum.slide = 0, divider, slide
    return PASSES_AFTER_KICK


@kernel
def strike_noise(player: Player, snare: int, volume: int) -> int:
    """Likewise their snare or hihat."""
    drum = player.drum
    player.drum_kind = Drum.SNARE.value if snare else Drum.HIHAT.value
    drum.routine, drum.steps = Routine.SHIFT.value, NOISE_STEPS
    drum.accumulator, drum.volume = SNARE_SEED if snare else HIHAT_SEED, volume
    return PASSES_AFTER_NOISE
