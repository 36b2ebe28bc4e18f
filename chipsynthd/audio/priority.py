"""Keeps the audio thread at real-time priority on Linux, but never lets it hog a processor.

PortAudio's thread spins when its card is unplugged, and an overloaded one never pauses either. On
one core nothing else would then run, and RTKit's limit would kill the process. So a thread that has
run for too long gives its priority up, and gets it back when it has been calm for a while.
"""

import ctypes
import os
import signal
import sys
import threading
import time
from contextlib import suppress

import llvmlite.binding as llvm

from chipsynthd.audio import rtkit, system
from chipsynthd.audio.records import CallbackState
from chipsynthd.model.errors import Problem
from chipsynthd.native import target
from chipsynthd.native.loader import Unit

REST_SECONDS = 10.0
LONGEST_REST_SECONDS = 300.0  # after refusals: RTKit serves a user only once they have logged in

if sys.platform == "linux":  # only root may clear this flag, which RTKit sets
    _ORDINARY_POLICY = os.SCHED_OTHER | os.SCHED_RESET_ON_FORK

# A handler in Python would wait for the main thread, which is the one that cannot run.
_HANDLER = """
define void @step_down(i32 %signal) {{
  %priority = alloca i32
  store i32 0, ptr %priority
  %set = inttoptr i64 {set_scheduler} to ptr
  call i32 %set(i32 0, i32 {policy}, ptr %priority)
  ret void
}}
"""


class Priority:
    def __init__(self, callbacks: CallbackState, is_wanted: bool) -> None:
        """The audio thread must have run. On other systems this does nothing."""
        self._callbacks, self._is_wanted, self._thread_id = callbacks, is_wanted, 0
        self._asking: threading.Thread | None = None
        self._refusal: Problem | None = None
        self._is_ours = False  # and not given by JACK, which takes it back for an export itself
        self._next_ask, self._rest_seconds = 0.0, REST_SECONDS
        _step_down_on_overrun()

    def tend(self) -> Problem | None:
        """Call it a few times a second. Returns the answer to the last request, if that was no."""
        rtkit.limit_run_time()
        if self._is_wanted and self._callbacks.thread_id != self._thread_id:  # a new stream's
            self._thread_id, self._next_ask = self._callbacks.thread_id, 0.0
        if not self._thread_id or (self._asking and self._asking.is_alive()):
            return None
        if self._callbacks.jack.freewheeling:
            self._next_ask = 0.0
            if self._is_ours:
                _step_down(self._thread_id)
        elif system.is_realtime(self._thread_id):
            self._next_ask, self._rest_seconds = time.monotonic() + REST_SECONDS, REST_SECONDS
        elif time.monotonic() >= self._next_ask:
            self._next_ask = time.monotonic() + self._rest_seconds
            self._rest_seconds = min(2 * self._rest_seconds, LONGEST_REST_SECONDS)
            self._asking = threading.Thread(target=self._ask, daemon=True)
            self._asking.start()
            if not self._refusal:
                self._asking.join(system.PROMPT_SECONDS)
        return self._refusal

    def _ask(self) -> None:
        self._is_ours = True
        self._refusal = system.ask_for_realtime(self._thread_id, rtkit.LONGEST_SECONDS)


def _step_down(thread_id: int) -> None:
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setscheduler(thread_id, _ORDINARY_POLICY, os.sched_param(0))


def _step_down_on_overrun() -> None:
    """The signal goes to the thread that has overrun, which may also be the one that reads MIDI."""
    if sys.platform == "linux":
        libc = ctypes.CDLL(None)
        address = system.function_address(libc.sched_setscheduler)
        source = _HANDLER.format(set_scheduler=address, policy=_ORDINARY_POLICY)
        unit = Unit(target.machine(0).emit_object(llvm.parse_assembly(source)))
        libc.signal(signal.SIGXCPU, ctypes.c_void_p(unit.address("step_down")))
