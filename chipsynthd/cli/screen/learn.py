"""The list of a channel's knobs, in which MIDI learn binds controllers to them."""

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.screen import ModalScreen
from textual.widgets import Static

from chipsynthd.cli.screen.connection import FRAME_SECONDS, Data
from chipsynthd.cli.screen.keys import Keys
from chipsynthd.cli.screen.session import Session
from chipsynthd.cli.screen.text import DIM, GOOD, WARNING, fit, line, lines

_CONTROLLERS = ("volume", "pan", "modulation", "expression", "echo_send")
_NAME_CELLS = 17
_BAR_CELLS = 16
_BORDER_ROWS = 2


class Learn(ModalScreen[None]):
    def __init__(self, session: Session, keys: Keys) -> None:
        super().__init__()
        self._session, self._keys, self._index = session, keys, 0
        self._box, self._rows = Static(id="learn"), list[Text]()

    def compose(self) -> ComposeResult:
        self._box.border_title = f"Knobs of channel {self._session.channel}"
        self._box.border_subtitle = "↑↓ choose · Enter learn · Backspace forget · Esc close"
        yield self._box

    def on_mount(self) -> None:
        self._show()
        self.set_interval(FRAME_SECONDS, self._show)

    @property
    def _targets(self) -> list[str]:
        return list(dict.fromkeys([*self._session.knobs_of(self._session.channel), *_CONTROLLERS]))

    def on_key(self, event: events.Key) -> None:
        event.stop()
        targets = self._targets
        target = targets[self._index % len(targets)]
        if event.key in ("up", "down"):
            self._index = (self._index + (1 if event.key == "down" else -1)) % len(targets)
        elif event.key == "enter":
            self._keys.learn(target)
        elif event.key in ("backspace", "delete") and self._binding(target):
            self._keys.forget(target)
        elif event.key in ("escape", "r"):
            self._keys.learn(None)
            self.dismiss()

    def _is_for(self, control: Data | None, target: str) -> bool:
        wanted = self._session.channel, target
        return control is not None and (control["channel"], control["name"]) == wanted

    def _binding(self, target: str) -> Data | None:
        learned = self._session.status.get("learned", ())
        return next((each for each in learned if self._is_for(each, target)), None)

    def _show(self) -> None:
        targets = self._targets
        chosen, room = self._index % len(targets), max(self.app.size.height - _BORDER_ROWS, 1)
        rows = [self._row(target, index == chosen) for index, target in enumerate(targets)]
        rows = rows[max(chosen + 1 - room, 0) :][:room]
        if rows != self._rows:
            self._rows = rows
            self._box.update(lines(rows))

    def _row(self, target: str, is_chosen: bool) -> Text:
        value = self._session.knobs_of(self._session.channel).get(target)
        filled = 0 if value is None else round(value * _BAR_CELLS / 127)
        source = "", ""
        if self._is_for(self._session.status.get("learning"), target):
            source = "move a control now", f"bold {WARNING}"
        elif bound := self._binding(target):
            source = f"controller {bound['from_controller']} on ch {bound['from_channel']}", GOOD
        return line(
            (fit(target, _NAME_CELLS), "reverse" if is_chosen else ""),
            f" {'' if value is None else value:>3} ",
            "█" * filled,
            ("·" * (_BAR_CELLS - filled) + " ", DIM),
            source,
        )
