"""A beeper's sequence of numbers: `start`, `loop` and `release`."""

from chipsynthd.editor.curves.curve import Axis, Curve, Loop, Point, longer
from chipsynthd.editor.spelling import Data
from chipsynthd.formats.beeper.fields import PARTS
from chipsynthd.model.errors import ChipsynthError


def _ticks(step: Data) -> int:
    return int(step.get("ticks") or step["hold"]) if isinstance(step, dict) else 1


def _lasting(step: Data, more: int) -> Data:
    return step | {"hold" if "hold" in step else "ticks": _ticks(step) + more}


class SequenceCurve(Curve):
    def __init__(self, data: Data, axis: Axis, key: str, initial: float) -> None:
        super().__init__(data, axis)
        self._key, self._parts = key, data.get(key, {})
        first = self._parts.get("start") or self._parts.get("loop")
        if not first or isinstance(first[0], dict):
            self.points.append(Point(0, initial, False, False))
        tick, value = 0, initial
        for part in PARTS:
            is_released, steps = part == "release", self._parts.get(part, [])
            began = tick = 0 if is_released else tick
            for index, step in enumerate(steps):
                slopes = isinstance(step, dict)
                value = step.get("to", value) if slopes else step
                at = tick + _ticks(step) if slopes else tick
                point = Point(
                    at, value, is_released, slopes, steps, index, is_looped=part == "loop"
                )
                self.points.append(point)
                tick += _ticks(step)
            if not is_released:
                self.held_ticks = tick
            if part == "loop" and steps:
                self.loops.append(Loop(began, tick, False, "forever"))

    def _part(self, name: str) -> list[Data]:
        steps: list[Data] = self.data.setdefault(self._key, self._parts).setdefault(name, [])
        return steps

    def add_reset(self) -> None:
        """It takes a tick, which the step after it gives up."""
        steps = self._parts["loop"]
        if _ticks(steps[0]) > 1:
            steps[:1] = [self.loop_entry(), _lasting(steps[0], -1)]
        else:
            steps[0] = steps[0].get("to", self.loop_entry())

    def drop_reset(self) -> bool:
        """With no `start`, the loop's first value is the first point."""
        steps = self._parts.get("loop", []) if self._parts.get("start") else []
        if has_one := [isinstance(step, dict) for step in steps[:2]] == [False, True]:
            steps[:2] = [_lasting(steps[1], 1)]
        return has_one

    def move(self, point: Point, later: int, value: float) -> None:
        if point.steps is None:
            if value != point.value:
                self._part("start").insert(0, value)
            return
        step = point.step
        if not isinstance(step, dict):
            is_first = point is self.points[0]
            moved: Data = value if later <= 0 or is_first else {"to": value, "ticks": later}
        elif "hold" in step and value == point.value:
            moved = {"hold": longer(step["hold"], later, 1)}
        else:
            moved = {"to": value, "ticks": longer(_ticks(step), later, 1)}
        point.steps[point.index] = moved

    def add(self, tick: int, value: float, is_released: bool) -> None:
        parts = ["release"] if is_released else ["start", "loop"]
        for part in parts:
            for index, step in enumerate(steps := self._parts.get(part, [])):
                if tick < _ticks(step) and isinstance(step, dict):
                    tick = max(tick, 1)
                    rest = {"hold" if "hold" in step else "ticks": max(_ticks(step) - tick, 1)}
                    steps[index : index + 1] = [{"to": value, "ticks": tick}, step | rest]
                    return
                tick -= _ticks(step)
        last = parts[-1] if self._parts.get(parts[-1]) else parts[0]
        self._part(last).append({"to": value, "ticks": longer(tick, 0, 1)})

    def remove(self, point: Point) -> None:
        if point.steps is None:
            raise ChipsynthError("the first point stays")
        del point.steps[point.index]

    def loop(self, point: Point | None) -> None:
        start, loop = self._parts.get("start", []), self._parts.get("loop", [])
        held, cut = start + loop, len(start + loop)
        if point:
            cut = point.index + point.slopes + (len(start) if point.steps is loop else 0)
            if point.is_released or cut >= len(held):
                raise ChipsynthError("nothing follows this point", remedy="add a point after it")
        for part, steps in (("start", held[:cut]), ("loop", held[cut:])):
            if steps or part in self._parts:
                self._part(part)[:] = steps
