"""The messages that take a synthesizer from a loop's end back to how things stood at its start.

They undo only what the loop has changed, so that someone who plays along keeps their settings.
What the loop sets before its first note needs no undoing.
"""

from collections.abc import Mapping
from functools import partial

import numpy as np

from chipsynthd.formats.midifile import catch_up
from chipsynthd.formats.midifile.catch_up import BEND, FIRST_RPN, PRESSURE, PROGRAM, Settings
from chipsynthd.formats.midifile.held import Held, held_before
from chipsynthd.formats.midifile.performance import event_message
from chipsynthd.formats.midifile.score import Channel, Mask, Message, MidiScore
from chipsynthd.model import midi
from chipsynthd.model.events import EventKind, Setting, float_bits, setting_argument
from chipsynthd.model.setup_image import NONE

_GM_ON = bytes.fromhex("f07e7f0901f7")
_SELECTS = {midi.NRPN_FINE, midi.NRPN, midi.RPN_FINE, midi.RPN}
_MODES = {midi.MONO_ON, midi.MONO_ON + 1}
_WIDE = {PROGRAM, midi.RESET_CONTROLLERS, *_MODES}  # each of them also changes other subjects
_LASTING = (*midi.LASTING, midi.BANK_SELECT)
_MPE_ZONE = FIRST_RPN + midi.RPN_MPE_ZONE


class _NeedsReset(Exception):
    """The loop changes something that only a reset can undo."""


def seam(score: MidiScore, is_played: Mask, presets: Mapping[int, int]) -> list[Message]:
    """`presets` holds the ids of those that were chosen by name, for some channels."""
    loop = score.loop
    at_start = list(held_before(score, loop.first, is_played))
    pedals = np.array([index for held in at_start for index in held.pedals.values()], np.int64)
    try:
        settings = _undoing(score, presets)
    except _NeedsReset:
        settings = [Message(group, _GM_ON) for group in np.unique(score.groups).tolist()]
        settings += [Message(0, event_message(EventKind.PRESET, *each)) for each in presets.items()]
        settings += catch_up.settings_before(score, loop.first)
    return [*_releases(score, is_played, at_start), *settings, *score.pick(pedals)]


def _releases(score: MidiScore, is_played: Mask, at_start: list[Held]) -> list[Message]:
    """A key that is down at both ends of the loop is tied over. All else is let go."""
    down = {(held.channel.group, held.channel.number): held.keys for held in at_start}
    releases = []
    for channel, keys, pedals, _ in held_before(score, score.loop.after, is_played):
        ending = keys - down.get((channel.group, channel.number), frozenset())
        releases += [channel.message(midi.NOTE_OFF, key, 0) for key in sorted(ending)]
        releases += [channel.message(midi.CONTROL_CHANGE, pedal, 0) for pedal in pedals]
    return releases


def _undoing(score: MidiScore, presets: Mapping[int, int]) -> list[Message]:
    loop = score.loop
    strikes = np.flatnonzero(score.columns.strikes[loop.first : loop.after])
    first_note = loop.first + int(strikes.min(initial=loop.after - loop.first))
    early_resets = loop.first + np.flatnonzero(score.resets[loop.first : first_note])
    reset_groups = set(score.groups[early_resets].tolist())
    if reset_groups >= set(np.unique(score.groups).tolist()):
        return []
    if _changes_system(score, first_note):
        raise _NeedsReset
    messages = []
    for channel in score.channels(loop.after):
        settings = catch_up.settings_of(channel)
        if channel.group not in reset_groups and (changed := _changed(score, settings, first_note)):
            messages += [_unset(channel, subject, presets) for subject in sorted(changed)]
            messages += _set_again(score, settings, changed)
    return messages


def _changes_system(score: MidiScore, first_note: int) -> bool:
    late = catch_up.kept_system_messages(score, first_note, score.loop.after).keys()
    early = catch_up.kept_system_messages(score, score.loop.first, first_note).keys()
    return bool(late - early) or bool(score.resets[first_note : score.loop.after].any())


def _changed(score: MidiScore, settings: Settings, first_note: int) -> set[int]:
    """The subjects to undo. Those of an MPE zone or a drum bank reach further than their own."""
    channel, subjects = settings.channel, settings.subjects
    late = channel.indexes >= first_note
    early = (channel.indexes >= score.loop.first) & ~late
    changed = set(np.unique(subjects[late]).tolist()) - {catch_up.NO_SUBJECT}
    banks = channel.columns.second[channel.columns.control(midi.BANK_SELECT)]
    if PROGRAM in changed and (banks >= midi.GM2_DRUM_BANK).any():
        raise _NeedsReset
    if changed and _MPE_ZONE in subjects:
        raise _NeedsReset
    changed -= set(np.unique(subjects[early]).tolist())
    if changed & _SELECTS or max(changed, default=0) >= FIRST_RPN:
        changed |= _SELECTS
    if midi.MODULATION in changed:  # it clears its fine part
        changed.add(midi.MODULATION_FINE)
    return changed


def _unset(channel: Channel, subject: int, presets: Mapping[int, int]) -> Message:
    """Back to what the config gives."""
    setting = partial(_setting, channel.group, channel.number)
    if subject >= FIRST_RPN:
        return setting(Setting.PARAMETER, subject - FIRST_RPN)
    if subject == PROGRAM:
        chosen = 0 if channel.group else presets.get(channel.number, 0)
        return Message(channel.group, event_message(EventKind.PRESET, channel.number, chosen))
    if subject == BEND:
        return channel.message(midi.PITCH_BEND, 0, midi.CENTRE)
    if subject == PRESSURE:
        return channel.message(midi.CHANNEL_PRESSURE, 0)
    if subject == midi.BANK_SELECT:
        return setting(Setting.BANK)
    if subject in _MODES:
        return setting(Setting.MODE)
    if subject in _SELECTS or subject in midi.PEDALS:
        return channel.message(midi.CONTROL_CHANGE, subject, 127 if subject in _SELECTS else 0)
    return setting(Setting.CONTROLLER, subject)


def _set_again(score: MidiScore, settings: Settings, changed: set[int]) -> list[Message]:
    """As the file had them before the loop."""
    channel, first = settings.channel, score.loop.first

    def last(mask: Mask) -> int:
        return int(channel.indexes[mask & (channel.indexes < first)].max(initial=-1))

    kept, reset = settings.kept(first, np.array(sorted(changed))), last(channel.resets)
    cleared = last(channel.columns.control(midi.RESET_CONTROLLERS))
    may_be_cleared = np.isin(kept, channel.indexes[~np.isin(settings.subjects, _LASTING)])
    if changed & _WIDE or (may_be_cleared & (kept > reset) & (kept < cleared)).any():
        kept = settings.kept(first)
    elif (program := last(settings.subjects == PROGRAM)) > reset:
        # A knob that was turned before the program was chosen stays put back.
        early = kept[(kept > reset) & (kept < program)]
        return [*map(_unturned, score.pick(early)), *score.pick(kept[kept > program])]
    return score.pick(kept[kept > reset])


def _unturned(message: Message) -> Message:
    group, (status, number, *value) = message
    is_control = status & 0xF0 == midi.CONTROL_CHANGE
    if not is_control or number in midi.GESTURES or number >= midi.ALL_SOUND_OFF:
        return message
    return _setting(group, status & 0x0F, Setting.CONTROLLER, number, *value)


def _setting(group: int, channel: int, kind: Setting, index: int = 0, value: int = NONE) -> Message:
    argument = setting_argument(kind, channel, index)
    return Message(group, event_message(EventKind.SET, argument, float_bits(value)))
