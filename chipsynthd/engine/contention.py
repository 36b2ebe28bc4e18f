"""Who holds a lane and who lost one, in words and colours, for the audition screen and plots."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from chipsynthd.formats.schema.scalars import note_name
from chipsynthd.model.layout import Record
from chipsynthd.model.rack import LOST_TICK, SONG_PART, Owner
from chipsynthd.model.setup import CHANNELS
from chipsynthd.model.sources import SOURCES

# One for each MIDI channel or track. All show on white and on black. Drums are red, like effects.
_COLOURS = (
    "#3b8ede", "#f28e2b", "#41ab5d", "#a974d6", "#1fbecf", "#c9b400", "#ee82c3", "#a9744f",
    "#8fc93a", "#f4695f", "#6468e8", "#0f9380", "#ffb385", "#8cc0ea", "#bd4fa0", "#7f8c2a",
)  # fmt: skip
_EFFECT_COLOUR = "#e5383b"


@dataclass(frozen=True)
class Party:
    """A sound that holds a lane or wants one."""

    channel: int | None  # MIDI, from 1
    track: int | None  # of a native song, from 1
    is_effect: bool
    priority: int
    preset: str = ""
    key: int | None = None
    number: int | None = None  # in a song's effects block

    @property
    def owner(self) -> str:
        if self.channel is not None:
            return f"ch {self.channel}"
        return "effect" if self.track is None else f"track {self.track}"

    @property
    def colour(self) -> str:
        number = self.channel or self.track
        return _EFFECT_COLOUR if number is None else colour_of(number)

    @property
    def note(self) -> str:
        return "" if self.key is None else note_name(self.key)

    def sound(self, effects: Sequence[str]) -> str:
        """`effects` are the names of the song's."""
        if self.number is None:
            return self.preset
        return effects[self.number] if self.number < len(effects) else f"number {self.number}"

    def title(self, effects: Sequence[str]) -> str:
        """The owner and what tells this sound from its others."""
        return (
            f"{self.owner} {self.is_effect * short_name(self.sound(effects)) or self.note}".strip()
        )


def colour_of(number: int) -> str:
    """Of a MIDI channel or a track, from 1."""
    return _COLOURS[(number - 1) % len(_COLOURS)]


def short_name(preset: str) -> str:
    return preset.rpartition("/")[2]


def party_of(claim: Record, lane: int, names: Mapping[int, str], prefix: str = "") -> Party:
    """From a slot or a journal entry. The prefix `rival_` reads an entry's other party."""
    owner, part, key, priority, preset = (
        int(claim[prefix + field]) for field in ("owner", "part", "key", "priority", "preset_id")
    )
    is_effect = owner == Owner.EFFECT
    numbered = is_effect and part == SONG_PART
    return Party(
        channel=part + 1 if 0 <= part < CHANNELS else None,
        track=lane + 1 if part == SONG_PART and not is_effect else None,
        is_effect=is_effect,
        priority=priority,
        preset=names.get(preset, ""),
        key=None if numbered or key < 0 else key,
        number=key if numbered else None,
    )


def lane_name(engine: str, lane: int, with_chip: bool) -> str:
    """The hardware's own name for the channel, after a letter for its chip."""
    names = SOURCES[engine].lanes
    chip, channel = divmod(lane, len(names))
    return f"{chr(ord('A') + chip)}:{names[channel]}" if with_chip else names[channel]


def explain_steal(winner: Party, loser: Party, effects: Sequence[str]) -> str:
    why = (
        f"priority {winner.priority} > {loser.priority}"
        if winner.priority > loser.priority
        else f"newer, both at priority {winner.priority}"
    )
    return f"{winner.title(effects)} stole from {loser.title(effects)}: {why}"


def explain_drop(loser: Party, rival: Party, lane: int, effects: Sequence[str]) -> str:
    if lane == LOST_TICK:
        why = f"{rival.title(effects)} took this tick"
    elif lane >= 0 and rival.priority > loser.priority:
        why = f"{rival.title(effects)} holds it, priority {rival.priority} > {loser.priority}"
    else:
        why = f"every channel is above priority {loser.priority}"
    return f"{loser.title(effects)} dropped: {why}"
