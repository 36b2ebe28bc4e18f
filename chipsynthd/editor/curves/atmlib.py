"""An ATMlib script's volume. The machine has slides and no targets, so a line becomes a rate."""

from fractions import Fraction
from math import ceil

from chipsynthd.editor.curves.curve import Axis, Point, longer
from chipsynthd.editor.curves.script import ScriptCurve
from chipsynthd.editor.spelling import Data
from chipsynthd.formats.atmlib.fields import DEFAULT_VOLUME
from chipsynthd.model.atmlib import SLIDE_TICKS

_SLIDE = "volume_slide"
_STEEPEST = 127
_SMOOTHEST_TICKS = 4  # a faster slide that waited longer between its steps would be heard to jump


def _slide(change: float, ticks: float) -> Data:
    rate = Fraction(round(change), max(round(ticks), 1))
    if abs(rate) * _SMOOTHEST_TICKS < 1 and rate:
        step, every = (1 if rate > 0 else -1), min(round(1 / abs(rate)), SLIDE_TICKS + 1)
    else:
        step, every = rate.limit_denominator(_SMOOTHEST_TICKS).as_integer_ratio()
    if abs(step) > _STEEPEST:
        step, every = min(max(round(rate), -_STEEPEST), _STEEPEST), 1
    return {"step": step} | ({"ticks": every} if every > 1 else {}) if step else "off"


def _rate(step: Data, rate: float) -> float:
    """The two slides replace each other."""
    if isinstance(slide := step.get(_SLIDE), dict):
        return float(slide["step"] / slide.get("ticks", 1))
    return 0.0 if slide or "pitch_slide" in step else rate


class VolumeCurve(ScriptCurve):
    reset_strikes = True

    def __init__(self, data: Data, axis: Axis) -> None:
        super().__init__(data, axis, "volume")
        self._value = kept = data.get("volume", DEFAULT_VOLUME)
        self._rate, self._owner = _rate(data, 0), data
        self.points.append(Point(0, kept, False, False))
        self._tails: dict[int, Data] = {}  # by point, the step whose slide runs out there
        for is_released in (False, True):
            for timed in (each for each in self.timed if each.is_released == is_released):
                step = timed.step
                kept = step.get("volume", kept)
                if step.keys() & {"volume", "transposition"}:  # a note that is struck starts anew
                    self._value = kept
                    self.points.append(timed.point(timed.tick, kept, False, "volume" in step))
                self._rate = _rate(step, self._rate)
                self._owner = step if _SLIDE in step else self._owner
                if "wait" in step:
                    self._value = max(self._value + self._rate * step["wait"], 0)
                    self.points.append(timed.point(timed.end, round(self._value), slopes=True))
            self._run_out(is_released)

    def _run_out(self, is_released: bool) -> None:
        """After the last step, a falling slide goes on to 0. A key-up may come before that."""
        loops = any(
            each.passes == "forever" for each in self.loops if each.is_released == is_released
        )
        steps = self.data.get("release" if is_released else "script", [])
        if (
            self._rate < 0 < self._value
            and not loops
            and "end" not in steps
            and (steps or not is_released)
        ):
            tick = self.end_of(is_released) + ceil(self._value / -self._rate)
            self.points.append(Point(tick, 0, is_released, True))
            self._tails[id(self.points[-1])] = self._owner
            self.held_ticks = self.held_ticks if is_released else tick

    def _before(self, point: Point) -> float:
        """The level from which the line to it starts."""
        earlier = self.points[: list(map(id, self.points)).index(id(point))]
        return next(each.value for each in reversed(earlier) if id(each) not in self._tails)

    def move(self, point: Point, later: int, value: float) -> None:
        if not point.slopes:
            self.set_at_once(point, later, value)
        elif point.steps is not None:
            ticks = point.step["wait"] = longer(point.step["wait"], later, 1)
            self._aim(point.step, value - self._before(point), ticks)
            if point.index + 1 == len(point.steps) and point.steps is self.data.get("script"):
                point.steps.append({_SLIDE: "off"})
        else:
            self._move_tail(point, later, value)

    def _move_tail(self, point: Point, later: int, value: float) -> None:
        ticks = longer(int(point.tick) - self.end_of(point.is_released), later, 1)
        change, owner = value - self._before(point), self._tails[id(point)]
        timed = [each for each in self.timed if each.is_released == point.is_released]
        last = timed[-1].step if timed else self.data
        if not value and owner is last and "wait" not in last:
            self._aim(owner, change, ticks)
        else:
            self._append_line(point.is_released, change, ticks, value)

    def _append_line(self, is_released: bool, change: float, ticks: int, value: float) -> None:
        line = {_SLIDE: _slide(change, ticks)}
        steps = [line | {"wait": ticks}, {_SLIDE: "off"}] if value or not change else [line]
        own = self.data.get("release" if is_released else "script", [])
        if own and isinstance(own[-1], dict) and list(own[-1]) == [_SLIDE]:
            del own[-1]  # it would be replaced at once
            self.timed = [each for each in self.timed if each.index < len(each.steps)]
        self.append(is_released, *steps)

    def _aim(self, step: Data, change: float, ticks: int) -> None:
        step.pop("pitch_slide", None)
        step[_SLIDE] = _slide(change, ticks)

    def add(self, tick: int, value: float, is_released: bool) -> None:
        timed = self.covering(max(tick, 1), is_released)
        if timed is None:
            real = [
                p for p in self.points if id(p) not in self._tails and p.is_released <= is_released
            ]
            ticks = longer(tick, -self.end_of(is_released), 1)
            self._append_line(is_released, value - real[-1].value, ticks, value)
            return
        end = next(p for p in self.points if p.slopes and p.steps and p.step is timed.step)
        ticks = timed.step["wait"] = max(tick - timed.tick, 1)
        self._aim(timed.step, value - self._before(end), ticks)
        if (rest := int(end.tick) - timed.tick - ticks) > 0:
            second = {_SLIDE: _slide(end.value - value, rest), "wait": rest}
            timed.steps.insert(timed.index + 1, second)

    def remove(self, point: Point) -> None:
        if id(point) in self._tails:
            self.append(point.is_released, {_SLIDE: "off"})
        else:
            self.drop(point, *((_SLIDE, "wait") if point.slopes else (self.key,)))
