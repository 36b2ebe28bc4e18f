"""For `scripts/bench alsa`: the jitter of MIDI from the sequencer, as lines of JSON."""

import gc
import json
import multiprocessing

import numpy as np
import timing
from guest import Daemon, ctl, sh

NOTES = 60


def keep_reloading():
    while True:
        ctl("reload")


def measure(reloads):
    with Daemon(*timing.FLAGS):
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
    print(json.dumps({"while": doing, "notes": NOTES, "jitter": jitter, "spread": np.ptp(delays)}))


gc.disable()  # a collection between a note's stamp and its sending would count as jitter
sh("modprobe snd-aloop")
measure(reloads=False)
measure(reloads=True)
