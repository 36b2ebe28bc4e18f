"""Draws a timeline: a row for each hardware channel, wrapped into systems as a score is."""

import math
from collections import Counter, defaultdict

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from chipsynthd.formats.writing import Delivery, Output
from chipsynthd.host.contention import lane_name, short_name
from chipsynthd.model.engines import ENGINES, NAMES
from chipsynthd.plots.canvas import INK, label, picture
from chipsynthd.plots.colours import party_colour
from chipsynthd.plots.timeline import Lane, Span, Timeline

_WIDTH_INCHES = 13.0
_SYSTEM_SECONDS = 45
_MOST_SYSTEMS = 6
_MOST_ROWS = 150  # over all systems: fewer and longer ones keep the picture within reason
_LEGEND_COLUMNS = 4
_HALF_BAR = 0.36
_RELEASED_ALPHA = 0.35
_LETTERS_ACROSS = 175  # of the names inside bars
_MOST_VECTOR_BARS = 5000  # in one system of an SVG
_DROPPED = Lane("", False, -1)


def draw(
    timeline: Timeline, seconds: float, title: str, output: Output, delivery: Delivery
) -> None:
    rows = _rows(timeline)
    wanted = math.ceil(seconds / _SYSTEM_SECONDS)
    systems = max(min(wanted, _MOST_SYSTEMS, _MOST_ROWS // len(rows)), 1)
    length = max(seconds, 0.1) / systems
    keys = _legend_keys(timeline)
    row_inches = 0.4 if len(rows) * systems <= 10 else 0.17
    height = systems * (len(rows) * row_inches + 0.4) + len(keys) / _LEGEND_COLUMNS * 0.2 + 0.9
    with picture(output, delivery, _WIDTH_INCHES, height) as figure:
        figure.suptitle(label(title, 130), x=0.01, ha="left", fontsize=12, fontweight="bold")
        for system in range(systems):
            axes = figure.add_subplot(systems, 1, system + 1)
            _frame(axes, timeline, rows, system * length, (system + 1) * length)
            _bars(axes, timeline, rows, seconds, named=systems == 1)
            _marks(axes, timeline, rows, size=70 if row_inches > 0.2 else 26)
        _legend(figure, keys)


def _rows(timeline: Timeline) -> dict[Lane, int]:
    """Every lane that played, the idle tone lanes of a song or a lone chip, and the drops' row."""
    lanes = {span.lane for span in timeline.spans + timeline.drops if span.lane.number >= 0}
    for engine, in_song in {(lane.engine, lane.in_song) for lane in lanes}:
        if in_song or timeline.chips[engine] == 1:
            lanes |= {Lane(engine, in_song, n) for n in range(ENGINES[engine].tone_lanes)}
    order = sorted(
        lanes, key=lambda lane: (not lane.in_song, NAMES.index(lane.engine), lane.number)
    )
    if not order or any(drop.lane.number < 0 for drop in timeline.drops):
        order.append(_DROPPED)
    return {lane: row for row, lane in enumerate(order)}


def _row_name(lane: Lane, timeline: Timeline) -> str:
    if lane == _DROPPED:
        return "no channel"
    with_chip = not lane.in_song and timeline.chips[lane.engine] > 1
    return f"{lane.engine} {lane_name(lane.engine, lane.number, with_chip)}"


def _frame(axes: Axes, timeline: Timeline, rows: dict[Lane, int], start: float, end: float) -> None:
    axes.set(xlim=(start, end), ylim=(len(rows) - 0.45, -0.65))
    axes.set_yticks(range(len(rows)), [_row_name(lane, timeline) for lane in rows], fontsize=8)
    axes.tick_params(axis="y", length=0, pad=7)
    axes.xaxis.set_major_locator(MaxNLocator(14, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(lambda seconds, _: _time(seconds))
    axes.grid(axis="x")
    for row in range(0, len(rows), 2):
        axes.axhspan(row - 0.5, row + 0.5, color="#f4f5f7", linewidth=0, zorder=0)
    if not timeline.spans:
        axes.text(0.5, 0.5, "nothing played", ha="center", va="center", transform=axes.transAxes)


def _time(seconds: float) -> str:
    minutes, rest = divmod(round(seconds, 3), 60)
    return f"{minutes:.0f}:{rest:06.3f}".rstrip("0").rstrip(".")


def _bars(axes: Axes, timeline: Timeline, rows: dict[Lane, int], last: float, named: bool) -> None:
    left, right = axes.get_xlim()
    bars = defaultdict(list)
    gap = (right - left) / 1200  # a little over a pixel, to tell repeated notes apart
    for span in timeline.spans:
        end = last if span.end is None else span.end
        if end < left or span.start > right:
            continue
        row, colour = rows[span.lane], party_colour(span.party)
        end = max(end - gap, span.start + gap)
        held = end if span.released is None else min(max(span.released, span.start + gap), end)
        bars[colour, 1.0].append(_box(span.start, held, row))
        if held < end:
            bars[colour, _RELEASED_ALPHA].append(_box(held, end, row))
        if named and span.party.is_effect:
            name = label(short_name(span.party.sound(timeline.effects)), 24)
            if len(name) + 1 <= (held - span.start) / (right - left) * _LETTERS_ACROSS:
                middle = (span.start + held) / 2
                axes.text(middle, row, name, ha="center", va="center", color="white", fontsize=8)
    dense = sum(map(len, bars.values())) > _MOST_VECTOR_BARS
    for (colour, alpha), boxes in bars.items():
        shapes = PolyCollection(boxes, facecolor=colour, alpha=alpha, linewidth=0, rasterized=dense)
        axes.add_collection(shapes, autolim=False)


def _box(start: float, end: float, row: int) -> list[tuple[float, float]]:
    top, bottom = row - _HALF_BAR, row + _HALF_BAR
    return [(start, top), (end, top), (end, bottom), (start, bottom)]


def _marks(axes: Axes, timeline: Timeline, rows: dict[Lane, int], size: int) -> None:
    """A steal ends the loser's bar. A drop has no bar, so its mark has the loser's colour."""
    left, right = axes.get_xlim()
    stolen = [(span.end or 0.0, span) for span in timeline.spans if span.stolen]
    dropped = [(span.start, span) for span in timeline.drops]
    for losses, marker, lift in ((stolen, "v", _HALF_BAR * 0.8), (dropped, "X", 0.0)):
        if shown := [(at, span) for at, span in losses if left <= at <= right]:
            axes.scatter(
                [at for at, _ in shown],
                [rows[span.lane if span.lane in rows else _DROPPED] - lift for _, span in shown],
                size,
                [INK if span.stolen else party_colour(span.party) for _, span in shown],
                marker=marker,
                edgecolors=INK,
                linewidths=size / 80,
                zorder=3,
                clip_on=False,
                rasterized=len(shown) > _MOST_VECTOR_BARS,
            )


def _legend_keys(timeline: Timeline) -> list[Artist]:
    """For each owner: its colour, what it played most, and what it lost."""
    owners: dict[str, list[Span]] = defaultdict(list)
    for span in timeline.spans + timeline.drops:
        owners[span.party.owner].append(span)
    dropped = Counter(span.party.owner for span in timeline.drops)
    keys: list[Artist] = []
    for owner, spans in sorted(owners.items(), key=lambda item: _place(item[1][0])):
        sounds = Counter(span.party.sound(timeline.effects) for span in spans)
        name = label(short_name(sounds.most_common(1)[0][0]), 18)
        text = f"{owner} {name}".strip() + f" +{len(sounds) - 1}" * (len(sounds) > 1)
        counts = {"stolen": sum(span.stolen for span in spans), "dropped": dropped[owner]}
        if losses := ", ".join(f"{count} {what}" for what, count in counts.items() if count):
            text += f" ({losses})"
        keys.append(Patch(color=party_colour(spans[0].party), label=text))
    keys.append(Patch(color=INK, alpha=_RELEASED_ALPHA / 2, linewidth=0, label="pale: released"))
    for marker, fill, text in (("v", INK, "stolen here"), ("X", "white", "dropped")):
        keys.append(Line2D([], [], ls="", marker=marker, mfc=fill, mec=INK, ms=7, label=text))
    return keys


def _place(span: Span) -> tuple[bool, int]:
    number = span.party.channel or span.party.track
    return number is None, number or 0


def _legend(figure: Figure, keys: list[Artist]) -> None:
    figure.legend(handles=keys, loc="outside lower left", ncols=_LEGEND_COLUMNS, fontsize=8.5)
