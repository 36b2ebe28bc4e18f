"""From voices' streams to the output: gain and pan, buses, the limiter.

A voice that is cut leaves its last sample to die away on its bus, so that there is no click.
Buses are worked on in whole groups, and what lies outside the frames that were asked for is junk.
"""

from chipsynthd.core.analogue import run_filters
from chipsynthd.core.tone import run_tone
from chipsynthd.model.core import Bus, Core, Mixer, Note, Stems, Strip
from chipsynthd.model.records import Array
from chipsynthd.model.setup_image import NONE
from chipsynthd.model.stream import SPAN_FRAMES, Frame, Stream
from chipsynthd.native.groups import counting_down, groups, load, spread, store
from chipsynthd.native.intrinsics import array_at, single, widen, zero_record
from chipsynthd.native.jit import indexes, inlined, kernel

frames_at = array_at(Frame)

LIMITER_THRESHOLD = 0.75
LIMITER_CEILING = 0.97

_SENDS = 2  # the place of the echo's two among a strip's gains
_SILENT = 1e-8  # below 24 bits


@kernel
def gain_at(strip: Strip, side: int, frame: int) -> float:
    return strip.gains[side] - strip.slopes[side] * max(strip.ramp_end - frame, 0)


@kernel
def ramp_to(strip: Strip, left: float, right: float, send: float, now: int, frames: int) -> None:
    """`send` is the share of those two gains that goes to the echo as well."""
    targets, changes = (left, right, left * send, right * send), 0
    for side in range(len(targets)):
        changes += targets[side] != strip.gains[side]
    if frames and not changes:
        return
    for side in range(len(targets)):
        strip.slopes[side] = (targets[side] - gain_at(strip, side, now)) / max(frames, 1)
        strip.gains[side] = targets[side]
    strip.ramp_end = now + frames


@kernel
def cut(mixer: Mixer, strip: Strip, now: int) -> None:
    for side in range(2):
        last = strip.filters.last * gain_at(strip, side, now)
        mixer.buses[strip.bus].residue[side] += last
        if strip.second_bus != NONE:
            mixer.buses[strip.second_bus].residue[side] += last
        mixer.send.residue[side] += strip.filters.last * gain_at(strip, _SENDS + side, now)
    zero_record(strip.filters)
    zero_record(strip.tone)


@kernel
def route_strip(mixer: Mixer, strip: Strip, engine: int, channel: int) -> None:
    """As `bus_names` has it."""
    strip.bus, strip.second_bus = 0, NONE
    if mixer.stems & Stems.CHANNELS.value:
        strip.bus = channel
        if mixer.stems & Stems.ENGINES.value:
            strip.second_bus = mixer.echo_bus + 1 + engine
    elif mixer.stems:
        strip.bus = engine


@kernel
def open_bus(bus: Bus, begin: int, end: int) -> None:
    if not bus.used:
        bus.used = 1
        for at in groups(begin, end):
            store(bus.samples[0], at, spread(0.0))
            store(bus.samples[1], at, spread(0.0))


@inlined
def _add(core: Core, bus: Bus, strip: Strip, first_gain: int, begin: int, end: int) -> None:
    signal, left, right = core.mixer.scratch, bus.samples[0], bus.samples[1]
    open_bus(bus, begin, end)
    ramp_end = strip.ramp_end - (core.now - begin)
    gains = spread(strip.gains[first_gain]), spread(strip.gains[first_gain + 1])
    slopes = spread(strip.slopes[first_gain]), spread(strip.slopes[first_gain + 1])
    for at in groups(begin, end):
        samples, (left_gain, right_gain) = load(signal, at), gains
        if at < ramp_end:
            to_go = counting_down(ramp_end - at)
            left_gain, right_gain = gains[0] - slopes[0] * to_go, gains[1] - slopes[1] * to_go
        store(left, at, load(left, at) + samples * left_gain)
        store(right, at, load(right, at) + samples * right_gain)


@kernel
def _sends(strip: Strip, now: int) -> bool:
    is_moving = now < strip.ramp_end and (strip.slopes[_SENDS] or strip.slopes[_SENDS + 1]) != 0.0
    return is_moving or strip.gains[_SENDS] + strip.gains[_SENDS + 1] > 0.0


@kernel
def mix_voice(core: Core, note: Note, stream: Stream, begin: int, end: int) -> None:
    """Add frames `begin` to `end` of the span to the voice's buses."""
    strip, mixer, signal = note.strip, core.mixer, core.mixer.scratch
    run_filters(core.links[note.engine].filters, strip.filters, stream.changes, signal, begin, end)
    if strip.tone.is_on:
        run_tone(strip.tone, signal, begin, end, mixer.tone_glide)
        strip.filters.last = signal[end - 1]
    _add(core, mixer.buses[strip.bus], strip, 0, begin, end)
    if strip.second_bus != NONE:
        _add(core, mixer.buses[strip.second_bus], strip, 0, begin, end)
    if _sends(strip, core.now):
        _add(core, mixer.send, strip, _SENDS, begin, end)


@kernel
def add_residue(mixer: Mixer, bus: Bus, begin: int, end: int) -> None:
    for side in range(2):
        residue, samples = bus.residue[side], bus.samples[side]
        if residue != 0.0:
            open_bus(bus, begin, end)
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
        for at in groups(begin, end):
            store(mix, at, spread(0.0))
        for index in range(mixer.echo_bus + 1):
            if mixer.buses[index].used:
                samples = mixer.buses[index].samples[side]
                for at in groups(begin, end):
                    store(mix, at, load(mix, at) + load(samples, at))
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
    out, scale = frames_at(address, end - begin), gains[begin:]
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
        add_residue(mixer, mixer.buses[index], begin, end)
    gains = mixer.scratch
    for at in groups(begin, end):
        store(gains, at, spread(1.0))
    if _sum_buses(mixer, begin, end) or mixer.envelope:
        _limit(mixer, gains, begin, end)
    if mixer.fade_frames:
        for frame in indexes(begin, end):
            gains[frame] *= max(mixer.fade_end - span - widen(frame), 0) / mixer.fade_frames
    _interleave(mixer.mix, gains, out, begin, end)
    for index in range(mixer.bus_count):
        bus = mixer.buses[index]
        if stems:
            open_bus(bus, begin, end)
            _interleave(bus.samples, gains, stems + index * stem_bytes, begin, end)
        bus.used = 0
