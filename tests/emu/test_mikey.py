import json
import random

import numpy as np
import pytest

from chipsynthd.host.step_filter import design_filter
from chipsynthd.model.mikey import read_channel
from chipsynthd.model.stream import FRAME
from chipsynthd.native.loader import load
from tests.support.reference import OWN
from tests.support.units.mikey import Bench

CASES = json.loads((OWN / "lynx" / "mikey.json").read_text())
DENSE = 1 << 16  # every period is a sliver of a frame
SPARSE = FRAME // 2  # no period is under half a frame; at most 256 us at a time


class Chip:
    def __init__(self, writes=""):
        self.unit = load("tests.support.units.mikey")
        self.memory = np.zeros(1, Bench.dtype)
        self.channels = self.memory["chip"]["channels"][0]
        self._run = self.unit.function("run", 3)
        self.write(writes)

    def write(self, pairs):
        for pair in pairs.split():
            register, value = (int(part, 16) for part in pair.split("="))
            self.unit.function("poke", 3)(self.memory.ctypes.data, register, value)

    def run(self, microseconds, microsecond=DENSE):
        longest = 200 * FRAME // 2 // microsecond
        for start in range(0, microseconds, longest):
            self._run(self.memory.ctypes.data, min(longest, microseconds - start), microsecond)

    def first_registers(self):
        return read_channel(Bench.over(self.memory).chip.channels[0])

    def mix(self, side, mono=0):
        return self.unit.function("mix", 3)(self.memory.ctypes.data, side, mono)


@pytest.mark.parametrize("microsecond", [DENSE, SPARSE])
@pytest.mark.parametrize("case", CASES["steady"], ids=lambda case: case["name"])
def test_steady_case_steps_on_its_microsecond(case, microsecond):
    chip = Chip(case["writes"])
    channel, gap = chip.channels[case["channel"]], case["first_step_us"]
    for expected in case["outputs"]:
        before = channel["shift"], channel["output"]
        chip.run(gap - 1, microsecond)
        assert (channel["shift"], channel["output"]) == before
        chip.run(1, microsecond)
        assert channel["output"] == expected
        gap = case["period_us"]
    assert channel["shift"] == case["final_shift"]


@pytest.mark.parametrize("case", CASES["timed"], ids=lambda case: case["name"])
def test_timed_case(case):
    chip, writes, steps = Chip(), dict(case["writes"]), []
    channel = chip.channels[case["channel"]]
    for time in range(case["end_us"]):
        chip.write(writes.get(time, ""))
        shift = channel["shift"]
        chip.run(1)
        if channel["shift"] != shift:
            steps.append([time + 1, channel["output"]])
    assert steps == case["steps"]


@pytest.mark.parametrize("case", CASES["mixer"])
def test_mixer_case(case):
    chip = Chip(case["writes"])
    assert (chip.mix(0), chip.mix(1)) == (case["left"], case["right"])
    assert chip.mix(0, mono=1) == 60 * chip.channels["output"].sum()


@pytest.mark.parametrize("seed", range(30))
def test_skipping_from_step_to_step_equals_running_every_microsecond(seed):
    """A running linked channel 3 puts the whole chip on its plain one-microsecond path."""
    rng = random.Random(seed)
    skipping, plain = Chip(), Chip("FD3D=1F")
    for _ in range(60):
        register, value = rng.randrange(8), rng.randrange(256)
        if register == 5:
            value = value & 0xF8 | 0x08 | rng.randrange(4)
        microseconds = rng.randrange(700)
        for chip in (skipping, plain):
            chip.write(f"{0xFD20 + register:X}={value:X}")
            chip.run(microseconds)
        assert skipping.first_registers() == plain.first_registers()


@pytest.mark.parametrize("rate", [22_050, 48_000, 192_000])
def test_the_dense_path_sounds_as_single_steps_do(rate):
    noise = "FD20=7F FD21=A9 FD24=00 FD25=18"
    dense, stepwise = Chip(noise), Chip(noise + " FD3D=1F")
    samples = []
    for chip in (dense, stepwise):
        design_filter(Bench.over(chip.memory).filter, rate)
        chip.run(int(99e6 / rate), round(rate * FRAME / 1e6))
        samples.append(chip.memory["streams"][0, 0]["changes"][:96].cumsum())
    assert abs(samples[0]).max() > 0.1
    assert abs(samples[0] - samples[1]).max() < 5e-5
