"""A scene: what all the channels are set to, in plain values with presets by name.

Each default stands for whatever the config gives. Channels and controllers count from 0.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple


class Control(NamedTuple):
    channel: int
    controller: int


@dataclass(frozen=True)
class ChannelScene:
    preset: str | None = None
    bank: int | None = None  # the last bank select
    drums: bool | None = None
    keeps_drums: bool = False  # SysEx made it a drum channel, which no bank select undoes
    mode: Literal["poly", "mono"] | None = None
    mpe_manager: int | None = None
    controllers: Mapping[int, int] = field(default_factory=dict)  # none of `midi.GESTURES`
    knobs: Mapping[int, int] = field(default_factory=dict)  # by controller: those that are turned
    bend_range_cents: int | None = None
    vibrato_range_cents: float | None = None
    fine_cents: float = 0.0
    coarse_semitones: int = 0
    key_shift: int = 0  # GS's and XG's, which adds to the coarse tuning
    scale_cents: tuple[float, ...] = (0.0,) * 12  # from C
    tuning_bank: int = 0
    tuning_program: int = 0


@dataclass(frozen=True)
class Scene:
    channels: Mapping[int, ChannelScene] = field(default_factory=dict)  # the others are reset
    volume: float = 1.0
    fine_cents: float = 0.0
    coarse_semitones: int = 0
    xg: bool = False
    # By tuning bank and program: the keys that MIDI has retuned, to fractional MIDI notes.
    tunings: Mapping[tuple[int, int], Mapping[int, float]] = field(default_factory=dict)
    # From the control that is moved to the one that it stands for. None leaves them as they are.
    learned: Mapping[Control, Control] | None = None
