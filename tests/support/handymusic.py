"""Reference cases, and a second, plain reading of the sound commands to check presets against."""

from dataclasses import dataclass
from pathlib import Path

import pytest
import yaml

from chipsynthd.formats.bank.fields import preset_shape
from chipsynthd.formats.lynx.preset import compile_preset
from chipsynthd.formats.yaml import parse_yaml
from chipsynthd.model.handymusic import SOUND_OP_BYTES
from chipsynthd.model.lynx import LiveSound
from tests.support.reference import OWN, outside

DRIVER = OWN / "lynx" / "driver"
DEMO = "18_demo_song"
every_case = pytest.mark.parametrize("case", [*sorted(p.name for p in DRIVER.iterdir()), DEMO])


def case_folder(case):
    return outside("lynx", "driver", case) if case == DEMO else DRIVER / case


def case_values(case):
    return yaml.safe_load((case_folder(case) / "case.yaml").read_text())


def hex_bytes(path):
    return bytes.fromhex(path.read_text())


def preset_code(text, warnings=None, file=Path("bank.yaml")):
    values = parse_yaml(text, preset_shape("lynx"), file)
    sound = compile_preset(values, [] if warnings is None else warnings)
    return sound.code[LiveSound.dtype.itemsize :]


@dataclass(frozen=True)
class Tick:
    volume: int
    frequency: int
    cents: float
    waveform: bytes
    tuning: int | None


def _signed(*data):
    return int.from_bytes(bytes(data), "little", signed=True)


def play(code, ticks, key_up=None, keep_loops=True):  # noqa: C901 (one case for each command)
    """What each tick of a sound at address 0 sets, until it ends."""
    volume = volume_step = offset = offset_step = cents = cents_step = delay = fade_ticks = 0
    waveform, tuning, stack, heard = b"", None, [], []
    queued = [(2, code[2:6]), (3, code[6:9]), (4, code[9:14])]
    at = 14
    for tick in range(ticks):
        if tick == key_up:
            at, delay = int.from_bytes(code[:2], "little"), 0
            stack = stack if keep_loops else []  # the real driver keeps them; a live note does not
        waiting = delay > 0
        delay -= waiting
        while not waiting and not delay:
            if queued:
                op, args = queued.pop(0)
            else:
                op, args = code[at], code[at + 1 : at + SOUND_OP_BYTES[code[at]]]
                at += 1 + len(args)
            match op, *args:
                case (0,):
                    return heard
                case 1, n:
                    delay = n
                case 2, *_:
                    waveform = args
                case 3, level, whole, part:
                    volume, volume_step, fade_ticks = _signed(0, level), _signed(part, whole), 0
                case 4, low, high, *step, part:
                    offset, offset_step = _signed(0, low, high), _signed(part, *step)
                case 5, count:
                    stack.append([count or 255, at])
                    assert len(stack) <= 4
                case (6,):
                    stack[-1][0] -= 0 < stack[-1][0] < 128
                    if stack[-1][0]:
                        at = stack[-1][1]
                    else:
                        stack.pop()
                case 7, low, high, *step, part:
                    cents, cents_step = _signed(0, low, high), _signed(part, *step)
                case 8, low, high:
                    tuning = low + 256 * high
                case 9, level, fade_ticks:
                    target = _signed(0, level)
                    volume_step = int((target + 128 - volume) / fade_ticks)
        volume, offset, cents = volume + volume_step, offset + offset_step, cents + cents_step
        if fade_ticks == 1:
            volume, volume_step = target, 0
        fade_ticks -= fade_ticks > 0
        heard.append(Tick(volume >> 8, offset >> 8, cents / 256, waveform, tuning))
    return heard
