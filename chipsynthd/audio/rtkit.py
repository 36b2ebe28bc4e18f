"""RTKit, which grants real-time priority on a Linux desktop to users who may not take it."""

import os
import sys
from contextlib import suppress

ANSWER_SECONDS = 5.0  # the bus may have to start it first, and it then asks polkit
LONGEST_SECONDS = 4 * ANSWER_SECONDS  # for all the questions
LONGEST_RUN_US = 200_000

_NAME = "org.freedesktop.RealtimeKit1"
_PATH = "/org/freedesktop/RealtimeKit1"


def limit_run_time(fatal_us: int | None = None) -> None:
    """Have the kernel send SIGXCPU to a real-time thread that runs for long without a pause.

    After `fatal_us` it kills the process, which RTKit insists on, and which cannot be undone.
    The kernel adds a second to the first limit with each signal, so it has to be set again.
    """
    if sys.platform == "linux":
        import resource

        never = resource.RLIM_INFINITY
        limits = resource.getrlimit(resource.RLIMIT_RTTIME)[1], fatal_us
        hard = min((each for each in limits if each is not None and each != never), default=never)
        soft = LONGEST_RUN_US if hard == never else min(hard // 2, LONGEST_RUN_US)
        with suppress(OSError, ValueError):  # another thread has just lowered the hard limit
            resource.setrlimit(resource.RLIMIT_RTTIME, (soft, hard))


def make_realtime(thread_id: int, priority: int) -> None:
    """A refusal, like a missing bus, leaves the thread as it was."""
    try:
        from jeepney import DBusAddress, DBusErrorResponse, Properties, new_method_call
        from jeepney.io.blocking import open_dbus_connection
        from jeepney.wrappers import unwrap_msg
    except ImportError:
        return
    service = DBusAddress(_PATH, _NAME, _NAME)
    # jeepney raises the last two for a bus's address that it cannot use, or a refused log-in.
    failures = OSError, DBusErrorResponse, RuntimeError, ValueError
    with suppress(*failures), open_dbus_connection("SYSTEM") as bus:

        def limit(name: str) -> int:
            reply = bus.send_and_get_reply(Properties(service).get(name), timeout=ANSWER_SECONDS)
            return int(unwrap_msg(reply)[0][1])

        limit_run_time(limit("RTTimeUSecMax"))
        arguments = os.getpid(), thread_id, min(priority, limit("MaxRealtimePriority"))
        request = new_method_call(service, "MakeThreadRealtimeWithPID", "ttu", arguments)
        bus.send_and_get_reply(request, timeout=ANSWER_SECONDS)
