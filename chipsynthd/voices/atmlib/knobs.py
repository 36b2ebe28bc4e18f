"""The effects that a live note runs: its preset's, as the knobs have changed them."""

from chipsynthd.model import atmlib as atm
from chipsynthd.model.rack import UNTOUCHED
from chipsynthd.model.records import Array
from chipsynthd.native.jit import kernel
from chipsynthd.voices.atmlib.effects import note_frequency

_TOP = 127
_MIDDLE = 64
_SEMITONE = 2 ** (1 / 12) - 1
_DEFAULT_LFO_HZ = 5.5
_LFO_OCTAVES = 4.0  # above 1 Hz
_SLOWEST_ARPEGGIO_TICKS = 16
_MAX_LFO_TICKS = atm.LFO_TICKS + 1


@kernel
def turn_knobs(live: atm.LiveLane, knobs: Array[int], centred: bool) -> None:
    """Work out `live.effects` for the coming tick.

    The library's vibrato only ever goes flat of the note. With `centred` it starts halfway down.
    """
    own, heard = live.channel.effects, live.effects
    # `heard.transposition` stays 0, which keeps an arpeggio from adding it a second time.
    heard.glissando = own.glissando
    heard.slide, heard.slide_mode = own.slide, own.slide_mode
    heard.arpeggio, heard.arpeggio_mode = own.arpeggio, own.arpeggio_mode
    heard.retrigger = own.retrigger
    slide, arpeggio = knobs[atm.SLIDE_KNOB], knobs[atm.ARPEGGIO_KNOB]
    if slide != UNTOUCHED and own.slide_mode & atm.ON_PITCH:
        heard.slide = int(own.slide * slide / _MIDDLE)
    if arpeggio != UNTOUCHED:
        ticks_less_one = (_TOP - arpeggio) * _SLOWEST_ARPEGGIO_TICKS // (_TOP + 1)
        heard.arpeggio_mode = own.arpeggio_mode & ~atm.ARP_TICKS | ticks_less_one
    if knobs[atm.RETRIGGER_KNOB] != UNTOUCHED:
        seed = min((knobs[atm.RETRIGGER_KNOB] + 1) >> 1, atm.LAST_NOTE)
        ticks_less_one = own.retrigger & atm.RETRIGGER_TICKS
        heard.retrigger = seed << atm.RETRIGGER_SEED_SHIFT | ticks_less_one if seed else 0
    # The wave adds up its steps, so a change anywhere else would leave the note off for good.
    channel = live.channel
    at_rest = not channel.lfo_rising and channel.lfo_count == _resting_count(heard, centred)
    if at_rest or not heard.lfo_depth:
        _choose_lfo(live, knobs)
        channel.lfo_count, channel.lfo_rising = _resting_count(heard, centred), 0


@kernel
def _resting_count(effects: atm.Effects, centred: bool) -> int:
    ticks = (effects.lfo_mode & atm.LFO_TICKS) + 1
    return ticks // 2 if centred and effects.lfo_mode & atm.ON_PITCH else 0


@kernel
def _choose_lfo(live: atm.LiveLane, knobs: Array[int]) -> None:
    own = live.channel.effects
    vibrato, tremolo, speed = (
        knobs[atm.VIBRATO_KNOB],
        knobs[atm.TREMOLO_KNOB],
        knobs[atm.SPEED_KNOB],
    )
    ticks = (own.lfo_mode & atm.LFO_TICKS) + 1
    target, swing = own.lfo_mode & atm.ON_PITCH, float(own.lfo_depth * ticks)
    if speed != UNTOUCHED or not own.lfo_depth:
        hz = _DEFAULT_LFO_HZ if speed == UNTOUCHED else 2.0 ** (_LFO_OCTAVES * speed / _TOP)
        ticks = min(2 * max(int(live.sound.tempo / hz / 4 + 0.5), 1), _MAX_LFO_TICKS)
    if vibrato > 0 or (vibrato == 0 and target and tremolo <= 0):
        target = atm.ON_PITCH
        swing = 2 * _SEMITONE * note_frequency(live.channel.note) * vibrato / _TOP
    elif tremolo > 0 or (tremolo == 0 and not target):
        target, swing = 0, live.channel.volume * tremolo / _TOP
    depth = int(swing / ticks + 0.5)
    if not target and tremolo > 0:
        depth = min(depth, live.channel.volume // ticks)  # hitting 0 would raise the crest
    live.effects.lfo_depth, live.effects.lfo_mode = depth, target | ticks - 1
