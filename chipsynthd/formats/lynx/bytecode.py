"""HandyMusic commands as values: to bytes and back, and the rules that a sound script must keep.

The driver itself checks nothing. A fifth loop corrupts the next channel, a stray END_LOOP runs
wild and an endless loop with no wait hangs the console, so all of these are faults here.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from chipsynthd.model.errors import CodeError
from chipsynthd.model.handymusic import (
    FOR_EVER,
    LAST_DRIVER_SOUND_OP,
    SOUND_HEADER_BYTES,
    STACK_DEPTH,
    MusicOp,
    SoundOp,
)

ONE = 256  # a step counts in 1/256ths


class Operand(NamedTuple):
    whole_bytes: int
    signed: bool = False
    fraction: bool = False

    @property
    def size(self) -> int:
        return self.whole_bytes + self.fraction

    def encode(self, value: int) -> bytes:
        data = (value % 256**self.size).to_bytes(self.size, "little")
        return bytes(data[1:] + data[:1] if self.fraction else data)  # the fraction goes last

    def decode(self, data: bytes) -> int:
        ordered = data[-1:] + data[:-1] if self.fraction else data
        return int.from_bytes(ordered, "little", signed=self.signed)


BYTE, WORD, SIGNED_WORD = Operand(1), Operand(2), Operand(2, signed=True)
_VOLUME_STEP = Operand(1, signed=True, fraction=True)
_PITCH_STEP = Operand(2, signed=True, fraction=True)

_SOUND_OPERANDS = {
    SoundOp.FREE: (),
    SoundOp.WAIT: (BYTE,),
    SoundOp.WAVEFORM: (WORD, WORD),  # OTHER:SHIFT, then CONTROL:FEEDBACK
    SoundOp.VOLUME: (BYTE, _VOLUME_STEP),
    SoundOp.FREQUENCY: (SIGNED_WORD, _PITCH_STEP),
    SoundOp.LOOP: (BYTE,),
    SoundOp.END_LOOP: (),
    SoundOp.CENTS: (SIGNED_WORD, _PITCH_STEP),
    SoundOp.TUNING: (WORD,),
    SoundOp.FADE: (BYTE, BYTE),
}
_MUSIC_OPERANDS = {
    MusicOp.PRIORITY: (BYTE,),
    MusicOp.PAN: (BYTE,),
    MusicOp.NOTE_ON: (BYTE, WORD, BYTE),
    MusicOp.NOTE_OFF: (BYTE,),
    MusicOp.SLIDE: (_PITCH_STEP,),
    MusicOp.LOOP: (BYTE,),
    MusicOp.END_LOOP: (),
    MusicOp.WAIT: (WORD,),
    MusicOp.SAMPLE: (BYTE,),
    MusicOp.CALL: (WORD,),
    MusicOp.RETURN: (),
    MusicOp.NOTE_AGAIN: (WORD, BYTE),
    MusicOp.BREAK: (),
}
HEADER_OPS = (SoundOp.WAVEFORM, SoundOp.VOLUME, SoundOp.FREQUENCY)


def _operands(code: SoundOp | MusicOp) -> tuple[Operand, ...]:
    return _SOUND_OPERANDS[code] if isinstance(code, SoundOp) else _MUSIC_OPERANDS[code]


class RanOut(CodeError):
    """The script goes on past the last byte."""


@dataclass(frozen=True)
class Op:
    code: SoundOp | MusicOp
    args: tuple[int, ...] = ()
    where: int = field(default=0, compare=False)  # its line of source, or its address

    @property
    def size(self) -> int:
        return 1 + sum(operand.size for operand in _operands(self.code))

    def encode(self) -> bytes:
        pairs = zip(_operands(self.code), self.args, strict=True)
        return bytes([self.code]) + b"".join(operand.encode(value) for operand, value in pairs)

    def canonical(self) -> "Op":
        """With each operand as the driver will read it: cut to its size, and signed or not."""
        return Op(self.code, Memory(self.encode(), 0).operands(self.code, 1), self.where)


@dataclass(frozen=True)
class Memory:
    """A block's bytes at the address that they were compiled for."""

    data: bytes
    base: int

    @property
    def end(self) -> int:
        return self.base + len(self.data)

    def __contains__(self, address: int) -> bool:
        return self.base <= address < self.end

    def read(self, address: int, size: int) -> bytes:
        if not self.base <= address <= self.end - size:
            raise RanOut("the data runs past the end of the block", address)
        return self.data[address - self.base : address - self.base + size]

    def word(self, address: int) -> int:
        return WORD.decode(self.read(address, WORD.size))

    def table(self, low: int, high: int, count: int) -> list[int]:
        """Addresses kept as a table of low bytes and a table of high bytes."""
        pairs = zip(self.read(low, count), self.read(high, count), strict=True)
        return [low_byte | high_byte << 8 for low_byte, high_byte in pairs]

    def operands(self, code: SoundOp | MusicOp, address: int) -> tuple[int, ...]:
        values = []
        for operand in _operands(code):
            values.append(operand.decode(self.read(address, operand.size)))
            address += operand.size
        return tuple(values)

    def sound_op(self, address: int) -> Op:
        return self._op(address, SoundOp, LAST_DRIVER_SOUND_OP, "sound")

    def music_op(self, address: int) -> Op:
        return self._op(address, MusicOp, MusicOp.BREAK, "music")

    def _op(self, address: int, codes: type[SoundOp] | type[MusicOp], last: int, kind: str) -> Op:
        [code] = self.read(address, 1)
        if code > last:
            raise CodeError(f"unknown {kind} command ${code:02X}", address)
        return Op(codes(code), self.operands(codes(code), address + 1), address)


@dataclass(frozen=True)
class Sound:
    """An instrument or an effect, free of any address."""

    name: str
    header: tuple[Op, ...]  # one of each of HEADER_OPS
    script: tuple[Op, ...]
    note_off: int = 0  # the index in `script` that a key-up jumps to
    priority: int | None = None  # only an effect has one
    tuning: float | None = None  # steps per cycle that its notes assume; a block does not say

    @property
    def size(self) -> int:
        return SOUND_HEADER_BYTES + sum(op.size for op in self.script)

    def encode(self, address: int) -> bytes:
        before_note_off = sum(op.size for op in self.script[: self.note_off])
        return (
            WORD.encode(address + SOUND_HEADER_BYTES + before_note_off)
            + b"".join(op.encode()[1:] for op in self.header)
            + b"".join(op.encode() for op in self.script)
        )


def signed_byte(value: int) -> int:
    return value - 256 if value > 127 else value


def is_endless(count: int) -> bool:
    return count == 0 or count >= FOR_EVER


@dataclass
class _OpenLoop:
    endless: bool
    waited: bool = False


class ScriptWalk:
    """Follows a sound script as far as the driver can get, raising `CodeError` on the way."""

    def __init__(self, before: Iterable[Op] = ()) -> None:
        """`before` is the script up to here: a key-up may land inside its loops.

        A key-up also keeps the loop stack, so an END_LOOP after it can go back into a loop that
        the text has already closed.
        """
        self.closed = False  # it ended or loops for ever, as opposed to running out of commands
        self._loops: list[_OpenLoop] = []
        self._interrupted: list[_OpenLoop] = []  # those that a key-up may have cut short
        for op in before:
            if op.code is SoundOp.LOOP:
                self._loops.append(_OpenLoop(is_endless(op.args[0]), waited=True))
            elif op.code is SoundOp.END_LOOP and self._loops:
                self._interrupted.append(self._loops.pop())

    def follow(self, ops: Iterable[Op]) -> Iterator[Op]:
        for op in ops:
            self._take(op)
            yield op
            if self.closed:
                return

    def _take(self, op: Op) -> None:
        if op.code is SoundOp.FREE:
            self.closed = True
        elif op.code is SoundOp.WAIT and op.args[0]:
            for loop in self._loops:
                loop.waited = True
        elif op.code is SoundOp.LOOP:
            if len(self._loops) >= STACK_DEPTH:
                raise CodeError(f"loops are nested more than {STACK_DEPTH} deep", op.where)
            self._loops.append(_OpenLoop(is_endless(op.args[0])))
        elif op.code is SoundOp.END_LOOP:
            if not (self._loops or self._interrupted):
                raise CodeError("the end of a loop that never began", op.where)
            loop = self._loops.pop() if self._loops else self._resume()
            if loop.endless and not loop.waited:
                raise CodeError("an endless loop with no wait would hang the driver", op.where)
            self.closed = loop.endless

    def _resume(self) -> _OpenLoop:
        """Of the loops that a key-up may have cut short, one that lets the script go on."""
        self._interrupted.sort(key=lambda loop: not loop.endless)
        return self._interrupted.pop()


def is_closed(sound: Sound) -> bool:
    """Check both ways into a script. False means that one of them runs off its end."""
    closed = True
    for start in (0, sound.note_off):
        walk = ScriptWalk(sound.script[:start])
        list(walk.follow(sound.script[start:]))
        closed &= walk.closed
    return closed
