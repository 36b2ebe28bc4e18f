"""The few messages that leave a synthesizer as a file's first so many do.

Every message sets some *subject*: a controller, the program, an RPN, a SysEx parameter. Only the
last on each subject is kept, along with the bank select or RPN number that it relied on. They stay
in their order, so resets and the like need no rules of their own here.
"""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from chipsynthd.formats.midifile import performance
from chipsynthd.formats.midifile.score import (
    HOLDING_PEDALS,
    Channel,
    Indexes,
    Mask,
    Message,
    Messages,
)
from chipsynthd.model import midi

MAX_SYSEX_BYTES = 1 << 16  # of different messages, so that catching up stays brief

# A channel's subjects, besides the controllers, which go by their numbers.
NO_SUBJECT, BEND, PRESSURE, PROGRAM, FIRST_RPN = -1, 128, 129, 130, 131

_NOWHERE = -1
_VARIANTS = 512
_STEPS_KEPT = 128
_ENTRIES = (midi.DATA_ENTRY, midi.DATA_ENTRY_FINE)
_STEPS = (midi.DATA_INCREMENT, midi.DATA_DECREMENT)
# The pedals are put down with the notes. The others only act on notes.
_NO_SETTINGS = (
    *HOLDING_PEDALS,
    *(midi.PORTAMENTO_CONTROL, midi.ALL_SOUND_OFF),
    *range(midi.LOCAL_CONTROL, midi.MONO_ON),
)
_UNIVERSAL, _ROLAND, _YAMAHA = (0x7E, 0x7F), 0x41, 0x43
_MASTER_CONTROL, _TUNING = 0x04, 0x08
_SINGLE_NOTES = {0x02: 7, 0x07: 8}  # where the list starts, with four bytes for each key
_TUNING_HEADS = {0x01: 6, 0x04: 7, 0x08: 8, 0x09: 8}  # bytes that say what is tuned


def latest(mask: Mask) -> Indexes:
    """For each place, the last one up to it that is in the mask, or -1."""
    return np.maximum.accumulate(np.where(mask, np.arange(len(mask)), _NOWHERE))


@dataclass(frozen=True)
class Settings:
    """For each of a channel's messages."""

    channel: Channel
    subjects: Indexes
    variants: Indexes  # a later message outdates only one of the same variant
    reliances: tuple[Indexes, ...]  # the places of messages that it needs before it, or -1

    def kept(self, end: int, subjects: Indexes | None = None) -> Indexes:
        """The score's indexes of those before `end` that still count: all, or on some subjects."""
        own = self.subjects[: np.searchsorted(self.channel.indexes, end)]
        places = np.flatnonzero(own != NO_SUBJECT if subjects is None else np.isin(own, subjects))
        places = places[::-1]
        keys = own[places] * _VARIANTS + self.variants[places]
        places = places[np.unique(keys, return_index=True)[1]]
        places = np.concatenate([places, *(each[places] for each in self.reliances)])
        return np.unique(self.channel.indexes[places[places != _NOWHERE]])


def settings_of(channel: Channel) -> Settings:
    columns = channel.columns
    subjects = np.where(columns.are(midi.CONTROL_CHANGE), columns.first.astype(int), NO_SUBJECT)
    subjects[columns.control(*_NO_SETTINGS, *_ENTRIES, *_STEPS)] = NO_SUBJECT
    subjects[columns.are(midi.PITCH_BEND)] = BEND
    subjects[columns.are(midi.CHANNEL_PRESSURE)] = PRESSURE
    variants = np.zeros(len(subjects), np.int64)

    # A program from one bank can make a drum channel, which one from another does not undo.
    programs, banks = columns.are(midi.PROGRAM_CHANGE), latest(columns.control(midi.BANK_SELECT))
    banks[~programs] = _NOWHERE
    subjects[programs] = PROGRAM
    variants[banks != _NOWHERE] = columns.second[banks[banks != _NOWHERE]] + 1
    return Settings(channel, subjects, variants, (banks, *_mark_rpns(channel, subjects, variants)))


def _mark_rpns(channel: Channel, subjects: Indexes, variants: Indexes) -> tuple[Indexes, ...]:
    """Returns the places of the two messages that chose each data entry's RPN."""
    columns = channel.columns
    steps = columns.control(*_STEPS)
    entries = columns.control(*_ENTRIES) | steps
    if not entries.any():
        return ()
    coarse, fine = latest(columns.control(midi.RPN)), latest(columns.control(midi.RPN_FINE))
    numbers = columns.second[fine].astype(int)
    forgotten = latest(channel.resets | columns.control(midi.RESET_CONTROLLERS))
    entries &= np.minimum(coarse, fine) > forgotten
    entries &= np.maximum(coarse, fine) > latest(columns.control(midi.NRPN, midi.NRPN_FINE))
    entries &= (columns.second[coarse] == 0) & (numbers <= midi.RPN_MPE_ZONE)
    subjects[entries] = FIRST_RPN + numbers[entries]
    variants[entries] = columns.first[entries]
    zones = entries & (numbers == midi.RPN_MPE_ZONE) & columns.control(midi.DATA_ENTRY)
    variants[zones] = 128 + columns.second[zones] % 16  # each size of zone resets other channels
    variants[entries & steps] = 256 + np.arange((entries & steps).sum()) % _STEPS_KEPT
    coarse[~entries] = fine[~entries] = _NOWHERE
    return coarse, fine


def system_subject(message: Message) -> Hashable | None:
    """What a message that is for no channel sets. None if that is nothing that lasts here."""
    group, data = message
    if data[0] == performance.EVENT:
        return performance.subject(data)
    if data[0] == midi.SYSTEM_RESET:
        return data
    if data[0] != midi.SYSEX or len(data) < 6:
        return None
    if data[1] == _ROLAND:
        return group, _ROLAND, data[3:8], len(data)
    if data[1] == _YAMAHA:
        return group, _YAMAHA, data[3:7], len(data)
    if data[1] not in _UNIVERSAL:
        return None
    if data[3] == _MASTER_CONTROL:
        return group, data[1], data[3:5]
    if data[3] == _TUNING and (start := _SINGLE_NOTES.get(data[4])):
        return group, data[3:start], data[start:-1:4]
    return group, data[3 : _TUNING_HEADS.get(data[4]) if data[3] == _TUNING else None]


def kept_system_messages(score: Messages, first: int, end: int) -> dict[Hashable, int]:
    """The index of the last one on each subject."""
    kept, room = dict[Hashable, int](), MAX_SYSEX_BYTES
    indexes = first + np.flatnonzero(score.columns.status[first:end] >= midi.SYSEX)
    for index in indexes[::-1].tolist():
        message = Message(int(score.groups[index]), score.message(index))
        if (subject := system_subject(message)) is None or subject in kept:
            continue
        if len(message.data) <= room or score.resets[index]:
            kept[subject], room = index, room - len(message.data)
    return kept


def settings_before(score: Messages, end: int) -> list[Message]:
    kept = [settings_of(channel).kept(end) for channel in score.channels(end)]
    system = np.fromiter(kept_system_messages(score, 0, end).values(), np.int64)
    return score.pick(np.sort(np.concatenate([system, *kept])))
