"""A program that sends MIDI through ALSA's sequencer, and can be killed."""

import ctypes
import os
import signal
import struct
from contextlib import suppress

ALSA = ctypes.CDLL("libasound.so.2")
OUTPUT, READABLE, MIDI_APPLICATION = 1, 1 | 32, 1 << 1 | 1 << 20
SUBSCRIBERS, DIRECT = 254, 253


class Sender:
    """With `connect=False` it writes the daemon's address on each event instead."""

    def __init__(self, name="sender", port="out", connect=True):
        self._handle, self._encoder = ctypes.c_void_p(), ctypes.c_void_p()
        assert ALSA.snd_seq_open(ctypes.byref(self._handle), b"default", OUTPUT, 0) == 0
        ALSA.snd_seq_set_client_name(self._handle, name.encode())
        ALSA.snd_seq_create_simple_port(self._handle, port.encode(), READABLE, MIDI_APPLICATION)
        ALSA.snd_midi_event_new(4096, ctypes.byref(self._encoder))
        self.address = f"{ALSA.snd_seq_client_id(self._handle)}:0"
        daemon = ctypes.create_string_buffer(2)
        assert ALSA.snd_seq_parse_address(self._handle, daemon, b"chipsynthd:0") == 0
        self._to = bytes([SUBSCRIBERS, 0]) if connect is not False else daemon.raw
        if connect:
            assert ALSA.snd_seq_connect_to(self._handle, 0, *daemon.raw) == 0

    def send(self, *messages):
        """As DAWs do, it fills the library's buffer before each write."""
        events = {message: self._event(message) for message in set(messages)}
        output, handle = ALSA.snd_seq_event_output, self._handle
        for message in messages:
            output(handle, events[message])
        ALSA.snd_seq_drain_output(handle)

    def _event(self, message):
        event = ctypes.create_string_buffer(28)
        ALSA.snd_midi_event_encode(self._encoder, bytes(message), len(message), event)
        struct.pack_into("B10x2s", event, 3, DIRECT, self._to)
        return event

    def close(self):
        ALSA.snd_seq_close(self._handle)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


class Doomed:
    """A sender in a process of its own, which sends and then waits to be killed."""

    def __init__(self, *messages, **options):
        done, tell = os.pipe()
        self._pid = os.fork()
        if not self._pid:
            with suppress(BaseException):
                Sender("doomed", **options).send(*messages)
                os.write(tell, b".")
                signal.pause()
            os._exit(1)
        os.close(tell)
        assert os.read(done, 1)

    def kill(self):
        os.kill(self._pid, signal.SIGKILL)
        os.waitpid(self._pid, 0)
