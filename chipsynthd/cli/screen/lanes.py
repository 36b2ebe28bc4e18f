"""The table of hardware channels: each one's registers, and who holds it."""

from collections import defaultdict

from rich.text import Text

from chipsynthd.cli.screen.connection import Data
from chipsynthd.cli.screen.session import Part, Session
from chipsynthd.cli.screen.text import DIM, HEADING, Piece, fit, line
from chipsynthd.host.contention import Party, lane_name
from chipsynthd.plots.colours import party_colour

_NAME_CELLS = 12
_OWNER_CELLS = 9


class LaneTable:
    def __init__(self) -> None:
        # Columns only ever widen, so that they do not jump about.
        self._cells: dict[tuple[str, str], int] = defaultdict(int)

    def rows(self, session: Session, idle_too: bool) -> list[Text]:
        """Without `idle_too`, live lanes that nobody holds are left out."""
        rows = []
        for rack in session.racks:
            lanes = [e for e in rack["lanes"] if idle_too or e["party"] or rack["in_song"]]
            if lanes or rack is session.racks[0]:
                columns = self._columns(rack)
                rows.append(_heading(rack, columns))
                rows += [_row(session, rack, lane, columns) for lane in lanes]
        return rows

    def _columns(self, rack: Data) -> dict[str, int]:
        columns = {}
        for name in rack["lanes"][0]["registers"] if rack["lanes"] else ():
            widest = max(len(lane["registers"].get(name, "")) for lane in rack["lanes"])
            key = (rack["engine"], name)
            columns[name] = self._cells[key] = max(self._cells[key], len(name), widest)
        return columns


def _heading(rack: Data, columns: dict[str, int]) -> Text:
    title = fit(rack["engine"] + (" song" if rack["in_song"] else ""), _NAME_CELLS)
    names = " ".join(name.ljust(cells) for name, cells in columns.items())
    return line((f"{title} {names}  {'OWNER':{_OWNER_CELLS}}NOTE PRI PRESET", HEADING))


def _row(session: Session, rack: Data, lane: Data, columns: dict[str, int]) -> Text:
    registers = lane["registers"]
    if registers.keys() <= columns.keys():
        values = " ".join(registers.get(name, "").ljust(cells) for name, cells in columns.items())
    else:  # a sample's lane
        values = fit(" ".join(registers.values()), sum(columns.values()) + len(columns) - 1)
    name = fit(lane_name(rack["engine"], lane["lane"], rack["chips"] > 1), _NAME_CELLS - 2)
    if not lane["party"]:
        return line((f"· {name} {values}  free", DIM))
    party = Party(**lane["party"])
    part = Part("tracks", party.track) if party.track else Part("channels", party.channel or 0)
    notes: list[Piece] = [(" released", DIM)] if lane["released"] else []
    if part.number and session.is_silenced(part):
        notes.append((" muted", DIM))
    owner = party.owner + (" fx" if party.is_effect and party.channel is not None else "")
    return line(
        ("○ " if lane["released"] else "● ", party_colour(party)),
        f"{name} {values}  ",
        (fit(owner, _OWNER_CELLS), f"bold {party_colour(party)}"),
        f"{party.note:4} {party.priority:3} ",
        (party.sound(session.song_effects), party_colour(party)),
        *notes,
    )
