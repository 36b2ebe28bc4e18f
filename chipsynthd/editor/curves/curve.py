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

    def __init__(self, data: Data, axis: Axis) -> None:
        self.data, self.axis = data, axis
        self.points: list[Point] = []
        self.loops: list[Loop] = []
        self.held_ticks = 0.0
        self.remark = ""

    def fitted(self, value: float) -> float:
        axis = self.axis
        value = round(min(max(round(value / axis.step) * axis.step, axis.low), axis.high), 2)
        return int(value) if value == int(value) else value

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
