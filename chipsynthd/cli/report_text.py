"""The report of `convert`, as lines for a terminal."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from chipsynthd.model.engines import ENGINES

_HEADINGS = (
    "part",
    "role",
    "on",
    "notes",
    "kept",
    "dropped",
    "moved",
    "cents off",
    "bytes",
    "preset",
)
_NUMBERS = ("notes", "kept", "dropped", "moved", "worst_cents", "bytes")
_NAMED_PRESETS = 2


def report_lines(summary: Mapping[str, Any], is_sparing: bool) -> Iterator[str]:
    yield _headline(summary)
    yield ""
    lanes = ENGINES[summary["engine"]].lanes
    yield from _table([_HEADINGS, *(_row(part, lanes) for part in summary["parts"])])
    if summary["given_up"] or summary["losses"]:
        yield ""
    if summary["given_up"]:
        yield f"To save bytes it gave up: {'; '.join(summary['given_up'])}."
        if is_sparing:
            yield f"More would fit. To keep it, give --max-bytes {summary['max_bytes']}."
    for preset, losses in summary["losses"].items():
        yield f"{preset}: {'; '.join(losses)}"


def _headline(summary: Mapping[str, Any]) -> str:
    error, loop_start = summary["tempo_error_percent"], summary["loop_start"]
    tempo = f", {abs(error):g} % {'fast' if error > 0 else 'slow'}" if error else ""
    ending = "plays once" if loop_start is None else f"loops back to {_time(loop_start)}"
    return (
        f"The song takes {summary['bytes']:,} of {summary['max_bytes']:,} bytes. It lasts "
        f"{_time(summary['seconds'])} at {summary['tick_hz']:g} Hz{tempo}, and {ending}."
    )


def _time(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(round(seconds), 60))


def _row(part: Mapping[str, Any], lanes: Sequence[str]) -> tuple[str, ...]:
    presets = ", ".join(part["presets"][:_NAMED_PRESETS])
    if more := part["presets"][_NAMED_PRESETS:]:
        presets += f" and {len(more)} more"
    where = " ".join(lanes[lane] for lane in part["lanes"]) or "-"
    return part["name"], part["role"], where, *(f"{part[key]:,.0f}" for key in _NUMBERS), presets


def _table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    numbers = range(_HEADINGS.index("notes"), _HEADINGS.index("preset"))
    for row in rows:
        cells = (
            cell.rjust(width) if index in numbers else cell.ljust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        yield "  ".join(cells).rstrip()
