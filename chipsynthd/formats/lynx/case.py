"""A project's `ticks` and `events`: the calls that a game makes, for `chipsynthd trace`."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from chipsynthd.formats.lynx.project import CALLS, Project, with_song_first
from chipsynthd.formats.lynx.song import pack_image, read_one
from chipsynthd.formats.yaml import Items
from chipsynthd.model.errors import Problem
from chipsynthd.model.rack import Call
from chipsynthd.model.setup import SongOptions


class Event(NamedTuple):
    tick: int
    call: Call
    argument: int = 0


@dataclass(frozen=True)
class Case:
    """Power up, then on each tick make its calls in order and run the driver once."""

    image: bytes  # a `model.lynx.SongImage` and its blocks
    ticks: int
    events: tuple[Event, ...]  # by tick
    warnings: tuple[Problem, ...]


def read_case(path: Path, options: SongOptions | None = None) -> Case:
    """Any project or block. With no `events` its song is played, with no `ticks` once round."""
    options = options or SongOptions()
    project = with_song_first(read_one(path, options), options.name)
    values = project.values
    events = [_event(items, project) for items in values["events"]] if values else []
    if project.songs and not (values and "events" in values.given):
        events.append(Event(0, Call.PLAY_MUSIC))
    events.sort(key=lambda event: event.tick)
    ticks = values["ticks"] if values else None
    if ticks is None:
        once_round = project.songs[0].rehearsal.ticks if project.songs else 0
        ticks = max([once_round, *(event.tick for event in events)]) + project.tick_hz
    return Case(pack_image(project), ticks, tuple(events), tuple(project.warnings))


def _event(items: Items, project: Project) -> Event:
    tick, name, *rest = items
    if not isinstance(tick, int) or name not in CALLS or any(isinstance(n, str) for n in rest):
        raise items.error(
            None, "this is not an event", "write [tick, call] or [tick, call, number]"
        )
    call = CALLS[name]
    counts = {
        Call.PLAY_EFFECT: len(project.effects.sounds) if project.effects else 0,
        Call.STOP_EFFECT: 256,
        Call.LOAD_MUSIC: len(project.songs),
        Call.PLAY_SAMPLE: len(project.samples),
    }
    if bool(rest) != (call in counts):
        raise items.error(None, f"{name} takes {'no' if rest else 'a'} number")
    if rest and rest[0] >= counts[call]:
        remedy = f"use 0 to {counts[call] - 1}" if counts[call] else "the project has none"
        raise items.error(2, f"{name} {rest[0]} does not exist", remedy)
    return Event(tick, call, *rest)
