"""Takes a request to the allocator, now or on the driver's next tick."""

from chipsynthd.core.notes import next_grid_tick, start_note, stop_note
from chipsynthd.core.songs import send_guest, takes_guest
from chipsynthd.core.transcript import mark_refusal
from chipsynthd.core.views import active_note, note_on_lane, preset_at, route_of, wake_at
from chipsynthd.model.channels import HITS
from chipsynthd.model.core import MAX_WAITING, Core, Request
from chipsynthd.model.events import NEVER
from chipsynthd.model.rack import LIVE, MAX_LANES, Owner
from chipsynthd.model.setup_image import NONE
from chipsynthd.native.intrinsics import copy_record
from chipsynthd.native.jit import kernel
from chipsynthd.voices.allocator import NO_LANE, choose
from chipsynthd.voices.claims import drop_claim, lose_tick, take_lane


@kernel
def _drop(core: Core, request: Request) -> None:
    rack = core.racks[request.engine]
    rack.now = core.now
    drop_claim(rack, LIVE, request.pinned_lane, request.claim)
    mark_refusal(core, request)


@kernel
def _make_room(core: Core, request: Request) -> None:
    """Apply the choke group and the channel's voice limit, which takes dying notes first."""
    count, victim, victim_age = 0, NONE, NEVER
    for index in range(core.active_count):
        note = active_note(core, index)
        if not note.playing or note.request.claim.part != request.claim.part:
            continue
        if request.choke and note.request.choke == request.choke:
            stop_note(core, note)
            continue
        count += 1
        age = note.request.order - (0 if note.held else NEVER)
        if age < victim_age:
            victim, victim_age = index, age
    if 0 < route_of(core, request.claim.part).voices <= count:
        stop_note(core, active_note(core, victim))


@kernel
def _follows_own_hit(core: Core, request: Request) -> bool:
    """On a track each drum ends the one before. Priorities only choose among those of one frame."""
    if request.hand != HITS or request.claim.owner != Owner.TRACK.value:
        return False
    note = note_on_lane(core, request.engine, request.pinned_lane)
    is_own = note.playing != 0 and note.request.claim.part == request.claim.part
    return is_own and note.started < core.now


@kernel
def _grant(core: Core, request: Request) -> None:
    rack = core.racks[request.engine]
    _make_room(core, request)
    lanes = preset_at(request.preset_address).lanes
    lane = choose(rack.pool, request.claim, lanes, request.pinned_lane)
    if _follows_own_hit(core, request):
        lane = request.pinned_lane
    if lane == NO_LANE:
        _drop(core, request)
        return
    rack.now = core.now
    take_lane(rack, LIVE, lane, request.claim)
    start_note(core, request, lane)


@kernel
def _wait(core: Core, request: Request, one_effect: bool) -> None:
    if one_effect:  # the first of the highest priority, as in HandyMusic
        for index in range(core.waiting_count):
            other = core.waiting[index]
            same_tick = other.engine == request.engine and other.due == request.due
            if same_tick and other.claim.owner == Owner.EFFECT.value:
                rack = core.racks[request.engine]
                rack.now = core.now
                if other.claim.priority >= request.claim.priority:
                    lose_tick(rack, LIVE, request.claim, other.claim)
                    mark_refusal(core, request)
                    return
                lose_tick(rack, LIVE, other.claim, request.claim)
                mark_refusal(core, other)
                other.due = NEVER
    if core.waiting_count == MAX_WAITING:
        _drop(core, request)
        return
    copy_record(core.waiting[core.waiting_count], request)
    core.waiting_count += 1
    wake_at(core, request.due)


@kernel
def submit(core: Core, request: Request) -> None:
    settings = core.racks[request.engine].settings
    one_effect = settings.one_effect_per_tick != 0 and request.claim.owner == Owner.EFFECT.value
    core.strikes += 1
    request.order = core.strikes
    if takes_guest(core, request):
        send_guest(core, request)
    elif settings.on_tick or one_effect:
        request.due = next_grid_tick(core, preset_at(request.preset_address).tick_hz)
        _wait(core, request, one_effect)
    else:
        _grant(core, request)


@kernel
def _turn(request: Request) -> int:
    """The driver's order: effects, then tracks from the last channel down. Pooled notes follow."""
    if request.claim.owner == Owner.EFFECT.value:
        return -MAX_LANES
    return -request.pinned_lane


@kernel
def grant_waiting(core: Core) -> None:
    while True:
        first = NONE
        for index in range(core.waiting_count):
            request = core.waiting[index]
            if request.due <= core.now:  # noqa: SIM102
                if first == NONE or _turn(request) < _turn(core.waiting[first]):
                    first = index
        if first == NONE:
            break
        _grant(core, core.waiting[first])
        core.waiting[first].due = NEVER
    kept = 0
    for index in range(core.waiting_count):
        if core.waiting[index].due != NEVER:
            wake_at(core, core.waiting[index].due)
            copy_record(core.waiting[kept], core.waiting[index])
            kept += 1
    core.waiting_count = kept
