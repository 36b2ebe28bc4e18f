"""A bare Mikey, compiled so that tests can write its registers as a CPU would."""

from chipsynthd.emu.mikey import mixer_gain, write, write_attenuation, write_panning
from chipsynthd.emu.mikey_output import run_chip
from chipsynthd.emu.stream import clear
from chipsynthd.model import mikey
from chipsynthd.model.records import Array, Record, array
from chipsynthd.model.stream import StepFilter, Stream
from chipsynthd.native.intrinsics import address_of, record_at
from chipsynthd.native.jit import export


class Bench(Record):
    chip: mikey.Mikey
    clock: mikey.Clock
    streams: Array[Stream] = array(8)
    filter: StepFilter


bench_at = record_at(Bench)


@export
def poke(address, register, value):
    chip, offset = bench_at(address).chip, register - mikey.FIRST_REGISTER
    if offset < mikey.ATTEN:
        write(chip.channels[offset >> 3], offset & 7, value)
    elif offset < mikey.PAN:
        write_attenuation(chip.channels[offset - mikey.ATTEN], value)
    elif offset == mikey.PAN:
        write_panning(chip, value, chip.stereo)
    else:
        write_panning(chip, chip.pan, value)
    return 0


@export
def run(address, microseconds, microsecond):
    """The length of a microsecond decides between the sparse path and the dense one."""
    bench = bench_at(address)
    bench.clock.position, bench.clock.microsecond = 0, microsecond
    for index in range(8):
        bench.streams[index].filter_address = address_of(bench.filter)
        clear(bench.streams[index])
    run_chip(bench.chip, bench.clock, microseconds, bench.streams, 0, 0)
    return 0


@export
def mix(address, side, mono):
    chip, total = bench_at(address).chip, 0
    for number in range(4):
        total += chip.channels[number].output * mixer_gain(chip, number, side, mono)
    return total
