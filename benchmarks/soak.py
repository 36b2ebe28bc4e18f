"""A long run of dense MIDI on all engines, with reloads and control traffic."""

import itertools
import random
import time

import numpy as np

from benchmarks.engines import controllers
from benchmarks.live import FLAGS, PERIOD, PORTS
from benchmarks.rig import RATE, daemon, megabytes
from benchmarks.table import Row
from chipsynthd.formats.load import load_setup
from chipsynthd.model.setup import CHANNELS
from tests.support.servers import Jack

NOTES_PER_SECOND = 100
LONGEST_RELEASE_SECONDS = 15
GROWTH_MEGABYTES = 2


def performance(frames, presets):
    """Random notes, each with its note-off, among controllers, pedals and program changes."""
    chance, events = random.Random(1), []
    for step, at in enumerate(range(0, frames - RATE, RATE // NOTES_PER_SECOND)):
        channel, key = chance.randrange(CHANNELS), chance.randrange(36, 97)
        until = at + chance.randrange(RATE)
        events += [(at, [0x90 + channel, key, chance.randrange(1, 128)])]
        events += [(until, [0x80 + channel, key, 0])]
        events += [(at, message) for message in controllers(channel, step)]
        if chance.random() < 0.02:
            events += [(at, [0xB0 + channel, 64, 127]), (until, [0xB0 + channel, 64, 0])]
        if chance.random() < 0.05:
            preset = chance.choice(presets[chance.choice(sorted(presets))])
            events += [(at, [0xB0 + channel, 0, preset.bank])]
            events += [(at, [0xC0 + channel, preset.program])]
    return events


def pester(running, seconds):
    """Ten requests a second, and a reload every two seconds. Returns the memory at each reload."""
    sizes, deadline = [], time.monotonic() + seconds
    for step in itertools.takewhile(lambda _: time.monotonic() < deadline, itertools.count()):
        running.client.request("watch")
        running.client.request("note", key=48 + step % 24, seconds=0.2)
        if step % 10 == 0:
            running.client.request("sfx", name="lynx/fx-coin")
            running.client.request("reload")
            sizes.append(running.total(megabytes))
        time.sleep(0.2)
    return sizes


def soak(options):
    seconds, presets = 60 * options.minutes, {}
    for preset in load_setup().presets.values():
        presets.setdefault(preset.engine, []).append(preset)
    frames = round(seconds * RATE)
    events = performance(frames, presets)
    with Jack(RATE, PERIOD) as server, daemon(server, *FLAGS["jack"], "--config=studio") as running:
        # The port outlasts the notes, since its going would release any that were stuck.
        longer = frames + 10 * LONGEST_RELEASE_SECONDS * RATE
        with server.player(events, longer, PORTS["jack"][0]) as player:
            first = running.status()["frames"]
            player.start()
            sizes = pester(running, seconds)
            quiet_by = first + frames + LONGEST_RELEASE_SECONDS * RATE
            while (status := running.status())["frames"] < quiet_by and not status["restarts"]:
                time.sleep(0.5)

    what = f"Soak of {options.minutes:g} minutes"
    method = (
        f"`--backend jack --config studio` at {PERIOD} frames; {len(events):,} MIDI messages, "
        f"{status['reloads']} reloads, and ten requests a second"
    )
    figure = f"{status['overruns']} overruns, {status['restarts']} restarts"
    figure += f" (the server counted {status['xruns']} xruns)"
    met = not status["overruns"] and not status["restarts"]
    yield Row(f"{what}: dropouts", method, "no overrun of ours", figure, met)
    method, stuck = f"{LONGEST_RELEASE_SECONDS} s after the last note", status["voices"]
    yield Row(f"{what}: stuck voices", method, "0", str(stuck), not stuck)
    _, early, *_, late = map(np.median, np.array_split(sizes, min(5, len(sizes))))
    yield Row(
        f"{what}: memory",
        "both processes; the median of the second fifth, then of the last",
        f"grows by under {GROWTH_MEGABYTES} MB",
        f"{early:.1f} MB, then {late:.1f} MB",
        late - early < GROWTH_MEGABYTES,
    )
