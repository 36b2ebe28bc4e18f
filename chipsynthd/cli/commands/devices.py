"""`chipsynthd devices`: the audio outputs and MIDI inputs that `run` can use."""

import argparse
from collections.abc import Callable

from chipsynthd.model.errors import ChipsynthError, printable


def configure(parser: argparse.ArgumentParser) -> None:
    """It has no flags."""


def run(args: argparse.Namespace) -> int:
    _section("Audio outputs, for --device", _audio_outputs)
    _section("JACK outputs, for --backend jack --device", _jack_outputs)
    _section("MIDI inputs, for `midi: inputs:` in the config", _midi_inputs)
    return 0


def _section(title: str, find: Callable[[], list[str]]) -> None:
    from chipsynthd.audio.system import quiet_libraries

    try:
        with quiet_libraries():
            lines = find() or ["none"]
    except ChipsynthError as error:
        lines = [f"none: {error}"]
    print(f"{title}:", *(f"  {printable(line)}" for line in lines), sep="\n", flush=True)


def _audio_outputs() -> list[str]:
    from chipsynthd.audio import cards
    from chipsynthd.audio.portaudio import output_devices
    from chipsynthd.audio.search import obstacle

    usable = [
        f"{each.index:2}  {each.name} ({each.api}, {each.channels} channels, {each.rate} Hz)"
        + (", the default" if each.is_default else "")
        for each in output_devices()
    ]
    return usable + [f" -  {pcm.address}: {why}" for pcm in cards.pcms() if (why := obstacle(pcm))]


def _jack_ports(midi: bool) -> dict[str, bool]:
    """Their names, and whether they are hardware."""
    from chipsynthd.audio import libjack

    wanted = (libjack.MIDI, libjack.IS_OUTPUT) if midi else (libjack.AUDIO, libjack.IS_INPUT)
    client = libjack.Client("chipsynthd-devices")
    try:
        return {name: client.is_physical(port) for name, port in client.ports(*wanted).items()}
    finally:
        client.close()


def _jack_outputs() -> list[str]:
    return list(_jack_ports(midi=False))


def _midi_inputs() -> list[str]:
    from chipsynthd.audio import midi_ports
    from chipsynthd.audio.backend import is_wanted

    found: list[tuple[str, bool, str]] = []
    try:
        client = midi_ports.open_client(midi_ports.NATIVE_API)
    except midi_ports.NoMidi:
        client = None
    else:
        ports = midi_ports.list_ports(client, midi_ports.NATIVE_API)
        found += [(port.name, port.is_hardware, "") for port in ports]
        client.delete()
    try:
        found += [(*port, " (JACK)") for port in _jack_ports(midi=True).items()]
    except ChipsynthError:
        if client is None:
            raise ChipsynthError.of([midi_ports.NO_MIDI]) from None
    return [
        name + api + (", connected by default" if is_wanted([name], is_hardware, None) else "")
        for name, is_hardware, api in found
    ]
