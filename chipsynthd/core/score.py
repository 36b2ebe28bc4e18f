"""Plays a list of timed events, made from a MIDI file, at the pace of the frames."""

from chipsynthd.core.ports import lift_port
from chipsynthd.core.tempo import delay_file, forget_ended_file
from chipsynthd.core.views import ALL_PARTS
from chipsynthd.model.core import Core, Score
from chipsynthd.model.events import NEVER, SCORE_PORT, Event, ScoreHeader
from chipsynthd.native.intrinsics import array_at, record_at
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
def start_score(core: Core, address: int) -> None:
    stop_score(core)
    forget_ended_file(core)
    score, header = core.score, _header_at(address)
    score.address, score.count, score.index = address + _HEADER_BYTES, header.count, 0
    score.start, score.end = core.now, core.now + header.frames
    score.paused_at, score.playing = NEVER, 1


@kernel
def seek_score(score: Score, index: int, played_frames: int) -> None:
    """For a score that has just been started."""
    if score.playing:
        score.index = max(0, min(index, score.count))
        score.start -= played_frames
        score.end -= played_frames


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
    return _events_at(score.address, score.count)[score.index]


@kernel
def next_score_frame(score: Score) -> int:
    """Of its next event or, after the last, of its end."""
    if not score.playing or score.paused_at != NEVER:
        return NEVER
    return score.start + score_event(score).frame if score.index < score.count else score.end
