"""The screen's other text: status, logs, the parts and the controls."""

import textwrap
from pathlib import Path

from rich.text import Text

from chipsynthd.cli.progress import clock
from chipsynthd.cli.screen.connection import Data
from chipsynthd.cli.screen.session import Part, Session
from chipsynthd.cli.screen.text import BAD, DIM, GOOD, HEADING, WARNING, Piece, fit, line
from chipsynthd.formats.yaml.scalars import note_name
from chipsynthd.host.contention import Party, explain_drop, explain_steal, lane_name
from chipsynthd.model import midi
from chipsynthd.plots.colours import colour_of, party_colour

_HIGH_LOAD = 0.7
_HINTS = (
    ("?", "help"), ("q", "quit"), ("←→ Enter", "effect"), ("1 2", "music"), ("Space", "pause"),
    ("/", "presets"), ("a-l", "piano"), ("0", "panic"), ("r", "learn"), ("↑↓", "channel"),
    ("m", "mute"), ("n", "solo"), ("z x", "octave"), ("Backspace", "stop effect"),
)  # fmt: skip


def status(session: Session, wide: bool) -> Text:
    now = session.status
    if session.lost or not now:
        return line((" chipsynthd  ", HEADING), ("not connected", BAD))
    peak = now.get("peak_load") or 0
    load = f"{now.get('load') or 0:.0%}" + (f" (peak {peak:.0%})" if wide else "")
    pieces: list[Piece] = [(" chipsynthd", HEADING), f"  {now['backend']}"]
    if wide and now.get("rate"):
        pieces.append(f", {now['rate']} Hz, {now['block']} frames")
    for name, value, colour in (
        ("load", load, BAD if peak > _HIGH_LOAD else ""),
        ("xruns", now["xruns"], BAD if now["xruns"] else ""),
        ("voices", now["voices"], ""),
        ("stolen", now["steals"], WARNING if now["steals"] else ""),
        ("dropped", now["drops"], BAD if now["drops"] else ""),
    ):
        pieces += [(f"  {name} ", DIM), (str(value), colour)]
    return line(*pieces, ("  recording" if now.get("recording") else "", BAD))


def log(session: Session, cells: int, rows: int) -> list[Text]:
    """The newest last."""
    found: list[Text] = []
    for each in reversed(session.log):
        if len(found) >= rows:
            break
        if isinstance(each, str):
            found[:0] = [line((part, WARNING)) for part in textwrap.wrap(each, max(cells, 1))]
        else:
            found.insert(0, _contest(each, session.song_effects))
    return found[-rows:] or [line(("none yet", DIM))]


def _contest(contest: Data, effects: list[str]) -> Text:
    party, rival = Party(**contest["party"]), Party(**contest["rival"])
    place, lane, stolen = contest["engine"], contest["lane"], contest["stolen"]
    name = lane_name(place, max(lane, 0), contest["chips"] > 1)
    place += " " + (name if lane >= 0 else " " * len(name))
    if stolen:
        words = explain_steal(party, rival, effects)
    else:
        words = explain_drop(party, rival, lane, effects)
    text = line(
        (f"{clock(contest['seconds'])} {place} ", DIM),
        ("▼ ", WARNING) if stolen else ("x ", BAD),
        words,
    )
    for each in (party, rival):
        text.highlight_words([each.title(effects)], party_colour(each))
    return text


def midi_in(session: Session, rows: int) -> list[Text]:
    latest = list(session.midi)[-rows:] if rows > 0 else []
    if latest:
        return [_message(*message) for message in latest]
    ports = session.status.get("ports") or ()
    return [line((f"listening to {port}", DIM)) for port in ports] or [line(("no inputs", DIM))]


def _message(status_byte: int, first: int, second: int) -> Text:
    kind, channel = status_byte & 0xF0, (status_byte & 0xF) + 1
    words = {
        midi.NOTE_OFF: f"note off {note_name(first)}",
        midi.NOTE_ON: f"note on  {note_name(first):4} vel {second}",
        midi.KEY_PRESSURE: f"pressure {note_name(first):4} {second}",
        midi.CONTROL_CHANGE: f"control  {first} = {second}",
        midi.PROGRAM_CHANGE: f"program  {first}",
        midi.CHANNEL_PRESSURE: f"pressure {first}",
        midi.PITCH_BEND: f"bend     {(first | second << 7) - midi.CENTRE_14_BITS:+}",
    }.get(midi.NOTE_OFF if kind == midi.NOTE_ON and not second else kind, "")
    return line((f"ch {channel:<2} ", colour_of(channel)), words)


def _flags(session: Session, part: Part) -> str:
    return ("M" if session.is_in("muted", part) else "") + (
        "S" if session.is_in("soloed", part) else ""
    )


def _part_style(session: Session, part: Part) -> str:
    colour = DIM if session.is_silenced(part) else colour_of(part.number)
    return colour + (" bold reverse" if part == session.part else "")


def part_strip(session: Session) -> Text:
    pieces: list[Piece] = []
    for part in session.parts:
        if part.number == 1:
            pieces.append((" Track" if part.kind == "tracks" else " Channel", DIM))
        pieces += [" ", (f"{part.number}{_flags(session, part)}", _part_style(session, part))]
    return line(*pieces)


def part_list(session: Session, rows: int) -> list[Text]:
    """As many as fit, with the chosen one among them."""
    parts = session.parts
    chosen = parts.index(session.part) if session.part in parts else 0
    found = []
    for part in parts[max(chosen + 1 - rows, 0) :]:
        is_track = part.kind == "tracks"
        name = f"{'track' if is_track else 'ch'} {part.number}"
        preset = "" if is_track else session.preset_of(part.number)
        found.append(
            line(
                (f"{name:7}", _part_style(session, part)),
                (f" {_flags(session, part):2} ", f"bold {WARNING}"),
                (preset, DIM if session.is_silenced(part) else ""),
            )
        )
    return found


def choices(session: Session, cells: int) -> list[Text]:
    """The effect and the music, then the piano, then its knobs."""
    effect, half = session.effect, cells // 2
    name = "none" if effect is None else effect.name
    if effect and effect.number is not None:
        name = f"{effect.number} {name}"
    transport, file = session.status.get("transport", ""), session.status.get("file")
    colour = {"playing": GOOD, "paused": WARNING}.get(transport, DIM)
    music: list[Piece] = [(f"{transport} ", colour), Path(file).name] if file else ["none"]
    return [
        line((" Effect  ", DIM), fit(f"◀ {name} ▶", half - 10), (" Music ", DIM), *music),
        line(
            (" Piano   ", DIM),
            fit(f"ch {session.channel} {session.preset_of(session.channel)}", half - 10),
            (" Octave ", DIM),
            f"C{session.octave}",
            ("  Velocity ", DIM),
            str(session.velocity),
        ),
        _knobs(session),
    ]


def _knobs(session: Session) -> Text:
    """Those that are turned come first, as not all may fit."""
    knobs = session.knobs_of(session.channel)
    pieces: list[Piece] = [(" Knobs   ", DIM)]
    if learning := session.status.get("learning"):
        target = learning["name"] or f"controller {learning['controller']}"
        pieces.append((f"move a control for {target} on ch {learning['channel']}  ", WARNING))
    pieces += [f"{knob} {value}  " for knob, value in knobs.items() if value is not None]
    return line(*pieces, ("  ".join(knob for knob in knobs if knobs[knob] is None), DIM))


def hints(cells: int) -> Text:
    """As many as fit."""
    text = line()
    for keys, action in _HINTS:
        hint = line((f" {keys}", f"bold {WARNING}"), f" {action} ")
        if text.cell_len + hint.cell_len <= cells:
            text += hint
    return text
