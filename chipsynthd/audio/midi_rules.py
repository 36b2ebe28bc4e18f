"""What holds for ALSA's sequencer, whichever library it is reached through."""

from chipsynthd.audio.remedies import SOUND_DEVICES, denied
from chipsynthd.model.errors import Problem

SEQUENCER = SOUND_DEVICES / "seq"

_FIRST_PROGRAM = 128  # the lower client numbers are the kernel's
_BLUETOOTH = " Bluetooth"  # how BlueZ ends the name of a keyboard's port


def sequencer_problem() -> Problem | None:
    """Why the sequencer cannot be opened, if its device shows that."""
    if not SEQUENCER.exists():
        return Problem(
            f"the ALSA sequencer is missing ({SEQUENCER})",
            remedy="load it (sudo modprobe snd-seq), or start a JACK server",
        )
    return denied(SEQUENCER)


def is_alsa_hardware(client_number: int, port_name: str) -> bool:
    return client_number < _FIRST_PROGRAM or port_name.endswith(_BLUETOOTH)
