"""PortAudio's outputs, and which of them `--device` means."""

import sys
from dataclasses import dataclass

from chipsynthd.audio.backend import matches
from chipsynthd.audio.messages import DeviceError, Trouble

WASAPI = "Windows WASAPI"  # the oldest of Windows's APIs, MME, has three times its latency

_MME = "MME"
_MME_NAME_LENGTH = 31


@dataclass(frozen=True)
class Device:
    index: int
    name: str
    api: str
    channels: int
    rate: int
    is_default: bool


def choose_device(devices: list[Device], wanted: str | None) -> Device:
    """By its number, its whole name or a part of it. Windows lists a device once for each API."""
    if wanted is None:
        if not devices:
            other = "start the sound server" if sys.platform == "linux" else "enable one"
            remedy = f"plug one in, {other}, or use --backend null"
            raise DeviceError(Trouble.ABSENT, "there is no sound device", remedy)
        return next((each for each in devices if each.is_default), devices[0])
    for each in devices:
        if wanted == str(each.index):
            return each
    for each in devices:
        if wanted.casefold() == each.name.casefold():
            return _preferred([other for other in devices if _is_same(each, other)])[0]
    found = _preferred([each for each in devices if matches(f"{each.name}, {each.api}", wanted)])
    if not found:
        remedy = "`chipsynthd devices` lists them"
        raise DeviceError(Trouble.ABSENT, f"there is no sound device {wanted!r}", remedy)
    if not all(_is_same(found[0], each) for each in found):
        remedy = f"name one of {', '.join(dict.fromkeys(repr(each.name) for each in found))}"
        raise DeviceError(Trouble.BROKEN, f"several sound devices match {wanted!r}", remedy)
    return found[0]


def _preferred(devices: list[Device]) -> list[Device]:
    return [each for each in devices if each.api == WASAPI] or devices


def _is_same(device: Device, other: Device) -> bool:
    """MME, which is listed first, cuts names short."""
    if device.api == _MME:
        return device.name.rstrip() == other.name[:_MME_NAME_LENGTH].rstrip()
    return device.name == other.name
