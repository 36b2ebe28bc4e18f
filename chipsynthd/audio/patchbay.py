"""The links of our JACK client: those that we choose, and those that others have made."""

from chipsynthd.audio import libjack
from chipsynthd.audio.links import MIDI_IN, Link, LinkMemory
from chipsynthd.audio.records import PORT_CHANGES, Jack


def owner(port: str) -> str:
    return port.partition(":")[0]


class Patchbay:
    """A chosen link is made once each time that its far port appears, so the user can undo it."""

    def __init__(self, client: libjack.Client, jack: Jack, memory: LinkMemory) -> None:
        self._client, self._jack, self._memory = client, jack, memory
        self._own: dict[str, int] = {}
        self._settled: dict[Link, int] = {}  # with the far port
        self._changes_seen = 0

    def register(self, name: str, kind: bytes, flags: int) -> int:
        self._own[name] = self._client.register(name, kind, flags)
        return self._own[name]

    def keep(self, chosen: dict[Link, int]) -> None:
        """Make these links, each given with its far port, and those that are owed to others."""
        self._forget_changed_ports()
        for link in self._settled.keys() - chosen.keys():
            del self._settled[link]
            self._client.disconnect(*self._ends(link))
        for link, port in chosen.items():
            if self._settled.get(link) != port and (
                self._memory.was_undone(link) or self._connect(link)
            ):
                self._settled[link] = port
        for link in self._memory.due(self._client.port_names()):
            if link[0] in self._own:
                self._connect(link)
        present = self._present()
        self._memory.observe(present, self._settled, self._client.port_names())

    def is_in_loop(self) -> bool:
        """Whether our sound reaches a client that sends us MIDI, at once or through others."""
        client, present = self._client, self._present()
        senders = {owner(far) for own, far in present if own == MIDI_IN}
        inputs = client.ports(None, libjack.IS_INPUT)
        outputs = client.ports(None, libjack.IS_OUTPUT)
        waiting, reached = [far for own, far in present if own != MIDI_IN], set[str]()
        while waiting:
            name = waiting.pop()
            if owner(name) in reached or name not in inputs or client.is_physical(inputs[name]):
                continue
            reached.add(owner(name))
            for other, port in outputs.items():
                if owner(other) == owner(name):
                    waiting += client.connections(port)
        return bool(senders & reached)

    def _present(self) -> list[Link]:
        connections = self._client.connections
        return [(own, far) for own, port in self._own.items() for far in connections(port)]

    def _ends(self, link: Link) -> tuple[str, str]:
        """The source, and then the sink."""
        own, far = link
        name = self._client.name_of(self._own[own])
        return (far, name) if own == MIDI_IN else (name, far)

    def _connect(self, link: Link) -> bool:
        """A client that is not active yet refuses."""
        own, far = link
        is_there = far in self._client.connections(self._own[own])
        return is_there or self._client.connect(*self._ends(link))

    def _forget_changed_ports(self) -> None:
        """A port may have gone and come back since the last look."""
        changes = self._jack.changes[0]
        numbers = range(max(self._changes_seen, changes - PORT_CHANGES), changes)
        changed = {self._jack.changed_ports[number % PORT_CHANGES] for number in numbers}
        self._changes_seen = changes
        self._settled = {link: port for link, port in self._settled.items() if port not in changed}
