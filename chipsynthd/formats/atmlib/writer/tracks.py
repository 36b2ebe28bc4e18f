"""Packing the channels' commands into numbered tracks, and those into a song's bytes."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from chipsynthd.arrange.patterns import Call, Costs, Packing, Repeat, find_patterns
from chipsynthd.model import atmlib as atm

OFFSET_BYTES = 2

_STOP, _RETURN = bytes([atm.STOP_CHAN]), bytes([atm.RETURN])
_MOST_TRACKS = atm.MAX_TRACKS - 1  # their count is one byte
_COSTS = Costs[bytes](
    size=len,
    call_bytes=1 + atm.OPERAND_BYTES[atm.GOTO],
    pattern_bytes=OFFSET_BYTES + len(_RETURN),
    # A repeated call costs 1 more than a call, and a repeat that needs a track of its own 6.
    repeat_bytes=5,
    depth=atm.STACK_DEPTH - 1,  # the loop takes a level
    most_times=256,
    most_patterns=_MOST_TRACKS - 1 - 2 * atm.CHANNELS,
)

_Item = bytes | Call | Repeat[bytes]


class Line(NamedTuple):
    """What one channel plays."""

    once: list[bytes]
    loop: list[bytes]


class Track(NamedTuple):
    commands: tuple[bytes, ...]
    lane: int | None  # the first that plays it
    purpose: str


class Tracks:
    """Track 0 only stops. Every channel believes that it starts there, so nothing may call it."""

    def __init__(self, lines: Sequence[Line], packs: bool = True) -> None:
        streams = [tuple(stream) for line in lines for stream in line]
        self._packing = find_patterns(streams, _COSTS) if packs else Packing(tuple(streams), ())
        self.tracks = [Track((_STOP,), None, "for a channel with nothing to play")]
        self._numbers: dict[tuple[_Item, ...], int] = {}
        packed = self._packing.tracks
        self.entries = [self._line(n, packed[2 * n], packed[2 * n + 1]) for n in range(len(lines))]
        self.order = self._joined()  # of their numbers, in memory

    @property
    def offsets(self) -> list[int]:
        sizes = (sum(map(len, self.tracks[number].commands)) for number in self.order)
        starts = dict(zip(self.order, accumulate(sizes, initial=0), strict=False))
        return [starts[number] for number in range(len(self.tracks))]

    @property
    def size(self) -> int:
        return 1 + atm.CHANNELS + sum(map(size_of, self.tracks))

    def image(self) -> bytes:
        table = b"".join(offset.to_bytes(OFFSET_BYTES, "little") for offset in self.offsets)
        code = b"".join(b"".join(self.tracks[number].commands) for number in self.order)
        return bytes([len(self.tracks)]) + table + bytes(self.entries) + code

    def _line(self, lane: int, once: Sequence[_Item], loop: Sequence[_Item]) -> int:
        """Each channel loops by calling its own track. The library's restart would leave some
        channels a tick behind the others."""
        if not (once or loop):
            return 0
        entry = self._reserve()
        body = self._reserve() if once and loop else entry
        jump = bytes((atm.GOTO, body))
        if once:
            commands = (*self._commands(once, lane), jump if loop else _STOP)
            self.tracks[entry] = Track(commands, lane, "introduction" if loop else "whole song")
        if loop:
            self.tracks[body] = Track((*self._commands(loop, lane), jump), lane, "loop")
        return entry

    def _joined(self) -> list[int]:
        """A pattern that ends by calling another can run on into it, and share its return."""
        before: dict[int, int] = {}
        for number, (commands, lane, _) in enumerate(self.tracks):
            call = commands[-2] if commands[-1] == _RETURN else _RETURN
            if call[0] == atm.GOTO and call[1] not in before:
                before[call[1]] = number
                purpose = f"pattern, which runs on into track {call[1]}"
                self.tracks[number] = Track(commands[:-2], lane, purpose)
        after, order = {first: second for second, first in before.items()}, []
        for number in range(len(self.tracks)):
            if number not in before:
                order.append(number)
                while order[-1] in after:
                    order.append(after[order[-1]])
        return order

    def _reserve(self) -> int:
        self.tracks.append(self.tracks[0])
        return len(self.tracks) - 1

    def _commands(self, items: Iterable[_Item], lane: int) -> Iterable[bytes]:
        for item in items:
            if isinstance(item, Repeat):
                yield bytes((atm.REPEAT, item.times - 1, self._pattern(item.items, lane)))
            elif isinstance(item, Call):
                yield bytes((atm.GOTO, self._pattern((item,), lane)))
            else:
                yield item

    def _pattern(self, items: tuple[_Item, ...], lane: int) -> int:
        while len(items) == 1 and isinstance(items[0], Call):
            items = self._packing.patterns[items[0].pattern]
        if items not in self._numbers:
            number = self._numbers[items] = self._reserve()
            self.tracks[number] = Track((*self._commands(items, lane), _RETURN), lane, "pattern")
        return self._numbers[items]


def size_of(track: Track) -> int:
    return OFFSET_BYTES + sum(map(len, track.commands))
