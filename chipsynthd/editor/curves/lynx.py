"""A Lynx script's volume or pitch, which a step can set at once and then move in a line."""

from chipsynthd.editor.curves.curve import Axis, Point, longer
from chipsynthd.editor.curves.script import ScriptCurve, Timed
from chipsynthd.editor.spelling import Data
from chipsynthd.formats.lynx.fields import DEFAULT_VOLUME, SHORTEST_WAIT_TICKS

# Each key that moves a value, with the key that sets it and what it starts as.
_MOVES = {"fade": ("volume", DEFAULT_VOLUME), "glide": ("pitch", 0), "sweep": ("frequency", 0)}


class LynxCurve(ScriptCurve):
    least_ticks = SHORTEST_WAIT_TICKS

    def __init__(self, data: Data, axis: Axis, move: str) -> None:
        key, value = _MOVES[move]
        super().__init__(data, axis, key)
        self._move, value = move, data.get(key, value)
        self.points.append(Point(0, value, False, False))
        for timed in self.timed:
            step = timed.step
            value = step.get(key, value)
            if key in step or move in step:
                self.points.append(timed.point(timed.tick, value, False, has_handle=key in step))
            if move in step:
                value = step[move]
                self.points.append(timed.point(timed.tick + step["ticks"], value, slopes=True))

    def is_absolute(self, point: Point) -> bool:
        return not point.slopes and self.key in point.step

    def move(self, point: Point, later: int, value: float) -> None:
        if not point.slopes:
            self.set_at_once(point, later, value)
            return
        point.step[self._move] = value
        point.step["ticks"] = longer(point.step["ticks"], later, self.least_ticks)

    def add(self, tick: int, value: float, is_released: bool) -> None:
        timed, least = self.covering(max(tick, 1), is_released), self.least_ticks
        if timed is None:
            ticks = longer(tick, -self.end_of(is_released), least)
            self.append(is_released, {self._move: value, "ticks": ticks})
            return
        step, ticks = timed.step, max(tick - timed.tick, least)
        moving = step.get("ticks", 0)
        if ticks + least <= moving:
            self._split(timed, ticks)[self._move] = value
        elif ticks < moving + least:
            step[self._move] = value
        else:
            rest = step.pop("wait") + moving - ticks
            new = {self._move: value, "ticks": ticks - moving}
            new |= {"wait": rest} if rest >= least else {}
            if moving:
                timed.steps.insert(timed.index + 1, new)
            else:
                step |= new

    def _split(self, timed: Timed, ticks: int) -> Data:
        """Returns the first part. Whatever else the step moves goes on as it did."""
        first = timed.step
        second = {key: first[key] for key in (*_MOVES, "ticks") if key in first}
        for move in _MOVES.keys() & first.keys():
            start = self._value_before(timed, move)
            first[move] = round(start + (first[move] - start) * ticks / first["ticks"])
        if "wait" in first:
            second["wait"] = first.pop("wait")
        first["ticks"], second["ticks"] = ticks, first["ticks"] - ticks
        timed.steps.insert(timed.index + 1, second)
        return first

    def _value_before(self, timed: Timed, move: str) -> float:
        key, value = _MOVES[move]
        value = self.data.get(key, value)
        for each in self.timed:
            value = each.step.get(key, value)
            if each is timed:
                break
            value = each.step.get(move, value)
        return float(value)

    def remove(self, point: Point) -> None:
        self.drop(point, self._move if point.slopes else self.key)
