"""The screen's layout, and the loop that keeps it up to date."""

import asyncio
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.widget import Widget

from chipsynthd.cli.screen import meters, panels
from chipsynthd.cli.screen.connection import FRAME_SECONDS, Connection
from chipsynthd.cli.screen.dialogs import Browser, Help
from chipsynthd.cli.screen.keys import Keys, Playlist
from chipsynthd.cli.screen.lanes import LaneTable
from chipsynthd.cli.screen.learn import Learn
from chipsynthd.cli.screen.session import Session
from chipsynthd.cli.screen.text import DIM, line, lines

WIDE_CELLS = 120
_LEAST_LOG_ROWS = 3
_MOST_PROBLEM_ROWS = 4
_HANG_UP_POLL_SECONDS = 0.5
_LEAVING_SECONDS = 5


class Panel(Widget):
    """Rows of text, which are sent to the terminal only when they change."""

    def __init__(self, name: str, title: str | None = None) -> None:
        super().__init__(id=name, classes="titled" if title else None)
        self.border_title = title
        self.rows: list[Text] = []

    def show(self, rows: list[Text]) -> None:
        if rows != self.rows:
            self.rows = rows
            self.refresh()

    def render(self) -> Text:
        return lines(self.rows)


class Audition(App[None]):
    CSS_PATH = "audition.tcss"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "quit", priority=True)]

    def __init__(self, socket: Path, playlist: Playlist) -> None:
        super().__init__()
        self.session = Session()
        self._connection = Connection(socket)
        self._keys = Keys(self.session, self._connection, playlist)
        self._table = LaneTable()
        self._first_lane_row = 0
        titles = {
            "log": "Steals, drops and warnings",
            "midi": "MIDI in",
            "output": "Output",
            "parts": "Channels",
        }
        names = ("status", "problems", "lanes", "strip", "choices", "hints", *titles)
        self.panels = {name: Panel(name, titles.get(name)) for name in names}

    def compose(self) -> ComposeResult:
        def some(*names: str) -> list[Panel]:
            return [self.panels[name] for name in names]

        self._chips = Container(*some("lanes", "log"), id="chips")
        side = Container(*some("output", "midi", "parts"), id="side")
        self._body = Container(self._chips, side, id="body")
        yield from some("status", "problems")
        yield self._body
        yield from some("strip", "choices", "hints")

    def on_mount(self) -> None:
        loop = asyncio.get_running_loop()
        if hasattr(signal, "SIGHUP") and threading.current_thread() is threading.main_thread():
            for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
                signal.signal(number, lambda number, _: self._leave(loop, number))
            if sys.__stdin__ and sys.__stdin__.isatty():
                threading.Thread(target=self._await_hang_up, args=(loop,), daemon=True).start()
        self._connection.start()
        self.set_interval(FRAME_SECONDS, self._update)

    def _await_hang_up(self, loop: asyncio.AbstractEventLoop) -> None:
        """Not every terminal that goes sends a signal."""
        while os.isatty(0):
            time.sleep(_HANG_UP_POLL_SECONDS)
        self._leave(loop, signal.SIGHUP)

    def _leave(self, loop: asyncio.AbstractEventLoop, number: int) -> None:
        """Textual can wait for ever to write to a terminal that has gone, so an alarm ends us."""
        signal.alarm(_LEAVING_SECONDS)
        with suppress(RuntimeError):  # the loop has closed
            loop.call_soon_threadsafe(self.exit, None, 128 + number)

    def on_unmount(self) -> None:
        self._connection.close()

    def on_key(self, event: events.Key) -> None:
        if len(self.screen_stack) > 1:
            return
        key = event.character.lower() if event.character and event.is_printable else event.key
        if key == "q":
            self.exit()
        elif key == "?":
            self.push_screen(Help())
        elif key == "/":
            self.push_screen(Browser(self.session.presets, self.session.channel, self._keys))
        elif key == "r":
            self.push_screen(Learn(self.session, self._keys))
        elif key in ("pageup", "pagedown"):
            page = max(self.panels["lanes"].size.height - 2, 1)
            self._first_lane_row += page if key == "pagedown" else -page
        else:
            self._keys.press("space" if key == " " else key)

    def _update(self) -> None:
        session, panel = self.session, self.panels
        for news in self._connection.news():
            session.take(news)
        cells, wide = self.size.width, self.size.width >= WIDE_CELLS
        self._body.set_class(wide, "wide")
        panel["strip"].display = not wide
        self._show_problems()
        self._show_lanes()
        panel["status"].show([panels.status(session, wide)])
        panel["log"].show(panels.log(session, *panel["log"].size))
        panel["midi"].show(panels.midi_in(session, panel["midi"].size.height))
        panel["parts"].show(panels.part_list(session, panel["parts"].size.height) if wide else [])
        panel["strip"].show([panels.part_strip(session)])
        panel["choices"].show(panels.choices(session, min(cells, WIDE_CELLS)))
        panel["hints"].show([panels.hints(cells)])
        self._show_output(wide)

    def _show_problems(self) -> None:
        cells = max(self.size.width - 2, 1)
        rows = [
            row
            for problem in self.session.problems[: _MOST_PROBLEM_ROWS + 1]
            for row in line(problem).wrap(self.console, cells, overflow="fold", no_wrap=False)
        ]
        if len(rows) > _MOST_PROBLEM_ROWS:
            rows[_MOST_PROBLEM_ROWS - 1 :] = [line("… and more: `chipsynthd check` lists all")]
        self.panels["problems"].styles.height = len(rows)
        self.panels["problems"].show(rows)

    def _show_lanes(self) -> None:
        """Where they do not all fit, idle ones go first, and then the rest scroll."""
        room = max(self._chips.size.height - _LEAST_LOG_ROWS - 1, 2)
        rows = self._table.rows(self.session, idle_too=True)
        self.panels["lanes"].styles.height = min(len(rows), room)
        if len(rows) > room:
            rows = self._table.rows(self.session, idle_too=False)
        hidden = len(rows) - room + 1 if len(rows) > room else 0
        first = self._first_lane_row = min(max(self._first_lane_row, 0), hidden)
        if hidden:
            more = line((f"  {hidden} more: PgUp and PgDn scroll", DIM))
            rows = [*rows[first : first + room - 1], more]
        self.panels["lanes"].show(rows)

    def _show_output(self, wide: bool) -> None:
        """The meters stand under the scope or, where rows are scarce, beside it."""
        panel, session = self.panels["output"], self.session
        cells, rows = panel.size
        meter_cells = cells if wide else cells // 2
        bars = [meters.meter(s, p, meter_cells) for s, p in zip("LR", session.peaks, strict=True)]
        if wide:
            panel.show(meters.oscilloscope(session.scope, cells, rows - len(bars)) + bars)
        else:
            scope = meters.oscilloscope(session.scope, cells - meter_cells - 1, rows)
            bars += [line()] * len(scope)
            panel.show([left + " " + right for left, right in zip(scope, bars, strict=False)])
