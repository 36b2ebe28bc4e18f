"""What a preset loses at one tempo, in a musician's words."""

from collections.abc import Iterator
from itertools import pairwise

from chipsynthd.formats.atmlib.writer.script import Script, Stage
from chipsynthd.formats.atmlib.writer.spans import BARE, OUTLINE, song_tick, whole_ticks
from chipsynthd.model import atmlib as atm
from chipsynthd.model.setup import Preset

_NOTICED = 1.2  # a change of speed


def losses_of(
    preset: Preset, script: Script, hz: float, plainness: int, seconds: float
) -> list[str]:
    """`seconds` is how long its longest note is held."""
    assert preset.sound
    ratio, held = hz / script.tick_hz, max(seconds * script.tick_hz, 1)
    stages = list(script.played(held))
    words = [*preset.sound.losses, *_of_speed(stages, ratio)]
    if any(_is_skipped(stage, after, ratio) for stage, after in pairwise(stages)):
        words.append(f"steps that are shorter than a tick, {1000 / hz:.0f} ms, are left out")
    if plainness >= OUTLINE and _levels(stages) != _levels(list(script.played(held, True))):
        words.append("its envelope is simplified")
    if plainness >= BARE and (wobble := next((s.wobble for s in stages if s.wobble), None)):
        name = "vibrato" if wobble.on_pitch else "tremolo"
        words = [*(each for each in words if name not in each), f"its {name} is left out"]
    if script.sustains and script.held[-1].is_over and script.held[-1].tick < held:
        words.append(f"its script stops after {script.held[-1].tick / script.tick_hz:.0f} s")
    if preset.knobs:
        words.append(f"the Arduboy has no knobs, so it loses its {', '.join(preset.knobs)}")
    return list(dict.fromkeys(words))


def _levels(stages: list[Stage]) -> list[tuple[float, float]]:
    return [(round(stage.volume), round(stage.slope, 2)) for stage in stages]


def _is_skipped(stage: Stage, after: Stage, ratio: float) -> bool:
    is_heard = after.is_struck or (after.sets_volume and not after.is_over)
    return (
        is_heard and after.tick > stage.tick and song_tick(stage, ratio) == song_tick(after, ratio)
    )


def _of_speed(stages: list[Stage], ratio: float) -> Iterator[str]:
    for stage in stages:
        counts = []
        if stage.arpeggio:
            name = "note cut" if stage.arpeggio.intervals == atm.ARP_IS_CUT else "arpeggio"
            counts.append((name, float(stage.arpeggio.ticks), atm.ARP_TICKS))
        if stage.wobble:
            name = "vibrato" if stage.wobble.on_pitch else "tremolo"
            counts.append((name, stage.wobble.ticks, atm.LFO_TICKS))
        if stage.retrigger:
            counts.append(
                ("buzz", (stage.retrigger & atm.RETRIGGER_TICKS) + 1, atm.RETRIGGER_TICKS)
            )
        for name, ticks, mask in counts:
            change = whole_ticks(ticks * ratio, mask) / (ticks * ratio)
            if not 1 / _NOTICED < change < _NOTICED:
                yield f"its {name} runs at {1 / change:.0%} of its speed"
