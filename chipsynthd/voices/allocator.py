"""Decides who gets a hardware channel. It knows claims and priorities, and nothing of sound.

HandyMusic's rules, which hold for pinned tracks and for effects on a single chip:

- A track owns one channel, and takes it from anything of no higher priority.
- An effect takes the highest free channel; failing that, the highest one of no higher priority,
  which need not be the weakest; failing that, it is dropped.

In a pool, a claim takes a free channel, then a released one, then the oldest of no higher
priority. The lowest held note of each part carries the harmony, so it goes last.
"""

from chipsynthd.model.rack import Claim, Owner, Pool
from chipsynthd.native.intrinsics import copy_record, zero_record
from chipsynthd.native.jit import kernel

NO_LANE = -1

# How much a lane is wanted, most first.
_FREE, _FREE_BUT_RESERVED, _RELEASED, _HELD, _LOWEST_HELD, _OUT_OF_REACH = range(6)


@kernel
def lane_count(pool: Pool) -> int:
    return pool.chips * pool.lanes_per_chip


@kernel
def can_play(pool: Pool, lane: int, lanes: int) -> bool:
    """`lanes` has a bit for each channel of a chip that the sound can use."""
    return lanes >> (lane % pool.lanes_per_chip) & 1 != 0


@kernel
def choose_for_track(pool: Pool, lane: int, priority: int) -> int:
    return lane if priority >= pool.slots[lane].priority else NO_LANE


@kernel
def choose_for_effect(pool: Pool, lanes: int, priority: int) -> int:
    """The driver's rule."""
    chosen = NO_LANE
    for lane in range(lane_count(pool) - 1, -1, -1):
        if can_play(pool, lane, lanes):
            if pool.slots[lane].priority == 0:
                return lane
            if chosen == NO_LANE and pool.slots[lane].priority <= priority:
                chosen = lane
    return chosen


@kernel
def _is_lowest_held(pool: Pool, slot: Claim) -> bool:
    if slot.owner == Owner.EFFECT.value:
        return False
    for lane in range(lane_count(pool)):
        other = pool.slots[lane]
        if other.priority and other.part == slot.part and other.key < slot.key:  # noqa: SIM102
            if not other.released and other.owner != Owner.EFFECT.value:
                return False
    return True


@kernel
def _rank(pool: Pool, lane: int, priority: int) -> int:
    slot = pool.slots[lane]
    if slot.priority == 0:
        return _FREE_BUT_RESERVED if pool.reserved[lane] else _FREE
    if slot.released:
        return _RELEASED
    if slot.priority > priority:
        return _OUT_OF_REACH
    return _LOWEST_HELD if _is_lowest_held(pool, slot) else _HELD


@kernel
def choose_in_pool(pool: Pool, lanes: int, claim: Claim) -> int:
    """Music fills the pool from its first lane. Effects start from its last, and so does a sound
    that cannot use the first, such as a sample, which would mute the music beside it.
    """
    backwards = claim.owner == Owner.EFFECT.value or not can_play(pool, 0, lanes)
    chosen, best_rank, best_age = NO_LANE, _OUT_OF_REACH, 0
    count = lane_count(pool)
    for index in range(count):
        lane = count - 1 - index if backwards else index
        if can_play(pool, lane, lanes):
            rank, age = _rank(pool, lane, claim.priority), pool.slots[lane].age
            if rank == _FREE:
                return lane
            if rank < best_rank or (rank == best_rank != _OUT_OF_REACH and age < best_age):
                chosen, best_rank, best_age = lane, rank, age
    return chosen


@kernel
def _is_one_unpooled_chip(pool: Pool) -> bool:
    for lane in range(lane_count(pool)):
        if pool.slots[lane].owner == Owner.POOLED.value:
            return False
    return pool.chips == 1


@kernel
def choose(pool: Pool, claim: Claim, lanes: int, pinned_lane: int) -> int:
    """The lane that `claim` wins, or NO_LANE. Nothing changes until `grant`."""
    if pinned_lane != NO_LANE:
        return choose_for_track(pool, pinned_lane, claim.priority)
    if claim.owner == Owner.EFFECT.value and _is_one_unpooled_chip(pool):
        return choose_for_effect(pool, lanes, claim.priority)
    return choose_in_pool(pool, lanes, claim)


@kernel
def is_theft(slot: Claim, claim: Claim) -> bool:
    """A track that follows its own note, or a claim on a dying one, robs nobody."""
    own_track = slot.owner == claim.owner == Owner.TRACK.value and slot.part == claim.part
    return slot.priority != 0 and not slot.released and not own_track


@kernel
def grant(pool: Pool, lane: int, claim: Claim) -> None:
    pool.grants += 1
    copy_record(pool.slots[lane], claim)
    pool.slots[lane].age = pool.grants
    pool.slots[lane].released = 0


@kernel
def free(pool: Pool, lane: int) -> None:
    zero_record(pool.slots[lane])
