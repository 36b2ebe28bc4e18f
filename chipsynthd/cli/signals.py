"""How a short command meets a signal to stop."""

import signal
import sys


def exit_on_signals() -> None:
    """So that a kill or a closed terminal unwinds the command as Ctrl-C does. `nohup` holds."""
    for name in ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda number, _: sys.exit(128 + number))
    if sys.platform == "win32":
        from chipsynthd.daemon.signals import break_when_window_closes

        break_when_window_closes()
