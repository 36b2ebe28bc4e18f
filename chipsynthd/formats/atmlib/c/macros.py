"""What `#include <ATMcmds.h>` gives a song, as C source for our preprocessor."""

import re

from chipsynthd.model import atmlib as atm

_SAME_NAME = (
    "VOL SL_VOL SL_VOL_ADV SL_VOL_OFF SL_FRQ SL_FRQ_ADV SL_FRQ_OFF ARP ARP_OFF ADD_TRA SET_TRA "
    "TRA_OFF TREM TREM_OFF VIB VIB_OFF GLIS GLIS_OFF CUT CUT_OFF ADD_TEMPO SET_TEMPO GOTO_ADV "
    "STOP_CHAN GOTO REPEAT RETURN"
)
_OPCODES = {
    **{name: getattr(atm, name) for name in _SAME_NAME.split()},
    "NOISE": atm.RETRIGGER,
    "NOISE_OFF": atm.RETRIGGER_OFF,
    "STOP": 0,
}
_NOTE_NAMES = "C{} C{}_ D{} D{}_ E{} F{} F{}_ G{} G{}_ A{} A{}_ B{}"
_FIRST_OCTAVE = 2
# Stands for the type of an array that holds one track and no song header.
BARE_TRACK = "__atm_bare_track"

# Using one of these is worth a warning.
CAUTIONS = {
    "ATM_LONG_DELAY": "ATM_LONG_DELAY stops the channel, because ATMlib defines it wrongly",
    "ATM_WAVEFORM": "ATM_WAVEFORM belongs to a later ATMlib and has no effect here",
    "ATM_CUE": "ATM_CUE belongs to a later ATMlib and has no effect here",
}


def _command(name: str, opcode: int) -> str:
    operands = list("wxyz"[: atm.OPERAND_BYTES[opcode]])
    head = f"({', '.join(operands)})" if operands else ""
    return f"ATM_{name}{head} {opcode}" + "".join(f", ({operand})" for operand in operands)


def _note(note: int) -> str:
    octave, semitone = divmod(note - 1, 12)
    return f"ATM_NOTE_{_NOTE_NAMES.split()[semitone].format(octave + _FIRST_OCTAVE)} {note}"


_DEFINITIONS = (
    *(_command(name, opcode) for name, opcode in _OPCODES.items()),
    *(_note(note) for note in range(1, atm.LAST_NOTE + 1)),
    f"ATM_DELAY(t) ({atm.DELAY_BASE} + (t))",
    f"ATM_LONG_DELAY(t) {atm.STOP_CHAN}, (t)",
    # Version 1 would run the argument as a command. Two idle bytes keep the offsets right.
    "ATM_WAVEFORM(x) 0x56, 0x56",
    "ATM_CUE(x) 0x57, 0x57",
    f"ATM_SFX_TRACK(name, ...) {BARE_TRACK} name[] = {{ __VA_ARGS__ }};",
)
LIBRARY_NAMES = tuple(re.split("[ (]", definition)[0] for definition in _DEFINITIONS)
PRELUDE = "".join(
    f"#define {definition}\n"
    for definition in (*_DEFINITIONS, "ARDUINO 10819", "__AVR__ 1", "__cplusplus 201103")
)
