"""What the three beeper engines differ in.

The shared kernels take a `Variant` as their first argument. It is a constant to the compiler, so
each unit gets code for its own engine alone.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic

from chipsynthd.model.beeper import Cpu, LiveLane, LiveSound, Player, Timing


@dataclass(frozen=True)
class Variant(Generic[Cpu]):
    timing: Timing
    knobs: int
    # `(state, index)`: finish a CPU that is all zeros.
    power_up: Callable[[Any, int], None]
    # `(cpu, channel, multiple) -> pattern`: one pass of a live voice.
    play: Callable[[Cpu, int, int], int]
    # `(cpu, channel, pattern, limit) -> passes`: a shortcut through passes that repeat a pattern.
    coast: Callable[[Cpu, int, int, int], int]
    # `(cpu, lane, sound, ticks)`: take the fresh values of the engine's own sequences. It returns
    # UNCHANGED, RESHAPED or REPLACED.
    apply: Callable[[Cpu, LiveLane, LiveSound, int], int]
    # `(cpu, channel)`: the passes that a period of a note should have, and at most how many times
    # faster than the original the loop may run for that.
    resolution: Callable[[Cpu, int], tuple[int, int]]
    # `(player, cpu) -> T-states`: read the row at `player.row`.
    read_row: Callable[[Player, Cpu], int]
    # `(timing, player, cpu)`: play one pass of a row, and clear `in_row` after the last.
    play_row: Callable[[Timing, Player, Cpu], None]
    end_flag: int  # in the byte that ends a pattern
    patch_sets_pitch: bool = False
    packs_pulses: bool = False  # high channels take the first time slots; rows reset all phases

    @property
    def channels(self) -> int:
        return self.timing.channels

    @property
    def lanes_per_chip(self) -> int:
        """The drum's comes after the channels'."""
        return self.channels + 1
