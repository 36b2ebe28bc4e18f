"""What the scripts of the Lynx and ATMlib share: steps that set values and wait, in loops."""

from collections.abc import Iterator
from dataclasses import dataclass

from chipsynthd.editor.curves.curve import Axis, Curve, Loop, Point, longer
from chipsynthd.editor.spelling import Data
from chipsynthd.model.errors import ChipsynthError


@dataclass(frozen=True)
class Timed:
    """A step that is reached. A loop's steps are met once."""

    steps: list[Data]
    index: int
    tick: int
    is_released: bool
    is_looped: bool

    @property
    def step(self) -> Data:
        return self.steps[self.index]

    @property
    def end(self) -> int:
        return int(self.tick + self.step.get("ticks", 0) + self.step.get("wait", 0))

    def point(self, tick: float, value: float, slopes: bool, has_handle: bool = True) -> Point:
        source = self.steps, self.index
        return Point(tick, value, self.is_released, slopes, *source, has_handle, self.is_looped)


def _is_endless(step: Data) -> bool:
    return isinstance(step, dict) and step.get("loop") == "forever"


class ScriptCurve(Curve):
    least_ticks = 1

    def __init__(self, data: Data, axis: Axis, key: str) -> None:
        """`key` sets the value at once, at the head of the preset or in a step."""
        super().__init__(data, axis)
        self.key = key
        self._tick, self._is_released, self._is_over = 0, False, False
        self.timed = list(self._walk(data.get("script", [])))
        if not self._is_released:
            self._key_up()
            self.timed += self._walk(data.get("release", []))

    def _key_up(self) -> None:
        self.held_ticks, self._tick, self._is_released, self._is_over = self._tick, 0, True, False

    def _walk(self, steps: list[Data], is_looped: bool = False) -> Iterator[Timed]:
        for index, step in enumerate(steps):
            if step == "noteoff":
                self._key_up()
            elif self._is_over or step == "end":
                self._is_over = True
            elif "loop" in step:
                start, was_released = self._tick, self._is_released
                yield from self._walk(step["steps"], is_looped or step["steps"] is self._looped())
                end = self._tick if self._is_released == was_released else self.held_ticks
                self.loops.append(Loop(start, end, was_released, step["loop"]))
                self._is_over |= _is_endless(step)
            else:
                repeats = is_looped and not self._is_released
                yield (timed := Timed(steps, index, self._tick, self._is_released, repeats))
                self._tick = timed.end

    def _looped(self) -> list[Data]:
        return next(
            (step["steps"] for step in self.data.get("script", []) if _is_endless(step)), []
        )

    def add_reset(self) -> None:
        value = self.loop_entry()
        self._looped().insert(0, {self.key: int(value) if value == int(value) else value})

    def drop_reset(self) -> bool:
        steps = self._looped()
        if has_one := len(steps) > 1 and list(steps[0]) == [self.key]:
            del steps[0]
        return has_one

    def remark_on(self, *keys: str) -> None:
        steps = [self.data, *(each.step for each in self.timed)]
        if used := [f"`{key}`" for key in keys if any(s.get(key, "off") != "off" for s in steps)]:
            self.remark = f"Not drawn: {', '.join(used)}"

    def set_at_once(self, point: Point, later: int, value: float) -> None:
        """Such a point moves in time by the last step before it that takes any."""
        (self.data if point.steps is None else point.step)[self.key] = value
        before = [t for t in self.timed if t.is_released == point.is_released]
        if last := next((t.step for t in before if t.tick < t.end == point.tick), None):
            key = "wait" if "wait" in last else "ticks"
            last[key] = longer(last[key], later, self.least_ticks)

    def covering(self, tick: int, is_released: bool) -> Timed | None:
        timed = (each for each in self.timed if each.is_released == is_released)
        return next((each for each in timed if each.tick < tick <= each.end), None)

    def append(self, is_released: bool, *steps: Data) -> None:
        timed = [each for each in self.timed if each.is_released == is_released]
        script = self.data.get("script", [])
        if timed and self._repeats_for_ever(timed[-1].steps):
            timed[-1].steps.extend(steps)
            return
        is_marked = "noteoff" in script
        own = self.data.setdefault("release" if is_released and not is_marked else "script", [])
        first = own.index("noteoff") + 1 if is_released and is_marked else 0
        stops = (at for at in range(first, len(own)) if isinstance(own[at], str))
        at = next(stops, len(own))
        own[at:at] = steps

    def _repeats_for_ever(self, steps: list[Data]) -> bool:
        outer = [*self.data.get("script", []), *self.data.get("release", [])]
        return any(_is_endless(step) and step["steps"] is steps for step in outer)

    def end_of(self, is_released: bool) -> int:
        return max((t.end for t in self.timed if t.is_released == is_released), default=0)

    def drop(self, point: Point, *keys: str) -> None:
        """The step goes too, once it has nothing else to do."""
        if point.steps is None:
            raise ChipsynthError("the first point stays")
        for key in keys:
            point.step.pop(key, None)
        if point.step.keys() <= {"ticks"}:
            del point.steps[point.index]

    def loop(self, point: Point | None) -> None:
        script = self.data.get("script", [])
        cut, inner = 0, None
        if point and point.steps is not None:
            cut = point.index + point.slopes
            inner = point.steps
        for at, step in enumerate(script):
            if _is_endless(step):
                if step["steps"] is inner:
                    cut, inner = cut + at, script
                script[at : at + 1] = step["steps"]
                break
        if point is None:
            return
        if point.is_released or (inner is not None and inner is not script):
            raise ChipsynthError("a loop cannot start here", remedy="choose an earlier point")
        end = next(
            (at for at in range(cut, len(script)) if isinstance(script[at], str)), len(script)
        )
        if not any(step.keys() & {"ticks", "wait", "loop"} for step in script[cut:end]):
            raise ChipsynthError("nothing follows this point", remedy="add a point after it")
        script[cut:end] = [{"loop": "forever", "steps": script[cut:end]}]


class StairCurve(ScriptCurve):
    """A value that can only jump, as ATMlib's `transposition` does."""

    reset_strikes = True

    def __init__(self, data: Data, axis: Axis, key: str) -> None:
        super().__init__(data, axis, key)
        value = _after(data.get(key, 0), 0)
        self.points.append(Point(0, value, False, False))
        for timed in self.timed:
            if key in timed.step:
                value = _after(timed.step[key], value)
                self.points.append(timed.point(timed.tick, value, slopes=False))

    def is_absolute(self, point: Point) -> bool:
        return not isinstance(point.step[self.key], dict)

    def move(self, point: Point, later: int, value: float) -> None:
        owner = self.data if point.steps is None else point.step
        was = owner.get(self.key)
        self.set_at_once(point, later, value)
        if isinstance(was, dict):
            owner[self.key] = {"add": was["add"] + value - point.value}

    def add(self, tick: int, value: float, is_released: bool) -> None:
        timed = self.covering(tick, is_released)
        if timed is None:
            pause = longer(tick, -self.end_of(is_released), 0)
            self.append(is_released, *([{"wait": pause}] if pause else []), {self.key: value})
            return
        rest = {"wait": timed.end - tick} if timed.end > tick else {}
        timed.step["wait"] = tick - timed.tick
        timed.steps.insert(timed.index + 1, {self.key: value} | rest)

    def remove(self, point: Point) -> None:
        self.drop(point, self.key)


def _after(setting: Data, value: float) -> float:
    return float(value + setting["add"] if isinstance(setting, dict) else setting)
