"""Effects by name, to ATMlib's commands and back."""

from chipsynthd.formats.engines import Plain
from chipsynthd.formats.yaml import Values
from chipsynthd.model import atmlib as atm

_MAX_INTERVAL = 15
_OFF = {
    "volume_slide": atm.SL_VOL_OFF,
    "pitch_slide": atm.SL_FRQ_OFF,
    "arpeggio": atm.ARP_OFF,
    "note_cut": atm.CUT_OFF,
    "tremolo": atm.TREM_OFF,
    "vibrato": atm.VIB_OFF,
    "glissando": atm.GLIS_OFF,
    "retrigger": atm.RETRIGGER_OFF,
}
EFFECT_NAMES = tuple(_OFF)


def encode(name: str, effect: Values | str, note: int) -> list[int]:
    """The command that sets an effect, for a script that is written around `note`."""
    if isinstance(effect, str):
        return [_OFF[name]]
    ticks = effect["ticks"] - 1
    mode = ticks | (atm.ARP_RESTARTS if effect.get("restart") else 0)
    match name:
        case "volume_slide" | "pitch_slide":
            opcode = atm.SL_VOL_ADV if name == "volume_slide" else atm.SL_FRQ_ADV
            return [opcode, effect["step"] & 0xFF, ticks]
        case "arpeggio":
            two_notes = atm.ARP_TWO_NOTES if len(effect["notes"]) == 1 else 0
            return [atm.ARP, _intervals(effect), mode | two_notes]
        case "note_cut":
            return [atm.CUT, mode]
        case "tremolo":
            return [atm.TREM, effect["depth"], ticks]
        case "vibrato":
            return [atm.VIB, effect["depth"] or _vibrato_depth(effect, note), ticks]
        case "glissando":
            if effect["direction"] == "up" and not ticks:
                raise effect.error(
                    "ticks", "ATMlib cannot glide up on every tick", "give 2 or more"
                )
            return [atm.GLIS, ticks | (atm.GLIS_DOWN if effect["direction"] == "down" else 0)]
        case _:
            return [atm.RETRIGGER, effect["seed"] << atm.RETRIGGER_SEED_SHIFT | ticks]


def _intervals(arpeggio: Values) -> int:
    notes = arpeggio["notes"]
    first, second = notes[0], notes[-1] - notes[0]
    if (
        first > _MAX_INTERVAL
        or not 0 <= second <= _MAX_INTERVAL
        or first == second == _MAX_INTERVAL
    ):
        raise arpeggio.error(
            "notes",
            f"ATMlib cannot play the arpeggio {list(notes)}",
            f"go up by 0 to {_MAX_INTERVAL} semitones each time, and by less than 30 in all",
        )
    return int(first << 4 | second)


def _vibrato_depth(vibrato: Values, note: int) -> int:
    swing = 2 * atm.NOTE_TABLE[note] * (2 ** (vibrato["cents"] / 1200) - 1)
    depth = max(round(swing / vibrato["ticks"]), 1) if swing else 0
    if depth > 0xFF:
        raise vibrato.error("cents", "this vibrato is too steep", "give it more `ticks`")
    return depth


def decode(opcode: int, operands: bytes) -> tuple[str, Plain | str] | None:
    """The name and the preset's value of an effect command; None for any other command."""
    for name, off in _OFF.items():
        if opcode == off:
            return name, "off"
    first, second = (*operands, 0, 0)[:2]
    value: Plain
    if opcode in (atm.SL_VOL, atm.SL_VOL_ADV, atm.SL_FRQ, atm.SL_FRQ_ADV):
        name = "pitch_slide" if opcode >= atm.SL_FRQ or second & atm.ON_PITCH else "volume_slide"
        step = int.from_bytes(operands[:1], signed=True)
        value = {"step": step, "ticks": (second & atm.SLIDE_TICKS) + 1}
    elif opcode == atm.CUT or (opcode == atm.ARP and first == atm.ARP_IS_CUT):
        return "note_cut", {"ticks": (operands[-1] & atm.ARP_TICKS) + 1}
    elif opcode == atm.ARP:
        notes = [first >> 4]
        if not second & atm.ARP_TWO_NOTES:  # the key itself is one of the two
            notes.append(notes[0] + (first & 0x0F))
        name, value = "arpeggio", {"notes": notes, "ticks": (second & atm.ARP_TICKS) + 1}
    elif opcode in (atm.TREM, atm.VIB):
        name = "vibrato" if (opcode == atm.VIB) != bool(second & atm.ON_PITCH) else "tremolo"
        value = {"depth": first, "ticks": (second & atm.LFO_TICKS) + 1}
    elif opcode == atm.GLIS:
        direction = "down" if first & atm.GLIS_DOWN else "up"
        name, value = "glissando", {"direction": direction, "ticks": (first & atm.GLIS_TICKS) + 1}
    elif opcode == atm.RETRIGGER:
        seed = first >> atm.RETRIGGER_SEED_SHIFT
        value = {"seed": seed, "ticks": (first & atm.RETRIGGER_TICKS) + 1}
        return "retrigger", value if seed else "off"
    else:
        return None
    return name, value if first else "off"
