"""From voices' streams to the output: filters, gain and pan, buses, the limiter.

DC is removed from each voice before its gain, so a fader moves no offset and a voice that has
ended is exactly silent. A voice that is cut leaves its last sample to die away on its bus.
"""

import math

import numpy as np

from chipsynthd.emu.stream import fill
from chipsynthd.model.layout import Array, Record
from chipsynthd.model.stream import SPAN_FRAMES
from chipsynthd.native.intrinsics import floats_at
from chipsynthd.native.jit import kernel

LIMITER_THRESHOLD = 0.75
LIMITER_CEILING = 0.97

_SILENT = 1e-8  # below 24 bits
_VANISHING = 1e-20  # far enough above the denormal numbers, which are slow
_LOWPASS_MATCH = 1.9  # radians a frame at which the digital filter equals the analogue one


@kernel
def set_filters(strip: Record, settings: Record, rate: int) -> None:
    """The low-pass has the analogue pole, and a zero that makes up for sampling."""
    strip.highpass = 1.0 - math.exp(-2 * math.pi * settings.highpass_hz / rate)
    strip.lowpass_pole = strip.lowpass_zero = 0.0
    if settings.lowpass_hz:
        corner = 2 * math.pi * settings.lowpass_hz / rate
        pole, cosine = math.exp(-corner), math.cos(_LOWPASS_MATCH)
        wanted = corner * corner / (corner * corner + _LOWPASS_MATCH * _LOWPASS_MATCH)
        plain = (1 - pole) * (1 - pole) / (1 + pole * pole - 2 * pole * cosine)
        product = (1 - wanted / plain) / (2 - 2 * cosine)
        strip.lowpass_pole = pole
        strip.lowpass_zero = 0.5 - math.sqrt(max(0.25 - product, 0.0))


@kernel
def gain_at(strip: Record, side: int, frame: int) -> float:
    return strip.gains[side] - strip.slopes[side] * max(strip.ramp_end - frame, 0)


@kernel
def ramp_to(strip: Record, left: float, right: float, now: int, frames: int) -> None:
    if frames and left == strip.gains[0] and right == strip.gains[1]:
        return
    for side in range(2):
        target = right if side else left
        strip.slopes[side] = (target - gain_at(strip, side, now)) / max(frames, 1)
        strip.gains[side] = target
    strip.ramp_end = now + frames


@kernel
def cut(mixer: Record, strip: Record, now: int) -> None:
    bus = mixer.buses[strip.bus]
    for side in range(2):
        bus.residue[side] += strip.last * gain_at(strip, side, now)
    strip.last = strip.offset = strip.span_offset = strip.lowpass_in = strip.lowpass_out = 0.0


@kernel
def _lowpass(strip: Record, samples: Array, begin: int, end: int) -> None:
    pole, zero = strip.lowpass_pole, strip.lowpass_zero
    before, out = strip.lowpass_in, strip.lowpass_out
    for frame in range(max(begin, 0), end):
        sample = float(samples[frame])
        out = pole * out + (1 - pole) * (sample + zero * (before - sample))
        samples[frame], before = out, sample
    strip.lowpass_in, strip.lowpass_out = before, out


@kernel
def _highpass(strip: Record, samples: Array, target: Array, begin: int, end: int) -> None:
    offset, share, rest = strip.offset, strip.highpass, 1.0 - strip.highpass
    for frame in range(max(begin, 0), end):
        sample = np.float64(samples[frame])
        target[frame] = sample - offset
        offset = offset * rest + sample * share
    strip.offset, strip.last = offset, target[end - 1]


@kernel
def _open_bus(bus: Record, begin: int, end: int) -> None:
    if not bus.used:
        bus.used = 1
        for side in range(2):
            samples = bus.samples[side]
            for frame in range(max(begin, 0), end):
                samples[frame] = 0.0


@kernel
def mix_voice(
    mixer: Record, strip: Record, stream: Record, span: int, begin: int, end: int
) -> None:
    """Add frames `begin` to `end` of the span that starts at frame `span` to the voice's bus."""
    fill(stream, end)
    if strip.lowpass_pole:
        _lowpass(strip, stream.samples, begin, end)
    signal, bus = mixer.scratch, mixer.buses[strip.bus]
    _highpass(strip, stream.samples, signal, begin, end)
    _open_bus(bus, begin, end)
    ramp_end = max(strip.ramp_end - span, 0)
    for side in range(2):
        samples, gain = bus.samples[side], np.float32(strip.gains[side])
        for frame in range(max(begin, 0), min(end, ramp_end)):
            samples[frame] += signal[frame] * np.float32(gain_at(strip, side, span + frame))
        for frame in range(max(begin, ramp_end), end):
            samples[frame] += signal[frame] * gain
    if end == SPAN_FRAMES:
        strip.offset *= abs(strip.offset) > _VANISHING
        strip.span_offset = strip.offset
        strip.lowpass_out *= abs(strip.lowpass_out) > _VANISHING


@kernel
def _add_residue(mixer: Record, bus: Record, begin: int, end: int) -> None:
    for side in range(2):
        residue, samples = bus.residue[side], bus.samples[side]
        if residue != 0.0:
            _open_bus(bus, begin, end)
            for frame in range(max(begin, 0), end):
                residue *= mixer.residue_decay
                samples[frame] += residue
            bus.residue[side] = 0.0 if end == SPAN_FRAMES and abs(residue) < _SILENT else residue


@kernel
def has_residue(mixer: Record) -> bool:
    for index in range(mixer.bus_count):
        if mixer.buses[index].residue[0] != 0.0 or mixer.buses[index].residue[1] != 0.0:
            return True
    return False


@kernel
def _sum_buses(mixer: Record, begin: int, end: int) -> int:
    """Returns how many samples are over the limiter's threshold."""
    over = 0
    for side in range(2):
        mix = mixer.mix[side]
        for frame in range(max(begin, 0), end):
            mix[frame] = 0.0
        for index in range(mixer.bus_count):
            if mixer.buses[index].used:
                samples = mixer.buses[index].samples[side]
                for frame in range(max(begin, 0), end):
                    mix[frame] += samples[frame]
        for frame in range(max(begin, 0), end):
            over += abs(mix[frame]) > LIMITER_THRESHOLD
    return over


@kernel
def _limit(mixer: Record, gains: Array, begin: int, end: int) -> None:
    """Follow peaks at once and let go slowly. The curve leaves the threshold with a slope of 1."""
    envelope, knee = mixer.envelope, LIMITER_CEILING - LIMITER_THRESHOLD
    for frame in range(max(begin, 0), end):
        peak = max(abs(mixer.mix[0, frame]), abs(mixer.mix[1, frame]))
        envelope = max(envelope * mixer.limiter_decay, peak)
        excess = envelope - LIMITER_THRESHOLD
        if excess > 0.0:
            gains[frame] = (LIMITER_THRESHOLD + knee * excess / (knee + excess)) / envelope
        else:
            envelope = 0.0
    mixer.envelope = envelope


@kernel
def _interleave(samples: Array, gains: Array, address: int, begin: int, end: int) -> None:
    out, left, right = floats_at(address, 2 * (end - begin)), samples[0], samples[1]
    first = max(begin, 0)
    for index in range(end - first):
        out[2 * index] = left[first + index] * gains[first + index]
        out[2 * index + 1] = right[first + index] * gains[first + index]


@kernel
def write_output(
    mixer: Record, span: int, begin: int, end: int, out: int, stems: int, stem_bytes: int
) -> None:
    """Write interleaved float32 to `out`, and each bus to `stems` unless that is 0.

    Stems get the limiter's gain too, so that they add up to the mix.
    """
    for index in range(mixer.bus_count):
        _add_residue(mixer, mixer.buses[index], begin, end)
    gains = mixer.scratch
    for frame in range(max(begin, 0), end):
        gains[frame] = 1.0
    if _sum_buses(mixer, begin, end) or mixer.envelope:
        _limit(mixer, gains, begin, end)
    if mixer.fade_frames:
        for frame in range(max(begin, 0), end):
            gains[frame] *= max(mixer.fade_end - span - frame, 0) / mixer.fade_frames
    _interleave(mixer.mix, gains, out, begin, end)
    for index in range(mixer.bus_count):
        bus = mixer.buses[index]
        if stems:
            _open_bus(bus, begin, end)
            _interleave(bus.samples, gains, stems + index * stem_bytes, begin, end)
        bus.used = 0
