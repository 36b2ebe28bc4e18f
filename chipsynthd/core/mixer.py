"""From voices' streams to the output: gain and pan, buses, the limiter.

A voice that is cut leaves its last sample to die away on its bus, so that there is no click.
"""

from chipsynthd.core.analogue import run_filters
from chipsynthd.emu.stream import fill
from chipsynthd.model.core import Bus, Core, Mixer, Note, Strip
from chipsynthd.model.records import F32, Array, Record
from chipsynthd.model.stream import SPAN_FRAMES, Stream
from chipsynthd.native.intrinsics import array_at, narrow, single, widen, zero_record
from chipsynthd.native.jit import indexes, kernel


class _Frame(Record):
    left: F32
    right: F32


_frames_at = array_at(_Frame)

LIMITER_THRESHOLD = 0.75
LIMITER_CEILING = 0.97

_SILENT = 1e-8  # below 24 bits


@kernel
def gain_at(strip: Strip, side: int, frame: int) -> float:
    return strip.gains[side] - strip.slopes[side] * max(strip.ramp_end - frame, 0)


@kernel
def ramp_to(strip: Strip, left: float, right: float, now: int, frames: int) -> None:
    if frames and left == strip.gains[0] and right == strip.gains[1]:
        return
    for side in range(2):
        target = right if side else left
        strip.slopes[side] = (target - gain_at(strip, side, now)) / max(frames, 1)
        strip.gains[side] = target
    strip.ramp_end = now + frames


@kernel
def cut(mixer: Mixer, strip: Strip, now: int) -> None:
    bus = mixer.buses[strip.bus]
    for side in range(2):
        bus.residue[side] += strip.filters.last * gain_at(strip, side, now)
    zero_record(strip.filters)


@kernel
def _open_bus(bus: Bus, begin: int, end: int) -> None:
    if not bus.used:
        bus.used = 1
        for side in range(2):
            samples = bus.samples[side]
            for frame in indexes(begin, end):
                samples[frame] = 0.0


@kernel
def mix_voice(core: Core, note: Note, stream: Stream, begin: int, end: int) -> None:
    """Add frames `begin` to `end` of the span to the voice's bus."""
    strip, signal = note.strip, core.mixer.scratch
    fill(stream, end)
    run_filters(core.links[note.engine].filters, strip.filters, stream.samples, signal, begin, end)
    bus = core.mixer.buses[strip.bus]
    _open_bus(bus, begin, end)
    ramp_end = max(strip.ramp_end - (core.now - begin), 0)
    for side in range(2):
        samples, gain = bus.samples[side], single(strip.gains[side])
        slope = single(strip.slopes[side])
        for frame in indexes(begin, min(end, ramp_end)):
            to_go = single(narrow(ramp_end - widen(frame)))
            samples[frame] += signal[frame] * (gain - slope * to_go)
        for frame in indexes(max(begin, ramp_end), end):
            samples[frame] += signal[frame] * gain


@kernel
def _add_residue(mixer: Mixer, bus: Bus, begin: int, end: int) -> None:
    for side in range(2):
        residue, samples = bus.residue[side], bus.samples[side]
        if residue != 0.0:
            _open_bus(bus, begin, end)
            for frame in indexes(begin, end):
                residue *= mixer.residue_decay
                samples[frame] += residue
            bus.residue[side] = 0.0 if end == SPAN_FRAMES and abs(residue) < _SILENT else residue


@kernel
def has_residue(mixer: Mixer) -> bool:
    for index in range(mixer.bus_count):
        if mixer.buses[index].residue[0] != 0.0 or mixer.buses[index].residue[1] != 0.0:
            return True
    return False


@kernel
def _sum_buses(mixer: Mixer, begin: int, end: int) -> int:
    """Returns how many samples are over the limiter's threshold."""
    over = 0
    for side in range(2):
        mix = mixer.mix[side]
        for frame in indexes(begin, end):
            mix[frame] = 0.0
        for index in range(mixer.bus_count):
            if mixer.buses[index].used:
                samples = mixer.buses[index].samples[side]
                for frame in indexes(begin, end):
                    mix[frame] += samples[frame]
        for frame in indexes(begin, end):
            over += abs(mix[frame]) > single(LIMITER_THRESHOLD)
    return over


@kernel
def _limit(mixer: Mixer, gains: Array[float], begin: int, end: int) -> None:
    """Follow peaks at once and let go slowly. The curve leaves the threshold with a slope of 1."""
    envelope, knee = mixer.envelope, LIMITER_CEILING - LIMITER_THRESHOLD
    for frame in indexes(begin, end):
        peak = max(abs(mixer.mix[0][frame]), abs(mixer.mix[1][frame]))
        envelope = max(envelope * mixer.limiter_decay, peak)
        excess = envelope - LIMITER_THRESHOLD
        if excess > 0.0:
            gains[frame] = (LIMITER_THRESHOLD + knee * excess / (knee + excess)) / envelope
        else:
            envelope = 0.0
    mixer.envelope = envelope


@kernel
def _interleave(
    samples: Array[Array[float]], gains: Array[float], address: int, begin: int, end: int
) -> None:
    out, scale = _frames_at(address, end - begin), gains[begin:]
    left, right = samples[0][begin:], samples[1][begin:]
    for index in indexes(0, end - begin):
        out[index].left = left[index] * scale[index]
        out[index].right = right[index] * scale[index]


@kernel
def write_output(
    mixer: Mixer, span: int, begin: int, end: int, out: int, stems: int, stem_bytes: int
) -> None:
    """Write interleaved float32 to `out`, and each bus to `stems` unless that is 0.

    Stems get the limiter's gain too, so that they add up to the mix.
    """
    for index in range(mixer.bus_count):
        _add_residue(mixer, mixer.buses[index], begin, end)
    gains = mixer.scratch
    for frame in indexes(begin, end):
        gains[frame] = 1.0
    if _sum_buses(mixer, begin, end) or mixer.envelope:
        _limit(mixer, gains, begin, end)
    if mixer.fade_frames:
        for frame in indexes(begin, end):
            gains[frame] *= max(mixer.fade_end - span - widen(frame), 0) / mixer.fade_frames
    _interleave(mixer.mix, gains, out, begin, end)
    for index in range(mixer.bus_count):
        bus = mixer.buses[index]
        if stems:
            _open_bus(bus, begin, end)
            _interleave(bus.samples, gains, stems + index * stem_bytes, begin, end)
        bus.used = 0
