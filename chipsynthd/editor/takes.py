"""Short renderings by the real core, and the pictures that the page draws of them."""

from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from chipsynthd.editor.banks import Bank
from chipsynthd.editor.pitch import sure_hz
from chipsynthd.formats.bank.draft import Draft
from chipsynthd.host import offline
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.orders import Midi
from chipsynthd.host.pack import pack_setup
from chipsynthd.model import midi
from chipsynthd.model.setup import CHANNELS, DEFAULT_RATE, Route, Setup
from chipsynthd.model.stream import Samples
from chipsynthd.plots import measure

RATE = DEFAULT_RATE
VELOCITY = 100
LONGEST_TAIL_SECONDS = 4
_COLUMNS = 320
_WINDOW_FRAMES = 8192
_CYCLES = 3
_NOISE_FRAMES = 1440
_SPECTRUM_HZ = (20, 20_000)

Signal = NDArray[np.float64]


def image_of(setup: Setup, draft: Draft | None = None) -> bytes:
    """The draft alone, which packs at once, with the config's tuning and choices of sound."""
    bare = replace(setup, presets={}, routes=(Route(None),) * CHANNELS, echo=None)
    return pack_setup(draft.over(bare) if draft else bare, RATE)


def preset_image(bank: Bank, name: str) -> bytes:
    presets = {each: bank.setup.presets[each] for each in bank.needed_by(name)}
    return image_of(bank.setup, Draft(name, presets, [0]))


def key_message(key: int, velocity: int) -> Midi:
    return Midi(bytes([midi.NOTE_ON, key, velocity]))


def one_note(image: bytes, key: int, held_seconds: float) -> Samples:
    core = CoreHandle(RATE, image)
    core.send(key_message(key, VELOCITY))
    held = core.render(round(held_seconds * RATE))
    core.send(key_message(key, 0))
    return np.concatenate([held, to_the_end(core, LONGEST_TAIL_SECONDS)])


def to_the_end(core: CoreHandle, most_seconds: float) -> Samples:
    parts, last = [core.render(0)], core.state.frame + most_seconds * RATE
    for chunk in offline.chunks(core, None):
        parts.append(chunk.mix)
        if chunk.first_frame + len(chunk.mix) >= last:
            break
    return np.concatenate(parts)


def rounded(values: Signal, digits: int) -> list[float]:
    return list(np.round(values, digits).tolist())


def _mono(samples: Samples) -> Signal:
    return np.pad(samples.mean(axis=1, dtype=np.float64), (0, _WINDOW_FRAMES))


def _energies(signal: Signal) -> Signal:
    """Of the stretch that starts at each frame."""
    sums = np.concatenate(([0], np.cumsum(signal**2)))
    return sums[_WINDOW_FRAMES:] - sums[:-_WINDOW_FRAMES]


def as_loud_as(model: Samples, samples: Samples) -> Samples:
    """By their loudest stretches, and never past full scale."""
    wanted, energy = (float(_energies(_mono(each)).max()) for each in (model, samples))
    if not wanted or not energy:
        return samples
    return samples * np.float32(min((wanted / energy) ** 0.5, 1 / float(np.abs(samples).max())))


def pictures(samples: Samples, held_seconds: float) -> dict[str, Any]:
    """The envelope of it all, and the wave and the spectrum of its loudest stretch."""
    signal = _mono(samples)
    frames = max(int(np.flatnonzero(np.abs(signal) > 1e-4).max(initial=0)), _COLUMNS)
    start = int(np.argmax(_energies(signal)))
    window = signal[start : start + _WINDOW_FRAMES]
    sounding = window[: max(frames - start, _NOISE_FRAMES)]
    hz = sure_hz(sounding, RATE)
    cycle = ceil(RATE / hz) if hz else _NOISE_FRAMES // _CYCLES
    # A column holds a whole cycle, or the wave would show as spikes.
    columns = sliding_window_view(np.abs(signal), max(cycle, ceil(frames / _COLUMNS)))
    peaks = columns[np.arange(_COLUMNS) * frames // _COLUMNS].max(axis=1)
    wave = cycles_of(sounding, _CYCLES * cycle)
    return {
        "seconds": frames / RATE,
        "held_seconds": held_seconds,
        "envelope": rounded(peaks, 4),
        "peak_db": round(float(measure.decibels(peaks).max()), 1),
        "hz": hz and round(hz, 1),
        "wave": rounded(wave, 4),
        "wave_seconds": len(wave) / RATE,
        "spectrum": rounded(_spectrum_db(sounding), 1),
        "spectrum_hz": _SPECTRUM_HZ,
    }


def cycles_of(signal: Signal, frames: int) -> Signal:
    """From the steepest rise near the middle, so that the picture stands still between edits."""
    frames = min(frames, len(signal))
    first = max(len(signal) // 2 - frames, 0)
    rises = np.diff(signal[first : first + frames // 2 + 2])
    start = min(first + int(np.argmax(rises)), len(signal) - frames)
    return signal[start : start + frames]


def _spectrum_db(window: Signal) -> Signal:
    """The highest line in each column of a logarithmic axis."""
    hz, sizes = measure.spectrum_db(window, RATE)
    edges = np.geomspace(*_SPECTRUM_HZ, _COLUMNS + 1)
    smooth = np.interp(edges[:-1], hz, sizes)
    highest = np.maximum.reduceat(sizes, np.searchsorted(hz, edges))[:-1]
    return np.where(np.diff(edges) > hz[1], highest, smooth)
