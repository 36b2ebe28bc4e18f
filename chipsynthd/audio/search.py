"""Finds the output to play on, or the true reason why there is none.

Once the daemon has had a device it takes no other. PortAudio opens every card in order to list it,
which can lock a sound server out, so it is not asked while that device is known to be away.
"""

import errno
import os
import re
import sys
from collections.abc import Callable, Iterable
from dataclasses import replace

from chipsynthd.audio import cards
from chipsynthd.audio.backend import gone, matches
from chipsynthd.audio.cards import Pcm
from chipsynthd.audio.messages import DeviceError, KnownDevice, Trouble
from chipsynthd.audio.outputs import Device, choose_device
from chipsynthd.audio.remedies import denied

_ALSA = "ALSA"
_DEFAULT = "default"
_ADDRESS = re.compile(r"\((?:plug)?(hw:\d+,\d+)\)$")  # as PortAudio ends a card's name
_ALIAS = re.compile(r"[\w.-]+", re.A)  # a name from ALSA's configuration, with no arguments

Lister = Callable[[], list[Device]]


def find_device(
    wanted: str | None, had: KnownDevice | None, listed: Lister
) -> tuple[Device, KnownDevice]:
    if had and (found := _find_again(had, listed)):
        return found
    if had and not _another_will_do(wanted, had):
        raise gone(had.pcm.card_name if had.pcm else had.name)
    device = _first_choice(wanted, listed)
    pcm = _pcm_behind(device)
    return device, KnownDevice(device.name, device.api, pcm, _twins(pcm))


def _find_again(had: KnownDevice, listed: Lister) -> tuple[Device, KnownDevice] | None:
    if had.pcm:
        if not (pcm := _same_card(had, had.pcm)):
            return None
        return _card_again(had, pcm, listed), replace(had, pcm=pcm, twins=_twins(pcm))
    if _is_alias(had.name, had.api) and cards.route(had.name).error:
        return None
    same = [each for each in listed() if (each.name, each.api) == (had.name, had.api)]
    return (same[0], had) if same else None


def _another_will_do(wanted: str | None, had: KnownDevice) -> bool:
    """Only if the user gave the device's own name, and no number or alias."""
    if wanted is None or wanted.isdecimal() or _is_alias(had.name, had.api):
        return False
    labels = (label for each in cards.pcms() for label in each.labels)
    return had.pcm is None or any(matches(label, wanted) for label in labels)


def _is_alias(name: str, api: str) -> bool:
    return api == _ALSA and bool(_ALIAS.fullmatch(name))


def _address(device: Device) -> str | None:
    found = _ADDRESS.search(device.name) if device.api == _ALSA else None
    return found[1] if found else None


def _pcm_behind(device: Device) -> Pcm | None:
    if _is_alias(device.name, device.api):
        return cards.route(device.name).pcm
    return next((each for each in cards.pcms() if each.address == _address(device)), None)


def _of_its_kind(pcm: Pcm) -> list[Pcm]:
    kind = pcm.card_name, pcm.number
    return [each for each in cards.pcms() if (each.card_name, each.number) == kind]


def _twins(pcm: Pcm | None) -> frozenset[str]:
    if pcm is None:
        return frozenset()
    return frozenset(each.long_name for each in _of_its_kind(pcm)) - {pcm.long_name}


def _same_card(had: KnownDevice, pcm: Pcm) -> Pcm | None:
    """It may be in another socket, but it is not a twin that was there beside it."""
    found = [each for each in _of_its_kind(pcm) if each.long_name not in had.twins]
    found.sort(key=lambda each: (each.long_name != pcm.long_name, each.card != pcm.card))
    return next(iter(found), None)


def _card_again(had: KnownDevice, pcm: Pcm, listed: Lister) -> Device:
    """By the same alias if that can be led to it, since `default` shares the card and converts."""
    os.environ["ALSA_PCM_CARD"] = str(pcm.card)
    by_alias = _is_alias(had.name, had.api) and cards.route(had.name).pcm == pcm
    if not by_alias and (error := obstacle(pcm)):
        raise error
    for device in listed():
        if device.name == had.name if by_alias else _address(device) == pcm.address:
            return device
    raise gone(pcm.card_name)


def _first_choice(wanted: str | None, listed: Lister) -> Device:
    """A busy default is waited for, though PortAudio would offer the next card in its place."""
    alias = wanted or _DEFAULT
    if sys.platform == "linux" and _is_alias(alias, _ALSA):
        if cards.route(alias).error == errno.EBUSY:
            raise _first_obstacle(cards.pcms()) or busy(alias)
    devices = listed()
    if wanted == _DEFAULT:  # this is the card itself, and no stand-in for a sound server
        devices = [each for each in devices if each.name != "sysdefault"]
    try:
        return choose_device(devices, wanted)
    except DeviceError as error:
        if error.failure.trouble is not Trouble.ABSENT:
            raise
        meant = (each for each in cards.pcms() if _may_mean(wanted, each))
        raise _first_obstacle(meant) or error from None


def _may_mean(wanted: str | None, pcm: Pcm) -> bool:
    if wanted is None or wanted.isdecimal():
        return True
    if wanted == _DEFAULT:
        return denied(pcm.nodes[0]) is not None
    return any(matches(f"{label} ({pcm.address}), {_ALSA}", wanted) for label in pcm.labels)


def _first_obstacle(pcms: Iterable[Pcm]) -> DeviceError | None:
    return next(filter(None, map(obstacle, pcms)), None)


def obstacle(pcm: Pcm) -> DeviceError | None:
    """What keeps us from opening it."""
    for node in pcm.nodes:
        try:
            os.close(os.open(node, os.O_RDWR | os.O_NONBLOCK))
        except OSError as error:
            if error.errno in (errno.EBUSY, errno.EAGAIN):
                return busy(pcm.card_name, cards.holder(pcm))
            if error.errno == errno.EACCES and (problem := denied(node)):
                return DeviceError(Trouble.DENIED, problem.message, problem.remedy)
            if error.errno == errno.EPERM:
                message = f"the rules of this service or container forbid {node}"
                remedy = "allow it there; `chipsynthd service install` writes a unit that does"
                return DeviceError(Trouble.DENIED, message, remedy)
            return DeviceError(Trouble.ABSENT, f"cannot open {node}: {error.strerror}")
    return None


def busy(device: str, holder: str | None = None) -> DeviceError:
    message = f"the sound device {device!r} is busy"
    if holder in ("pipewire", "pulseaudio"):
        remedy = f"{holder} holds it, so use --device default, with its ALSA plugin installed"
    else:
        remedy = f"close {holder}, which holds it" if holder else "close the program that holds it"
    return DeviceError(Trouble.BUSY, message, remedy)
