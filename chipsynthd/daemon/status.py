"""The reply to `status`, read from the shared memory."""

import os
from dataclasses import asdict
from typing import Any

import numpy as np

from chipsynthd.daemon.keeper import Keeper
from chipsynthd.daemon.layout import Timing
from chipsynthd.daemon.player import Player
from chipsynthd.daemon.system import is_realtime
from chipsynthd.engine.images import preset_names
from chipsynthd.model.setup import CHANNELS


def status(player: Player) -> dict[str, Any]:
    keeper, piece, recorder = player.keeper, player.transport.piece, player.recorder
    state = keeper.shared.state
    return {
        "state": "running" if keeper.running else "waiting",
        "problem": keeper.problem and str(keeper.problem),
        **_stream(keeper),
        **keeper.counts(),
        "frames": state.frame,
        "ports": list(keeper.ports),
        "channels": _channels(player),
        "voices": state.voices if keeper.running else 0,
        "muted": asdict(player.muted),
        "soloed": asdict(player.soloed),
        "file": piece and str(piece.path),
        "transport": player.motion,
        "recording": str(recorder.path) if recorder and recorder.is_active else None,
        "reloads": player.reloads,
        "reload_error": player.reload_error,
        "restarts": max(keeper.starts - 1, 0),
        "pid": os.getpid(),
        "audio_pid": keeper.link.process.pid,
    }


def latency_seconds(keeper: Keeper) -> float:
    """A message waits for one block on every back end, and then for the device."""
    live = keeper.shared.live
    margin = live["margin_frames"] if live["timing"] == Timing.CLOCK else 0
    frames = int(live["meter"]["block"] + margin + live["device_latency_frames"])
    return frames / keeper.rate if keeper.running else 0.0


def _stream(keeper: Keeper) -> dict[str, Any]:
    live = keeper.shared.live
    meter = live["meter"]
    return {
        "backend": keeper.audio.backend,
        "device": keeper.device,
        "rate": keeper.rate,
        "block": int(meter["block"]),
        "latency_ms": round(1000 * latency_seconds(keeper), 2),
        "load": round(float(meter["load"]), 4),
        "peak_load": round(float(meter["peak_load"]), 4),
        "realtime": keeper.running and is_realtime(int(live["thread_id"])),
    }


def _channels(player: Player) -> list[dict[str, Any]]:
    setup, running = player.repertoire.setup, player.keeper.running
    engine, names = player.keeper.state.engine, preset_names(setup)
    sounding = engine["notes"]["request"]["claim"]["part"][engine["notes"]["playing"] != 0]
    rows = []
    for number, route in enumerate(setup.routes[:CHANNELS]):
        rows.append(
            {
                "channel": number + 1,
                "preset": names.get(int(engine["parts"][number]["preset_id"])) if running else None,
                "role": route.role,
                "voices": int(np.count_nonzero(sounding == number)) if running else 0,
            }
        )
    return rows
