"""The tuning programs of the MIDI Tuning Standard, which give single keys a pitch of their own."""

import math

from chipsynthd.core.views import ALL_PARTS, active_note, group_of, setup_at
from chipsynthd.model import midi
from chipsynthd.model.channels import MAX_TUNINGS
from chipsynthd.model.core import Core, Request
from chipsynthd.model.setup import KEYS
from chipsynthd.model.setup_image import NONE
from chipsynthd.native.intrinsics import copy_record, widen
from chipsynthd.native.jit import kernel

ANY_KEY = -1


@kernel
def _find(core: Core, group: int, number: int) -> int:
    for index in range(core.tuning_count):
        if core.tunings[index].group == group and core.tunings[index].number == number:
            return index
    return NONE


@kernel
def _chosen(core: Core, part: int) -> int:
    parameters = core.parts[part].controls.parameters
    bank, program = parameters[midi.RPN_TUNING_BANK] >> 7, parameters[midi.RPN_TUNING_PROGRAM] >> 7
    return widen(bank) << 7 | widen(program)


@kernel
def note_of_key(core: Core, part: int, key: int) -> float:
    """A fractional MIDI note, or NaN for a key that the config's scale leaves out."""
    index = _find(core, group_of(part), _chosen(core, part))
    if index != NONE and not math.isnan(core.tunings[index].notes[key]):
        return core.tunings[index].notes[key]
    return setup_at(core.setup_address).key_notes[key]


@kernel
def tune_key(core: Core, group: int, number: int, key: int, note: float) -> None:
    """For later notes. Programs beyond MAX_TUNINGS are ignored."""
    index = _find(core, group, number)
    if index == NONE:
        if core.tuning_count == MAX_TUNINGS:
            return
        index = core.tuning_count
        tuning = core.tunings[index]
        tuning.group, tuning.number = group, number
        for each in range(KEYS):
            tuning.notes[each] = math.nan
        core.tuning_count += 1
    core.tunings[index].notes[key] = note


@kernel
def forget_tunings(core: Core, group: int) -> None:
    kept = 0
    for index in range(core.tuning_count):
        if core.tunings[index].group != group:
            copy_record(core.tunings[kept], core.tunings[index])
            kept += 1
    core.tuning_count = kept


@kernel
def _retune(core: Core, request: Request) -> None:
    note = note_of_key(core, request.claim.part, request.tuned_key)
    if not math.isnan(note):
        request.pitch += note - request.tuned_note
        request.tuned_note = note


@kernel
def retune_notes(core: Core, part: int, key: int) -> None:
    """Move the part's sounding notes to their present tuning: those on one key, or on ANY_KEY."""
    for index in range(core.active_count):
        request = active_note(core, index).request
        is_tuned = active_note(core, index).playing and request.tuned_key != NONE
        if is_tuned and request.claim.part == part and (key == ANY_KEY or request.tuned_key == key):
            _retune(core, request)
    core.stale_parts = ALL_PARTS
