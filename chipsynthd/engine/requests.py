"""Takes a request to the allocator, now or on the driver's next tick."""

from chipsynthd.engine.notes import next_grid_tick, start_note, stop_note, wake_at
from chipsynthd.engine.songs import send_guest, takes_guest
from chipsynthd.engine.views import active_note, note_on_lane, preset_at, route_of
from chipsynthd.model.engine import MAX_WAITING
from chipsynthd.model.events import NEVER
from chipsynthd.model.layout import Record
from chipsynthd.model.rack import MAX_LANES, Owner
from chipsynthd.model.tables import NONE
from chipsynthd.native.intrinsics import copy_record
from chipsynthd.native.jit import kernel
from chipsynthd.voices.allocator import NO_LANE, choose
from chipsynthd.voices.claims import drop_claim, lose_tick, take_lane

_LIVE = 0


@kernel
def _drop(engine: Record, request: Record) -> None:
    rack = engine.racks[request.source]
    rack.now = engine.now
    drop_claim(rack, _LIVE, request.pinned_lane, request.claim)


@kernel
def _make_room(engine: Record, request: Record) -> None:
    """Apply the choke group and the channel's voice limit, which takes dying notes first."""
    count, victim, victim_age = 0, NONE, NEVER
    for index in range(engine.active_count):
        note = active_note(engine, index)
        if not note.playing or note.request.claim.part != request.claim.part:
            continue
        if request.choke and note.request.choke == request.choke:
            stop_note(engine, note)
            continue
        count += 1
        age = note.request.order - (0 if note.held else NEVER)
        if age < victim_age:
            victim, victim_age = index, age
    if 0 < route_of(engine, request.claim.part).voices <= count:
        stop_note(engine, active_note(engine, victim))


@kernel
def _follows_own_hit(engine: Record, request: Record) -> bool:
    """On a track each drum ends the one before. Priorities only choose among those of one frame."""
    if not request.is_hit or request.claim.owner != Owner.TRACK.value:
        return False
    note = note_on_lane(engine, request.source, request.pinned_lane)
    is_own = note.playing != 0 and note.request.claim.part == request.claim.part
    return is_own and note.started < engine.now


@kernel
def _grant(engine: Record, request: Record) -> None:
    rack = engine.racks[request.source]
    _make_room(engine, request)
    lanes = preset_at(request.preset_address).lanes
    lane = choose(rack.pool, request.claim, lanes, request.pinned_lane)
    if _follows_own_hit(engine, request):
        lane = request.pinned_lane
    if lane == NO_LANE:
        _drop(engine, request)
        return
    rack.now = engine.now
    take_lane(rack, _LIVE, lane, request.claim)
    start_note(engine, request, lane)


@kernel
def _wait(engine: Record, request: Record, one_effect: bool) -> None:
    if one_effect:  # the first of the highest priority, as in HandyMusic
        for index in range(engine.waiting_count):
            other = engine.waiting[index]
            same_tick = other.source == request.source and other.due == request.due
            if same_tick and other.claim.owner == Owner.EFFECT.value:
                rack = engine.racks[request.source]
                rack.now = engine.now
                if other.claim.priority >= request.claim.priority:
                    lose_tick(rack, _LIVE, request.claim, other.claim)
                    return
                lose_tick(rack, _LIVE, other.claim, request.claim)
                other.due = NEVER
    if engine.waiting_count == MAX_WAITING:
        _drop(engine, request)
        return
    copy_record(engine.waiting[engine.waiting_count], request)
    engine.waiting_count += 1
    wake_at(engine, request.due)


@kernel
def submit(engine: Record, request: Record) -> None:
    settings = engine.racks[request.source].settings
    one_effect = settings.one_effect_per_tick != 0 and request.claim.owner == Owner.EFFECT.value
    engine.strikes += 1
    request.order = engine.strikes
    if takes_guest(engine, request):
        send_guest(engine, request)
    elif settings.on_tick or one_effect:
        request.due = next_grid_tick(engine, preset_at(request.preset_address).tick_hz)
        _wait(engine, request, one_effect)
    else:
        _grant(engine, request)


@kernel
def _turn(request: Record) -> int:
    """The driver's order: effects, then tracks from the last channel down. Pooled notes follow."""
    if request.claim.owner == Owner.EFFECT.value:
        return -MAX_LANES
    return -request.pinned_lane


@kernel
def grant_waiting(engine: Record) -> None:
    while True:
        first = NONE
        for index in range(engine.waiting_count):
            request = engine.waiting[index]
            if request.due <= engine.now:  # noqa: SIM102
                if first == NONE or _turn(request) < _turn(engine.waiting[first]):
                    first = index
        if first == NONE:
            break
        _grant(engine, engine.waiting[first])
        engine.waiting[first].due = NEVER
    kept = 0
    for index in range(engine.waiting_count):
        if engine.waiting[index].due != NEVER:
            wake_at(engine, engine.waiting[index].due)
            copy_record(engine.waiting[kept], engine.waiting[index])
            kept += 1
    engine.waiting_count = kept
