"""Writes down each note as it is played, so that `convert` hears a file just as the daemon does."""

from chipsynthd.core.views import preset_at
from chipsynthd.model.channels import HITS
from chipsynthd.model.core import Core, Note, Request
from chipsynthd.model.transcript import Mark, MarkKind
from chipsynthd.native.intrinsics import array_at
from chipsynthd.native.jit import kernel
from chipsynthd.voices.allocator import NO_LANE

_marks_at = array_at(Mark)


@kernel
def _new_mark(core: Core, request: Request, kind: int, frame: int) -> Mark:
    transcript = core.transcript
    marks = _marks_at(transcript.address, transcript.capacity)
    mark = marks[min(transcript.count, transcript.capacity - 1)]
    transcript.count += 1
    claim = request.claim
    mark.kind, mark.frame, mark.order, mark.zone = kind, frame, request.order, request.zone
    mark.part, mark.key, mark.priority = claim.part, claim.key, claim.priority
    mark.preset_id, mark.pitch = claim.preset_id, request.pitch
    mark.kit_id = preset_at(request.kit_address).id if request.kit_address else 0
    mark.is_hit, mark.one_shot = request.hand == HITS, request.one_shot
    mark.is_pinned = request.pinned_lane != NO_LANE
    return mark


@kernel
def mark_note(core: Core, note: Note, kind: int, frame: int) -> None:
    if core.transcript.address:
        mark = _new_mark(core, note.request, kind, frame)
        mark.lane, mark.pitch, mark.gain, mark.pan = note.lane, note.pitch, note.gain, note.pan
        mark.vibrato_semitones, mark.vibrato_hz = note.vibrato_semitones, note.vibrato_hz


@kernel
def mark_sound(core: Core, note: Note) -> None:
    if note.held:
        mark_note(core, note, MarkKind.SOUND.value, core.now)


@kernel
def mark_refusal(core: Core, request: Request) -> None:
    if core.transcript.address:
        _new_mark(core, request, MarkKind.REFUSAL.value, core.now)


@kernel
def is_only_sketched(core: Core, note: Note) -> bool:
    return core.transcript.is_sketch != 0 and note.request.pinned_lane == NO_LANE
