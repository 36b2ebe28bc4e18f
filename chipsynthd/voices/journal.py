"""Writes down what happened to whom, for the audition screen, plots and error reports."""

from chipsynthd.model.rack import (
    GROUP_PARTS,
    JOURNAL_SIZE,
    SONG_PART,
    Claim,
    Entry,
    Journal,
    Notice,
    Rack,
)
from chipsynthd.native.intrinsics import store_release
from chipsynthd.native.jit import kernel


@kernel
def new_entry(journal: Journal, kind: int, frame: int) -> Entry:
    """The entry to fill in before `publish`."""
    entry = journal.entries[journal.written[0] & (JOURNAL_SIZE - 1)]
    entry.kind = kind
    entry.frame = frame
    return entry


@kernel
def publish(journal: Journal) -> None:
    store_release(journal.written, journal.written[0] + 1)


@kernel
def _without_group(part: int) -> int:
    return part if part == SONG_PART else part % GROUP_PARTS


@kernel
def report(rack: Rack, kind: int, in_song: int, lane: int, claim: Claim, rival: Claim) -> None:
    """Note what became of `claim`. Pass it twice where there is no rival."""
    journal = rack.journal
    entry = new_entry(journal, kind, rack.now)
    entry.in_song = in_song
    entry.lane = lane
    entry.owner = claim.owner
    entry.part = _without_group(claim.part)
    entry.key = claim.key
    entry.priority = claim.priority
    entry.preset_id = claim.preset_id
    entry.rival_owner = rival.owner
    entry.rival_part = _without_group(rival.part)
    entry.rival_key = rival.key
    entry.rival_priority = rival.priority
    entry.rival_preset_id = rival.preset_id
    journal.steals += kind == Notice.STEAL.value
    journal.drops += kind == Notice.DROP.value
    publish(journal)


@kernel
def report_fault(rack: Rack, in_song: int, lane: int, fault: int, address: int) -> None:
    """Note that a script or a song went wrong. `fault` indexes the engine's `faults`."""
    entry = new_entry(rack.journal, Notice.FAULT.value, rack.now)
    entry.in_song = in_song
    entry.lane = lane
    entry.part = SONG_PART
    entry.preset_id = 0 if in_song else rack.pool.slots[lane].preset_id
    entry.key = fault
    entry.detail = address
    publish(rack.journal)
