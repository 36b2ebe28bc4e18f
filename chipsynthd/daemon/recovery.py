"""Keeps an audio process running: starts it, watches it, and replaces it when its device goes."""

import asyncio
import time
from collections import Counter
from collections.abc import Callable
from typing import Any

from chipsynthd.audio import messages
from chipsynthd.audio.backend import NO_DEVICE
from chipsynthd.audio.links import Link, Links
from chipsynthd.audio.messages import DeviceError, Failed, KnownDevice, Trouble
from chipsynthd.audio.shared_memory import Shared
from chipsynthd.daemon.child import Child, Gone
from chipsynthd.daemon.compiling import compile_meanwhile
from chipsynthd.daemon.log import Log
from chipsynthd.daemon.notify import COMPILE_SECONDS, Notifier
from chipsynthd.host.state import CoreState
from chipsynthd.model.errors import ChipsynthError, Problem, printable
from chipsynthd.model.setup import AudioSettings

LOOK_SECONDS = 0.5
LONGEST_LOOK_SECONDS = 1.5  # in a longer one the computer slept, or we were stopped too
STALL_SECONDS = 3.0  # with no callback, besides the length of a block
OPENING_SECONDS = 30.0  # with no word from a process that has yet to play, or waits on an export
RESTART_SECONDS = 0.5
SETTLE_SECONDS = 1.0

_DIED = Problem("the audio process has died", remedy="if it does so again, try `chipsynthd doctor`")


class Recovery:
    def __init__(
        self, child: Child, audio: AudioSettings, log: Log, notifier: Notifier, waits: bool
    ) -> None:
        """Unless it `waits`, a device that is missing at the start is an error."""
        self.child, self.audio = child, audio
        self._log, self._notifier, self._waits = log, notifier, waits
        self.on_opened: Callable[[], None] = lambda: None  # sends the orders before `Start`
        self.on_running: Callable[[], None] = lambda: None
        self.on_lost: Callable[[], None] = lambda: None
        self.decided = asyncio.Event()  # it plays, or is known to be waiting
        self.running = False
        self.starts = 0
        self.problem: Problem | None = None
        self.rate, self.device = 0, ""
        self.ports: tuple[str, ...] = ()
        # That should exist: our port's short name, and the far port's full one. Set before `run`.
        self.links: tuple[Link, ...] = ()
        self._undone = frozenset[Link]()
        self._prepared = self._compiling = False
        self._known: KnownDevice | None = None
        self._told: set[Trouble] = set()
        self._earlier = Counter[str]()
        self._warned: set[Problem] = set()

    @property
    def shared(self) -> Shared:
        return self.child.shared

    @property
    def state(self) -> CoreState:
        return self.shared.state

    @property
    def is_prepared(self) -> bool:
        """Whether there is a core to take orders."""
        return self._prepared

    def send(self, *orders: object) -> None:
        if self._prepared:
            self.child.send(*orders)

    async def settle(self) -> None:
        """Wait, though not for long, until the core's state shows all that was sent."""
        deadline = asyncio.get_running_loop().time() + SETTLE_SECONDS
        while self.running and not self.child.is_settled:
            if asyncio.get_running_loop().time() > deadline:
                return
            await asyncio.sleep(0.002)

    def counts(self) -> dict[str, int]:
        """Over all the audio processes that there have been."""
        state, meter = self.shared.state, self.shared.callbacks.meter
        now = {"steals": state.steals, "drops": state.drops}
        now |= {
            "xruns": meter.xruns,
            "overruns": meter.overruns,
            "own_overruns": meter.own_overruns,
        }
        return {name: count + self._earlier[name] for name, count in now.items()}

    async def run(self) -> None:
        """Ends only by raising `DeviceError`, and only if there has never been sound."""
        while True:
            links = Links(self.links, self._undone)
            self.child.send(messages.Open(self.audio, self._known, links))
            await self._attend(self.child.listen())
            self._prepared = self._compiling = False
            self.child.close(0)
            await asyncio.sleep(RESTART_SECONDS)
            await self._replace_child()

    async def _replace_child(self) -> None:
        counts = Counter(self.counts())
        while True:
            try:
                await compile_meanwhile(self._notifier)  # the cache may have been cleared
                self.child, self._earlier = Child(), counts
                return
            except ChipsynthError as error:
                self._fail(Failed(Trouble.BROKEN, error.problems[0]), is_certain=True)
                await asyncio.sleep(OPENING_SECONDS)
            except OSError:  # out of memory or of processes, for now
                await asyncio.sleep(STALL_SECONDS)

    async def _attend(self, reports: asyncio.Queue[Any]) -> None:
        """Until this process is of no more use."""
        meter, count, quiet_seconds = self.shared.callbacks.meter, 0, 0.0
        while True:
            began = time.monotonic()
            try:
                async with asyncio.timeout(LOOK_SECONDS):
                    report = await reports.get()
            except TimeoutError:
                look_seconds = min(time.monotonic() - began, LONGEST_LOOK_SECONDS)
                stalled = meter.callbacks == count or not self.running
                count = meter.callbacks
                quiet_seconds = quiet_seconds + look_seconds if stalled else 0.0
                if quiet_seconds < self._patience_seconds():
                    continue
                self._fail(Failed(Trouble.BUSY, Problem("the sound device has stopped answering")))
                self._told.add(Trouble.ABSENT)  # that it then proves to have gone is no news
                return
            quiet_seconds = 0.0
            if isinstance(report, Gone):
                if not self.problem:
                    self._fail(Failed(Trouble.ABSENT, _DIED))
                return
            self._hear(report)

    def _patience_seconds(self) -> float:
        if self._compiling:
            return COMPILE_SECONDS
        if not self.running or self.shared.callbacks.jack.freewheeling:
            return OPENING_SECONDS
        return STALL_SECONDS + self.shared.callbacks.meter.block / self.rate

    def _hear(self, report: object) -> None:
        self._compiling = isinstance(report, messages.Compiling)
        match report:
            case messages.Opened(rate, device, known):
                self.rate, self.device, self._known, self._prepared = rate, device, known, True
                self.on_opened()
                self.child.send(messages.Start())
            case messages.Running():
                self._begin()
            case messages.Moved(device):
                self.device = device
                self._log.info(f"the sound goes to: {device}")
            case messages.Inform(text):
                self._log.info(text)
            case messages.Ports(names):
                self._note_ports(names)
            case messages.Linked(links):
                self.links, self._undone = links.made, links.undone
            case messages.Warn(problem) if problem not in self._warned:
                self._warned.add(problem)
                self._log.warn([problem])
            case Failed():
                self._fail(report)

    def _begin(self) -> None:
        self.running, self.problem = True, None
        self._told.clear()
        self.starts += 1
        with self._log.surviving("resuming the recording"):
            self.on_running()
        place = "" if self.device == NO_DEVICE else f" on {self.device}"
        text = printable(f"{self.audio.backend}{place} at {self.rate} Hz")
        self._log.info(f"ready: {text}" if self.starts == 1 else f"the sound is back: {text}")
        self._notifier.status(f"playing: {text}")
        self.decided.set()

    def _note_ports(self, names: tuple[str, ...]) -> None:
        for name in Counter(self.ports) - Counter(names):
            self._log.info(f"MIDI input gone: {name}")
        for name in Counter(names) - Counter(self.ports):
            self._log.info(f"MIDI input connected: {name}")
        self.ports = names

    def _fail(self, failure: Failed, is_certain: bool = False) -> None:
        """An outage gets one line, however many tries it takes, and one for a new kind of cause.

        That must be seen twice, since a card that has just come is denied to all for a moment.
        """
        trouble, problem = failure.trouble, failure.problem
        passes = trouble is Trouble.BUSY or (trouble is not Trouble.BROKEN and self._waits)
        if not self.decided.is_set() and not passes:
            raise DeviceError(trouble, problem.message, problem.remedy)
        if self.running:
            self.running, self.ports = False, ()
            with self._log.surviving("saving the channels"):
                self.on_lost()
        is_news = trouble not in self._told and (is_certain or problem == self.problem)
        if not self.problem or is_news:
            self._told.add(trouble)
            self._log.error(f"{problem} (the daemon waits for it)")
            self._notifier.status(f"waiting: {problem}")
        self.problem = problem
        self.decided.set()
