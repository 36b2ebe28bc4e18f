"""A long run of dense MIDI on all engines and modes, with reloads and control traffic."""

import itertools
import random
import time
from collections import deque
from pathlib import Path

import numpy as np

from benchmarks.engines import controllers
from benchmarks.live import FLAGS, PERIOD, PORTS
from benchmarks.rig import RATE, daemon, megabytes
from benchmarks.table import Row
from chipsynthd.formats.load import load_setup
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.pack import pack_setup
from chipsynthd.model.setup import CHANNELS
from tests.support.servers import Jack

NOTES_PER_SECOND = 100
LONGEST_RELEASE_SECONDS = 15
GROWTH_MEGABYTES = 2
CONFIG = Path(__file__).with_name("soak.yaml")
SHARED_KNOBS = range(71, 79)
CLOCK, CLOCKS_PER_SECOND = 0xF8, 48
DRAFT = "presets: {{lynx/draft: {{taps: [0], gain_db: {}}}}}"


def performance(frames, presets):
    """Random notes, each with its note-off, among controllers, pedals, programs and a clock."""
    chance = random.Random(1)
    events = [(at, [CLOCK]) for at in range(0, frames, RATE // CLOCKS_PER_SECOND)]
    for step, at in enumerate(range(0, frames - RATE, RATE // NOTES_PER_SECOND)):
        channel, key = chance.randrange(CHANNELS), chance.randrange(36, 97)
        until = at + chance.randrange(RATE)
        events += [(at, [0x90 + channel, key, chance.randrange(1, 128)])]
        events += [(until, [0x80 + channel, key, 0])]
        events += [(at, message) for message in controllers(channel, step)]
        events += [(at, [0xB0 + channel, chance.choice(SHARED_KNOBS), chance.randrange(128)])]
        if chance.random() < 0.02:
            events += [(at, [0xB0 + channel, 64, 127]), (until, [0xB0 + channel, 64, 0])]
        if chance.random() < 0.05:
            preset = chance.choice(presets[chance.choice(sorted(presets))])
            events += [(at, [0xB0 + channel, 0, preset.bank])]
            events += [(at, [0xC0 + channel, preset.program])]
    return events


def pester(running, seconds, folder):
    """Ten requests a second, and the heavy ones every two seconds. Returns the memory at each."""
    sizes, deadline, scene = [], time.monotonic() + seconds, str(folder / "scene.yaml")
    running.client.request("save", file=scene)
    for recording in ("soak.wav", "soak.mid"):
        running.client.request("record", file=str(folder / recording))
    for step in itertools.takewhile(lambda _: time.monotonic() < deadline, itertools.count()):
        running.client.request("watch")
        running.client.request("note", key=48 + step % 24, seconds=0.2)
        if step % 10 == 0:
            running.client.request("sfx", name="lynx/fx-coin")
            running.client.request("reload")
            running.client.request("draft", text=DRAFT.format(-(step % 7)), name="lynx/draft")
            running.client.request("load", file=scene)
            sizes.append(sum(map(megabytes, running.pids())))
        time.sleep(0.2)
    return sizes


def score(minutes):
    presets = {}
    for preset in load_setup().presets.values():
        presets.setdefault(preset.engine, []).append(preset)
    frames = round(60 * minutes * RATE)
    return performance(frames, presets), frames


def block_times(events, frames):
    engine = CoreHandle(RATE, pack_setup(load_setup(CONFIG), RATE))
    waiting, times = deque(sorted(events, key=lambda event: event[0])), []
    for start in range(0, frames, PERIOD):
        while waiting and waiting[0][0] < start + PERIOD:
            at, message = waiting.popleft()
            engine.post_midi(bytes(message), at)
        began = time.perf_counter()
        engine.render(PERIOD)
        times.append(time.perf_counter() - began)
    return times


def replay(options):
    """A stall of the machine's falls on another block in each run, and a slow block does not."""
    events, frames = score(options.minutes / (10 if options.quick else 1))
    runs = np.array([block_times(events, frames) for _ in range(3)]) * RATE / PERIOD
    worst = runs.min(axis=0).max()
    yield Row(
        f"The soak's worst block of {PERIOD} frames",
        "its MIDI with no server, three times; each block's shortest time",
        "under the period",
        f"{worst:.1%} (the longest of any run: {runs.max():.0%})",
        worst < 1,
    )


def soak(options):
    seconds, (events, frames) = 60 * options.minutes, score(options.minutes)
    flags = (*FLAGS["jack"], "--config", CONFIG, "--state", options.folder / "state.yaml")
    with Jack(RATE, PERIOD) as server, daemon(server, *flags) as running:
        # The port outlasts the notes, since its going would release any that were stuck.
        longer = frames + 10 * LONGEST_RELEASE_SECONDS * RATE
        with server.player(events, longer, PORTS["jack"][0]) as player:
            first = running.status()["frames"]
            player.start()
            sizes = pester(running, seconds, options.folder)
            quiet_by = first + frames + LONGEST_RELEASE_SECONDS * RATE
            while (status := running.status())["frames"] < quiet_by and not status["restarts"]:
                time.sleep(0.5)

    what = f"Soak of {options.minutes:g} minutes"
    method = (
        f"`--backend jack` at {PERIOD} frames with `benchmarks/soak.yaml`, a state file, and WAV "
        f"and MIDI recordings; {len(events):,} MIDI messages, {status['reloads']} reloads, "
        "drafts, scenes, and ten requests a second"
    )
    figure = (
        f"{status['own_overruns']} overruns by the thread's CPU time, {status['restarts']} restarts"
    )
    figure += (
        f" ({status['overruns']} overruns by the clock; the server counted {status['xruns']} xruns)"
    )
    met = not status["own_overruns"] and not status["restarts"]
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
