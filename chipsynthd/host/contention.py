"""Who holds a lane and who lost one, in words, for the audition screen and plots."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from chipsynthd.formats.yaml.scalars import note_name
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.rack import LOST_TICK, SONG_PART, Claim, Entry, Owner
from chipsynthd.model.setup import CHANNELS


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
    def note(self) -> str:
        return "" if self.key is None else note_name(self.key)

    def sound(self, effects: Sequence[str]) -> str:
        """`effects` are the names of the song's."""
        if self.number is None:
            return self.preset
        return effects[self.number] if self.number < len(effects) else f"number {self.number}"

    def title(self, effects: Sequence[str]) -> str:
        """The owner and what tells this sound from its others."""
        name = short_name(self.sound(effects)) if self.is_effect else ""
        return f"{self.owner} {name or self.note}".strip()


def short_name(preset: str) -> str:
    return preset.rpartition("/")[2]


def rival_of(entry: Entry) -> Claim:
    """The other party to a steal or a drop."""
    return Claim.of(
        owner=entry.rival_owner,
        part=entry.rival_part,
        key=entry.rival_key,
        priority=entry.rival_priority,
        preset_id=entry.rival_preset_id,
    )


def party_of(claim: Claim | Entry, lane: int, names: Mapping[int, str]) -> Party:
    part, key = claim.part, claim.key
    is_effect = claim.owner == Owner.EFFECT
    numbered = is_effect and part == SONG_PART
    return Party(
        channel=part + 1 if 0 <= part < CHANNELS else None,
        track=lane + 1 if part == SONG_PART and not is_effect else None,
        is_effect=is_effect,
        priority=claim.priority,
        preset=names.get(claim.preset_id, ""),
        key=None if numbered or key < 0 else key,
        number=key if numbered else None,
    )


def lane_name(engine: str, lane: int, with_chip: bool) -> str:
    """The hardware's own name for the channel, after a letter for its chip."""
    names = ENGINES[engine].lanes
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
