"""PCM: signed bytes written to a channel's OUTPUT, one every 126 microseconds."""

from chipsynthd.emu.bits import signed_byte
from chipsynthd.model.handymusic import SAMPLE_PERIOD_US
from chipsynthd.model.lynx import Sample
from chipsynthd.model.mikey import MikeyChannel
from chipsynthd.native.intrinsics import bytes_at
from chipsynthd.native.jit import kernel


@kernel
def open_sample(sample: Sample, address: int, size: int) -> None:
    sample.address = address
    sample.size = size
    sample.index = 0
    sample.wait_us = 0
    sample.playing = 1


@kernel
def run_sample(sample: Sample, channel: MikeyChannel, microseconds: int) -> int:
    """Write the byte that is due, if one is. Returns how long OUTPUT now holds, within the limit.

    The last byte stays in OUTPUT when the sample is over.
    """
    if sample.playing and sample.wait_us == 0:
        if sample.index < sample.size:
            data = bytes_at(sample.address, sample.size)
            channel.output = signed_byte(int(data[sample.index]) & 0xFF)
            sample.index += 1
            sample.wait_us = SAMPLE_PERIOD_US
        else:
            sample.playing = 0
    if not sample.playing:
        return microseconds
    held_us = min(microseconds, sample.wait_us)
    sample.wait_us -= held_us
    return held_us
