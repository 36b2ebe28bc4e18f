"""One channel's commands in order, without those that would change nothing."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from chipsynthd.model import atmlib as atm

Timed = tuple[int, list[bytes]]  # a tick, and its commands

_NO_SLIDE = bytes((atm.SL_VOL, 0))
_ANY_NOTE = bytes([1])
# The command that switches off each effect of which a stroke always gives the state.
_OFF_OF = {
    opcode: bytes([off])
    for on, off in (
        (atm.ARP, atm.ARP_OFF),
        (atm.GLIS, atm.GLIS_OFF),
        (atm.RETRIGGER, atm.RETRIGGER_OFF),
    )
    for opcode in (on, off)
}
_SLIDE, _KEPT = b"slide", b"kept"
_RETRIGGER = _OFF_OF[atm.RETRIGGER]


def _at_power_on() -> dict[bytes, bytes]:
    return {off: off for off in _OFF_OF.values()} | {_SLIDE: _NO_SLIDE}


@dataclass
class Channel:
    """`known` holds the last command of each kind, where it is certain to be in force."""

    is_noise: bool
    known: dict[bytes, bytes] = field(default_factory=_at_power_on)

    def play(self, timed: Iterable[Timed], start: int, end: int) -> list[bytes]:
        """With delays between them, which add up to `end - start`."""
        tokens: list[bytes] = []
        now = start
        for tick, commands in timed:
            if needed := self._needed(commands):
                tokens += delays(tick - now) + needed
                now = tick
        return tokens + delays(end - now)

    def loop(self, timed: list[Timed], start: int, end: int) -> list[bytes]:
        """For a part that also follows its own end."""
        before = dict(self.known)
        self.play(timed, start, end)
        self.known = dict(before.items() & self.known.items())
        return self.play(timed, start, end)

    def _needed(self, commands: list[bytes]) -> list[bytes]:
        known, needed, has_reloaded = self.known, [], False
        for command in commands:
            opcode = command[0]
            if opcode == atm.VOL:
                needed += self._volume(command, has_reloaded)
            elif opcode in (atm.SL_VOL, atm.SL_VOL_ADV, atm.SL_FRQ, atm.SL_FRQ_ADV):
                if known.get(_SLIDE) != command:
                    only_stops = command == _NO_SLIDE and self._reloads
                    needed.append(bytes([atm.SL_VOL_OFF]) if only_stops else command)
                known[_SLIDE] = command
            elif opcode in _OFF_OF:
                if known.get(_OFF_OF[opcode]) != command:
                    needed.append(command)
                known[_OFF_OF[opcode]] = command
                if opcode == atm.RETRIGGER:  # which counts in the kept volume
                    known.pop(_KEPT, None)
            else:
                has_reloaded |= opcode <= atm.LAST_NOTE and self._reloads
                needed.append(command)
        return needed

    @property
    def _reloads(self) -> bool:
        return self.known.get(_SLIDE, b"")[:1] == _NO_SLIDE[:1]

    def _volume(self, command: bytes, has_reloaded: bool) -> list[bytes]:
        is_kept = self.known.pop(_KEPT, None) == command
        if self.known.get(_RETRIGGER) == _RETRIGGER:
            self.known[_KEPT] = command
        if is_kept and has_reloaded:
            return []
        # Noise has no pitch, so a note does nothing there but reload, in half the bytes.
        return [_ANY_NOTE if is_kept and self.is_noise and self._reloads else command]


def delays(ticks: int) -> list[bytes]:
    """A chain of short ones, since the library runs a long delay's length as a command."""
    longest, rest = divmod(ticks, atm.MAX_SHORT_DELAY)
    chain = [bytes([atm.DELAY_BASE + atm.MAX_SHORT_DELAY])] * longest
    return [*chain, bytes([atm.DELAY_BASE + rest])] if rest else chain
