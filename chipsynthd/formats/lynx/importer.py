"""HandyMusic sounds to the plain values of presets that write the same registers."""

import os
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

from chipsynthd.formats.bank.fields import FIRST_EFFECT_KEY, preset_shape
from chipsynthd.formats.engines import Plain
from chipsynthd.formats.lynx.bytecode import ONE, Op, ScriptWalk, Sound, is_endless, signed_byte
from chipsynthd.formats.lynx.emitter import END, NOTE_OFF
from chipsynthd.formats.lynx.fields import TUNING
from chipsynthd.formats.lynx.preset import build
from chipsynthd.formats.lynx.project import Project, read_projects, with_song_first
from chipsynthd.formats.lynx.sass.sounds import DEFAULT_TUNING
from chipsynthd.formats.lynx.waveform import Waveform
from chipsynthd.formats.yaml import Hex, check_data
from chipsynthd.model.errors import ChipsynthError, Problem, printable
from chipsynthd.model.handymusic import STACK_DEPTH, SoundOp
from chipsynthd.model.setup import KEYS, SongOptions

EFFECTS_KIT = "imported-effects"
_MAX_NAME_CHARS = 60
_LONGEST_TONE_PERIOD = 127  # longer ones are noise, which no tuning would bring into tune

Step = Plain | str


def unique_names(names: Iterable[str]) -> list[str]:
    """Banks do not tell names apart by case, by how accents are coded, or by outer spaces."""
    taken: dict[str, str] = {}
    for wanted in names:
        stem = unicodedata.normalize("NFC", printable(wanted))[:_MAX_NAME_CHARS].strip() or "_"
        name, copy = stem, 1
        while name.casefold() in taken:
            copy += 1
            name = f"{stem}_{copy}"
        taken[name.casefold()] = name
    return list(taken.values())


def playable_sounds(project: Project) -> Iterator[Sound]:
    """Instruments, then effects. Each has an end, and a tuning unless it ignores the note."""
    seen = set()
    for song in project.songs:
        for number, sound in enumerate(song.sounds):
            if sound not in seen:  # songs often share a file of instruments
                seen.add(sound)
                tuning = _tuning(sound, song.rehearsal.notes.get(number))
                yield _reachable(replace(sound, tuning=tuning))
    for sound in project.effects.sounds if project.effects else ():
        yield _reachable(replace(sound, tuning=None))


def _tuning(sound: Sound, frequencies: set[int] | None) -> float | None:
    if frequencies == {0} and sound.tuning in (None, DEFAULT_TUNING):
        return None  # a drum, only ever played with `sfx`
    period = Waveform(*sound.header[0].args).period
    return sound.tuning or (period if 1 < period <= _LONGEST_TONE_PERIOD else DEFAULT_TUNING)


def _reachable(sound: Sound) -> Sound:
    """Without the commands that nothing gets to, and with an end where it had none."""
    script = (*sound.script, END)
    ops = list(ScriptWalk().follow(script))
    if sound.note_off < len(ops):
        return replace(sound, script=tuple(ops))
    release = list(ScriptWalk(script[: sound.note_off]).follow(script[sound.note_off :]))
    if -1 in (depths := _depths(release)):  # it closes a loop that the script never comes round
        release[depths.index(-1) - 1 :] = [END]
    return replace(sound, script=(*ops, *release), note_off=len(ops))


def import_presets(
    paths: Sequence[Path], options: SongOptions, warnings: list[Problem]
) -> dict[str, Plain]:
    found: list[tuple[str, Plain]] = []
    for project in read_projects(list(paths), options.base):
        warnings += project.warnings
        if options.name is not None:
            project.songs = with_song_first(project, options.name).songs[:1]
        for sound in playable_sounds(project):
            changes: list[str] = []
            if values := _loadable_values(sound, project, changes):
                found.append((sound.name, values))
            warnings += [Problem(f"'{sound.name}' {change}", project.path) for change in changes]
        found += [
            (path.stem, {"sample": Path(os.path.abspath(path))}) for path, _ in project.samples
        ]
    *names, kit = (f"lynx/{n}" for n in unique_names([*(n for n, _ in found), EFFECTS_KIT]))
    presets = dict(zip(names, (values for _, values in found), strict=True))
    effects = [name for name, values in presets.items() if "priority" in values]
    if effects:
        keys = dict(zip(range(FIRST_EFFECT_KEY, KEYS), effects, strict=False))
        presets[kit] = {"description": "The imported effects, one a key", "keys": keys}
    return presets


def _loadable_values(sound: Sound, project: Project, changes: list[str]) -> Plain | None:
    """The nearest that a bank can hold, if anything. Each difference is added to `changes`."""
    if sound.priority == 0:
        changes.append("has priority 0, which a preset cannot; it is now 1")
    if sound.tuning is not None:
        tuning = min(max(sound.tuning, TUNING.low), TUNING.high)
        if tuning != sound.tuning:
            changes.append(
                f"has tuning {sound.tuning:g}, which a preset cannot; it is now {tuning}"
            )
        sound = replace(sound, tuning=tuning)
    values = preset_values(sound, f"{sound.name} from {project.path.name}")
    if project.tick_hz != 60:
        values["tick_hz"] = project.tick_hz
    if _fault(values) is None:
        return values
    values |= {key: _without_idling(values[key]) for key in ("script", "release") if key in values}
    if fault := _fault(values):
        changes[:] = [f"is left out, as no preset can hold it: {fault}"]
        return None
    changes.append("has long loops with no wait, which a preset cannot; they now run once")
    return values


def _fault(values: Plain) -> str | None:
    try:
        build(check_data(values, preset_shape("lynx")))
    except ChipsynthError as error:
        return error.problems[0].message
    return None


def _without_idling(steps: list[Step]) -> list[Step]:
    """Every pass of a loop with no wait makes the same settings, so one pass sounds the same."""
    result: list[Step] = []
    for step in steps:
        if isinstance(step, dict) and "loop" in step:
            inner = _without_idling(step["steps"])
            result += [step | {"steps": inner}] if _waits(inner) else inner
        else:
            result.append(step)
    return result


def _waits(steps: list[Step]) -> bool:
    """Of steps in which every loop waits."""
    return any(isinstance(step, dict) and step.keys() & {"wait", "loop"} for step in steps)


def preset_values(sound: Sound, description: str) -> Plain:
    """`sound` is one of `playable_sounds`."""
    waveforms = [Waveform(*op.args) for op in sound.header + sound.script if _is_waveform(op)]
    integrates = any(waveform.integrate for waveform in waveforms)
    values: Plain = {"description": printable(description)[:200]}
    if sound.priority is not None:
        values["priority"] = max(sound.priority, 1)
    for op in sound.header:
        values |= _setting(op, integrates)
    if sound.tuning is not None:
        if values["frequency"] == 0 and "frequency_step" not in values:
            del values["frequency"]
        if any(waveform.period != sound.tuning for waveform in waveforms):
            values["tuning"] = int(sound.tuning) if sound.tuning % 1 == 0 else sound.tuning
        elif "frequency" in values:
            values["tuning"] = "auto"
    script, release = _sections(sound)
    if script or (release is not None and values["volume"] == 0):
        values["script"] = _steps(iter(script), integrates)
    if release:
        values["release"] = _steps(iter(release), integrates)
    return values


def _sections(sound: Sound) -> tuple[list[Op], list[Op] | None]:
    """The script and the release, where the sound has that shape; else it keeps its `noteoff`."""
    before, after = list(sound.script[: sound.note_off]), list(sound.script[sound.note_off :])
    if sound.priority is not None and not before:
        return after, None  # SASS's default, which `export` gives every effect with no release
    walk = ScriptWalk()
    list(walk.follow(before))
    separate = walk.closed or (after == [END] and _depths(before)[-1] == 0)
    fits = max(*_depths(before), 1) + max(_depths(after)) <= STACK_DEPTH
    if not (separate and fits and min(_depths(after)) == 0):
        return [*before, NOTE_OFF, *after], None
    # An effect needs its release spelled out, since it would get the default otherwise.
    trimmed = after[:-1] if after[-1] == END and sound.priority is None else after
    return before if walk.closed else [*before, END], trimmed


def _depths(ops: list[Op]) -> list[int]:
    changes = ((op.code is SoundOp.LOOP) - (op.code is SoundOp.END_LOOP) for op in ops)
    return list(accumulate(changes, initial=0))


def _is_waveform(op: Op) -> bool:
    return op.code is SoundOp.WAVEFORM


def _steps(ops: Iterator[Op], integrates: bool) -> list[Step]:
    """Up to the end of the present loop. Settings share a step with the wait after them."""
    steps: list[Step] = []
    open_step: Plain | None = None
    codes: set[int] = set()
    for op in ops:
        if op is NOTE_OFF or op == END:
            steps.append("end" if op == END else "noteoff")
            open_step = None
        elif op.code is SoundOp.END_LOOP:
            break
        elif op.code is SoundOp.LOOP:
            passes = "forever" if is_endless(op.args[0]) else op.args[0]
            steps.append({"loop": passes, "steps": _steps(ops, integrates)})
            open_step = None
        elif op != NOTE_OFF:  # nor a wait of 0, which does nothing
            if open_step is None or op.code in codes or SoundOp.WAIT in codes:
                open_step, codes = {}, set()
                steps.append(open_step)
            open_step |= _setting(op, integrates)
            codes.add(op.code)
    return steps


def _setting(op: Op, integrates: bool) -> Plain:
    if op.code is SoundOp.WAIT:
        return {"wait": op.args[0] + 1}
    if _is_waveform(op):
        return _waveform_values(Waveform(*op.args), integrates)
    key = op.code.name.lower()
    value, step = op.args
    if op.code is SoundOp.VOLUME:
        value = signed_byte(value)
    # Three decimals tell every 1/256 from its neighbours.
    per_tick = round(step / ONE, 3) if step % ONE else step // ONE
    return {key: value, f"{key}_step": per_tick} if step else {key: value}


def _waveform_values(waveform: Waveform, integrates: bool) -> Plain:
    named = Waveform.of(waveform.taps, waveform.seed, waveform.integrate)
    if waveform != named or waveform.period == 1:  # it sets other bits, or is locked up
        return {"waveform": [Hex(waveform.feedback), Hex(waveform.shift)]}
    values: Plain = {"taps": waveform.taps}
    if waveform.seed:
        values["seed"] = waveform.seed
    if integrates:
        values["integrate"] = waveform.integrate
    return values
