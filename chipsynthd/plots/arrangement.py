"""What `convert` made of each part: a piano roll of its notes, and where the bytes went."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from chipsynthd.converting.report import Fate, Outcome, Report
from chipsynthd.formats.writing import Delivery, Output
from chipsynthd.formats.yaml import note_name
from chipsynthd.model.engines import ENGINES
from chipsynthd.plots.canvas import INK, label, picture
from chipsynthd.plots.colours import colour_of

_DROPPED_COLOUR = "#c9ccd1"
_ROW_INCHES = 0.95
_MOST_PARTS = 32


def plot_arrangement(report: Report, output: Output, delivery: Delivery) -> None:
    summary, performance = report.summary(), report.fit.arrangement.performance
    numbers = sorted({outcome.note.part for outcome in report.outcomes})[:_MOST_PARTS]
    with picture(output, delivery, 12, 1.2 + _ROW_INCHES * len(numbers)) as figure:
        rows = figure.subplots(len(numbers), sharex=True, squeeze=False)[:, 0]
        for axes, number, part in zip(rows, numbers, summary["parts"], strict=False):
            own = [outcome for outcome in report.outcomes if outcome.note.part == number]
            _draw_part(axes, own, part, performance.seconds)
            if performance.loop_start is not None:
                axes.axvline(performance.loop_start, color=INK, linewidth=0.8, linestyle=":")
        rows[-1].set(xlabel="seconds", xlim=(0, performance.seconds))
        engine = ENGINES[report.engine]
        used = sorted({lane for part in summary["parts"] for lane in part["lanes"]})
        keys = [
            Line2D([], [], color=colour_of(n + 1), lw=3, label=f"on {engine.lanes[n]}")
            for n in used
        ]
        keys.append(Line2D([], [], color=INK, marker="|", lw=0, label="moved"))
        keys.append(Line2D([], [], color=_DROPPED_COLOUR, lw=3, label="dropped"))
        figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
        size = f"{summary['bytes']:,} of {summary['max_bytes']:,} bytes"
        figure.suptitle(f"{engine.title}: {size}", x=0.01, horizontalalignment="left")


def _draw_part(axes: Axes, outcomes: list[Outcome], part: dict[str, Any], seconds: float) -> None:
    def height(outcome: Outcome) -> float:
        return outcome.note.key if outcome.note.is_hit else outcome.note.pitch

    ordered = sorted(outcomes, key=lambda outcome: outcome.fate is not Fate.DROPPED)
    axes.hlines(
        list(map(height, ordered)),
        [each.note.start for each in ordered],
        [max(each.note.end, each.note.start + seconds / 1000) for each in ordered],
        [_DROPPED_COLOUR if each.lane is None else colour_of(each.lane + 1) for each in ordered],
        linewidth=2,
    )
    moved = [each for each in outcomes if each.fate is Fate.MOVED]
    axes.plot([each.note.start for each in moved], list(map(height, moved)), "|", color=INK, ms=4)
    axes.set_ylim(min(map(height, outcomes)) - 3, max(map(height, outcomes)) + 3)
    axes.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda key, _: note_name(round(key))))
    counts = "{kept:,} kept, {dropped:,} dropped, {moved:,} moved, "
    counts += "{worst_cents:.0f} cents off, {bytes:,} bytes"
    axes.set_title(
        label(f"{part['name']}, {part['role']}, {part['presets'][0]}"), fontsize=9, pad=2
    )
    axes.set_title(counts.format(**part), fontsize=9, pad=2, loc="right")
