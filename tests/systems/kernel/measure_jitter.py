"""For `scripts/bench alsa`: the jitter of MIDI from the sequencer, as lines of JSON."""

import json
import multiprocessing

import numpy as np
import timing
from guest import Daemon, ctl, sh

NOTES = 60


def keep_reloading():
    while True:
        ctl("reload")


def measure(reloads, what, *flags):
    with Daemon(*timing.FLAGS, *flags):
        reloader = multiprocessing.get_context("fork").Process(target=keep_reloading)
        if reloads:
            reloader.start()
        sent = timing.send_notes(NOTES)
        if reloads:
            reloader.kill()
        count = ctl()["reloads"]
    assert bool(count) == reloads
    delays = timing.delays(sent)
    jitter = np.ptp(np.percentile(delays, (5, 95)))
    doing = f"during {count} reloads" if reloads else "idle"
    print(
        json.dumps(
            {
                "while": f"{what}, {doing}",
                "notes": NOTES,
                "jitter": jitter,
                "spread": np.ptp(delays),
            }
        )
    )


sh("modprobe snd-aloop")
for reloads in (False, True):
    measure(reloads, "with no card", "--backend", "null", "--block", 2048)
    measure(reloads, "on the loopback card", "--block", 2048)
