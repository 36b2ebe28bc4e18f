"""Following each channel through a song without playing it, to find what would go wrong.

Calls and delays do not depend on the sound, so this takes the player's own route. It is shorter
only in that a repeat which takes time is followed twice at most.
"""

from dataclasses import dataclass
from typing import NamedTuple

from chipsynthd.model import atmlib as atm

MAX_COMMANDS = 300_000  # after this many, the rest of a song is left to the player's own guards


@dataclass(frozen=True)
class Layout:
    """A song's header. `starts` count from the start of the song."""

    starts: tuple[int, ...]
    entries: bytes
    size: int

    @classmethod
    def of(cls, data: bytes) -> "Layout | None":
        """None if there is no room for the header and a track."""
        count = data[0] if data else 0
        size = 1 + 2 * count + atm.CHANNELS
        if count == 0 or len(data) <= size:
            return None
        offsets = (int.from_bytes(data[at : at + 2], "little") for at in range(1, 2 * count, 2))
        return cls(
            tuple(size + offset for offset in offsets), data[size - atm.CHANNELS : size], size
        )


def looks_like_song(data: bytes, max_misfits: int) -> bool:
    """Whether the header fits the data, but for so many bad addresses and entry tracks."""
    layout = Layout.of(data)
    if layout is None:
        return False
    tracks = len(layout.starts)
    misfits = sum(start >= len(data) for start in layout.starts)
    misfits += sum(entry >= tracks for entry in layout.entries)
    return (
        misfits <= max_misfits
        and min(layout.starts) == layout.size
        and tracks <= 2 * len(set(layout.starts))
        and max(data[layout.size :].rstrip(b"\0"), default=0) >= atm.STOP_CHAN
    )


def is_delay(opcode: int) -> bool:
    return atm.DELAY_BASE < opcode <= atm.LONG_DELAY


class Command(NamedTuple):
    opcode: int
    operands: bytes


class _Place(NamedTuple):
    at: int
    loops: int = 0
    track: int = 0  # the library starts every channel at 0, whatever its entry track


_Stack = tuple[_Place, ...]  # the last is the present place


class _ChannelStopError(Exception):
    """The player will stop the channel here. `fault` is what it will report."""

    def __init__(self, message: str, fault: int) -> None:
        super().__init__(message)
        self.fault = fault


class Flow:
    """`commands` is what each channel runs, in order; `warnings` maps a message to its byte."""

    def __init__(self, data: bytes, layout: Layout) -> None:
        self.data, self.starts = data, layout.starts
        self.commands: list[list[Command]] = [[] for _ in range(atm.CHANNELS)]
        self.warnings: dict[str, int] = {}
        self.faults: set[tuple[int, int]] = set()  # channel and fault, of those among the warnings
        self._budget = MAX_COMMANDS
        self._seen: set[tuple[int, _Stack]] = set()
        self._restarts: dict[bytes, int] = {}
        for track, start in enumerate(self.starts):
            if start >= len(data):
                self.warnings[
                    f"track {track}'s address, {start - layout.size}, is out of range: "
                    f"the track data has {len(data) - layout.size} bytes"
                ] = 1 + 2 * track
        stops = [
            {self._follow(channel, track, (_Place(0),), layout.size - atm.CHANNELS + channel)}
            for channel, track in enumerate(layout.entries)
        ]
        self._follow_restarts([found - {()} for found in stops])

    def _follow_restarts(self, stops: list[set[_Stack]]) -> None:
        """Once all four have stopped they go to their repeat points, with the stacks they had."""
        tried: set[tuple[int, int, _Stack]] = set()
        count = -1
        while all(stops) and count < len(tried):
            count = len(tried)
            for tracks, at in list(self._restarts.items()):
                for channel, track in enumerate(tracks):
                    for stack in sorted(stops[channel]):
                        self._budget -= 1
                        if self._budget < 0:
                            return
                        if (channel, track, stack) not in tried:
                            tried.add((channel, track, stack))
                            stops[channel] |= {self._follow(channel, track, stack, at)} - {()}

    def _follow(self, channel: int, track: int, stack: _Stack, at: int) -> _Stack:
        """Return the stack with which the channel stops, or () if it plays for ever."""
        since_delay = 0
        try:
            stack = (*stack[:-1], stack[-1]._replace(at=self._start(track)))
            while self._budget > 0:
                self._budget -= 1
                since_delay += 1
                if since_delay > atm.MAX_COMMANDS_PER_TICK:
                    raise _ChannelStopError("a track loops with no delay", atm.NO_DELAY)
                command = self._fetch(stack[-1].at)
                at = stack[-1].at
                self.commands[channel].append(command)
                if command.opcode == atm.STOP_CHAN:
                    return stack
                stack = self._step(command, stack)
                if is_delay(command.opcode):
                    since_delay = 0
                    stack = tuple(place._replace(loops=min(place.loops, 1)) for place in stack)
                    if (channel, stack) in self._seen:
                        break
                    self._seen.add((channel, stack))
        except _ChannelStopError as cause:
            self.warnings.setdefault(f"channel {channel} is stopped: {cause}", at)
            self.faults.add((channel, cause.fault))
            return stack
        return ()

    def _start(self, track: int) -> int:
        if track >= len(self.starts):
            last = len(self.starts) - 1
            message = f"track {track} is out of range, as the song has tracks 0 to {last}"
            raise _ChannelStopError(message, atm.NO_TRACK)
        return self.starts[track]

    def _fetch(self, at: int) -> Command:
        if at >= len(self.data) or at + atm.OPERAND_BYTES[self.data[at]] >= len(self.data):
            raise _ChannelStopError("it reads past the end of the song", atm.PAST_END)
        opcode = self.data[at]
        return Command(opcode, self.data[at + 1 : at + 1 + atm.OPERAND_BYTES[opcode]])

    def _step(self, command: Command, stack: _Stack) -> _Stack:
        opcode, operands = command
        callers, place = stack[:-1], stack[-1]
        after = place._replace(at=place.at + 1 + len(operands))
        if opcode in (atm.GOTO, atm.REPEAT):
            track = operands[-1]
            called = _Place(self._start(track), operands[0] if opcode == atm.REPEAT else 0, track)
            if track == place.track:
                return (*callers, called)
            if len(callers) == atm.STACK_DEPTH:
                raise _ChannelStopError(
                    f"calls are nested more than {atm.STACK_DEPTH} deep", atm.TOO_DEEP
                )
            return (*callers, after, called)
        if opcode == atm.RETURN:
            if callers and not place.loops:
                return callers
            after = _Place(self.starts[place.track], max(place.loops - 1, 0), place.track)
        elif opcode in (atm.LONG_DELAY, atm.DATA):
            after = place._replace(at=self._after_length(opcode, place.at + 1))
        elif opcode == atm.GOTO_ADV and sum(operands) & 0xFF:
            self._restarts.setdefault(operands, place.at)
        return (*callers, after)

    def _after_length(self, opcode: int, at: int) -> int:
        if self.data[at] < atm.MORE_LENGTH:
            return at + (self.data[at] if opcode == atm.DATA else 0)
        what = "data block" if opcode == atm.DATA else "long delay"
        self.warnings.setdefault(
            f"a {what} with a length of 128 or more does not work on an Arduboy; "
            "it is played as the manual describes",
            at,
        )
        length = 0
        for count, byte in enumerate(self.data[at : at + atm.MAX_LENGTH_BYTES], 1):
            length = length << 7 | byte & 0x7F
            if byte < atm.MORE_LENGTH:
                return at + count + (length if opcode == atm.DATA else 0)
        raise _ChannelStopError(f"the length of a {what} never ends", atm.PAST_END)
