"""The links that others have made to our ports, which outlast an audio process."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from chipsynthd.model.setup import MAX_LINKS

MIDI_IN = "midi_in"  # the short name of our input, on ALSA too

Link = tuple[str, str]  # our port's short name, and the far port's full name


@dataclass(frozen=True)
class Links:
    """What one audio process hands on to the next."""

    made: tuple[Link, ...] = ()  # by others, the oldest first
    undone: frozenset[Link] = frozenset()  # those of our own making that the user has removed


class LinkMemory:
    """A link that is handed on is made once, when its far port is there.

    One that goes with its far port is handed on, but is not made again by this process, as the next
    program to take that name may want other links.
    """

    def __init__(self, inherited: Links | None = None) -> None:
        inherited = inherited or Links()
        self.undone = inherited.undone
        self._made = dict.fromkeys(inherited.made[-MAX_LINKS:])
        self._owed = set(self._made)
        self._ours: set[Link] = set()
        self._dropped: set[Link] = set()  # at the last look
        self._ports: Collection[str] | None = None  # likewise

    @property
    def links(self) -> Links:
        return Links(tuple(self._made), self.undone)

    def due(self, ports: Collection[str]) -> list[Link]:
        """Those to make now. A program that has just come gets one look's time to link itself."""
        earlier = ports if self._ports is None else self._ports
        owed = [link for link in self._made if link in self._owed]
        return [(own, far) for own, far in owed if far in ports and far in earlier]

    def was_undone(self, link: Link) -> bool:
        """Whether to leave out one of our own links at the first look."""
        return self._ports is None and link in self.undone

    def observe(
        self, present: Iterable[Link], ours: Iterable[Link], ports: Collection[str]
    ) -> None:
        """`ours` are those that we have made unasked. `ports` must be listed after `present`."""
        there, ours = dict.fromkeys(present), set(ours)
        self.undone = frozenset(ours - there.keys())
        self._ours = ours | (self._ours & there.keys())
        self._owed -= there.keys()
        # A program that ends loses its links a moment before its ports.
        self._made |= {link: None for link in self._dropped if link[1] not in ports}
        absent = self._made.keys() - there.keys() - self._owed
        self._dropped = {link for link in absent if link[1] in ports}
        for link in self._dropped:
            del self._made[link]
        self._made |= {link: None for link in there if link not in self._ours}
        for link in sorted(self._made, key=there.__contains__)[:-MAX_LINKS]:
            del self._made[link]
            self._owed.discard(link)
        self._ports = ports
