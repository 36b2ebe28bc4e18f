"""One RtMidi input client, from python-rtmidi or from supriya-midi, whichever is installed."""

import ctypes
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from chipsynthd.audio.midi_rules import sequencer_problem
from chipsynthd.audio.remedies import Library, install_remedy
from chipsynthd.model.daemon_name import DEFAULT_NAME
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.events import QUEUE_SIZE

ALSA_API, JACK_API = "API_LINUX_ALSA", "API_UNIX_JACK"
MACOS_API, WINDOWS_API = "API_MACOSX_CORE", "API_WINDOWS_MM"
NATIVE_API = {"win32": WINDOWS_API, "darwin": MACOS_API}.get(sys.platform, ALSA_API)

_SYSTEMS = {ALSA_API: "ALSA", JACK_API: "JACK", MACOS_API: "Core MIDI", WINDOWS_API: "WinMM"}
_REINSTALL = "install chipsynthd again"

Event = tuple[list[int], float]  # a message, and the seconds since the one before


class NoMidi(ChipsynthError):
    """RtMidi cannot reach this MIDI system."""


class PortError(Exception):
    """RtMidi has refused a call, as when a port has just gone."""


@dataclass(frozen=True)
class _Binding:
    """All that differs between the two."""

    package: str
    module: str
    apis: Callable[[ModuleType], dict[str, int]]  # those that it was built with
    port_name: Callable[[Any, int], str | None]


_BINDINGS = (
    _Binding(
        "python-rtmidi",
        "rtmidi",
        lambda module: {
            api: getattr(module, api)
            for api in _SYSTEMS
            if getattr(module, api) in module.get_compiled_api()
        },
        # RtMidi gives UTF-8 everywhere, but this one would guess Latin-1 or Mac Roman.
        lambda midi_in, index: midi_in.get_port_name(index, encoding="utf-8"),
    ),
    _Binding(
        "supriya-midi",
        "supriya_midi",
        lambda module: {f"API_{api.name}": api for api in module.get_compiled_apis()},
        lambda midi_in, index: midi_in.get_port_name(index),
    ),
)


class Client:
    """It has python-rtmidi's methods. Those that can fail raise `PortError`."""

    def __init__(self, midi_in: Any, binding: _Binding) -> None:
        self._in, self._binding = midi_in, binding
        # Each binding's own handler raises through RtMidi, which may then report no more errors.
        self._errors: list[str] = []
        midi_in.set_error_callback(lambda _kind, text, errors: errors.append(text), self._errors)

    def _checked(self, call: Callable[..., Any], *arguments: object) -> Any:
        self._errors.clear()
        result = call(*arguments)
        if self._errors:
            raise PortError(self._errors[0])
        return result

    def get_ports(self) -> list[str]:
        count = self._checked(self._in.get_port_count)
        names = [self._port_name(index) for index in range(count)]
        if self._checked(self._in.get_port_count) != count:
            raise PortError("a port came or went")
        return names

    def _port_name(self, index: int) -> str:
        try:
            return self._checked(self._binding.port_name, self._in, index) or ""
        except UnicodeDecodeError as error:
            return error.object.decode(errors="ignore")

    def open_port(self, index: int, name: str) -> None:
        self._checked(self._in.open_port, index, name)

    def open_virtual_port(self, name: str) -> None:
        self._checked(self._in.open_virtual_port, name)

    def ignore_types(self, sysex: bool, timing: bool, active_sense: bool) -> None:
        self._in.ignore_types(sysex, timing, active_sense)

    def set_callback(self, callback: Callable[[Event, None], None]) -> None:
        def call(*arguments: Any) -> None:
            """supriya-midi passes the two parts of the event one by one."""
            callback(arguments[0] if len(arguments) == 2 else arguments[:2], None)

        self._in.set_callback(call)

    def cancel_callback(self) -> None:
        self._in.cancel_callback()

    def get_message(self) -> Event | None:
        event: Event | None = self._in.get_message()
        return event

    def close_port(self) -> None:
        self._in.close_port()

    def delete(self) -> None:
        self._in.delete()


def open_client(api: str, name: str = f"{DEFAULT_NAME} input") -> Client:
    """Raises `NoMidi`."""
    refusals = []
    for binding in _BINDINGS:
        if find_spec(binding.module):
            try:
                return _open(binding, api, name)
            except NoMidi as refusal:
                refusals.append(refusal)
    if refusals:
        raise refusals[0]
    raise NoMidi("neither python-rtmidi nor supriya-midi is installed", remedy=_REINSTALL)


def _open(binding: _Binding, api: str, name: str) -> Client:
    try:
        module = import_module(binding.module)
        apis = binding.apis(module)
    except Exception as error:  # a broken library can raise anything
        raise NoMidi.of([_not_loaded(binding, error)]) from error
    if api not in apis:  # RtMidi would silently take another
        remedy = f"install {_SYSTEMS[api]}'s development files, and then {binding.package} again"
        raise NoMidi(f"{binding.package} was built without {_SYSTEMS[api]}", remedy=remedy)
    try:
        return Client(module.MidiIn(apis[api], name, queue_size_limit=QUEUE_SIZE), binding)
    except Exception as error:  # the two have no class of errors in common
        raise unreachable(api, error) from error


def _not_loaded(binding: _Binding, error: Exception) -> Problem:
    if sys.platform == "linux" and not _has_libasound():
        message = f"{binding.package} cannot load ALSA's library, libasound"
        return Problem(message, remedy=install_remedy(Library.ALSA))
    return Problem(f"{binding.package} does not load: {error}", remedy=_REINSTALL)


def _has_libasound() -> bool:
    with suppress(OSError):
        return bool(ctypes.CDLL("libasound.so.2"))
    return False


def unreachable(api: str, error: Exception) -> ChipsynthError:
    """For a client that RtMidi could not make, or cannot use."""
    if api == ALSA_API and (problem := sequencer_problem()):
        return NoMidi.of([problem])
    remedy = "close other MIDI programs"
    if api == JACK_API:  # a binding's own copy of the library may not suit the server
        remedy = f"start a JACK server; if one is running, {install_remedy(Library.JACK)}"
    return NoMidi(f"cannot reach {_SYSTEMS[api]}'s MIDI ports ({error})", remedy=remedy)
