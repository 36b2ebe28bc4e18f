"""The reply to `status`, read from the shared memory."""

import os
from dataclasses import asdict
from typing import Any

from chipsynthd.audio.records import Timing
from chipsynthd.audio.system import is_realtime
from chipsynthd.daemon.control.knobs import Knobs
from chipsynthd.daemon.playback import Playback
from chipsynthd.daemon.recording import Recording
from chipsynthd.daemon.recovery import Recovery
from chipsynthd.daemon.state_keeper import StateKeeper
from chipsynthd.host.preset_ids import preset_names
from chipsynthd.model.setup import CHANNELS


def status(playback: Playback, knobs: Knobs, keeper: StateKeeper | None) -> dict[str, Any]:
    recovery, piece = playback.recovery, playback.transport.piece
    state = recovery.shared.state
    return {
        "state": "running" if recovery.running else "waiting",
        "problem": recovery.problem and str(recovery.problem),
        **_stream(recovery),
        **recovery.counts(),
        "frames": state.frame,
        "ports": list(recovery.ports),
        "channels": _channels(playback),
        "zones": [[zone.preset for zone in route.zones] for route in playback.files.setup.routes],
        "knobs": [knobs.positions(channel) for channel in range(CHANNELS)],
        "learning": knobs.learning(),
        "learned": knobs.learned(),
        "state_file": keeper and str(keeper.file.path),
        "state_error": keeper and keeper.error,
        "voices": state.voices if recovery.running else 0,
        "muted": asdict(playback.muted),
        "soloed": asdict(playback.soloed),
        "file": piece and str(piece.path),
        "transport": playback.motion,
        "recording": _growing_file(playback.recorder),
        "recording_midi": _growing_file(playback.midi_recorder),
        "draft": playback.draft and playback.draft.name,
        "reloads": playback.reloads,
        "reload_error": playback.reload_error,
        "restarts": max(recovery.starts - 1, 0),
        "pid": os.getpid(),
        "audio_pid": recovery.child.process.pid,
    }


def latency_seconds(recovery: Recovery) -> float:
    """A message waits for one block on every back end, and then for the device."""
    callbacks = recovery.shared.callbacks
    margin = callbacks.margin_frames if callbacks.timing == Timing.CLOCK else 0
    frames = callbacks.meter.block + margin + callbacks.device_latency_frames
    return frames / recovery.rate if recovery.running else 0.0


def _stream(recovery: Recovery) -> dict[str, Any]:
    callbacks = recovery.shared.callbacks
    meter = callbacks.meter
    return {
        "backend": recovery.audio.backend,
        "device": recovery.device,
        "rate": recovery.rate,
        "block": meter.block,
        "latency_ms": round(1000 * latency_seconds(recovery), 2),
        "delay_frames": callbacks.jack.delay_frames or None,
        "load": round(meter.load, 4),
        "peak_load": round(meter.peak_load, 4),
        "realtime": recovery.running and is_realtime(callbacks.thread_id),
    }


def _channels(playback: Playback) -> list[dict[str, Any]]:
    setup, running = playback.files.setup, playback.recovery.running
    state, names = playback.recovery.state, preset_names(setup)
    sounding = state.sounding_parts()
    rows = []
    for number, route in enumerate(setup.routes[:CHANNELS]):
        rows.append(
            {
                "channel": number + 1,
                "preset": names.get(state.core.parts[number].preset_id) if running else None,
                "role": route.role,
                "voices": sounding.count(number) if running else 0,
            }
        )
    return rows


def _growing_file(recording: Recording[Any] | None) -> str | None:
    return str(recording.path) if recording and recording.is_active else None
