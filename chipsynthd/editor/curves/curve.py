"""What the curves of all engines have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple

from chipsynthd.editor.spelling import Data

MAX_TICKS = 60_000  # in one step, which every engine allows


class Axis(NamedTuple):
    title: str
    unit: str
    low: float  # the range of the field
    high: float
    step: float
    least_span: float  # the graph reaches at least this far from 0
    coarse_step: float


@dataclass
class Point:
    tick: float  # from the key's going down, or up
    value: float
    is_released: bool
    slopes: bool  # the line comes to it straight, and not as a stair
    steps: list[Data] | None = None  # with `index`, the step that it comes from
    index: int = 0
    has_handle: bool = True
    is_looped: bool = False  # it repeats for as long as the key is down

    @property
    def step(self) -> Any:
        assert self.steps is not None
        return self.steps[self.index]


class Loop(NamedTuple):
    start: float
    end: float
    is_released: bool
    passes: int | str


class Curve(ABC):
    """It reads `data` when it is made, and one call then changes that in place."""

    reset_strikes = False  # a reset, which `repeats.py` explains, may change later volumes

    def __init__(self, data: Data, axis: Axis) -> None:
        self.data, self.axis = data, axis
        self.points: list[Point] = []
        self.loops: list[Loop] = []
        self.held_ticks = 0.0
        self.remark = ""
        self.repeats_from: float | None = None  # if that is not where the loop is drawn to begin

    def fitted(self, value: float) -> float:
        axis = self.axis
        value = round(min(max(round(value / axis.step) * axis.step, axis.low), axis.high), 2)
        return int(value) if value == int(value) else value

    def unrolled_ticks(self) -> float:
        """`held_ticks` with every pass of the loops that end. Inner loops are listed first."""
        added: list[tuple[Loop, float]] = []
        for loop in self.loops:
            if isinstance(loop.passes, int) and not loop.is_released:
                inner = sum(ticks for each, ticks in added if each.start >= loop.start)
                added.append((loop, (loop.end - loop.start + inner) * (loop.passes - 1)))
        return self.held_ticks + sum(ticks for _, ticks in added)

    def loop_start(self) -> float:
        endless = (each for each in self.loops if each.passes == "forever" and not each.is_released)
        return next((each.start for each in endless), 0)

    def loop_entry(self) -> float:
        """The value with which the loop is reached."""
        before = [p for p in self.points if not p.is_looped and not p.is_released]
        return (before or self.points)[-1].value

    def drift(self) -> Point | None:
        """The loop's last point, if that makes a repeat differ from the first pass."""
        looped = [point for point in self.points if point.is_looped]
        if not looped or (looped[0].tick == self.loop_start() and self.is_absolute(looped[0])):
            return None
        return None if looped[-1].value == self.loop_entry() else looped[-1]

    def is_absolute(self, point: Point) -> bool:
        """It does not depend on the value before it."""
        return not point.slopes

    @abstractmethod
    def add_reset(self) -> None:
        """Begin the loop by setting the value with which it is reached."""

    @abstractmethod
    def drop_reset(self) -> bool:
        """Take away a first step of the loop that only sets the value, if there is one."""

    @abstractmethod
    def move(self, point: Point, later: int, value: float) -> None:
        """All that follows it moves by as many ticks."""

    @abstractmethod
    def add(self, tick: int, value: float, is_released: bool) -> None: ...

    @abstractmethod
    def remove(self, point: Point) -> None: ...

    @abstractmethod
    def loop(self, point: Point | None) -> None:
        """Repeat what follows the point while the key is down. None takes the loop away."""


def longer(ticks: int, later: int, least: int) -> int:
    return min(max(ticks + later, least), MAX_TICKS)
