"""The allocator's decisions, carried out and written to the journal."""

from chipsynthd.model.rack import LOST_TICK, Claim, Notice, Pool, Rack
from chipsynthd.native.jit import kernel
from chipsynthd.voices.allocator import NO_LANE, free, grant, is_theft
from chipsynthd.voices.journal import report


@kernel
def _pool(rack: Rack, in_song: int) -> Pool:
    return rack.song.pool if in_song else rack.pool


@kernel
def take_lane(rack: Rack, in_song: int, lane: int, claim: Claim) -> None:
    pool = _pool(rack, in_song)
    if is_theft(pool.slots[lane], claim):
        report(rack, Notice.STEAL.value, in_song, lane, claim, pool.slots[lane])
    grant(pool, lane, claim)
    report(rack, Notice.START.value, in_song, lane, claim, claim)


@kernel
def drop_claim(rack: Rack, in_song: int, wanted_lane: int, claim: Claim) -> None:
    """`wanted_lane` is a track's own, or NO_LANE for a claim that any lane would have served."""
    rival = claim if wanted_lane == NO_LANE else _pool(rack, in_song).slots[wanted_lane]
    report(rack, Notice.DROP.value, in_song, wanted_lane, claim, rival)


@kernel
def lose_tick(rack: Rack, in_song: int, claim: Claim, winner: Claim) -> None:
    report(rack, Notice.DROP.value, in_song, LOST_TICK, claim, winner)


@kernel
def release_lane(rack: Rack, in_song: int, lane: int) -> None:
    slot = _pool(rack, in_song).slots[lane]
    if slot.priority and not slot.released:
        slot.released = 1
        report(rack, Notice.RELEASE.value, in_song, lane, slot, slot)


@kernel
def free_lane(rack: Rack, in_song: int, lane: int) -> None:
    pool = _pool(rack, in_song)
    if pool.slots[lane].priority:
        report(rack, Notice.END.value, in_song, lane, pool.slots[lane], pool.slots[lane])
    free(pool, lane)
