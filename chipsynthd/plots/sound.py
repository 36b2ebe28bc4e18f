"""Draws one rendered sound: volume, pitch and spectrum over time, and one moment up close."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from chipsynthd.formats.writing import Delivery, Output
from chipsynthd.formats.yaml.scalars import note_name
from chipsynthd.model.stream import Samples
from chipsynthd.plots import measure
from chipsynthd.plots.canvas import INK, label, picture

_LINE = "#2b7bc9"
_RANGE_DB = 70
_QUIETEST = 1e-3  # against the peak: a tail below this is cut off
_CYCLES_SHOWN = 4
_AUDIBLE_HZ = (20, 20_000)
_HZ_TICKS = {30: "30", 100: "100", 300: "300", 1000: "1k", 3000: "3k", 10_000: "10k"}


def draw(
    samples: Samples,
    rate: int,
    key_up: float | None,
    title: str,
    about: str,
    output: Output,
    delivery: Delivery,
) -> None:
    """`key_up` is in seconds."""
    signal = samples.mean(axis=1).astype(float)
    heard = np.flatnonzero(np.abs(signal) > np.abs(signal).max(initial=0) * _QUIETEST)
    signal = signal[: round(heard[-1] * 1.05)] if len(heard) else signal
    signal = np.pad(signal, (0, max(rate // 20 - len(signal), 0)))
    seconds = len(signal) / rate
    # A long window finds low notes. Then one of a few cycles follows vibrato and arpeggios.
    rough = measure.pitch_track(signal, rate, 0.08)[1]
    cycle = 0.005 if np.isnan(rough).all() else 1 / _hz(float(np.nanpercentile(rough, 10)))
    window = min(max(3 * cycle, 0.008), 0.12)
    times, level = measure.level_db(signal, rate, window)
    notes = measure.pitch_track(signal, rate, window)[1]
    # The moment for the close look: just after the sound first nears its full level.
    full = times[np.argmax(level >= level.max() - 1)]
    moment = min(int(np.searchsorted(times, full + min(0.03, seconds / 10))), len(times) - 1)

    with picture(output, delivery, 13, 7.5) as figure:
        heading = f"{label(title)}\n{label(about, 140)}".strip()
        figure.suptitle(heading, x=0.01, ha="left", fontsize=12)
        layout = ["VVVww"] * 2 + ["PPPww", "PPPss"] + ["GGGss"] * 2
        axes = figure.subplot_mosaic(";".join(layout))
        _volume(axes["V"], times, level)
        _pitch(axes["P"], times, notes)
        _spectrogram(axes["G"], signal, rate)
        for name in "VPG":
            axes[name].set_xlim(0, seconds)
            if key_up is not None and key_up < seconds:
                axes[name].axvline(key_up, color="#8a8f98", ls="--", lw=1)
        if key_up is not None and key_up < seconds:
            axes["V"].text(key_up, axes["V"].get_ylim()[1], "key up", ha="center", va="bottom")
        at = float(times[moment])
        shown = 0.02 if np.isnan(notes[moment]) else _CYCLES_SHOWN / _hz(notes[moment])
        _waveform(axes["w"], signal[round(at * rate) :][: round(shown * rate) + 1], rate, at)
        _spectrum(axes["s"], signal, rate, at)


def _hz(note: float) -> float:
    return float(440 * 2 ** ((note - 69) / 12))


def _volume(axes: Axes, times: NDArray[np.float64], level: NDArray[np.float64]) -> None:
    top = 10 * math.ceil(level.max() / 10 + 0.2)
    axes.plot(times, level, color=_LINE)
    axes.fill_between(times, level, measure.FLOOR_DB, color=_LINE, alpha=0.15, linewidth=0)
    axes.set(title="Volume", ylabel="dBFS, RMS", ylim=(top - _RANGE_DB, top))
    axes.grid()


def _pitch(axes: Axes, times: NDArray[np.float64], notes: NDArray[np.float64]) -> None:
    if np.isnan(notes).all():
        axes.set(title="Pitch", yticks=[])
        axes.text(0.5, 0.5, "no steady pitch", ha="center", color=INK, transform=axes.transAxes)
        return
    low, middle, high = np.nanpercentile(notes, (2, 50, 98))
    cents = round(100 * (middle - round(middle)))
    axes.plot(times, notes, ".", color=_LINE, markersize=3)
    axes.set_title(f"Pitch: median {note_name(round(middle))} {cents:+} cents")
    axes.set_ylim(round(low) - 1.3, round(high) + 1.3)
    axes.yaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 3, 4, 6, 10]))
    axes.yaxis.set_major_formatter(lambda note, _: note_name(round(note)))
    axes.grid()


def _spectrogram(axes: Axes, signal: NDArray[np.float64], rate: int) -> None:
    times, cut = measure.windows(signal, rate, min(rate // 24, len(signal) // 4))
    hz, level = measure.spectrum_db(cut, rate)
    top = max(level.max(), measure.FLOOR_DB + _RANGE_DB)
    axes.pcolormesh(
        times, hz[1:], level.T[1:], vmin=top - _RANGE_DB, vmax=top, cmap="Blues", rasterized=True
    )
    axes.set(title="Spectrum over time", xlabel="seconds", ylabel="Hz", yscale="log")
    axes.set_yticks(list(_HZ_TICKS), list(_HZ_TICKS.values()))
    axes.set_ylim(2 * _AUDIBLE_HZ[0], min(_AUDIBLE_HZ[1], rate / 2))
    axes.minorticks_off()


def _waveform(axes: Axes, cut: NDArray[np.float64], rate: int, at: float) -> None:
    axes.plot(np.arange(len(cut)) * 1000 / rate, cut, color=_LINE, linewidth=1)
    axes.set(title=f"Waveform at {at:.2f} s", xlabel="milliseconds", xmargin=0)
    axes.grid()


def _spectrum(axes: Axes, signal: NDArray[np.float64], rate: int, at: float) -> None:
    size = min(rate // 5, len(signal))
    start = min(max(round(at * rate) - size // 4, 0), len(signal) - size)
    hz, level = measure.spectrum_db(signal[start : start + size], rate)
    top = 10 * math.ceil(level.max() / 10 + 0.2)
    axes.semilogx(hz[1:], level[1:], color=_LINE, linewidth=0.8)
    axes.set_title(f"Spectrum from {start / rate:.2f} to {(start + size) / rate:.2f} s")
    axes.set_xticks(list(_HZ_TICKS), list(_HZ_TICKS.values()))
    axes.set(xlabel="Hz", ylabel="dBFS", xlim=_AUDIBLE_HZ, ylim=(top - 90, top))
    axes.minorticks_off()
    axes.grid()
