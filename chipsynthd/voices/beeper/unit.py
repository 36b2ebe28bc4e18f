"""Makes a source's exports from what is particular to one beeper engine.

The shared kernels take the engine as their first argument, in the form of a module. numba
resolves a module's attributes as it compiles, so each unit gets code for its own engine alone.
"""

from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np

from chipsynthd.model.beeper import Timing
from chipsynthd.model.layout import Record
from chipsynthd.model.rack import RACK
from chipsynthd.model.source import Source
from chipsynthd.native.intrinsics import record_at
from chipsynthd.native.jit import export
from chipsynthd.voices.beeper import live, loop, player

_rack_at = record_at(RACK)


@dataclass(frozen=True)
class Engine:
    """The kernels and facts in which the three differ."""

    source: Source
    timing: Timing
    # `(core)`: finish a core that is all zeros.
    power_up: Callable[[Record], None]
    # `(core, channel, multiple) -> pattern`: one pass of a live voice.
    play: Callable[[Record, int, int], int]
    # `(core, channel, pattern, limit) -> passes`: a shortcut through passes that repeat a pattern.
    coast: Callable[[Record, int, int, int], int]
    # `(core, lane, sound, ticks) -> Change`: take the fresh values of the engine's own sequences.
    apply: Callable[[Record, Record, Record, int], int]
    # `(core, channel)`: the passes that a period of a note should have, and at most how many times
    # faster than the original the loop may run for that.
    resolution: Callable[[Record, int], tuple[int, int]]
    # `(player, core) -> T-states`: read the row at `player.row`.
    read_row: Callable[[Record, Record], int]
    # `(engine, player, core)`: play one pass of a row, and clear `in_row` after the last.
    play_row: Callable[[Record, Record, Record], None]
    end_flag: int  # in the byte that ends a pattern
    patch_sets_pitch: bool = False
    packs_pulses: bool = False  # high channels take the first time slots; rows reset all phases

    def as_module(self) -> ModuleType:
        timing = self.timing
        means = timing.means()
        module = ModuleType(self.source.name)
        vars(module).update(
            vars(self),
            CHANNELS=timing.channels,
            KNOBS=len(self.source.knobs),
            PASS_T=timing.pass_t,
            TICK_PASSES=timing.tick_passes,
            WRITES_T=np.array(timing.writes_t),
            WRITE_MASKS=np.array(timing.write_masks),
            FIRST_WRITE_T=timing.writes_t[0][0],
            MEANS=means,
            SWING=1 / float(means.max()),  # of the speaker, for one channel to swing by 1
            TICK_GAP_T=timing.tick_gap_t,
            ROW_GAP_T=timing.row_gap_t,
            PATTERN_GAP_T=timing.pattern_gap_t,
            LOOP_GAP_T=timing.loop_gap_t,
            DRUM_LEAD_T=np.array((0, *timing.drum_lead_t)),
            DRUM_EXTRA_T=np.array((0, *timing.drum_extra_t)),
        )
        return module


def exports(description: Engine) -> dict[str, Any]:
    """The seven operations of a source, and `trace`, by name."""
    engine = description.as_module()
    state_at = record_at(description.source.state)

    def of_one(operation: Any) -> Any:
        def entry(rack: int, state: int, argument: int) -> int:
            operation(engine, _rack_at(rack), state_at(state), argument)
            return 0

        return export(entry)

    def of_two(operation: Any) -> Any:
        def entry(rack: int, state: int, first: int, second: int) -> int:
            operation(engine, _rack_at(rack), state_at(state), first, second)
            return 0

        return export(entry)

    def render(rack: int, state: int, chip: int, begin: int, end: int) -> int:
        loop.render(engine, _rack_at(rack), state_at(state), chip, begin, end)
        return 0

    return {
        "start": of_one(live.start),
        "release": of_one(live.release),
        "stop": of_one(live.stop),
        "tick": of_one(live.tick),
        "render": export(render),
        "call_song": of_two(player.call),
        "render_song": of_two(player.render),
        "trace": of_two(player.trace),
    }
