"""What the screen knows: the daemon's latest word, the logs, and what the user has chosen."""

import time
from collections import deque
from pathlib import Path
from typing import NamedTuple

from chipsynthd.cli.screen.connection import Data, Lost, News, Refused, Watched
from chipsynthd.formats.songs import is_midi
from chipsynthd.model.engines import NAMES
from chipsynthd.model.setup import CHANNELS

LOG_LINES = 200
SILENT_SECONDS = 3.0  # without an answer, before the screen says so
REFUSAL_SECONDS = 6.0
_WARNING = "warning: "
PEAK_FALL = 0.8  # in each frame: about 30 dB a second


class Part(NamedTuple):
    """What can be muted, named as in the `mute` request."""

    kind: str  # channels or tracks
    number: int


class Effect(NamedTuple):
    name: str
    number: int | None  # in the song's block; None for a bank's


def _effects(presets: list[Data], song_effects: list[str]) -> list[Effect]:
    """The song's, then the presets that have a priority, with the factory kits' drums last."""
    kits = [p for p in presets if p["drum_program"] is not None or p["name"].endswith("/drums")]
    drums = {name for kit in kits for name in kit["keys"].values()}
    others = [p for p in presets if p["priority"] and p["name"] not in song_effects]
    others.sort(key=lambda p: (p["name"] in drums, NAMES.index(p["engine"])))
    numbered = [Effect(name, number) for number, name in enumerate(song_effects)]
    return numbered + [Effect(preset["name"], None) for preset in others]


class Session:
    def __init__(self) -> None:
        self.status: Data = {}
        self.racks: list[Data] = []
        self.presets: list[Data] = []
        self.song_effects: list[str] = []
        self.effects: list[Effect] = []
        self.log: deque[Data | str] = deque(maxlen=LOG_LINES)  # contests and warnings
        self.midi: deque[list[int]] = deque(maxlen=LOG_LINES)
        self.scope: list[float] = []
        self.peaks = [0.0, 0.0]
        self.lost: str | None = None
        self.part = Part("channels", 1)
        self.channel = 1  # that of the piano: the last one chosen
        self.octave = 4
        self.velocity = 100
        self.effect_index = 0
        self._has_song = False
        self._warnings: list[str] = []
        self._heard_at = time.monotonic()
        self._refusal = ("", 0.0)

    def take(self, news: News) -> None:
        match news:
            case Watched(reply, presets):
                self._watched(reply, presets)
            case Lost(cause):
                self.lost, self.racks, self.scope, self.peaks = cause, [], [], [0.0, 0.0]
            case Refused(cause):
                self._refusal = (cause, time.monotonic() + REFUSAL_SECONDS)

    def _watched(self, reply: Data, presets: Data | None) -> None:
        self.status, self.lost, self._heard_at = reply["status"], None, time.monotonic()
        if presets:
            if presets["effects"] != self.song_effects:
                self.effect_index = 0
            self.presets, self.song_effects = presets["presets"], presets["effects"]
            self.effects = _effects(self.presets, self.song_effects)
            self._has_song = not is_midi(Path(self.status["file"] or ""))
        snapshot = reply.get("snapshot") or {}  # there is none while it waits for a device
        # The core keeps the last song's chip after a MIDI file has taken its place.
        racks = snapshot.get("racks", [])
        self.racks = [rack for rack in racks if self._has_song or not rack["in_song"]] or racks
        self.scope = snapshot.get("scope", [])
        self.log += snapshot.get("contests", [])
        warnings = [text for text in reply["log"] if text.startswith(_WARNING)]
        self.log += [text for text in warnings if text not in self._warnings]
        self._warnings = warnings
        faults = dict.fromkeys(_WARNING + text for text in snapshot.get("faults", ()))
        self.log += [text for text in faults if text not in warnings]
        self.midi += snapshot.get("midi", [])
        pairs = zip(snapshot.get("peaks", (0.0, 0.0)), self.peaks, strict=True)
        self.peaks = [max(new, old * PEAK_FALL) for new, old in pairs]
        if self.part not in self.parts:
            self.part = Part("channels", self.channel)

    @property
    def problems(self) -> list[str]:
        if self.lost:
            return [f"No daemon ({self.lost}). Reconnecting…"]
        if time.monotonic() - self._heard_at > SILENT_SECONDS:
            return ["The daemon does not answer. Waiting…"]
        found = []
        if self.status.get("state") == "waiting":
            found.append(f"No sound: {self.status.get('problem') or 'the audio is starting'}")
        if time.monotonic() < self._refusal[1]:
            found += self._refusal[0].split("\n")
        if error := self.status.get("reload_error"):
            found += f"Reload failed, so the old banks stay: {error}".split("\n")
        return found

    @property
    def song_rack(self) -> Data | None:
        return next((rack for rack in self.racks if rack["in_song"]), None)

    @property
    def parts(self) -> list[Part]:
        tracks = self.song_rack["tracks"] if self.song_rack else 0
        return [
            *(Part("tracks", number + 1) for number in range(tracks)),
            *(Part("channels", number + 1) for number in range(CHANNELS)),
        ]

    def is_in(self, which: str, part: Part) -> bool:
        """`which` is muted or soloed."""
        return part.number in self.status.get(which, {}).get(part.kind, ())

    def is_silenced(self, part: Part) -> bool:
        any_solo = any(self.status.get("soloed", {}).values())
        return self.is_in("muted", part) or (any_solo and not self.is_in("soloed", part))

    def preset_of(self, channel: int) -> str:
        channels = self.status.get("channels")
        return (channels and channels[channel - 1]["preset"]) or ""

    def knobs_of(self, channel: int) -> dict[str, int | None]:
        knobs = self.status.get("knobs")
        return knobs[channel - 1] if knobs else {}

    @property
    def effect(self) -> Effect | None:
        effects = self.effects
        return effects[self.effect_index % len(effects)] if effects else None
