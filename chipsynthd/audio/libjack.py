"""The few calls of JACK's client library that are needed, through ctypes.

The library is found by its plain name, so that `pw-jack` can put PipeWire's in its place.
"""

import ctypes
import ctypes.util
import itertools
import sys
import time
from ctypes import POINTER, c_char_p, c_int, c_uint32, c_ulong, c_void_p
from functools import cache
from typing import Any

from chipsynthd.audio.messages import DeviceError, Trouble
from chipsynthd.audio.remedies import Library, install_remedy

AUDIO, MIDI = b"32 bit float mono audio", b"8 bit raw midi"
IS_INPUT, IS_OUTPUT, IS_PHYSICAL = 1, 2, 4

_NO_START_SERVER = 1
_PLAYBACK_LATENCY = 1
_CYCLE_SECONDS = 0.5
_LIBRARY = {"win32": "libjack64.dll", "darwin": "libjack.0.dylib"}.get(sys.platform, "libjack.so.0")
_NAMES = POINTER(c_char_p)
_SETTER = (c_int, c_void_p, c_void_p, c_void_p)
_SIGNATURES: dict[str, tuple[Any, ...]] = {  # the result comes first
    "jack_client_open": (c_void_p, c_char_p, c_int, c_void_p),
    "jack_client_close": (c_int, c_void_p),
    "jack_activate": (c_int, c_void_p),
    "jack_deactivate": (c_int, c_void_p),
    "jack_last_frame_time": (c_uint32, c_void_p),
    "jack_get_client_name": (c_char_p, c_void_p),
    "jack_get_sample_rate": (c_uint32, c_void_p),
    "jack_get_buffer_size": (c_uint32, c_void_p),
    "jack_port_register": (c_void_p, c_void_p, c_char_p, c_char_p, c_ulong, c_ulong),
    "jack_port_by_name": (c_void_p, c_void_p, c_char_p),
    "jack_port_name": (c_char_p, c_void_p),
    "jack_port_name_size": (c_int,),
    "jack_port_flags": (c_int, c_void_p),
    "jack_port_get_aliases": (c_int, c_void_p, c_void_p),
    "jack_port_get_all_connections": (_NAMES, c_void_p, c_void_p),
    "jack_port_get_latency_range": (None, c_void_p, c_int, c_void_p),
    "jack_recompute_total_latencies": (c_int, c_void_p),
    "jack_get_ports": (_NAMES, c_void_p, c_char_p, c_char_p, c_ulong),
    "jack_connect": (c_int, c_void_p, c_char_p, c_char_p),
    "jack_disconnect": (c_int, c_void_p, c_char_p, c_char_p),
    "jack_free": (None, c_void_p),
    "jack_set_process_callback": _SETTER,
    "jack_set_xrun_callback": _SETTER,
    "jack_set_port_connect_callback": _SETTER,
    "jack_set_port_registration_callback": _SETTER,
    "jack_set_freewheel_callback": _SETTER,
    "jack_set_latency_callback": _SETTER,
    "jack_on_shutdown": _SETTER,
}


@cache
def library() -> ctypes.CDLL:
    try:
        try:
            jack = ctypes.CDLL(_LIBRARY)
        except OSError:
            name = _LIBRARY if sys.platform == "win32" else "jack"  # Windows adds no "lib"
            jack = ctypes.CDLL(ctypes.util.find_library(name) or _LIBRARY)
    except OSError:
        raise DeviceError(
            Trouble.BROKEN,
            "the JACK library is not installed",
            f"{install_remedy(Library.JACK)}, or use --backend portaudio",
        ) from None
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(jack, name)
        function.restype, function.argtypes = result, arguments
    return jack


def _text(name: bytes) -> str:
    return name.decode(errors="surrogateescape")


def _bytes(name: str) -> bytes:
    return name.encode(errors="surrogateescape")


class Client:
    """A connection to a server that is already running. A port is its address."""

    def __init__(self, name: str) -> None:
        self.library = library()
        self.address = self.library.jack_client_open(_bytes(name), _NO_START_SERVER, None)
        if not self.address:
            raise DeviceError(
                Trouble.ABSENT,
                "no JACK server is running",
                "start one, run under pw-jack on PipeWire, or use --backend portaudio",
            )
        self.name = _text(self.library.jack_get_client_name(self.address))

    @property
    def rate(self) -> int:
        return int(self.library.jack_get_sample_rate(self.address))

    @property
    def period(self) -> int:
        return int(self.library.jack_get_buffer_size(self.address))

    def running_rate_and_period(self) -> tuple[int, int]:
        """Ask before setting callbacks. PipeWire tells an idle client only what it wished for."""
        self.activate()
        first = self.library.jack_last_frame_time(self.address)
        deadline = time.monotonic() + _CYCLE_SECONDS
        while self.library.jack_last_frame_time(self.address) == first:
            if time.monotonic() > deadline:
                break
            time.sleep(_CYCLE_SECONDS / 100)
        found = self.rate, self.period
        self.library.jack_deactivate(self.address)
        return found

    def register(self, name: str, kind: bytes, flags: int) -> int:
        port = self.library.jack_port_register(self.address, _bytes(name), kind, flags, 0)
        if not port:
            raise DeviceError(Trouble.BUSY, f"the JACK server refused the port {name}")
        return int(port)

    def activate(self) -> None:
        if self.library.jack_activate(self.address):
            raise DeviceError(Trouble.BUSY, "the JACK server would not start our client")

    def ports(self, kind: bytes | None, flags: int) -> dict[str, int]:
        """Those of other clients, by name."""
        names = self._take(self.library.jack_get_ports(self.address, None, kind, flags))
        found = {
            name: self.library.jack_port_by_name(self.address, _bytes(name))
            for name in names
            if not name.startswith(f"{self.name}:")
        }
        return {name: port for name, port in found.items() if port}

    def port_names(self) -> set[str]:
        return set(self._take(self.library.jack_get_ports(self.address, None, None, 0)))

    def name_of(self, port: int) -> str:
        return _text(self.library.jack_port_name(port))

    def aliases(self, port: int) -> list[str]:
        buffers = [ctypes.create_string_buffer(self.library.jack_port_name_size()) for _ in (0, 1)]
        self.library.jack_port_get_aliases(port, (c_void_p * 2)(*map(ctypes.addressof, buffers)))
        return [_text(buffer.value) for buffer in buffers if buffer.value]

    def is_physical(self, port: int) -> bool:
        return bool(self.library.jack_port_flags(port) & IS_PHYSICAL)

    def connections(self, port: int) -> list[str]:
        return self._take(self.library.jack_port_get_all_connections(self.address, port))

    def playback_latency(self, port: int) -> int:
        low_and_high = (c_uint32 * 2)()
        self.library.jack_port_get_latency_range(port, _PLAYBACK_LATENCY, low_and_high)
        return int(low_and_high[1])

    def recompute_latencies(self) -> None:
        self.library.jack_recompute_total_latencies(self.address)

    def connect(self, source: str, sink: str) -> bool:
        return not self.library.jack_connect(self.address, _bytes(source), _bytes(sink))

    def disconnect(self, source: str, sink: str) -> None:
        self.library.jack_disconnect(self.address, _bytes(source), _bytes(sink))

    def close(self) -> None:
        self.library.jack_client_close(self.address)

    def _take(self, names: Any) -> list[str]:
        if not names:
            return []
        found = list(map(_text, itertools.takewhile(bool, names)))
        self.library.jack_free(names)
        return found
