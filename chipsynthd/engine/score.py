"""Plays a list of timed events, made from a MIDI file, at the pace of the frames."""

from chipsynthd.engine.keys import ANY_PORT, lift_all
from chipsynthd.model.events import EVENT, NEVER, SCORE_HEADER, SCORE_PORT
from chipsynthd.model.layout import Record
from chipsynthd.model.setup import CHANNELS
from chipsynthd.native.intrinsics import array_at, record_at, zero_record
from chipsynthd.native.jit import kernel

_header_at = record_at(SCORE_HEADER)
_events_at = array_at(EVENT)
_HEADER_BYTES = SCORE_HEADER.itemsize


@kernel
def lift_port(engine: Record, port: int) -> None:
    for number in range(CHANNELS):
        lift_all(engine, number, port)
    if port != ANY_PORT:
        zero_record(engine.parsers[port])


@kernel
def stop_score(engine: Record) -> None:
    if engine.score.playing:
        engine.score.playing, engine.score.end = 0, min(engine.score.end, engine.now)
        lift_port(engine, SCORE_PORT)


@kernel
def start_score(engine: Record, address: int) -> None:
    stop_score(engine)
    score, header = engine.score, _header_at(address)
    score.address, score.count, score.index = address + _HEADER_BYTES, header.count, 0
    score.start, score.end = engine.now, engine.now + header.frames
    score.paused_at, score.playing = NEVER, 1


@kernel
def seek_score(score: Record, index: int, played_frames: int) -> None:
    """For a score that has just been started."""
    if score.playing:
        score.index = max(0, min(index, score.count))
        score.start -= played_frames
        score.end -= played_frames


@kernel
def pause_score(engine: Record, paused: bool) -> None:
    score = engine.score
    if score.playing and paused and score.paused_at == NEVER:
        score.paused_at = engine.now
        lift_port(engine, SCORE_PORT)
    elif score.playing and not paused and score.paused_at != NEVER:
        score.start += engine.now - score.paused_at
        score.end += engine.now - score.paused_at
        score.paused_at = NEVER


@kernel
def score_event(score: Record) -> Record:
    return _events_at(score.address, score.count)[score.index]


@kernel
def next_score_frame(score: Record) -> int:
    """Of its next event or, after the last, of its end."""
    if not score.playing or score.paused_at != NEVER:
        return NEVER
    return score.start + score_event(score).frame if score.index < score.count else score.end
