"""What a sound will do when it runs: wrap its volume or pitch, never end, or overrun a tick."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, islice

from chipsynthd.formats.lynx.bytecode import ONE, Op, ScriptWalk, Sound, is_endless, signed_byte
from chipsynthd.formats.lynx.waveform import MAX_FREQUENCY, frequency_of_note
from chipsynthd.model.handymusic import SoundOp

_MAX_COMMANDS = 3000  # minutes of any sound that sustains
_CHECKED_NOTES = (48, 84)
_LOUDEST = 127
USUAL_TICK_HZ = 60
_OWN_COMMANDS = {
    SoundOp.CENTS: "its moves of pitch, which are in cents",
    SoundOp.TUNING: "staying in tune when its waveform changes",
    SoundOp.FADE: "a fade from whatever level it finds",
}


def driver_losses(sound: Sound, tick_hz: int, driver_hz: int = USUAL_TICK_HZ) -> list[str]:
    """In words, what the real driver cannot do as this live sound does."""
    codes = {op.code for op in sound.script}
    losses = [words for code, words in _OWN_COMMANDS.items() if code in codes]
    is_timed = any(op.args[1] for op in sound.header[1:]) or not _only_holds(sound)
    return losses + [f"its {tick_hz} ticks a second"] * (tick_hz != driver_hz and is_timed)


def _only_holds(sound: Sound) -> bool:
    codes = [op.code for op in sound.script]
    holding = [SoundOp.LOOP, SoundOp.WAIT, SoundOp.END_LOOP, SoundOp.FREE]
    return codes == holding and sound.note_off == len(codes) - 1 and never_ends(sound, 0)


def never_ends(sound: Sound, start: int) -> bool:
    ops = list(ScriptWalk(sound.script[:start]).follow(sound.script[start:]))
    return not ops or ops[-1].code is not SoundOp.FREE


def deepest_loops(ops: Iterable[Op]) -> int:
    moves = ((op.code is SoundOp.LOOP) - (op.code is SoundOp.END_LOOP) for op in ops)
    return max(accumulate(moves, initial=0))


def busiest_tick(sound: Sound) -> int:
    """The most commands that a stretch with no wait runs."""
    counts, waits, passes = [0], [False], []
    busiest = 0
    for op in sound.script:
        counts[-1] += 1
        if op.code is SoundOp.LOOP:
            counts.append(0)
            waits.append(False)
            passes.append(op.args[0])
        elif op.code is SoundOp.END_LOOP:
            body, waited, count = counts.pop(), waits.pop(), passes.pop()
            counts[-1] = body if waited else counts[-1] + body * count
            waits[-1] |= waited
        elif op.code is SoundOp.WAIT:
            counts[-1], waits[-1] = 0, True
        busiest = max(busiest, counts[-1])
    return busiest


def _executed(sound: Sound, start: int) -> Iterator[Op]:
    loops: list[list[int]] = []
    index = start
    while index < len(sound.script) and sound.script[index].code is not SoundOp.FREE:
        op = sound.script[index]
        index += 1
        yield op
        if op.code is SoundOp.LOOP:
            loops.append([op.args[0], index])
        elif op.code is SoundOp.END_LOOP and loops:
            count, target = loops[-1]
            if count == 1:
                loops.pop()
            else:
                if not is_endless(count):
                    loops[-1][0] -= 1
                index = target


def duration_ticks(sound: Sound, start: int) -> int:
    """From one of its commands to its end; for an endless sound, some long time."""
    ops = islice(_executed(sound, start), _MAX_COMMANDS)
    return sum(op.args[0] + 1 for op in ops if op.code is SoundOp.WAIT and op.args[0])


def _ranges(ops: list[Op], code: SoundOp) -> Iterator[tuple[int, int, int]]:
    """For each wait: the value last set, and the first and last that are heard."""
    origin = value = step = 0
    known = False
    for op in ops:
        if op.code is code:
            origin, step = op.args
            if code is SoundOp.VOLUME:
                origin = signed_byte(origin)
            value, known = origin * ONE, True
        elif op.code is SoundOp.FADE and code is SoundOp.VOLUME:
            known = False
        elif op.code is SoundOp.WAIT and known:
            first = value + step
            value += step * (op.args[0] + 1)
            yield origin, first // ONE, value // ONE


@lru_cache(maxsize=1024)  # a song is written again for each step of thrift
def find_wraps(sound: Sound) -> tuple[tuple[str, str], ...]:
    """The preset key to blame and a message, for the volume and for the pitch."""
    found: dict[str, str] = {}
    bases = [frequency_of_note(n, sound.tuning) for n in _CHECKED_NOTES] if sound.tuning else [0]
    for start, before in ((0, sound.header), (sound.note_off, ())):
        ops = [*before, *islice(_executed(sound, start), _MAX_COMMANDS)]
        for origin, _, last in _ranges(ops, SoundOp.VOLUME):
            if not -_LOUDEST - 1 <= last <= _LOUDEST:
                fault = "wraps round past the limit of 127"
            elif origin > 0 and last < -1:
                fault = "wraps below 0, where it grows louder again"
            else:
                continue
            message = f"the volume steps from {origin} and {fault}; `fade` stops at its target"
            found.setdefault("volume_step", message)
        for _, *heard in _ranges(ops, SoundOp.FREQUENCY):
            for value in (base + offset for base in bases for offset in heard):
                if not 0 <= value <= MAX_FREQUENCY:
                    message = (
                        f"the frequency value reaches {value}, outside 0 to {MAX_FREQUENCY}, "
                        "so the pitch wraps round"
                    )
                    found.setdefault("frequency_step", message)
    return tuple(found.items())
