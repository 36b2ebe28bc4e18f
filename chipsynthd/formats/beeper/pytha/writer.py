"""Writes the rows of a Pytha song. `model/pytha.py` gives their layout and flags.

The player ignores a row's choice of snare or hi-hat. It plays a snare if a drum came last, and
otherwise takes its choice from the LFO flag of channel 1's last update. So rows set that up ahead.
"""

import math
from dataclasses import dataclass

from chipsynthd.formats.beeper.image import count_of
from chipsynthd.formats.beeper.pytha.preset import KICK_PITCH_SHIFT, kick_pitch
from chipsynthd.formats.beeper.writing import clicks, scribe
from chipsynthd.formats.beeper.writing.scribe import Click, Cue, Data, Grain, Scribe, Span, Wave
from chipsynthd.formats.beeper.writing.writer import song_writer
from chipsynthd.model import beeper_costs as costs
from chipsynthd.model import pytha
from chipsynthd.model.beeper import Drum
from chipsynthd.model.pytha import TIMING, PythaState

# The triangle is 10 dB quieter than the others, and there is no volume to make up for it.
_FAMILIES = {
    1: "hollow",  # pianos
    9: "mallet",
    17: "square",  # organs
    25: "narrow",  # guitars
    30: "ramp",  # driven guitars
    33: "square",  # basses
    41: "ramp",  # strings
    46: "staccato",  # pizzicato, harp and timpani
    49: "phasing",  # ensembles
    57: "ramp",  # brass
    65: "hollow",  # reeds
    72: "square",  # clarinet, pipes and the square lead
    82: "ramp",  # leads
    89: "phasing",  # pads and their effects
    105: "narrow",  # ethnic
    113: "mallet",  # percussive
    121: "staccato",  # sound effects
}
_NAMES = {word.to_bytes(2): scribe.PREFIX + name for name, word in pytha.WAVEFORMS.items()}
_SILENCE = Wave(pytha.RECTANGLE.to_bytes(2))
_SAW = pytha.SAW.to_bytes(2)
# With a divider of 0, a wave is silent while its modulator is below this.
_SAW_RESTS_BELOW, _RESTS_BELOW = 32, 128
_TICK_T = TIMING.pass_t * TIMING.tick_passes + TIMING.tick_gap_t
_SNARE_DRUM = 0x4000  # as the manual has it
_LEAST_LFO = 0.5  # of the machine's one speed, for which that is nearer than none


@dataclass
class _Channel:
    wave: Wave = _SILENCE
    modulator: int = 0
    divider: int = 0

    @property
    def can_rest(self) -> bool:
        limit = _SAW_RESTS_BELOW if self.wave.form == _SAW else _RESTS_BELOW
        return not self.wave.drift and self.modulator < limit


class PythaScribe(Scribe):
    engine, timing, end_flag = pytha.ENGINE, TIMING, pytha.ROW_END
    legend = (
        "A row is: ticks * 256 + flags; any drum; and for each channel that it does not skip,",
        "modulator * 256 + flags, any waveform, and a divider.",
        "Bit 6 of channel 1's flags also makes the next noise drum a snare.",
    )
    # Each update restarts the channel's wave.
    grains = (Grain(5, 25, 16), Grain(5, 30, 24), Grain(8, 45, 48), Grain(12, 60))
    highest_pitch, highest_clear_pitch = 108, 96

    def __init__(self, plainness: int) -> None:
        super().__init__(plainness)
        self._channels = [_Channel() for _ in range(pytha.CHANNELS)]
        self._is_snare_next = False

    @staticmethod
    def wave_of(state: PythaState) -> Wave:
        wave, lfo = state.cpus[0].waves[0], state.lanes[0].cursors[pytha.LFO]
        drifts = lfo.value >= _LEAST_LFO and lfo.knob != 0
        return Wave(wave.waveform.to_bytes(2), wave.modulator, wave.noise, int(drifts))

    def click_t(self, click: Click) -> int:
        if click.kind != Drum.KICK:
            kind = Drum.SNARE if self._is_snare_next else Drum.HIHAT
            return clicks.NOISE_T + TIMING.drum_extra_t[kind]
        steps = costs.KICK_BASE_STEPS + count_of(self._channels[0].modulator)
        divider = kick_pitch(click.divider) << KICK_PITCH_SHIFT
        return clicks.kick_t(divider, click.slide, steps) + TIMING.drum_extra_t[Drum.KICK]

    def write(self, cue: Cue) -> Span:
        flags, length_t = 0, costs.PYTHA_ROW_T + costs.PYTHA_LAST_TICK_T + _TICK_T
        words: list[int | str] = []
        if cue.click:
            flags, words = pytha.ROW_DRUM, [_drum_word(cue.click)]
            length_t += self.click_t(cue.click)
            length_t -= TIMING.pass_t * (TIMING.tick_passes - clicks.passes_after(cue.click.kind))
            self._is_snare_next = True
        for number, skip in enumerate(pytha.ROW_SKIPS):
            update, read_t = self._update(number, cue)
            flags |= 0 if update else skip
            words += update
            length_t += read_t
        more = math.ceil((cue.length_t - self.reach_t - length_t) / _TICK_T)
        if cue.is_click_next and self._is_wrong_noise_next(cue):
            more = 0  # this row could not put it right, so another must
        ticks = 1 + min(max(more, 0), scribe.MOST_TICKS - 1)
        for channel in self._channels:
            channel.modulator = (channel.modulator + channel.wave.drift * ticks) % 256
        row = (scribe.count_byte(ticks) | flags, *words)
        return Span((row,), length_t + (ticks - 1) * _TICK_T)

    def data(self) -> Data:
        names = [f"{name} equ #{form.hex()}" for form, name in _NAMES.items()]
        return Data(0, lambda: ["", *names])

    def _is_wrong_noise_next(self, cue: Cue) -> bool:
        kind = cue.next_click.kind if cue.next_click else None
        return kind == (Drum.HIHAT if self._is_snare_next else Drum.SNARE)

    def _update(self, number: int, cue: Cue) -> tuple[list[int | str], int]:
        """A channel's words, and the T-states that reading them takes."""
        channel, tone, is_struck = self._channels[number], cue.tones[number], cue.struck[number]
        wave = tone.wave if tone else channel.wave if channel.can_rest else _SILENCE
        divider, read_t = tone.divider if tone else 0, costs.PYTHA_DIVIDER_T[number]
        is_changed, channel.divider = is_struck or divider != channel.divider, divider
        if cue.is_fresh or wave != channel.wave or (is_struck and wave.drift):
            channel.wave, channel.modulator = wave, wave.colour
            if number == 0:
                self._is_snare_next = bool(wave.drift)
            flags = pytha.LFO_ON * wave.drift | pytha.NOISE_ON * wave.detail
            read_t += costs.PYTHA_LFO_T * wave.drift + costs.PYTHA_NOISE_T * wave.detail
            words: list[int | str] = [wave.colour << 8 | flags, _NAMES[wave.form], divider]
            return words, read_t + costs.PYTHA_FULL_T
        # A held note is best restarted under a drum, which has broken it off anyway.
        sets_noise = number == 0 and self._is_wrong_noise_next(cue)
        if not is_changed and not (sets_noise and (cue.click or cue.is_click_next)):
            return [], costs.PYTHA_SKIPPED_T
        if number == 0:
            self._is_snare_next = cue.next_click is not None and cue.next_click.kind == Drum.SNARE
        snare = pytha.LFO_ON if number == 0 and self._is_snare_next else 0
        return [pytha.DIVIDER_ONLY | snare, divider], read_t


def _drum_word(click: Click) -> int:
    if click.kind == Drum.KICK:
        return kick_pitch(click.divider) << 8 | click.slide
    return pytha.NOISE_DRUM | _SNARE_DRUM * (click.kind == Drum.SNARE) | click.volume


WRITER = song_writer(PythaScribe, _FAMILIES, chord_notes=3)
