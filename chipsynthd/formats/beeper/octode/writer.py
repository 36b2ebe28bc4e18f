"""Writes the rows of an Octode 2k16 song. `model/octode.py` gives their layout and flags."""

from collections.abc import Iterator

from chipsynthd.formats.beeper.octode.rows import DRUM_BITS
from chipsynthd.formats.beeper.writing import scribe
from chipsynthd.formats.beeper.writing.scribe import Click, Cue, Data, Grain, Scribe, Span
from chipsynthd.formats.beeper.writing.writer import song_writer
from chipsynthd.model import octode
from chipsynthd.model.beeper_costs import OCTODE_LAST_PASS_T, OCTODE_TICK_END_T, ROTATE_T
from chipsynthd.model.octode import TIMING

_FAMILIES = {
    1: "square",  # pianos
    9: "mallet",
    17: "square",  # organs, guitars, basses and strings
    46: "staccato",  # pizzicato, harp and timpani
    49: "square",  # ensembles, winds and synthesizers
    109: "mallet",  # kalimba
    110: "square",
    113: "mallet",  # percussive
    121: "staccato",  # sound effects
}
_TICK_T = TIMING.pass_t * (TIMING.tick_passes - 1)  # without its last pass
_CHORD_BYTES = 2 * octode.CHANNELS
_MANY_CHORDS = 800
_TOP_BIT = 15


class OctodeScribe(Scribe):
    engine, timing, end_flag = octode.ENGINE, TIMING, octode.ROW_END
    legend = (
        "A row is: ticks * 256 + drum flags; with a drum, steps * 256 + volume; and a chord.",
        "A chord is the dividers of the eight channels. Comments name the notes that change.",
    )
    # Each row restarts all eight channels.
    grains = (Grain(3, 25), Grain(3, 30), Grain(4, 45), Grain(6, 60))
    highest_pitch, highest_clear_pitch = 96, 86

    def __init__(self, plainness: int) -> None:
        super().__init__(plainness)
        self._chords: dict[tuple[int, ...], str] = {}

    def click_t(self, click: Click) -> int:
        return ROTATE_T * min(click.steps, octode.DRUM_STEPS) + TIMING.drum_extra_t[click.kind]

    def write(self, cue: Cue) -> Span:
        chord = tuple(tone.divider if tone else 0 for tone in cue.tones)
        label = self._chords.setdefault(chord, f"{scribe.PREFIX}chord{len(self._chords) + 1}")
        before_t = TIMING.row_gap_t + (self.click_t(cue.click) if cue.click else 0)
        for ticks in range(1, scribe.MOST_TICKS + 1):
            last_pass = ticks * TIMING.tick_passes - 1
            level = sum(last_pass * divider >> _TOP_BIT & 1 for divider in chord)
            length_t = before_t + _TICK_T + OCTODE_LAST_PASS_T[level]
            if length_t + self.reach_t >= cue.length_t:
                break
            before_t += _TICK_T + OCTODE_TICK_END_T[level]
        if cue.click is None:
            return Span(((scribe.count_byte(ticks), label),), length_t)
        flags = scribe.count_byte(ticks) | DRUM_BITS[cue.click.kind.name.lower()]
        drum = scribe.count_byte(min(cue.click.steps, octode.DRUM_STEPS)) | cue.click.volume
        return Span(((flags, drum, label),), length_t)

    def data(self) -> Data:
        """All channels sound alike, so where memory is short, a note need not keep to its own."""
        is_short = self.plainness or len(self._chords) > _MANY_CHORDS
        sharers: dict[tuple[int, ...], list[str]] = {}
        for chord, label in self._chords.items():
            sharers.setdefault(tuple(sorted(chord)) if is_short else chord, []).append(label)

        def lines() -> Iterator[str]:
            yield ""
            for chord, (*others, label) in sharers.items():
                yield from others
                yield label + scribe.words_line(chord)

        return Data(_CHORD_BYTES * len(sharers), lines)


WRITER = song_writer(OctodeScribe, _FAMILIES, chord_notes=1)
