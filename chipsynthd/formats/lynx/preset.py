"""A preset's checked values to a HandyMusic sound, with our own commands if it needs them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from chipsynthd.formats import reuse
from chipsynthd.formats.bank.fields import knobs_of
from chipsynthd.formats.document import named_file
from chipsynthd.formats.lynx import bytecode
from chipsynthd.formats.lynx.bytecode import HEADER_OPS, ONE, Op, is_endless
from chipsynthd.formats.lynx.emitter import (
    END,
    NOTE_OFF,
    WAVEFORM_KEYS,
    Emitter,
    State,
    Style,
    read_waveform,
)
from chipsynthd.formats.lynx.fields import DEFAULT_VOLUME, PRESET_FIELDS
from chipsynthd.formats.lynx.modulation import modulation_of
from chipsynthd.formats.lynx.sound_check import (
    busiest_tick,
    driver_losses,
    duration_ticks,
    find_wraps,
    never_ends,
)
from chipsynthd.formats.lynx.waveform import Waveform
from chipsynthd.formats.yaml import Items, Values
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.handymusic import MEMORY_BYTES, SAMPLE_PERIOD_US, STACK_DEPTH, SoundOp
from chipsynthd.model.knobs import SOUND_KNOBS
from chipsynthd.model.lynx import (
    SAMPLE_LANE_MASK,
    STEP_BUDGET,
    TONE_LANES_MASK,
    LiveSound,
    SoundKind,
)
from chipsynthd.model.midi import CENTRE
from chipsynthd.model.setup import Sound

SQUARE = Waveform.of([0], 0, integrate=False)
_OVERWRITING_OPS = (SoundOp.VOLUME, SoundOp.FREQUENCY, SoundOp.CENTS)


@dataclass(frozen=True)
class Built:
    sound: bytecode.Sound  # its tuning is None if it ignores the note
    bare_release: bool  # it has neither a release nor a `noteoff`, so a key-up just stops it


def compile_preset(values: Values, warnings: list[Problem]) -> Sound:
    if values["sample"] is not None:
        return _sample_preset(values, warnings)
    sound = build(values).sound
    if any(step["volume_step"] or _sets_frequency(step) for step in _all_steps(values)):
        for key, message in find_wraps(sound):
            culprit = next((step for step in _all_steps(values) if step[key]), values)
            warnings.append(culprit.problem(key, message))
    _warn_of_dead_steps(values, warnings)
    keyless = sound.tuning is None and values["release"] is None
    live = live_sound(sound, values["tick_hz"], one_shot=keyless)
    return replace(live, losses=(*live.losses, *_core_losses(values, live)))


def _core_losses(values: Values, sound: Sound) -> Iterator[str]:
    """What the core does for it, and the driver does not."""
    for name, ends in knobs_of(values).items():
        if name not in SOUND_KNOBS or ends != (CENTRE, CENTRE):
            yield f"its {name} knob"
    limit = values["max_release_seconds"]
    if sound.endless or (limit is not None and limit < sound.seconds):
        yield "the fade that ends its release"


def live_sound(sound: bytecode.Sound, tick_hz: int, one_shot: bool) -> Sound:
    sound = _with_release_apart(sound)
    code = _live_header(SoundKind.SCRIPT, sound.tuning or 0.0) + sound.encode(0)
    holds = never_ends(sound, 0)
    endless = never_ends(sound, sound.note_off)
    seconds = 0.0 if endless else duration_ticks(sound, sound.note_off) / tick_hz  # after key-up
    return Sound(
        code,
        TONE_LANES_MASK,
        tick_hz,
        one_shot=one_shot and not holds,
        endless=endless,
        sustains=holds,
        seconds=seconds,
        losses=tuple(driver_losses(sound, tick_hz)),
    )


def _with_release_apart(sound: bytecode.Sound) -> bytecode.Sound:
    """A live key-up empties the loop stack, so it must not land inside a loop.

    It gets a copy of the rest of the pass instead, and then the loop again if that is endless.
    """
    script = sound.script
    starts: list[int] = []
    release: list[Op] = []
    inside = False
    for index, op in enumerate(script):
        if op.code is SoundOp.LOOP:
            starts.append(index)
        elif op.code is SoundOp.END_LOOP and (start := starts.pop()) < sound.note_off <= index:
            inside = True
            if is_endless(script[start].args[0]):
                release += script[start : index + 1]
            continue
        if index >= sound.note_off:
            release.append(op)
    return replace(sound, script=(*script, *release), note_off=len(script)) if inside else sound


def live_sample(data: bytes) -> Sound:
    code = _live_header(SoundKind.SAMPLE, 0.0) + data
    seconds = len(data) * SAMPLE_PERIOD_US / 1e6
    return Sound(code, SAMPLE_LANE_MASK, 60, one_shot=True, seconds=seconds)


def _live_header(kind: SoundKind, tuning: float) -> bytes:
    header = LiveSound()
    header.kind, header.tuning = kind, tuning
    return bytes(header)


def _sample_preset(values: Values, warnings: list[Problem]) -> Sound:
    from chipsynthd.formats.lynx.samples import file_key

    for key in values.given:
        if key in PRESET_FIELDS.fields and key != "sample":
            warnings.append(values.problem(key, f"a sample has no use for '{key}'"))
    path = named_file(values, "sample")
    sound, faults = reuse.shared(file_key(path), lambda: _sample_sound(path))
    warnings += faults
    return sound


def _sample_sound(path: Path) -> tuple[Sound, list[Problem]]:
    from chipsynthd.formats.lynx.samples import content_key, read_sample

    def convert() -> Sound:
        data = read_sample(path)
        if content_key(path) != key:  # else it would be kept under the key of another content
            raise ChipsynthError("it changed while it was read", path, remedy="try again")
        return live_sample(data)

    warnings: list[Problem] = []
    key = content_key(path, warnings)
    return reuse.kept(key, convert), warnings


def build(values: Values) -> Built:
    marked = _check_structure(values)
    steps = list(_all_steps(values))
    waveform = read_waveform(values, SQUARE)
    keyed = values["tuning"] is not None or values["frequency"] is None
    automatic = values["tuning"] in (None, "auto")
    tuning = float(waveform.period if automatic else values["tuning"])
    modulation = modulation_of(values)
    retune = keyed and automatic and len(_periods(steps)) > 1
    safe_fades = marked or not _sets_volume_at_once(values["release"])
    style = Style(modulation, retune, safe_fades)
    emitter = Emitter(style, State(waveform, DEFAULT_VOLUME))

    header, script = _head(emitter, values)
    if values["script"]:
        script += emitter.steps(values["script"])
    state = emitter.state
    if not state.closed:
        silent = state.level == 0 and state.level_known and not state.level_moving
        script += [END] if marked or (silent and values["script"]) else emitter.hold(values)
    if not marked:
        script += [NOTE_OFF, *_release(emitter, values)]
    sound = _assembled(header, script, tuning if keyed else None)
    _check_size(sound, values)
    return Built(sound, bare_release=not marked and values["release"] is None)


def _head(emitter: Emitter, values: Values) -> tuple[tuple[Op, ...], list[Op]]:
    """The header, and what must be set before the script and has no place there."""
    header: dict[int, Op] = {
        SoundOp.WAVEFORM: SQUARE.op(),
        SoundOp.VOLUME: Op(SoundOp.VOLUME, (DEFAULT_VOLUME, 0)),
        SoundOp.FREQUENCY: Op(SoundOp.FREQUENCY, (0, 0)),
    }
    ops = emitter.settings(values)
    header |= {op.code: op for op in ops if op.code in HEADER_OPS}
    return tuple(header.values()), [op for op in ops if op.code is SoundOp.CENTS]


def _release(emitter: Emitter, values: Values) -> list[Op]:
    """A key-up can come at any point, so this starts from what holds all through the script."""
    if not values["release"]:
        return [END]
    script = list(_flattened(values["script"]))
    first_level = DEFAULT_VOLUME if values["volume"] is None else values["volume"]
    levels = [first_level, *emitter.levels]
    modulation = emitter.style.modulation
    emitter.state = replace(
        emitter.state,
        closed=False,
        level=next((level for level in reversed(levels) if level), 0),
        level_known=len(set(levels)) == 1 and not _uses([values, *script], "volume_step"),
        level_moving=False,
        tick=modulation.delay if modulation else 0,
    )
    emitter.style = replace(emitter.style, safe_fades=False)
    ops = []
    if _uses(script, "sweep"):  # else one that was cut short would run on
        ops.append(emitter.set_offset(emitter.state.offset // ONE, 0))
    if _uses(script, "glide"):
        ops.append(emitter.pitch_op())
    ops += emitter.steps(values["release"])
    return ops if emitter.state.closed else [*ops, END]


def _assembled(header: tuple[Op, ...], ops: list[Op], tuning: float | None) -> bytecode.Sound:
    if not any(op.code is SoundOp.CENTS and any(op.args) for op in ops):
        ops = [op for op in ops if op.code is not SoundOp.CENTS]
    kept: list[Op] = []
    for op in ops:
        # Drop a setting that nothing hears, as when one fade ends and the next begins.
        index = len(kept) - 1
        while index >= 0 and kept[index].code in _OVERWRITING_OPS:
            if op.code in (kept[index].code, SoundOp.FREE):
                del kept[index]
            index -= 1
        kept.append(op)
    last_mark = max((index for index, op in enumerate(kept) if op == NOTE_OFF), default=0)
    note_off = sum(op != NOTE_OFF for op in kept[:last_mark])
    script = tuple(op for op in kept if op != NOTE_OFF)
    return bytecode.Sound("", header, script, note_off, tuning=tuning)


def _flattened(items: Items | None) -> Iterator[Values]:
    for step in items or ():
        if isinstance(step, Values):
            yield from _flattened(step["steps"]) if "loop" in step else [step]


def _all_steps(values: Values) -> Iterator[Values]:
    """The head of the preset, and every step that sets or moves something."""
    yield values
    yield from _flattened(values["script"])
    yield from _flattened(values["release"])


def _uses(steps: list[Values], *keys: str) -> bool:
    return any(step.get(key) is not None for step in steps for key in keys)


def _sets_frequency(step: Values) -> bool:
    return _uses([step], "frequency", "frequency_step", "sweep")


def _periods(steps: list[Values]) -> set[int]:
    waveform, periods = SQUARE, set()
    for step in steps:
        if step is steps[0] or _uses([step], *WAVEFORM_KEYS):
            waveform = read_waveform(step, waveform)
            periods.add(waveform.period)
    return periods


def _sets_volume_at_once(release: Items | None) -> bool:
    for step in _flattened(release):
        if _uses([step], "volume", "fade"):
            return True
        if _uses([step], "ticks", "wait"):
            return False
    return True


def _check_structure(values: Values) -> bool:
    """Refuse what the driver's stack cannot hold, and say whether there is a `noteoff`."""
    marks: list[tuple[Items, int]] = []

    def depth(items: Items | None, outer: int, remedy: str) -> int:
        deepest = outer
        for index, step in enumerate(items or ()):
            if items is not None and step == "noteoff":
                marks.append((items, index))
            elif isinstance(step, Values) and "loop" in step:
                if outer == STACK_DEPTH:
                    raise step.error("loop", f"loops nest more than {STACK_DEPTH} deep", remedy)
                deepest = max(deepest, depth(step["steps"], outer + 1, remedy))
        return deepest

    held = max(depth(values["script"], 0, "write the inner one out"), 1)
    depth(values["release"], held, "those that a key-up leaves open in the script count too")
    if len(marks) > 1 or (marks and values["release"] is not None):
        items, index = marks[-1]
        raise items.error(index, "a key-up has one place to go", "keep one `noteoff` or `release`")
    return bool(marks)


def _check_size(sound: bytecode.Sound, values: Values) -> None:
    if sound.size >= MEMORY_BYTES:
        raise values.error("script", "the script is over the driver's 64 KB", "shorten it")
    if busiest_tick(sound) >= STEP_BUDGET:
        message = f"loops with no wait run over {STEP_BUDGET:,} commands in one tick"
        raise values.error("script", message, "add a `wait` to them")


def _warn_of_dead_steps(values: Values, warnings: list[Problem]) -> None:
    for items in filter(None, (values["script"], values["release"])):
        ended = told = False
        for index, step in enumerate(items):
            if step == "noteoff":
                ended = told = False
            elif ended and not told:
                warnings.append(items.problem(index, "the script never gets to this step"))
                told = True
            ended |= step == "end" or (isinstance(step, Values) and step.get("loop") == "forever")
