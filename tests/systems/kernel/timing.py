"""How evenly notes from the sequencer come out of the daemon."""

import os
import random
import time
import wave

import numpy as np
from sender import Sender

TAKE = "/tmp/take.wav"
FLAGS = "--preset", "lynx/square", "--record", TAKE
RATE = 48_000


def send_notes(count, most_busy_seconds=0.0):
    """Returns when each was sent. The sender can hold the only processor after each."""
    sent, chance = [], random.Random(1)
    with Sender() as sender:
        sender.send((0xB0, 120, 0))  # the first message takes the sender longer
        time.sleep(1)
        os.sched_setscheduler(0, os.SCHED_FIFO | os.SCHED_RESET_ON_FORK, os.sched_param(90))
        for _ in range(count):
            sent.append(time.monotonic())
            sender.send((0x90, 69, 120))
            end = time.monotonic() + chance.uniform(0, most_busy_seconds)
            while time.monotonic() < end:
                pass
            time.sleep(0.02)
            sender.send((0xB0, 120, 0))
            time.sleep(chance.uniform(0.1, 0.15))
        os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
    return sent


def delays(sent):
    """In frames from some fixed moment, once the daemon has ended."""
    with wave.open(TAKE) as take:
        left = np.frombuffer(take.readframes(-1), "<i2")[::2]
    loud = np.flatnonzero(abs(left) > 500)
    return loud[np.diff(loud, prepend=0) > RATE // 20] - np.array(sent) * RATE
