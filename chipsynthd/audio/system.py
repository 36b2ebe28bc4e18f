"""What the audio thread needs of the operating system: a clock, resident memory and priority."""

import ctypes
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from chipsynthd.audio import rtkit
from chipsynthd.audio.records import PERFORMANCE_COUNTER, System
from chipsynthd.model.errors import Problem

REALTIME_PRIORITY = 5  # what jackd gives its clients: it runs at 10, and PipeWire at 20 or more
PROMPT_SECONDS = 0.2  # a start waits no longer than this for RTKit


def function_address(function: Any) -> int:
    return ctypes.cast(function, ctypes.c_void_p).value or 0


def find_functions(system: System) -> None:
    """Fill in all but `process`."""
    if sys.platform == "win32":
        kernel, hz = ctypes.windll.kernel32, ctypes.c_int64()
        kernel.QueryPerformanceFrequency(ctypes.byref(hz))
        system.clock = function_address(kernel.QueryPerformanceCounter)
        system.counter_hz = hz.value
        system.sleep, system.sleep_hz = function_address(kernel.Sleep), 1e3
    else:
        libc = ctypes.CDLL(None)
        system.clock = function_address(libc.clock_gettime)
        system.sleep, system.sleep_hz = function_address(libc.usleep), 1e6
        if sys.platform == "linux" and hasattr(libc, "gettid"):
            system.thread_id = function_address(libc.gettid)
    system.clock_id = getattr(time, "CLOCK_MONOTONIC", PERFORMANCE_COUNTER)
    system.thread_clock_id = getattr(time, "CLOCK_THREAD_CPUTIME_ID", 0)


def keep_resident(address: int, size: int) -> None:
    """Touch fresh memory so that the audio thread takes no page faults, and lock it if allowed."""
    ctypes.memset(address, 0, size)
    if sys.platform != "win32":
        ctypes.CDLL(None).mlock(ctypes.c_void_p(address), ctypes.c_size_t(size))


def is_realtime(thread_id: int) -> bool:
    if sys.platform == "linux" and thread_id:
        with suppress(OSError):
            policy = os.sched_getscheduler(thread_id) & ~os.SCHED_RESET_ON_FORK
            return policy in (os.SCHED_FIFO, os.SCHED_RR)
    return False


def ask_for_realtime(thread_id: int, patience_seconds: float = PROMPT_SECONDS) -> Problem | None:
    """Of the kernel, and then of RTKit, which may still grant it when our patience has ended.

    Only on Linux: elsewhere the sound system raises its callback's thread by itself.
    """
    if sys.platform != "linux" or not thread_id or is_realtime(thread_id):
        return None
    import resource

    limit = resource.getrlimit(resource.RLIMIT_RTPRIO)[0]
    priority = limit if 0 < limit < REALTIME_PRIORITY else REALTIME_PRIORITY
    try:
        policy = os.SCHED_FIFO | os.SCHED_RESET_ON_FORK
        os.sched_setscheduler(thread_id, policy, os.sched_param(priority))
    except OSError:
        arguments = thread_id, REALTIME_PRIORITY
        asking = threading.Thread(target=rtkit.make_realtime, args=arguments, daemon=True)
        asking.start()
        asking.join(patience_seconds)
    if is_realtime(thread_id):
        return None
    return Problem(
        "real-time priority was refused, so a busy computer may cause dropouts",
        remedy="install rtkit and log in at this computer, or put `@audio - rtprio 95` in "
        "/etc/security/limits.d/audio.conf, join the audio group and log in again",
    )


@contextmanager
def quiet_libraries() -> Iterator[None]:
    """ALSA and JACK print pages about each device and server that is not there."""
    saved = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
