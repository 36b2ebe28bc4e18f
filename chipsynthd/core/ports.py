"""What a port leaves behind when it goes away or falls silent."""

from chipsynthd.core.history import remember_message
from chipsynthd.core.keys import PEDALS, lift_all
from chipsynthd.core.views import channel_of, group_of, is_on, wake_at
from chipsynthd.model import midi
from chipsynthd.model.channels import Part
from chipsynthd.model.core import Core
from chipsynthd.model.events import MAX_PORTS, NEVER
from chipsynthd.model.setup import KEYS
from chipsynthd.model.setup_image import DIRECT_PART, NONE
from chipsynthd.native.jit import kernel

SENSING_SECONDS = 0.33  # MIDI allows a sender 0.3 s


@kernel
def _struck_next(part: Part, ports: int, after: int) -> int:
    """Of the keys that only these ports hold down, the first to be struck after that order."""
    found, order = NONE, NEVER
    for key in range(KEYS):
        state = part.keys[key]
        if state.down and state.ports == ports and after < state.order < order:
            found, order = key, state.order
    return found


@kernel
def _remember_lifting(core: Core, number: int, port: int) -> None:
    """The oldest key comes first, so that a mono voice has none to return to."""
    part, group, channel = core.parts[number], group_of(number), channel_of(number)
    key = _struck_next(part, 1 << port, 0)
    while key != NONE:
        remember_message(core, group, midi.NOTE_OFF | channel, key, 0)
        key = _struck_next(part, 1 << port, part.keys[key].order)
    for pedal in PEDALS:
        if is_on(part, pedal) and part.pedal_ports[pedal - midi.SUSTAIN] == 1 << port:
            remember_message(core, group, midi.CONTROL_CHANGE | channel, pedal, 0)
    others = 0
    for key in range(KEYS):
        if part.keys[key].held or part.keys[key].kept:
            others |= part.keys[key].ports & ~(1 << port)
    if part.arpeggios and not others:  # a note-off would not end a latched one
        remember_message(core, group, midi.CONTROL_CHANGE | channel, midi.ALL_NOTES_OFF, 0)


@kernel
def lift_port(core: Core, port: int) -> None:
    for number in range(core.part_count):
        if channel_of(number) != DIRECT_PART:
            _remember_lifting(core, number, port)
            lift_all(core, number, port)
    core.parsers[port].status = core.parsers[port].count = 0
    core.sensing_ports &= ~(1 << port)


@kernel
def start_sensing(core: Core, port: int) -> None:
    core.sensing_ports |= 1 << port
    wake_at(core, core.now + int(SENSING_SECONDS * core.rate))


@kernel
def lift_silent_ports(core: Core) -> None:
    for port in range(MAX_PORTS):
        if core.sensing_ports >> port & 1:
            due = core.parsers[port].last_heard + int(SENSING_SECONDS * core.rate)
            if due <= core.now:
                lift_port(core, port)
            else:
                wake_at(core, due)
