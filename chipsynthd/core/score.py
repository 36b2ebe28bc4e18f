"""Plays a list of timed events, made from a MIDI file, at the pace of the frames."""

from chipsynthd.core.midi.resets import open_groups
from chipsynthd.core.ports import lift_port
from chipsynthd.core.tempo import delay_file, forget_ended_file
from chipsynthd.core.views import ALL_PARTS, kit_of, part_of, preset_of, route_of
from chipsynthd.model import midi
from chipsynthd.model.core import Core, Score
from chipsynthd.model.events import CAUGHT_UP, NEVER, SCORE_PORT, Event, ScoreHeader
from chipsynthd.model.setup_image import NONE
from chipsynthd.native.intrinsics import array_at, record_at, widen
from chipsynthd.native.jit import kernel

_header_at = record_at(ScoreHeader)
_events_at = array_at(Event)
_HEADER_BYTES = ScoreHeader.dtype.itemsize


@kernel
def stop_score(core: Core) -> None:
    if core.score.playing:
        core.score.playing, core.score.end = 0, min(core.score.end, core.now)
        lift_port(core, SCORE_PORT)
        core.score.muted_parts, core.stale_parts = 0, ALL_PARTS
        core.tempo.file_has_ended = 1


@kernel
def _begin_round(score: Score, number: int) -> None:
    score.round, score.delay = number, int(number * _header_at(score.address).loop_frames + 0.5)


@kernel
def start_score(core: Core, address: int) -> None:
    stop_score(core)
    forget_ended_file(core)
    score, header = core.score, _header_at(address)
    score.address, score.count, score.index = address, header.count, 0
    score.start = core.now - header.skipped_frames
    score.end, score.paused_at, score.playing = score.start + header.frames, NEVER, 1
    _begin_round(score, header.first_round)


@kernel
def pause_score(core: Core, paused: bool) -> None:
    score = core.score
    if score.playing and paused and score.paused_at == NEVER:
        score.paused_at = core.now
        lift_port(core, SCORE_PORT)
    elif score.playing and not paused and score.paused_at != NEVER:
        score.start += core.now - score.paused_at
        score.end += core.now - score.paused_at
        delay_file(core, core.now - score.paused_at)
        score.paused_at = NEVER


@kernel
def score_event(score: Score) -> Event:
    return _events_at(score.address + _HEADER_BYTES, score.count)[score.index]


@kernel
def is_past_hit(core: Core, event: Event) -> bool:
    """A note that is held at the starting time sounds, but a drum or an effect would be late."""
    if event.frame != CAUGHT_UP or event.value & 0xF0 != midi.NOTE_ON:
        return False
    open_groups(core, widen(event.group))
    number = part_of(widen(event.group), event.value & 0x0F)
    route, preset = route_of(core, number), core.parts[number].preset
    if route.kit != NONE and kit_of(core, route.kit).keys[event.value >> 8 & 0x7F].preset != NONE:
        return True
    return route.is_sfx != 0 or (preset != NONE and preset_of(core, preset).kit != NONE)


@kernel
def advance_score(score: Score) -> None:
    header = _header_at(score.address)
    score.index += 1
    if score.index == header.seam:
        score.index = header.entry
    if score.index == header.after_loop and score.round < header.last_round:
        score.index = header.seam
        _begin_round(score, score.round + 1)


@kernel
def next_score_frame(score: Score) -> int:
    """Of its next event or, after the last, of its end."""
    if not score.playing or score.paused_at != NEVER:
        return NEVER
    if score.index == score.count:
        return score.end
    return score.start + score.delay + score_event(score).frame
