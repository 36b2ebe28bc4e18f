"""Loading and reloading a kit with a WAV file on every key."""

import time
from statistics import median

from benchmarks.rig import RATE
from benchmarks.table import Row
from chipsynthd.formats.load import load_setup
from chipsynthd.host.pack import pack_setup
from chipsynthd.model.setup import KEYS
from tests.support.samples import write_noise


def write_kit(folder, rate):
    for key in range(KEYS):
        write_noise(folder / f"{key}.wav", 1, rate, channels=2, seed=key)
    presets = "".join(f"  lynx/hit{key}: {{sample: {key}.wav}}\n" for key in range(KEYS))
    keys = ", ".join(f"{key}: hit{key}" for key in range(KEYS))
    (folder / "kit.yaml").write_text(f"presets:\n{presets}  lynx/kit: {{keys: {{{keys}}}}}\n")
    return folder / "kit.yaml"


def load_seconds(bank):
    began = time.process_time()
    pack_setup(load_setup(banks=[bank]), RATE)
    return time.process_time() - began


def kit(options):
    load_setup()  # so that the factory banks are in the cache
    for rate in (44_100, 48_000):
        bank = write_kit(options.folder / f"kit{rate}", rate)
        what = f"A kit of {KEYS} one-second stereo WAVs at {rate:,} Hz"
        first, reloads = load_seconds(bank), []
        for key in range(3):
            write_noise(bank.parent / f"{key}.wav", 1, rate, channels=2, seed=KEYS + key)
            reloads.append(load_seconds(bank))
        method = "from the files to the engine's image; CPU time"
        yield Row(f"{what}, first load", method, "2 s", f"{first:.2f} s", first < 2)
        method, again = "the same after one sample is saved; median of three", median(reloads)
        yield Row(f"{what}, reload", method, "0.5 s", f"{again:.2f} s", again < 0.5)
