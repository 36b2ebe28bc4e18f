"""The steps of a preset to HandyMusic commands.

The driver can only set a value and a step per tick, so a move needs to know where it starts. The
emitter follows that in a `State`. Where the passes of a loop start from different states, it
writes them out until they repeat.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from chipsynthd.formats.effort import current_effort
from chipsynthd.formats.lynx.bytecode import ONE, Op
from chipsynthd.formats.lynx.modulation import Modulation
from chipsynthd.formats.lynx.waveform import Waveform
from chipsynthd.formats.yaml import Items, Values
from chipsynthd.model.handymusic import SoundOp

# Stands in a list of commands where a key-up lands. It is no command: a wait of 0 does nothing.
NOTE_OFF = Op(SoundOp.WAIT, (0,))
END = Op(SoundOp.FREE)
MAX_STEPS = 20_000
WAVEFORM_KEYS = ("taps", "seed", "integrate", "waveform")

ENDLESS_COUNT = 0xFF
LONGEST_WAIT_TICKS = 256
_LONGEST_FADE_TICKS = 255
# A step is exact to 1/256, so over this many ticks a ramp aimed at a level's middle lands on it.
_LONGEST_RAMP_TICKS = 128


@dataclass(frozen=True)
class State:
    waveform: Waveform
    level: int = 0
    level_known: bool = True  # if not, `level` is the best guess
    level_moving: bool = False  # a raw step is running
    cents: float = 0.0
    offset: int = 0  # the driver's frequency offset, in 1/256ths
    offset_known: bool = True
    offset_step: int = 0
    tick: int = 0  # along the modulation
    closed: bool = False  # nothing gets here


@dataclass(frozen=True)
class Style:
    modulation: Modulation | None
    retune: bool  # a change of waveform keeps the note's pitch
    safe_fades: bool  # fades must stop by themselves, since a key-up may leave them running


def read_waveform(values: Values, before: Waveform) -> Waveform:
    if values["waveform"] is not None:
        feedback, shift = [*values["waveform"], 0][:2]
        return Waveform(shift, feedback)
    integrate = before.integrate if values["integrate"] is None else values["integrate"]
    seed = values["seed"]
    if seed is None:
        seed = 0 if values["taps"] else before.seed
    waveform = Waveform.of(values["taps"] or before.taps, seed, integrate)
    if waveform.period == 1:
        raise values.error(
            "seed",
            f"taps {waveform.taps} with seed {seed} lock the shift register up, which is silent",
            "use another seed, such as 0",
        )
    return waveform


def _ramp_step(start: int, target: int, ticks: int) -> int:
    return 0 if start == target else int(((target - start) * ONE + ONE // 2) / ticks)


def _pieces(ticks: int, longest: int) -> Iterator[tuple[int, int]]:
    """The begin and end of even parts, so that none is too short to wait for."""
    count = -(-ticks // longest)
    return pairwise(ticks * index // count for index in range(count + 1))


def wait_ops(ticks: int) -> list[Op]:
    parts = _pieces(ticks, LONGEST_WAIT_TICKS)
    return [Op(SoundOp.WAIT, (end - begin - 1,)) for begin, end in parts]


def _along(start: float, target: float | None, part: float) -> float:
    return start if target is None else start + (target - start) * part


def _fade_from_anywhere(step: Values) -> Op:
    if step["ticks"] > _LONGEST_FADE_TICKS:
        raise step.error(
            "ticks",
            f"a fade from whatever level a key-up finds takes at most {_LONGEST_FADE_TICKS} ticks",
            "split it in two",
        )
    return Op(SoundOp.FADE, (step["fade"] & 0xFF, step["ticks"]))


class Emitter:
    def __init__(self, style: Style, state: State) -> None:
        self.style = style
        self.state = state
        self.levels: list[int] = []  # all that were set or faded to, in order
        self._steps_left = MAX_STEPS
        self._effort = current_effort()

    def steps(self, items: Items) -> list[Op]:
        ops: list[Op] = []
        for index, step in enumerate(items):
            self._spend(items, index)
            if step == "noteoff":
                ops += [NOTE_OFF]
                self.state = replace(self.state, closed=False, level_known=False)
            elif self.state.closed:
                continue
            elif step == "end":
                ops += [END]
                self.state = replace(self.state, closed=True)
            elif "loop" in step:
                ops += self._loop(step)
            else:
                ops += self.settings(step) + self._moves(step)
                ops += self._pass_time(step["wait"] or 0, step)
        return ops

    def hold(self, values: Values) -> list[Op]:
        """Stay like this for ever."""
        modulation = self.style.modulation
        lead_in: list[Op] = []
        ticks = LONGEST_WAIT_TICKS
        if modulation:
            ticks, now = modulation.cycle, self.state.tick
            lead_in = self._pass_time(
                max(modulation.next_corner(now), modulation.start) - now, values
            )
        return lead_in + looped(ENDLESS_COUNT, self._pass_time(ticks, values))

    def settings(self, values: Values) -> list[Op]:
        ops = []
        if any(values[key] is not None for key in WAVEFORM_KEYS):
            waveform = read_waveform(values, self.state.waveform)
            self.state = replace(self.state, waveform=waveform)
            ops.append(waveform.op())
            if self.style.retune:
                ops.append(Op(SoundOp.TUNING, (waveform.period,)))
        if values["volume"] is not None or values["volume_step"] is not None:
            if values["volume"] is None and not self.state.level_known:
                raise values.error("volume_step", "the level is not known here", "add `volume`")
            level = self.state.level if values["volume"] is None else values["volume"]
            ops.append(self._set_level(level, round((values["volume_step"] or 0) * ONE)))
        if values["frequency"] is not None or values["frequency_step"] is not None:
            offset = values["frequency"]
            if offset is None:
                offset = self._known_offset(values, "frequency_step")
            ops.append(self.set_offset(offset, round((values["frequency_step"] or 0) * ONE)))
        if values["pitch"] is not None:
            self.state = replace(self.state, cents=values["pitch"])
            ops.append(self.pitch_op())
        return ops

    def set_offset(self, offset: int, step: int) -> Op:
        self.state = replace(self.state, offset=offset * ONE, offset_step=step, offset_known=True)
        return Op(SoundOp.FREQUENCY, (offset, step))

    def pitch_op(self, ticks: int = 1, line: tuple[float, float] | None = None) -> Op:
        """Go along a line in cents; by default, stay at the present pitch."""
        state = self.state
        begin, end = line or (state.cents, state.cents)
        return Op(SoundOp.CENTS, (round(begin), round((end - round(begin)) * ONE / ticks)))

    def _set_level(self, level: int, step: int = 0) -> Op:
        self.levels.append(level)
        self.state = replace(self.state, level=level, level_known=True, level_moving=bool(step))
        return Op(SoundOp.VOLUME, (level & 0xFF, step))

    def _known_offset(self, values: Values, key: str) -> int:
        if not self.state.offset_known:
            raise values.error(key, "the frequency is not known here", "add `frequency`")
        return self.state.offset // ONE

    def _moves(self, step: Values) -> list[Op]:
        fade, glide, sweep, ticks = (step[key] for key in ("fade", "glide", "sweep", "ticks"))
        if ticks is None:
            for key in ("fade", "glide", "sweep"):
                if step[key] is not None:
                    raise step.error(key, f"'{key}' needs a length", "add `ticks` to the step")
            return []
        ops: list[Op] = []
        if fade is not None and not self.state.level_known:
            ops, fade = [_fade_from_anywhere(step)], None
        level, cents = self.state.level, self.state.cents
        offset = 0 if sweep is None else self._known_offset(step, "sweep")
        for begin, end in _pieces(ticks, _LONGEST_RAMP_TICKS):
            if fade is not None:
                ops += self._fade(round(_along(level, fade, end / ticks)), end - begin)
            if sweep is not None:
                start, target = (round(_along(offset, sweep, at / ticks)) for at in (begin, end))
                ops.append(self.set_offset(start, _ramp_step(start, target, end - begin)))
            to_cents = None if glide is None else _along(cents, glide, end / ticks)
            ops += self._pass_time(end - begin, step, to_cents)
        if step["fade"] is not None:
            ops.append(self._set_level(step["fade"]))
        if sweep is not None:
            ops.append(self.set_offset(sweep, 0))
        if glide is not None:
            self.state = replace(self.state, cents=glide)
            ops.append(self.pitch_op())
        return ops

    def _fade(self, target: int, ticks: int) -> list[Op]:
        start = self.state.level
        self._set_level(target)
        if self.style.safe_fades:
            return [Op(SoundOp.FADE, (target & 0xFF, ticks))]
        return [Op(SoundOp.VOLUME, (start & 0xFF, _ramp_step(start, target, ticks)))]

    def _pass_time(self, ticks: int, values: Values, to_cents: float | None = None) -> list[Op]:
        modulation = self.style.modulation
        from_cents, done = self.state.cents, 0
        ops: list[Op] = []
        while done < ticks:
            self._spend(values, None)
            state, length, wobble = self.state, ticks - done, (0.0, 0.0)
            if modulation:
                length = modulation.stretch(state.tick, length)
                wobble = modulation.line(state.tick, state.tick + length)
            if modulation or to_cents is not None:
                begin, end = (
                    _along(from_cents, to_cents, t / ticks) for t in (done, done + length)
                )
                ops.append(self.pitch_op(length, (begin + wobble[0], end + wobble[1])))
            ops += wait_ops(length)
            done += length
            self.state = replace(
                state,
                tick=modulation.wrapped(state.tick + length) if modulation else 0,
                cents=_along(from_cents, to_cents, done / ticks),
                level_known=state.level_known and not state.level_moving,
                offset_known=state.offset_known and not state.offset_step,
            )
        return ops

    def _loop(self, step: Values) -> list[Op]:
        count = None if step["loop"] == "forever" else step["loop"]
        states: dict[State, int] = {}
        passes: list[list[Op]] = []
        while self.state not in states and len(passes) != count:
            states[self.state] = len(passes)
            passes.append(self.steps(step["steps"]))
            if self.state.closed:
                return _joined(passes)
        first = states.get(self.state, len(passes) - 1)
        cycle = len(passes) - first
        if count is not None and self.state in states:
            self.state = list(states)[first + (count - first) % cycle]
        while first and passes[first - 1] == passes[first - 1 + cycle]:
            first -= 1
        lead_in, body = _joined(passes[:first]), _joined(passes[first : first + cycle])
        if count is None:
            if not any(op.code is SoundOp.WAIT and op != NOTE_OFF for op in body):
                raise step.error("loop", "an endless loop with no wait", "add a `wait` to it")
            self.state = replace(self.state, closed=True)
            return lead_in + looped(ENDLESS_COUNT, body)
        rounds, rest = divmod(count - first, cycle)
        return lead_in + looped(rounds, body) + _joined(passes[first : first + rest])

    def _spend(self, place: Values | Items, key: int | None) -> None:
        self._steps_left -= 1
        self._effort.steps += 1
        if self._steps_left < 0:
            raise place.error(
                key,
                f"the script comes to more than {MAX_STEPS:,} steps",
                "shorten it; under a vibrato or arpeggio, make its loops whole cycles long",
            )


def _joined(passes: list[list[Op]]) -> list[Op]:
    return [op for ops in passes for op in ops]


def looped(count: int, body: list[Op]) -> list[Op]:
    return [Op(SoundOp.LOOP, (count,)), *body, Op(SoundOp.END_LOOP)]
