"""Carries out control requests. Each public method is a command of docs/control.md."""

import asyncio
import inspect
import os
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from chipsynthd.audio.shared_memory import Shared
from chipsynthd.daemon.control import requests
from chipsynthd.daemon.control.drafts import Drafts
from chipsynthd.daemon.control.knobs import Knobs
from chipsynthd.daemon.control.snapshot import Watcher
from chipsynthd.daemon.control.status import status
from chipsynthd.daemon.keeping import Keeping
from chipsynthd.daemon.midi_recorder import MidiRecorder
from chipsynthd.daemon.playback import Playback, Selection, in_thread
from chipsynthd.daemon.recorder import Recorder
from chipsynthd.daemon.state_keeper import StateKeeper
from chipsynthd.formats import kinds
from chipsynthd.formats.bank.listing import as_objects
from chipsynthd.formats.bank.names import find_preset
from chipsynthd.formats.ledger import identity
from chipsynthd.formats.writing.receipts import is_take
from chipsynthd.host.orders import Midi, Post
from chipsynthd.host.preset_ids import preset_id
from chipsynthd.host.transport import Transport
from chipsynthd.model import midi
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.events import EventKind
from chipsynthd.model.rack import Call
from chipsynthd.model.setup import SongOptions

SCOPE_SECONDS = 0.1
FINISH_RECORDING_SECONDS = 10.0
_SONG_CHANNELS = 4  # for the calls that name one

Reply = dict[str, Any]


async def answer(commands: "Commands", line: bytes) -> Reply:
    command, fields = requests.parse(line)
    reply = getattr(commands, command)(**fields)
    return (await reply if inspect.isawaitable(reply) else reply) or {}


def _names_midi_take(path: Path) -> bool:
    """`record` may be a slip for `play`, so the name alone does not push someone's song aside."""
    if kinds.named_kind(path) is not kinds.MIDI:
        return False
    if os.path.isfile(path) and not is_take(path):
        message = "cannot record to it: the file that is there is no take of chipsynthd's"
        raise ChipsynthError(message, path, remedy="choose another name, or add --midi")
    return True


class Commands:
    def __init__(
        self, playback: Playback, keeper: StateKeeper | None, on_quit: Callable[[], None]
    ) -> None:
        self._playback, self._recovery, self._files = playback, playback.recovery, playback.files
        self._keeper, self._keeping = keeper, Keeping(playback, keeper)
        self._knobs, self._drafts = Knobs(playback), Drafts(playback)
        self._on_quit = on_quit
        self._key_ups: dict[tuple[int, int], asyncio.TimerHandle] = {}
        self._watched: tuple[Shared, Watcher] | None = None

    def _transport(self) -> Transport:
        """For requests that make no sense unless there is sound now."""
        self._playback.require_sound()
        return self._playback.transport

    def _halt(self, *, panic: bool) -> None:
        self._playback.halt(panic=panic)
        if self._keeper:
            self._keeper.give_back()

    async def status(self) -> Reply:
        await self._recovery.settle()
        return status(self._playback, self._knobs, self._keeper)

    def watch(self, since: int) -> Reply:
        shared = self._recovery.shared
        if not self._watched or self._watched[0] is not shared:
            self._watched = shared, Watcher(shared.state)
        end = shared.state.frame
        frames = round(SCOPE_SECONDS * self._recovery.rate) if self._recovery.running else 0
        audio = shared.output(max(end - frames, 0), end)
        return {
            "status": status(self._playback, self._knobs, self._keeper),
            "log": list(self._playback.log.recent),
            "snapshot": self._watched[1].snapshot(self._files.setup, since, audio),
        }

    def presets(self) -> Reply:
        song = self._playback.song
        listed = as_objects(self._files.setup.presets)
        return {"presets": listed, "effects": list(song.effects) if song else []}

    async def reload(self) -> Reply:
        return {"warnings": list(map(str, await self._playback.reload()))}

    def panic(self) -> None:
        self._halt(panic=True)

    def preset(self, name: str, channel: int) -> None:
        chosen = find_preset(self._files.setup.presets, name)
        self._keeping.select(channel - 1, chosen)

    def note(self, key: int, velocity: int, channel: int, seconds: float) -> None:
        start = bytes([midi.NOTE_ON + channel - 1, key])
        self._playback.sound(Midi(start + bytes([velocity])))
        if earlier := self._key_ups.pop((channel, key), None):
            earlier.cancel()
        if velocity and seconds:
            loop, key_up = asyncio.get_running_loop(), Midi(start + bytes(1))
            self._key_ups[channel, key] = loop.call_later(seconds, self._recovery.send, key_up)

    def sfx(self, name: str | None, number: int | None, key: int) -> None:
        if name is not None and number is None:
            chosen = preset_id(find_preset(self._files.setup.presets, name))
            self._playback.sound(Post(EventKind.EFFECT, key, chosen))
        elif number is not None and name is None:
            self.call(Call.PLAY_EFFECT.name.lower(), number)
        else:
            raise ChipsynthError("sfx needs either a name or a number")

    def midi(self, **fields: list[int]) -> None:
        self._playback.sound(Midi(bytes(fields["bytes"])))

    async def play(
        self,
        file: str | None,
        loops: int | None,
        engine: str | None,
        song: str | None,
        base: int | None,
        start: bool,
        from_seconds: float,
    ) -> Reply:
        self._files.folder.enter()
        path, options = Path(file) if file else None, SongOptions(engine, song, base)
        async with self._keeper.lending() if self._keeper else nullcontext():
            warnings = await self._playback.play(path, options, loops, start, from_seconds)
        return {"warnings": list(map(str, warnings))}

    def stop(self) -> None:
        self._halt(panic=False)

    def pause(self) -> None:
        self._transport().pause()

    def resume(self) -> None:
        self._transport().resume()

    def call(self, name: str, argument: int) -> None:
        call, song = requests.CALLS[name], self._playback.song
        if not song and call not in (Call.STOP_EFFECT, Call.STOP_ALL):  # these reach live notes
            raise ChipsynthError("no native song is loaded", remedy="`play` one first")
        if song and call == Call.PLAY_EFFECT and argument >= len(song.effects):
            raise ChipsynthError(f"the song has {len(song.effects)} effects, counted from 0")
        if call in (Call.DISABLE_WRITEBACK, Call.ENABLE_WRITEBACK) and argument >= _SONG_CHANNELS:
            raise ChipsynthError(f"there is no channel {argument}", remedy="use 0 to 3")
        self._transport().call(call, argument)

    def mute(self, channels: list[int], tracks: list[int]) -> None:
        self._playback.set_mutes(Selection(tuple(channels), tuple(tracks)), self._playback.soloed)

    def solo(self, channels: list[int], tracks: list[int]) -> None:
        self._playback.set_mutes(self._playback.muted, Selection(tuple(channels), tuple(tracks)))

    async def record(self, file: str | None, bits: int, midi: bool) -> Reply:
        playback = self._playback
        if file is None:
            return await self._end_recording(midi)
        path = Path(file)
        self._files.folder.enter()
        midi = midi or _names_midi_take(path)
        for each in (playback.recorder, playback.midi_recorder):
            is_alike = isinstance(each, MidiRecorder) == midi
            if each and each.is_active and (is_alike or identity(each.path) == identity(path)):
                raise ChipsynthError("it is being recorded", each.path, remedy="end that first")
        playback.require_sound()
        shared, rate = self._recovery.shared, self._recovery.rate
        if midi:
            playback.midi_recorder = MidiRecorder(path, playback.log)
            playback.midi_recorder.join(shared, rate, self._files.setup_with_stand_ins)
        else:
            playback.recorder = Recorder(path, bits, playback.log)
            playback.recorder.follow(shared, shared.state.frame, rate)
        return {}

    async def _end_recording(self, midi: bool) -> Reply:
        playback = self._playback
        recorder = playback.midi_recorder if midi else playback.recorder or playback.midi_recorder
        if recorder is None:
            raise ChipsynthError(f"{'no MIDI file' if midi else 'nothing'} is being recorded")
        await self._recovery.settle()
        await in_thread(lambda: recorder.finish(FINISH_RECORDING_SECONDS))
        if playback.recorder is recorder:
            playback.recorder = None
        if playback.midi_recorder is recorder:
            playback.midi_recorder = None
        if recorder.failure:
            raise ChipsynthError.of([recorder.failure])
        return {"file": str(recorder.path), "seconds": round(recorder.seconds, 3)}

    async def save(self, file: str) -> Reply:
        self._files.folder.enter()
        told: list[str] = []
        await self._keeping.save(Path(file), told)
        return {"warnings": told}

    async def load(self, file: str) -> Reply:
        self._files.folder.enter()
        return {"warnings": list(map(str, await self._keeping.load(Path(file))))}

    async def keep(self, name: str, channel: int, replace: bool) -> Reply:
        told: list[str] = []
        keep = await self._keeping.keep(channel - 1, name, replace, told)
        kept = {"name": keep.preset.name, "file": str(keep.path), "outcome": keep.outcome}
        return kept | {"warnings": told}

    async def draft(self, text: str, name: str, channels: list[int]) -> None:
        await self._drafts.take(text, name, [channel - 1 for channel in channels])

    async def learn(self, target: str | int | None, channel: int) -> None:
        await self._recovery.settle()
        self._knobs.learn(channel - 1, target)
        await self._recovery.settle()

    async def forget(self, target: str | int | None, channel: int | None) -> None:
        await self._recovery.settle()
        self._knobs.forget(channel and channel - 1, target)

    def quit(self) -> None:
        self._on_quit()
