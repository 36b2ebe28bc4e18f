"""`chipsynthd devices`: the audio outputs and MIDI inputs that `run` can use."""

import argparse
from collections.abc import Callable
from contextlib import closing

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


def _jack_outputs() -> list[str]:
    from chipsynthd.audio import libjack

    with closing(libjack.Client("chipsynthd-devices")) as client:
        return list(client.ports(libjack.AUDIO, libjack.IS_INPUT))


def _midi_inputs() -> list[str]:
    from chipsynthd.audio.inputs import jack_sources, no_midi, system_sources
    from chipsynthd.model.setup import AudioSettings

    lines, refusal = [], None
    try:
        lines += [_source_line(*each) for each in system_sources(AudioSettings())]
    except ChipsynthError as error:
        refusal = error
    try:
        lines += [_source_line(*each, " (JACK)") for each in jack_sources()]
    except ChipsynthError:
        if refusal:
            raise ChipsynthError.of([no_midi(refusal)]) from None
    return lines


def _source_line(name: str, is_hardware: bool, note: str = "") -> str:
    from chipsynthd.audio.backend import is_wanted

    return name + note + (", connected by default" if is_wanted([name], is_hardware, None) else "")
