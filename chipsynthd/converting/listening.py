"""From a MIDI file and a setup to the `Performance` that one machine is to play."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from chipsynthd.arrange.performance import Note, Part, Performance
from chipsynthd.converting.notes import Head, Heard, Listener, note_of
from chipsynthd.converting.stand_ins import StandIn, with_stand_ins
from chipsynthd.formats.midifile import MidiScore
from chipsynthd.formats.midifile.bars import bars_of
from chipsynthd.formats.midifile.loops import SHORTEST_SECONDS
from chipsynthd.formats.writers import SongWriter
from chipsynthd.host.preset_ids import preset_names
from chipsynthd.host.transcript import marks_of
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError, CodeError, Problem
from chipsynthd.model.rack import GROUP_PARTS, MAX_CHIPS
from chipsynthd.model.setup import CHANNELS, Route, Setup

LONGEST_SECONDS = 3600


class Passage(NamedTuple):
    """How much of a file is wanted."""

    seconds: float | None = None  # at most
    loops: bool = False  # even if it has no markers


def listen(
    path: Path,
    score: MidiScore,
    setup: Setup,
    engine: str,
    writer: SongWriter,
    passage: Passage,
    warnings: list[Problem],
) -> Performance:
    """With one chip, or a pin on each of its channels, the daemon's own rules share them out."""
    seconds, loop_start = _span(path, score, passage)
    pins = {route.pin for route in setup.routes}
    settings = setup.engines[engine]
    is_as_played = settings.chips == 1 or pins >= set(range(ENGINES[engine].tone_lanes))
    settings = replace(settings, chips=1 if is_as_played else MAX_CHIPS)
    routes = tuple(_on_first_chip(route, engine) for route in setup.routes)
    played = replace(setup, routes=routes, engines={**setup.engines, engine: settings}, echo=None)
    played, stand_ins = with_stand_ins(played, engine, writer)
    listener = Listener()
    try:
        for marks in marks_of(score, played, seconds, is_sketch=not is_as_played):
            listener.take(marks)
    except CodeError as fault:
        raise ChipsynthError(fault.message, path, remedy="thin it out, or give --seconds") from None
    cast = _Cast(setup, stand_ins, is_as_played)
    notes, parts = cast.notes_and_parts(listener.notes.values(), seconds)
    warnings += cast.warnings(path, engine)
    if not notes:
        where = "" if seconds == score.seconds else f" in its first {seconds:g} s"
        raise ChipsynthError(f"it plays no notes{where}, so there is no song to write", path)
    presets = {note.preset: setup.presets[note.preset] for note in notes}
    bars = bars_of(score, seconds)
    return Performance(notes, parts, presets, bars, seconds, loop_start, is_as_played)


def _span(path: Path, score: MidiScore, passage: Passage) -> tuple[float, float | None]:
    """The song's end, and where it goes back to. A game never gets past the end of a loop."""
    seconds = score.loop.end if passage.seconds is None else min(score.loop.end, passage.seconds)
    if seconds > LONGEST_SECONDS:
        message = f"it lasts {seconds:,.0f} s, and the limit is {LONGEST_SECONDS:,}"
        raise ChipsynthError(message, path, remedy="convert its start with --seconds")
    loops = (score.marked_loop or passage.loops) and seconds - score.loop.start >= SHORTEST_SECONDS
    return seconds, score.loop.start if loops else None


def _on_first_chip(route: Route, engine: str) -> Route:
    """The machine has no other, so a pin beyond it leaves the choice open."""
    is_beyond = route.pin is not None and route.pin >= ENGINES[engine].tone_lanes
    return replace(route, pin=None) if is_beyond else route


class _Voice(NamedTuple):
    """What makes notes one part."""

    part: int  # the core's
    is_hits: bool
    zone: int

    @classmethod
    def of(cls, head: Head) -> "_Voice":
        return cls(head.part, bool(head.is_hit), 0 if head.is_hit else head.zone)


class _Cast:
    """Gives each note its part and its preset."""

    def __init__(self, setup: Setup, stand_ins: dict[str, StandIn], is_as_played: bool) -> None:
        self._setup, self._stand_ins, self._is_as_played = setup, stand_ins, is_as_played
        self._names = preset_names(setup)
        self._foreign: dict[str, str] = {}  # presets of other engines, and what became of them

    def notes_and_parts(
        self, heard: Collection[Heard], seconds: float
    ) -> tuple[tuple[Note, ...], tuple[Part, ...]]:
        voices = sorted({_Voice.of(each.head) for each in heard})
        numbers = {voice: number for number, voice in enumerate(voices)}
        notes: list[Note] = []
        refused: dict[int, list[Note]] = defaultdict(list)
        for each in heard:
            head, name = each.head, self._names[each.head.preset_id]
            stand_in = self._stand_ins.get(name)
            preset = stand_in.name if stand_in else name
            note = note_of(each, len(notes), numbers[_Voice.of(head)], preset, seconds)
            if note is None or note.start >= seconds:
                continue
            self._notice(name, is_left_out=note.is_hit)
            self._notice(self._names.get(head.kit_id, ""), is_left_out=False)
            if each.is_refused or (stand_in and note.is_hit):
                refused[note.part].append(note)
            else:
                lane = head.lane if head.is_pinned or self._is_as_played else None
                notes.append(note._replace(lane=lane, is_stand_in=bool(stand_in)))
        parts = (self._part(voice, voices, refused[numbers[voice]]) for voice in voices)
        return tuple(notes), tuple(parts)

    def _notice(self, name: str, is_left_out: bool) -> None:
        if stand_in := self._stand_ins.get(name):
            if is_left_out:
                self._foreign[name] = "it is left out"
            elif not stand_in.is_expected:
                self._foreign.setdefault(name, f"{stand_in.name} plays in its place")

    def _part(self, voice: _Voice, voices: list[_Voice], refused: list[Note]) -> Part:
        group, channel = divmod(voice.part, GROUP_PARTS)
        others = [each for each in voices if each.part == voice.part and each != voice]
        name = f"ch {group * CHANNELS + channel + 1}"
        if others:
            name += " hits" if voice.is_hits else f" zone {voice.zone + 1}" * _has_zones(others)
        priority = self._setup.routes[channel].priority if channel < CHANNELS else Route.priority
        return Part(name, group * CHANNELS + channel + 1, voice.is_hits, priority, tuple(refused))

    def warnings(self, path: Path, engine: str) -> list[Problem]:
        remedy = f"choose one of {ENGINES[engine].title}'s presets"
        return [
            Problem(f"{name} is a preset of another engine, so {fate}", path, remedy=remedy)
            for name, fate in self._foreign.items()
        ]


def _has_zones(voices: list[_Voice]) -> bool:
    return any(not voice.is_hits for voice in voices)
