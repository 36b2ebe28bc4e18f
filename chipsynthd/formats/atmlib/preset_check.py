"""Reading a preset's steps through, to see whether it ends and what will wrap or fall silent."""

from typing import Literal

from chipsynthd.formats.atmlib.fields import DEFAULT_VOLUME, MAX_WAIT_TICKS
from chipsynthd.formats.yaml import Items, Values
from chipsynthd.model import atmlib as atm
from chipsynthd.model.errors import Problem

_MAX_STEPS = 5000
_PASSES_FOR_EVER = 256  # enough for anything that grows by 1 in a pass to wrap


class Rehearsal:
    def __init__(self, wave: int, note: int) -> None:
        self.warnings: dict[str, Problem] = {}
        self._wave, self._note = wave, note
        self._ceiling = 127 if wave == atm.TRIANGLE else 255
        self._volume = self._kept_volume = float(DEFAULT_VOLUME)
        self._slope = 0.0  # of the volume, in a tick
        self._reloads = True  # whether a note goes back to the kept volume
        self._transposition = self._arpeggio_top = 0
        self._slide_step: Values | None = None
        self._budget = _MAX_STEPS
        self._loudest = self._ticks = 0.0
        self.longest_ticks = 0.0  # of the sections that end

    @property
    def losses(self) -> tuple[str, ...]:
        return ("its volume stops at the top, and does not wrap",) * ("volume" in self.warnings)

    def section(self, steps: Items | None, holds: bool) -> bool:
        """Run the script or the release. Return whether the sound ends with nothing more done."""
        self._ticks = 0
        outcome = self._run(steps)
        if outcome:
            ends = outcome == "end"
        else:
            ends = not holds or self._slope < 0 or self._slope == self._volume == 0
            if self._slope < 0:  # a key can come up at the loudest point
                self._ticks += max(self._loudest, self._volume) / -self._slope
            elif holds:
                self._wait(MAX_WAIT_TICKS if self._slope > 0 else 0)
        if ends:
            self.longest_ticks = max(self.longest_ticks, self._ticks)
        return ends

    def _run(self, steps: Items | None) -> Literal["end", "forever"] | None:
        """Return "end" or "forever" if nothing after these steps is reached."""
        for step in steps or ():
            self._budget -= 1
            if step == "end":
                return "end"
            if "loop" not in step:
                self.step(step)
                self._wait(step["wait"] or 0)
                continue
            for_ever = step["loop"] == "forever"
            for _ in range(_PASSES_FOR_EVER if for_ever else step["loop"]):
                if outcome := self._run(step["steps"]):
                    return outcome
                if self._budget < 0:
                    break
            if for_ever:
                return "forever"
        return None

    def step(self, step: Values) -> None:
        if (shift := step["transposition"]) is not None:
            adds = isinstance(shift, dict)
            self._transposition = self._transposition + shift["add"] if adds else shift
            self._volume = self._kept_volume if self._reloads else self._volume
        if step["volume"] is not None:
            self._volume = self._kept_volume = step["volume"]
            self._check_volume(step, "volume")
        if slide := step["volume_slide"] or step["pitch_slide"]:
            on_volume = slide != "off" and bool(step["volume_slide"])
            self._slope = slide["step"] / slide["ticks"] if on_volume else 0.0
            self._slide_step = step
            if slide != "off":
                self._reloads = on_volume and slide["ticks"] == 1
        if arpeggio := step["arpeggio"] or step["note_cut"]:
            self._arpeggio_top = 0 if arpeggio == "off" else arpeggio.get("notes", [0])[-1]
        self._check_pitch(step)

    def _wait(self, ticks: int) -> None:
        self._ticks += ticks
        self._loudest = min(max(self._loudest, self._volume), self._ceiling)
        self._volume = max(self._volume + self._slope * ticks, 0)
        if self._slide_step:
            self._check_volume(self._slide_step, "volume_slide")

    def _check_volume(self, step: Values, key: str) -> None:
        if self._volume > self._ceiling and "volume" not in self.warnings:
            self.warnings["volume"] = step.problem(
                key,
                f"the volume passes {self._ceiling} and wraps",
                "keep it lower, or stop the slide in time with `volume_slide: off`",
            )

    def _check_pitch(self, step: Values) -> None:
        low = self._note + self._transposition
        in_table = low >= 1 and low + self._arpeggio_top <= atm.LAST_NOTE
        if not in_table and self._wave != atm.NOISE and "pitch" not in self.warnings:
            self.warnings["pitch"] = step.problem(
                "arpeggio" if step["arpeggio"] else "transposition",
                "the pitch leaves the note table, where ATMlib is silent",
                f"{'raise' if low < 1 else 'lower'} `script_note`",
            )
