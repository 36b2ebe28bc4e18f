"""What Core MIDI knows of its sources and RtMidi does not pass on."""

import ctypes
from ctypes import POINTER, c_uint32, c_ulong
from functools import cache
from typing import NamedTuple

_FRAMEWORK = "/System/Library/Frameworks/CoreMIDI.framework/CoreMIDI"


class Source(NamedTuple):
    reference: int  # its own for as long as it is there
    has_device: bool  # a program's output has none


@cache
def _library() -> ctypes.CDLL:
    library = ctypes.CDLL(_FRAMEWORK)
    library.MIDIGetNumberOfSources.restype = c_ulong
    library.MIDIGetSource.restype, library.MIDIGetSource.argtypes = c_uint32, [c_ulong]
    library.MIDIEndpointGetEntity.argtypes = [c_uint32, POINTER(c_uint32)]
    return library


def sources() -> list[Source] | None:
    """In RtMidi's order. None if Core MIDI cannot be asked."""
    try:
        library = _library()
    except OSError:
        return None
    found = []
    for index in range(library.MIDIGetNumberOfSources()):
        reference, entity = library.MIDIGetSource(index), c_uint32()
        library.MIDIEndpointGetEntity(reference, ctypes.pointer(entity))
        found.append(Source(reference, bool(entity.value)))
    return found
