"""Writes the rows of a BM-1 song. `model/bm1.py` gives their layout and flags.

Rows start and end notes, and tables make every change within one, which keeps its phase.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, count

from chipsynthd.formats.beeper.bm1 import patches, tables
from chipsynthd.formats.beeper.bm1.preset import kick_divider, kick_parameter, patches_of
from chipsynthd.formats.beeper.bm1.traits import FULL_VOLUME, SQUARE, VOLUME_SHIFT, traits_of
from chipsynthd.formats.beeper.writing import clicks, scribe
from chipsynthd.formats.beeper.writing.scribe import Click, Cue, Data, Grain, Row, Span, Tone, Wave
from chipsynthd.formats.beeper.writing.writer import song_writer
from chipsynthd.model import beeper, bm1
from chipsynthd.model import beeper_costs as costs
from chipsynthd.model.beeper import Drum
from chipsynthd.model.bm1 import TIMING, Bm1State
from chipsynthd.model.setup import Preset, Sound

_FAMILIES = {
    1: "keys",  # pianos
    9: "mallet",
    17: "drawbars",  # organs
    21: "hollow",  # accordions
    25: "twang",  # guitars
    30: "fuzz",  # driven guitars
    33: "wide",  # basses
    41: "ramp",  # strings
    46: "mallet",  # pizzicato, harp and timpani
    49: "ramp",  # ensembles and brass
    65: "hollow",  # saxophones
    69: "reed",
    72: "wide",  # clarinet, pipes and the square lead
    82: "ramp",  # leads
    89: "hollow",  # pads and their effects
    105: "twang",  # ethnic
    110: "reed",
    113: "mallet",  # percussive, and sound effects
}
_PASS_T, _TICK_PASSES = TIMING.pass_t, TIMING.tick_passes
_TICK_T = _PASS_T * _TICK_PASSES + costs.BM1_STOP_T
# First ticks are multiples of a millisecond, so that equal rhythms tend to give equal rows.
_GRAIN_PASSES = 16
_REACH_T = 2 * _GRAIN_PASSES * _PASS_T
_MOST_TABLE_TICKS = 64  # the time that its entries take is not known until it has been laid out
_EMPTY_ROW_T = costs.BM1_SKIPPED_ROW_T + costs.BM1_LAST_TICK_T
_PATCH_T = costs.BM1_PATCH_T + costs.BM1_EARLY_T + costs.BM1_LATE_T
_SQUARE_BITS = 13
_LONGEST_NAME = 24


@dataclass
class _Channel:
    form: bytes = SQUARE
    divider: int = 0
    parameter: int | None = None  # None if it is not known


class Bm1Scribe(scribe.Scribe):
    engine, timing, end_flag = bm1.ENGINE, TIMING, bm1.ROW_END
    legend = (
        "A row is: first tick or drum * 256 + flags; unless it skips both, for each channel",
        "slot 7 * 256 + flags, any patch, a divider and any parameter; ticks * 256 + flags;",
        "and any table. A table has an entry for each tick: 1 waits, and #40 stops.",
    )
    grains = (Grain(1, 0), Grain(2, 10, 8), Grain(4, 25, 32, 2), Grain(8, 50, volume=3))
    has_tables = True
    most_divider = bm1.HAS_PARAMETER - 1
    highest_pitch, highest_clear_pitch = 108, 96

    def __init__(self, plainness: int) -> None:
        super().__init__(plainness)
        if not plainness:  # a drum's row lasts whole ticks, so exact times take a second row
            self.reach_t = _REACH_T
        self._channels = [_Channel() for _ in range(bm1.CHANNELS)]
        self._tables = tables.Tables()
        self._patches: dict[bytes, str] = {}

    @staticmethod
    def wave_of(state: Bm1State) -> Wave:
        cpu = state.cpus[0]
        slots = cpu.patches[state.lanes[0].channel].slots.numpy.tobytes()
        high, low = divmod(cpu.parameters & 0xFFFF, 256)
        traits = traits_of(slots)
        if traits.breaks_songs:
            return Wave(_plain_square(state.lanes[0].bits))
        if traits.has_volume:
            return Wave(slots, high, volume=low >> VOLUME_SHIFT & FULL_VOLUME)
        return Wave(slots, high, low) if traits.reads_parameter else Wave(slots)

    @classmethod
    def channels_for(cls, preset: Preset) -> tuple[int, ...]:
        return (preset.sound and _own_channel(preset.sound)) or super().channels_for(preset)

    def click_t(self, click: Click) -> int:
        extra_t = TIMING.drum_extra_t[click.kind]
        if click.kind != Drum.KICK:
            return extra_t + clicks.NOISE_T
        divider = kick_divider(kick_parameter(click.divider))
        return extra_t + clicks.kick_t(divider, beeper.KICK_SLIDE, beeper.KICK_STEPS)

    def write(self, cue: Cue) -> Span:
        rows: list[Row] = []
        length_t, needs_table = 0, cue.opens_pattern
        if cue.opens_pattern and cue.click and cue.click.kind == Drum.KICK:
            # Or else the kick's length would depend on the pattern's address.
            one = scribe.count_byte(1)
            rows.append((one | bm1.ROW_SKIPS_CHANNELS, one, self._tables.label(())))
            length_t = _EMPTY_ROW_T + costs.BM1_TABLE_T + _PASS_T + costs.BM1_STOP_T
            needs_table = False
        blocks, read_t = self._blocks(cue)
        length_t += read_t + costs.BM1_LAST_TICK_T + (self.click_t(cue.click) if cue.click else 0)
        ticks, spare = self._ticks(cue, cue.length_t - length_t)
        passes = [*ticks, spare] if spare else ticks
        table = self._table(cue, length_t, passes)
        length_t += _PASS_T * sum(passes) + tables.table_t(table, len(passes))
        opening = _drum_word(cue.click) if cue.click else scribe.count_byte(ticks[0])
        ending: Row = (scribe.count_byte(len(ticks)) | bm1.KEEP_TABLE,)
        if table or needs_table:
            ending = (scribe.count_byte(len(ticks)), self._tables.label(table))
            length_t += costs.BM1_TABLE_T
        rows.append((opening | (0 if blocks else bm1.ROW_SKIPS_CHANNELS), *blocks, *ending))
        if spare:
            rows.append(_empty_row(spare))
            length_t += _EMPTY_ROW_T
        return Span(tuple(rows), length_t)

    def data(self) -> Data:
        table_data = self._tables.data()

        def lines() -> Iterator[str]:
            for code, label in self._patches.items():
                yield from ("", label)
                yield from (f"\t{line}" for line in _patch_lines(code))
            yield from table_data.lines()

        return Data(sum(map(len, self._patches)) + table_data.size, lines)

    def _ticks(self, cue: Cue, left_t: float) -> tuple[list[int], int]:
        """The passes of each of the row's ticks, and of any short row that has to follow it."""
        most = _MOST_TABLE_TICKS if cue.tones_at else scribe.MOST_TICKS
        first = clicks.passes_after(cue.click.kind) if cue.click else 0
        left_t = max(left_t - first * _PASS_T, 0)
        grains = round(left_t * _TICK_PASSES / _TICK_T / _GRAIN_PASSES)
        whole, odd = divmod(grains * _GRAIN_PASSES, _TICK_PASSES)
        if whole >= most:
            return [first or _TICK_PASSES] + [_TICK_PASSES] * (most - 1), 0
        if not first:
            return ([odd] * bool(odd) + [_TICK_PASSES] * whole) or [_GRAIN_PASSES], 0
        near = math.ceil((left_t - self.reach_t) / _TICK_T)
        if near < most and near * _TICK_T - left_t <= self.reach_t:
            return [first] + [_TICK_PASSES] * near, 0
        return [first] + [_TICK_PASSES] * whole, odd

    def _blocks(self, cue: Cue) -> tuple[list[int | str], int]:
        """The channels' words, and the T-states that reading the row takes."""
        blocks = [self._block(number, cue) for number in range(bm1.CHANNELS)]
        if not any(words for words, _ in blocks):
            return [], costs.BM1_SKIPPED_ROW_T
        words = [word for words, _ in blocks for word in words or [bm1.SKIP_CHANNEL]]
        return words, costs.BM1_ROW_T + sum(read_t for _, read_t in blocks)

    def _block(self, number: int, cue: Cue) -> tuple[list[int | str], int]:
        channel, tone = self._channels[number], cue.tones[number]
        form, divider, parameter = _settings(tone, number) if tone else _rest(channel)
        is_same = form == channel.form and bool(divider) == bool(channel.divider)
        if is_same and not cue.is_fresh and not cue.struck[number]:
            return [], costs.BM1_SKIPPED_T
        words: list[int | str] = [bm1.KEEP_PATCH]
        read_t = costs.BM1_DIVIDER_T
        if cue.is_fresh or form != channel.form:
            label = self._patch_label(form, tone.preset if tone else "rest")
            words, read_t = [form[bm1.MIDDLE_SLOT] << 8, label], _PATCH_T
        if cue.is_fresh or traits_of(channel.form).writes_parameter:
            channel.parameter = None
        channel.form, channel.divider = form, divider
        if parameter is None or parameter == channel.parameter:
            return [*words, divider], read_t
        channel.parameter = parameter
        return [*words, divider | bm1.HAS_PARAMETER, parameter], read_t + costs.BM1_PARAMETER_T

    def _table(self, cue: Cue, start_t: int, passes: list[int]) -> tuple[tables.Entry, ...]:
        """Each entry takes up the changes that are nearest to the end of its tick."""
        entries = []
        for done in accumulate(passes if cue.tones_at else passes[:1]):
            until_t = start_t + (done / _TICK_PASSES + 0.5) * _TICK_T
            tones = cue.tones_at(until_t) if cue.tones_at else cue.tones
            entries.append(sum(map(self._moves, count(), tones), ()))
        return tables.without_last_waits(entries)

    def _moves(self, number: int, tone: Tone | None) -> tuple[int, ...]:
        if tone is None:
            return tables.KEEP, tables.KEEP
        channel = self._channels[number]
        _, divider, parameter = _settings(tone, number)
        moves = (
            tables.KEEP if divider == channel.divider else divider,
            tables.KEEP if parameter is None or parameter == channel.parameter else parameter,
        )
        channel.divider = divider
        channel.parameter = channel.parameter if parameter is None else parameter
        return moves

    def _patch_label(self, form: bytes, preset: str) -> str:
        code = form[patches.EARLY_SLOTS] + form[patches.LATE_SLOTS]
        if code not in self._patches:
            name = re.sub("[^a-z0-9]+", "_", preset.partition("/")[2].lower())[:_LONGEST_NAME]
            self._patches[code] = f"{scribe.PREFIX}patch{len(self._patches) + 1}_{name or 'rest'}"
        return self._patches[code]


def _settings(tone: Tone, channel: int) -> tuple[bytes, int, int | None]:
    """Its slots, its divider, and its parameter if it needs one."""
    wave, traits = tone.wave, traits_of(tone.wave.form)
    low = wave.detail if wave.volume is None else wave.volume << VOLUME_SHIFT
    parameter = wave.colour << 8 | low if traits.reads_parameter else None
    return traits.forms[channel], tone.divider, parameter


def _rest(channel: _Channel) -> tuple[bytes, int, int | None]:
    """A channel that stood still with its bit high would whine, and buzz at every tick."""
    traits = traits_of(channel.form)
    if traits.has_volume:
        return channel.form, 0, 0
    return channel.form if traits.rests_at_zero else SQUARE, 0, None


def _empty_row(passes: int) -> Row:
    return scribe.count_byte(passes) | bm1.ROW_SKIPS_CHANNELS, scribe.count_byte(1) | bm1.KEEP_TABLE


def _drum_word(click: Click) -> int:
    if click.kind == Drum.KICK:
        return kick_parameter(click.divider) << 8 | bm1.ROW_KICK
    return (
        bm1.SNARE_PARAMETER * (click.kind == Drum.SNARE) | click.volume >> 1
    ) << 8 | bm1.ROW_NOISE


def _patch_lines(code: bytes) -> Iterator[str]:
    """As bytes, since not every assembler knows the halves of IX and IY."""
    for group in (code[patches.EARLY_SLOTS], code[patches.EARLY_SLOTS.stop :]):
        mnemonics = [line for line in patches.disassemble_patch(group) if line != "nop"]
        numbers = ",".join(f"#{opcode:02x}" for opcode in group)
        yield f"db {numbers:24}; {' : '.join(mnemonics) or 'nop'}"


@cache
def _plain_square(bits: int) -> bytes:
    """With so many bits of the accumulator to a period. Each `rrca` adds one."""
    turns = ["rrca"] * (bits - _SQUARE_BITS) + ["rlca"] * (_SQUARE_BITS - bits)
    return patches.assemble_patch(turns).ljust(bm1.SLOTS, b"\0")


@cache
def _own_channel(sound: Sound) -> tuple[int, ...]:
    if any(traits_of(slots).needs_its_channel for slots in patches_of(sound)):
        return (beeper.LiveSound.over(sound.code).channel,)
    return ()


WRITER = song_writer(Bm1Scribe, _FAMILIES, chord_notes=3)
