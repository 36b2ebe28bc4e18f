"""Each stock macro, played in a song, against the formula of the sound that it stands for."""

from types import SimpleNamespace

import pytest

from chipsynthd.formats.beeper.bm1.patches import MIDDLE_SLOT, STOCK_PATCHES, STOCK_SLOTS
from chipsynthd.formats.beeper.song import load_song
from chipsynthd.model.beeper import Logged
from chipsynthd.model.bm1 import ENGINE
from chipsynthd.tracing.beeper import play_rows
from tests.support.beeper_songs import write_source

DIVIDER, PARAMETER, TICKS = 0x0B37, 0x4B52, 3


def ror(byte, count=1):
    byte &= 255
    return (byte >> count % 8 | byte << -count % 8) & 255


def rol(byte, count=1):
    return ror(byte, -count)


def mask(condition):
    return 255 if condition else 0


def daa(s):
    return s.h + 6 * (s.half or s.h & 15 > 9) + 0x60 * (s.carry or s.h > 0x99)


def held(a):
    return a, a, a


def falling(a):
    return a, ror(a), ror(a, 2)


def rising(a):
    return a, rol(a), rol(a, 2)


def noise_vol(s):
    a = mask(s.h < s.p) & s.q
    s.h = rol(s.h)
    return falling(a)


def sid_sound(s):
    s.p = s.p - s.carry & 255
    return s.p, mask(s.p < s.h), mask(s.p < s.h)


def pfm(s):
    s.p = 2 * (mask(s.carry) | s.p) & 255
    return held(s.p)


def fake_chord(s):
    s.h ^= s.q
    return held(mask(s.h < s.p))


def late_noise(last):
    def writes(s):
        a, s.h = s.h, rol(s.h)
        return a, a, last(a, s)

    return writes


FORMULAS = {
    "reset_all": lambda s: held(s.h),
    "saw_wave": lambda s: falling(s.h),
    "harmonics": lambda s: rising(ror(s.h, 3)),
    "duty_vol": lambda s: falling(mask(s.h < s.p) & s.q),
    "noise_vol": noise_vol,
    "sid_sound": sid_sound,
    "pfm": pfm,
    "fake_chord": fake_chord,
    "organ": lambda s: rising(ror(s.h + s.p | s.h, 3)),
    "supersquare": lambda s: (s.h + s.ticks, s.h + s.ticks, s.h),
    "phaserlike": lambda s: held(ror(~rol(daa(s)) ^ s.h, 2)),
    "oboe": lambda s: falling(~rol(daa(s), 2) ^ s.h),
    "hardnheavy": lambda s: held(ror(~daa(s) ^ s.h)),
    "phat1": lambda s: held(~ror(daa(s), 2) | s.h),
    "phat2": lambda s: held(~ror(daa(s), 2) & s.h),
    "phat3": lambda s: held(~ror(daa(s), 2) ^ s.h),
    "phat4": lambda s: held(mask(s.carry or s.h < 0x66) & s.h),
    "slightly_phat": lambda s: held(mask(s.h & 0x40) & rol(s.h)),
    "noise": late_noise(lambda a, s: a),
    "noise2": late_noise(lambda a, s: a & s.h),
    "noise3": late_noise(lambda a, s: mask(s.h & 1) | s.h),
    "noise4": late_noise(lambda a, s: (a | s.h) ^ s.low),
}


def expected_bits(formula):
    s = SimpleNamespace(h=0, low=0, p=PARAMETER >> 8, q=PARAMETER & 255)
    for done in range(TICKS * 256):
        before = s.h << 8 | s.low
        s.ticks, s.half = TICKS - done // 256, (before & 0xFFF) + (DIVIDER & 0xFFF) > 0xFFF
        s.carry, s.h, s.low = (before + DIVIDER).to_bytes(3, "big")
        yield from (a >> 4 & 1 for a in formula(s))


@pytest.mark.parametrize("name", STOCK_PATCHES)
def test_stock_macro(tmp_path, name):
    channel = int(name.endswith("_ch2"))
    flags = STOCK_SLOTS[name][MIDDLE_SLOT][0] << 8 | 4 * (len(STOCK_PATCHES[name]) == 4)
    blocks = ["1", "1"]
    blocks[channel] = f"{flags},patch,{0x8000 | DIVIDER},{PARAMETER}"
    text = f"mloop dw s,0 \\ s dw 0,{','.join(blocks)},{TICKS << 8},t \\ t db #40 \\ patch {name}"
    row = next(play_rows(ENGINE, load_song(write_source(tmp_path, text), "bm1").image))
    played = [bit for i, bit in enumerate(row.values(Logged.TONE)) if i // 3 % 2 == channel]
    assert played == list(expected_bits(FORMULAS[name.removesuffix("_ch1").removesuffix("_ch2")]))
