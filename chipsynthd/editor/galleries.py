"""Waves to choose by eye: all that the Lynx's shift register makes, and BM-1's stock patches."""

import json
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import accumulate, combinations
from typing import Any, NamedTuple

import numpy as np

from chipsynthd.editor import takes
from chipsynthd.editor.banks import factory
from chipsynthd.editor.spelling import Data
from chipsynthd.editor.takes import Signal
from chipsynthd.formats.bank.draft import read_draft
from chipsynthd.formats.beeper.bm1.patches import STOCK_SLOTS
from chipsynthd.formats.lynx.fields import DEFAULT_VOLUME
from chipsynthd.model.handymusic import TAPS

LYNX_PERIODS = {
    "2 to 16 steps": range(2, 17),
    "17 to 40 steps": range(17, 41),
    "41 to 127 steps": range(41, 128),
    "Longer (noise)": range(128, 4096),
}
BM1_PERIODS = ("Any", "One cycle", "Longer, or noise")
_SHOWN_STEPS = 128
_LOWEST, _HIGHEST = -128, 127  # of the Lynx's output
_HARMONICS_A_STEP = 8
_BM1_KEY, _BM1_CYCLE_FRAMES = 45, takes.RATE / 110
_BM1_SECONDS = 0.3
_ALIKE = 0.9  # the correlation of two cycles that count as the same


class Pattern(NamedTuple):
    """One cycle of the shift register."""

    taps: tuple[int, ...]
    seeds: list[int]  # what it holds before each step
    bits: str  # and what each step puts out


def gallery(engine: str, data: Data, period: int) -> dict[str, Any]:
    """Each wave has the `settings` that choose it, a picture, and its brightness in octaves."""
    if engine == "lynx":
        periods, volume = list(LYNX_PERIODS.values()), abs(data.get("volume", 0)) or DEFAULT_VOLUME
        remark = (
            "Every wave is tuned to the note, so squares of 2, 4 and 6 steps look and sound alike."
            f" Integrated waves change shape with the volume. These are drawn at {volume}."
        )
        waves = lynx_waves(periods[period], min(volume, _HIGHEST))
        return {"periods": list(LYNX_PERIODS), "waves": waves, "remark": remark}
    wanted = BM1_PERIODS[period]
    waves = [wave for wave in bm1_waves() if wanted in (BM1_PERIODS[0], wave["period"])]
    remark = "Two cycles of each stock patch, with the usual parameters."
    return {"periods": BM1_PERIODS, "waves": waves, "remark": remark}


def _cycles(taps: tuple[int, ...]) -> Iterator[Pattern]:
    mask, states = sum(1 << tap for tap in taps), 2 << taps[-1]
    seen = bytearray(states)
    for shift in range(states):
        seeds = []
        while not seen[shift]:
            seen[shift] = True
            seeds.append(shift)
            shift = (2 * shift + 1 - (shift & mask).bit_count() % 2) % states
        if len(seeds) > 1:  # else it has locked up
            yield Pattern(taps, seeds, "".join("01"[seed & 1] for seed in seeds[1:] + seeds[:1]))


def _canonical(bits: str) -> str:
    """The same for a wave wherever it starts, and either way up. Its longest run leads."""
    flipped = bits.translate(str.maketrans("01", "10"))
    turns = []
    for each in (bits, flipped):
        twice, run = each * 2, max((each * 2).split("1"), key=len)
        at = twice.find(run)
        while run and 0 <= at < len(each):
            turns.append(twice[at : at + len(each)])
            at = twice.find(run, at + 1)
    return min(turns)


@cache
def patterns() -> list[Pattern]:
    """Each distinct one, by the fewest and lowest taps that make it."""
    found: dict[str, Pattern] = {}
    sets = (taps for size in range(1, len(TAPS) + 1) for taps in combinations(TAPS, size))
    for taps in sorted(sets, key=lambda taps: (taps[-1], len(taps))):
        for pattern in _cycles(taps):
            kept = pattern.seeds[:_SHOWN_STEPS]
            found.setdefault(_canonical(pattern.bits), pattern._replace(seeds=kept))
    return list(found.values())


@lru_cache(maxsize=16)
def lynx_waves(periods: range, volume: int) -> list[dict[str, Any]]:
    waves: dict[object, dict[str, Any]] = {}
    for pattern in patterns():
        if len(pattern.bits) in periods:
            steps = [volume if bit == "1" else -volume for bit in pattern.bits]
            waves[pattern.bits] = _lynx_wave(pattern, 0, steps, integrate=False)
            sums = _summed(steps)
            if len(set(sums)) > 2:  # else it is a plain pulse
                waves.setdefault(_shape(sums), _lynx_wave(pattern, _middle(sums), sums, True))
    return sorted(waves.values(), key=lambda wave: (wave["steps"], wave["brightness"]))


def _summed(steps: list[int]) -> list[int]:
    """One cycle once it has settled, which a wave that drifts does against the chip's limit."""
    sums = [0]
    for _ in range(_HIGHEST - _LOWEST):
        start = sums[-1]
        sums = list(
            accumulate(steps, lambda a, b: min(max(a + b, _LOWEST), _HIGHEST), initial=start)
        )
        if sums[-1] == start:
            break
    return sums[1:]


def _shape(levels: list[int]) -> tuple[int, ...]:
    """The same wherever a wave starts and however high it lies."""
    low = min(levels)
    starts = (at for at, level in enumerate(levels[:_SHOWN_STEPS]) if level == low)
    turned = min(((levels[at:] + levels[:at]) for at in starts), default=levels)
    return tuple(level - low for level in turned)


def _middle(sums: list[int]) -> int:
    """The step to start from, so that the wave swings evenly about 0 and begins with no thump."""
    mean = sum(sums) / len(sums)
    return min(range(min(len(sums), _SHOWN_STEPS)), key=lambda at: abs(sums[at - 1] - mean))


def _lynx_wave(pattern: Pattern, start: int, levels: list[int], integrate: bool) -> dict[str, Any]:
    steps, levels = len(levels), levels[start:] + levels[:start]
    return {
        "label": f"{steps} steps" + (", integrated" if integrate else ""),
        "steps": steps,
        "settings": {"taps": pattern.taps, "seed": pattern.seeds[start], "integrate": integrate},
        "levels": (levels * 2)[:_SHOWN_STEPS],
        "brightness": _brightness(np.repeat(np.array(levels, float), _HARMONICS_A_STEP)),
    }


def _brightness(cycle: Signal) -> float:
    """How many octaves above the note its power lies, on average."""
    power = np.abs(np.fft.rfft(cycle)[1:]) ** 2
    octaves = np.log2(np.arange(len(power)) + 1)
    return round(float(power @ octaves / max(power.sum(), 1e-12)), 2)


@cache
def bm1_waves() -> list[dict[str, Any]]:
    return sorted(map(_bm1_wave, STOCK_SLOTS), key=lambda wave: wave["brightness"])


def _bm1_wave(patch: str) -> dict[str, Any]:
    draft = read_draft(json.dumps({"presets": {"bm1/it": {"patch": patch}}}), "bm1/it", [0])
    samples = takes.one_note(takes.image_of(factory().setup, draft), _BM1_KEY, _BM1_SECONDS)
    signal = samples[: round(_BM1_SECONDS * takes.RATE)].mean(axis=1, dtype=np.float64)
    frames = round(_BM1_CYCLE_FRAMES)
    wave = takes.cycles_of(signal, 2 * frames)
    first, second = wave[:frames] - wave.mean(), wave[frames:] - wave.mean()
    repeats = first @ second > _ALIKE * max(first @ first, second @ second)
    return {
        "label": patch,
        "period": BM1_PERIODS[1 if repeats else 2],
        "settings": {"patch": [patch]},
        "levels": takes.rounded(wave[::2], 3),
        "brightness": _brightness(first),
    }
