"""The preset browser and the help."""

from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList, Static

from chipsynthd.cli.screen.connection import Data
from chipsynthd.cli.screen.keys import KEY_HELP, Keys
from chipsynthd.cli.screen.text import DIM, WARNING, fit, line, lines

_NAME_CELLS = 28
_MOST_LISTED = 500


def search(presets: list[Data], query: str) -> list[Data]:
    """Those with every word in their name or description. Matches by name come first."""
    words = query.casefold().split()

    def has_all(text: str) -> bool:
        return all(word in text.casefold() for word in words)

    found = [p for p in presets if has_all(f"{p['name']} {p['description']}")]
    return sorted(found, key=lambda p: (not has_all(p["name"]), p["name"].casefold() not in words))


class Browser(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "dismiss"),
        Binding("tab", "try", priority=True),
        Binding("up", "move('cursor_up')"),
        Binding("down", "move('cursor_down')"),
        Binding("pageup", "move('page_up')"),
        Binding("pagedown", "move('page_down')"),
    ]

    def __init__(self, presets: list[Data], channel: int, keys: Keys) -> None:
        super().__init__()
        self._presets, self._channel, self._keys = presets, channel, keys
        self._found: list[Data] = []
        self._list = OptionList(markup=False, compact=True)
        self._list.can_focus = False

    def compose(self) -> ComposeResult:
        with Vertical(id="browser") as self._box:
            yield Input(placeholder="type to search", compact=True)
            yield self._list

    def on_mount(self) -> None:
        self._box.border_subtitle = "Enter choose · Tab choose and stay · Esc close"
        self._show("")

    def _show(self, query: str) -> None:
        self._found = search(self._presets, query)
        count = f"{len(self._found)} of {len(self._presets)}"
        self._box.border_title = f"Presets for channel {self._channel}: {count}"
        self._list.clear_options().add_options(
            line(fit(p["name"], _NAME_CELLS), " ", (p["description"], DIM))
            for p in self._found[:_MOST_LISTED]
        )
        self._list.highlighted = 0 if self._found else None

    def on_input_changed(self, event: Input.Changed) -> None:
        self._show(event.value)

    def on_input_submitted(self) -> None:
        if self._found:
            self.action_try()
            self.dismiss()

    def on_option_list_option_selected(self) -> None:
        self.action_try()

    def action_try(self) -> None:
        if self._list.highlighted is not None:
            self._keys.select_preset(self._found[self._list.highlighted]["name"])

    async def action_move(self, action: str) -> None:
        await self._list.run_action(action)


class Help(ModalScreen[None]):
    def compose(self) -> ComposeResult:
        rows = (line((f"{keys:19}", f"bold {WARNING}"), action) for keys, action in KEY_HELP)
        text = Static(lines(rows), id="help")
        text.border_title, text.border_subtitle = "Keys", "any key closes this"
        yield text

    def on_key(self, event: events.Key) -> None:
        event.stop()
        self.dismiss()
