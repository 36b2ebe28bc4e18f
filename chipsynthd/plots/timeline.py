"""Gathers, from an engine's journals, who held each lane and when."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from chipsynthd.host.contention import Party, party_of
from chipsynthd.host.preset_ids import preset_names
from chipsynthd.host.state import Happening
from chipsynthd.model.rack import Notice
from chipsynthd.model.setup import Setup


class Lane(NamedTuple):
    engine: str
    in_song: bool
    number: int  # negative for a dropped sound that any lane would have served


@dataclass
class Span:
    """One sound on one lane, in seconds. A dropped one has no length."""

    lane: Lane
    party: Party
    start: float
    released: float | None = None
    end: float | None = None  # None if it outlasts the render
    stolen: bool = False


class Timeline:
    def __init__(self, setup: Setup, rate: int, effects: Sequence[str] = ()) -> None:
        """`effects` are the names of the song's."""
        self.spans: list[Span] = []
        self.drops: list[Span] = []
        self.effects = effects
        self.chips = {name: settings.chips for name, settings in setup.engines.items()}
        self._rate = rate
        self._names = preset_names(setup)
        self._open: dict[Lane, Span] = {}

    def add(self, happening: Happening) -> None:
        """Give it every entry of the journals, which hold only about one chunk's worth."""
        kind, entry = happening.kind, happening.entry
        if happening.engine is None or kind == Notice.FAULT:
            return
        lane = Lane(happening.engine, bool(entry.in_song), entry.lane)
        now = entry.frame / self._rate
        if kind == Notice.DROP:
            self.drops.append(Span(lane, party_of(entry, lane.number, self._names), now))
        elif kind == Notice.RELEASE:
            if span := self._open.get(lane):
                span.released = now
        elif span := self._open.pop(lane, None):
            span.end, span.stolen = now, kind == Notice.STEAL
        if kind == Notice.START:
            self._open[lane] = Span(lane, party_of(entry, lane.number, self._names), now)
            self.spans.append(self._open[lane])
