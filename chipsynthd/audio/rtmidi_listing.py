"""RtMidi's list of inputs: each one's name, whether it is hardware, and how to know it again."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace

from chipsynthd.audio import core_midi
from chipsynthd.audio.midi_rules import is_alsa_hardware
from chipsynthd.audio.rtmidi_client import (
    ALSA_API,
    JACK_API,
    MACOS_API,
    Client,
    PortError,
    open_client,
    unreachable,
)

_TRIES = 4
_ALSA_ADDRESS = re.compile(r" (\d+):\d+$")
_WINDOWS_INDEX = re.compile(r" \d+$")
_JACK_HARDWARE = ("system:", "system_midi:", "a2j:")
_IAC_BUS = re.compile(r"\bIAC\b")  # macOS's loopback, in any language. It counts as a device


@dataclass(frozen=True)
class Listed:
    """A port as the system lists it now."""

    index: int
    name: str  # without the numbers that change when it is plugged in again
    identity: str  # while this stays the same, so does the device
    is_hardware: bool


def port_names(api: str) -> list[Listed]:
    """Raises `NoMidi`."""
    client = open_client(api)
    try:
        return list_ports(client, api)
    finally:
        client.delete()


def list_ports(client: Client, api: str) -> list[Listed]:
    """Raises `NoMidi`. A list that changes while it is read is read again."""
    for _ in range(_TRIES - 1):
        with suppress(PortError):
            return _read(client, api)
    try:
        return _read(client, api)
    except PortError as error:
        raise unreachable(api, error) from None


def _read(client: Client, api: str) -> list[Listed]:
    sources = core_midi.sources() if api == MACOS_API else None
    ports = [_described(index, name, api) for index, name in enumerate(client.get_ports())]
    if sources is not None:
        if len(sources) != len(ports) or sources != core_midi.sources():
            raise PortError("a port came or went")
        ports = [
            replace(port, identity=str(reference), is_hardware=port.is_hardware and has_device)
            for port, (reference, has_device) in zip(ports, sources, strict=True)
        ]
    return _told_apart([port for port in ports if port.name])


def _described(index: int, full_name: str, api: str) -> Listed:
    if api == ALSA_API:
        address = _ALSA_ADDRESS.search(full_name)
        name = _ALSA_ADDRESS.sub("", full_name)
        return Listed(
            index, name, full_name, not address or is_alsa_hardware(int(address[1]), name)
        )
    if api == JACK_API:
        return Listed(index, full_name, full_name, full_name.startswith(_JACK_HARDWARE))
    if api == MACOS_API:
        return Listed(index, full_name, full_name, not _IAC_BUS.search(full_name))
    name = _WINDOWS_INDEX.sub("", full_name)
    return Listed(index, name, name, True)


def _told_apart(ports: list[Listed]) -> list[Listed]:
    """Of two keyboards known only by one name, nothing shows which has left. So both count as new
    whenever their number changes, and the one that is still there is opened again."""
    totals, seen, found = Counter(port.identity for port in ports), Counter[str](), []
    for port in ports:
        seen[port.identity] += 1
        place = f"{seen[port.identity]} of {totals[port.identity]}"
        found.append(replace(port, identity=f"{port.identity}, {place}"))
    return found
