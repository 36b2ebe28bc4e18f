"""What the keys do. What needs the daemon's state asks for it in the connection's thread."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from chipsynthd.cli.screen.connection import Connection
from chipsynthd.cli.screen.session import Session
from chipsynthd.daemon.control.client import Client
from chipsynthd.formats.songs import is_midi
from chipsynthd.host.contention import Party
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.setup import KEYS, SongOptions

PIANO = "awsedftgyhujkolp"  # a semitone apart, from C
NOTE_SECONDS = 0.4  # a terminal does not report a key's release
_OCTAVES = (0, 8)
_VELOCITY_STEP = 16

KEY_HELP = (
    ("← →", "choose an effect"),
    ("Enter", "play the effect"),
    ("Backspace", "stop the effect"),
    ("1  2", "play and stop the music"),
    ("Space", "pause and resume"),
    ("[  ]", "load the previous or the next file"),
    ("0", "panic: stop everything"),
    ("↑ ↓", "choose a MIDI channel, or a song's track"),
    ("m  n", "mute and solo it"),
    ("/", "search the presets, and give the channel one"),
    ("r", "see all its knobs, and bind a controller to one"),
    ("a s d f g h j k l", "the piano's white keys, from C"),
    ("w e t y u o p", "its black keys"),
    ("z  x", "an octave down and up"),
    ("c  v", "softer and louder"),
    ("PgUp PgDn", "scroll the hardware channels"),
    ("?", "this help"),
    ("q", "quit"),
)


@dataclass
class Playlist:
    """The files on the command line."""

    files: Sequence[Path]
    options: SongOptions
    loops: int | None
    index: int = 0

    def load(self, client: Client, step: int = 0) -> None:
        """Without starting it. A native song is set to loop, as it would in its game."""
        if not self.files:
            remedy = "name files after `chipsynthd audition`, or use `chipsynthd ctl play`"
            raise ChipsynthError("there is no music to load", remedy=remedy)
        self.index = (self.index + step) % len(self.files)
        file = self.files[self.index]
        client.request(
            "play",
            file=str(file.absolute()),
            start=False,
            loops=self.loops or (1 if is_midi(file) else 0),
            engine=self.options.engine,
            song=self.options.name,
            base=self.options.base,
        )


class Keys:
    def __init__(self, session: Session, connection: Connection, playlist: Playlist) -> None:
        self._session, self._connection, self._playlist = session, connection, playlist
        self._actions: dict[str, Callable[[], None]] = {
            "left": lambda: self._choose_effect(-1),
            "right": lambda: self._choose_effect(1),
            "enter": self._play_effect,
            "backspace": self._stop_effect,
            "1": lambda: connection.send(self._play_music),
            "2": lambda: connection.send(_stop_music),
            "space": lambda: connection.send(_toggle_pause),
            "[": lambda: connection.send(lambda client: playlist.load(client, -1)),
            "]": lambda: connection.send(lambda client: playlist.load(client, 1)),
            "0": lambda: self._request("panic"),
            "up": lambda: self._choose_part(-1),
            "down": lambda: self._choose_part(1),
            "m": lambda: self._toggle("mute", "muted"),
            "n": lambda: self._toggle("solo", "soloed"),
            "z": lambda: self._shift_octave(-1),
            "x": lambda: self._shift_octave(1),
            "c": lambda: self._shift_velocity(-_VELOCITY_STEP),
            "v": lambda: self._shift_velocity(_VELOCITY_STEP),
        }

    def press(self, key: str) -> None:
        if key in self._actions:
            self._actions[key]()
        elif len(key) == 1 and key in PIANO:
            self._play_key(12 * (self._session.octave + 1) + PIANO.index(key))

    def select_preset(self, name: str) -> None:
        """And play a note that it is meant for."""
        session = self._session
        self._request("preset", name=name, channel=session.channel)
        preset = next((p for p in session.presets if p["name"] == name), None)
        if preset and preset["key_range"]:
            low, high = preset["key_range"]
            self._play_key(min(max(12 * (session.octave + 1), low), high))
        elif preset and preset["keys"]:
            lowest = min(map(int, preset["keys"]))
            session.octave = min(max((lowest + 1) // 12 - 1, _OCTAVES[0]), _OCTAVES[1])
            self._play_key(lowest)

    def learn(self, target: str | None) -> None:
        """None stops the wait for a controller."""
        self._request("learn", target=target, channel=self._session.channel)

    def forget(self, target: str) -> None:
        self._request("forget", target=target, channel=self._session.channel)

    def _request(self, command: str, **fields: object) -> None:
        self._connection.send(lambda client: client.request(command, **fields))

    def _play_key(self, key: int) -> None:
        channel, velocity = self._session.channel, self._session.velocity
        if key < KEYS:
            self._request("note", key=key, velocity=velocity, channel=channel, seconds=NOTE_SECONDS)

    def _shift_octave(self, step: int) -> None:
        self._session.octave = min(max(self._session.octave + step, _OCTAVES[0]), _OCTAVES[1])

    def _shift_velocity(self, step: int) -> None:
        self._session.velocity = min(max(self._session.velocity + step, 1), 127)

    def _choose_part(self, step: int) -> None:
        session, parts = self._session, self._session.parts
        at = parts.index(session.part) if session.part in parts else 0
        session.part = parts[(at + step) % len(parts)]
        if session.part.kind == "channels":
            session.channel = session.part.number

    def _toggle(self, command: str, which: str) -> None:
        part = self._session.part

        def toggle(client: Client) -> None:
            chosen = client.request("status")[which]
            chosen[part.kind] = sorted({*chosen[part.kind]} ^ {part.number})
            client.request(command, **chosen)

        self._connection.send(toggle)

    def _choose_effect(self, step: int) -> None:
        session = self._session
        session.effect_index = (session.effect_index + step) % max(len(session.effects), 1)

    def _play_effect(self) -> None:
        if effect := self._session.effect:
            name = effect.name if effect.number is None else None
            self._request("sfx", name=name, number=effect.number)

    def _stop_effect(self) -> None:
        """The driver stops a sound by its priority, which is read from the lane that it holds."""
        effect, effects = self._session.effect, self._session.song_effects

        def stop(client: Client) -> None:
            racks = (client.request("watch").get("snapshot") or {}).get("racks", ())
            parties = [Party(**e["party"]) for rack in racks for e in rack["lanes"] if e["party"]]
            for party in parties:
                if effect and party.is_effect and party.sound(effects) == effect.name:
                    client.request("call", name="stop_effect", argument=party.priority)

        self._connection.send(stop)

    def _play_music(self, client: Client) -> None:
        if not client.request("status")["file"]:  # as after the daemon was restarted
            self._playlist.load(client)
        client.request("play")


def _stop_music(client: Client) -> None:
    """A native song's effects play on."""
    file = client.request("status")["file"]
    if file and not is_midi(Path(file)):
        client.request("call", name="stop_music")
    else:
        client.request("stop")


def _toggle_pause(client: Client) -> None:
    client.request("resume" if client.request("status")["transport"] == "paused" else "pause")
