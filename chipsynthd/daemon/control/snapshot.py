"""What the audition screen shows, as JSON data.

It is read from shared memory in the supervisor, so the audio process does no work for it. The
audio thread does not wait, and one row may mix two blocks.
"""

import time
from collections import deque
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chipsynthd.daemon.control.song_notes import SongNotes
from chipsynthd.host.contention import party_of, rival_of
from chipsynthd.host.preset_ids import preset_names
from chipsynthd.host.state import CoreState, Happening, describe_fault
from chipsynthd.model.engines import ENGINES, NAMES
from chipsynthd.model.rack import MAX_CHIPS, Notice, Pool
from chipsynthd.model.setup import Setup
from chipsynthd.model.stream import Samples

KEPT_EVENTS = 200  # of each sort: contests, MIDI messages and faults
SCOPE_POINTS = 256
SCOPE_SECONDS = 0.016

Data = dict[str, Any]


class Watcher:
    """Serves any number of screens. Each passes the `cursor` of its last snapshot as `since`."""

    def __init__(self, state: CoreState) -> None:
        # A view of its own, so that it takes no journal entries from the caller's.
        self._state = CoreState(state.memory)
        # Numbers go on rising when the audio process or the daemon is replaced.
        self._cursor = time.monotonic_ns() // 1000
        self._contests: deque[tuple[int, Happening]] = deque(maxlen=KEPT_EVENTS)
        self._midi: deque[tuple[int, Happening]] = deque(maxlen=KEPT_EVENTS)
        self._faults: deque[tuple[int, Happening]] = deque(maxlen=KEPT_EVENTS)
        self._used: dict[str, set[int]] = {name: set() for name in NAMES}
        self._setup: Setup | None = None
        self._names: dict[int, str] = {}

    def snapshot(self, setup: Setup, since: int, recent_audio: Samples) -> Data:
        """`recent_audio` is the latest output, as floats shaped (frames, 2). It may be empty."""
        if setup is not self._setup:
            self._setup, self._song_notes = setup, SongNotes(setup)
            self._names |= preset_names(setup)  # a held note may outlive its preset
        self._read_journals()
        audio = np.asarray(recent_audio, np.float32).reshape(-1, 2)
        return {
            "cursor": self._cursor,
            "racks": self._racks(setup),
            "contests": [self._contest(each) for at, each in self._contests if at > since],
            "midi": [_message(each) for at, each in self._midi if at > since],
            "faults": [describe_fault(each) for at, each in self._faults if at > since],
            "peaks": np.abs(audio).max(axis=0, initial=0.0).tolist(),
            "scope": scope(audio.mean(axis=1), round(SCOPE_SECONDS * self._rate)),
        }

    @property
    def _rate(self) -> int:
        return max(self._state.core.rate, 1)

    def _read_journals(self) -> None:
        kept = {
            Notice.STEAL: self._contests,
            Notice.DROP: self._contests,
            Notice.MIDI: self._midi,
            Notice.FAULT: self._faults,
        }
        for each in self._state.happenings(Notice.START, *kept):
            if each.kind != Notice.START:
                self._cursor += 1
                kept[each.kind].append((self._cursor, each))
            elif not each.entry.in_song:
                self._used[str(each.engine)].add(each.entry.lane)

    def _racks(self, setup: Setup) -> list[Data]:
        """The song's chip and the live chips that have played; failing those, channel 1's."""
        racks = []
        if song := self._state.song_engine:
            lanes = list(range(len(ENGINES[song].lanes)))
            tracks = self._state.rack(song).song.pool.lanes_per_chip
            racks.append({**self._rack(song, True, 1, lanes), "tracks": tracks})
        for name in NAMES:
            if self._used[name]:
                racks.append(self._live_rack(name, setup))
        first = setup.presets.get(setup.routes[0].preset or "")
        return racks or [self._live_rack(first.engine if first else NAMES[0], setup)]

    def _live_rack(self, name: str, setup: Setup) -> Data:
        engine, chips = ENGINES[name], min(setup.engines[name].chips, MAX_CHIPS)
        per_chip, used = len(engine.lanes), self._used[name]
        used_chips = {lane // per_chip for lane in used} or {0}
        lanes = [
            lane
            for lane in range(chips * per_chip)
            if lane in used
            or (lane // per_chip in used_chips and lane % per_chip < engine.tone_lanes)
        ]
        return self._rack(name, False, chips, lanes)

    def _rack(self, name: str, in_song: bool, chips: int, lanes: list[int]) -> Data:
        rack, state = self._state.rack(name), self._state.engine_state(name)
        pool = rack.song.pool if in_song else rack.pool
        slots = Pool(pool.numpy.copy()).slots
        rows = []
        for lane in lanes:
            party = party_of(slots[lane], lane, self._names) if slots[lane].priority else None
            if party and party.track and (found := self._song_notes.find(name, state, lane)):
                party = replace(party, preset=found.instrument, key=found.key)
            rows.append(
                {
                    "lane": lane,
                    "registers": ENGINES[name].registers(state, lane, in_song),
                    "party": party and asdict(party),
                    "released": bool(slots[lane].released),
                }
            )
        return {"engine": name, "in_song": in_song, "chips": chips, "lanes": rows}

    def _contest(self, happening: Happening) -> Data:
        entry, engine = happening.entry, str(happening.engine)
        lane, in_song = entry.lane, bool(entry.in_song)
        return {
            "seconds": entry.frame / self._rate,
            "stolen": happening.kind == Notice.STEAL,
            "engine": engine,
            "lane": lane,
            "chips": 1 if in_song else self._state.rack(engine).pool.chips,
            "party": asdict(party_of(entry, lane, self._names)),
            "rival": asdict(party_of(rival_of(entry), lane, self._names)),
        }


def _message(happening: Happening) -> list[int]:
    return list((happening.entry.detail & 0xFFFFFF).to_bytes(3, "little"))


def scope(signal: NDArray[np.float32], frames: int) -> list[float]:
    """The last stretch that starts where the wave rises, so that a steady tone stands still."""
    if len(signal) < 2:
        return []
    frames = max(min(frames, len(signal) // 2), 1)
    before = signal[-3 * frames : len(signal) - frames + 1]
    middle = (before.max() + before.min()) / 2
    rises = np.flatnonzero((before[:-1] <= middle) & (before[1:] > middle))
    # Of several crossings in a cycle, the one after the longest gap is the same each time.
    chosen = rises[1 + np.argmax(np.diff(rises))] if len(rises) > 1 else len(before) - 1
    start = len(signal) - frames + 1 - len(before) + chosen
    picks = np.linspace(start, start + frames - 1, SCOPE_POINTS).astype(int)
    return [round(float(value), 4) for value in signal[picks]]
