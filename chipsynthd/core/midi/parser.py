"""A port's bytes to messages, with running status and with real-time bytes anywhere."""

from chipsynthd.core.keys import run_arpeggios, silence_keys
from chipsynthd.core.midi.channel_messages import channel_message
from chipsynthd.core.midi.programs import reset_all
from chipsynthd.core.midi.sysex import system_exclusive
from chipsynthd.core.songs import silence_song
from chipsynthd.model import midi
from chipsynthd.model.core import MAX_SYSEX_BYTES, Core, Parser
from chipsynthd.model.rack import Notice
from chipsynthd.model.setup_image import PARTS
from chipsynthd.native.jit import kernel
from chipsynthd.voices.journal import new_entry, publish


@kernel
def _real_time(core: Core, byte: int) -> None:
    if byte == midi.CLOCK:
        core.clocks += 1
        core.last_clock = core.now
        run_arpeggios(core, on_clock=True)
    elif byte == midi.START:
        core.clocks = 0
    elif byte == midi.SYSTEM_RESET:
        for number in range(PARTS):
            silence_keys(core, number)
        silence_song(core)
        reset_all(core)


@kernel
def _data_byte(core: Core, parser: Parser, port: int, byte: int) -> None:
    if parser.count < MAX_SYSEX_BYTES:
        parser.data[parser.count] = byte
    parser.count = min(parser.count + 1, MAX_SYSEX_BYTES + 1)
    status = parser.status
    if not midi.NOTE_OFF <= status < midi.SYSEX:
        return
    if parser.count == (1 if midi.PROGRAM_CHANGE <= status < midi.PITCH_BEND else 2):
        first, second = int(parser.data[0]) & 0x7F, byte if parser.count == 2 else 0
        parser.count = 0
        entry = new_entry(core.journal, Notice.MIDI.value, core.now)
        entry.lane, entry.part, entry.detail = (
            port,
            status & 0xF,
            status | first << 8 | second << 16,
        )
        publish(core.journal)
        channel_message(core, status, first, second, port)


@kernel
def receive(core: Core, port: int, byte: int) -> None:
    parser = core.parsers[port]
    if byte >= midi.CLOCK:
        _real_time(core, byte)
    elif byte < midi.NOTE_OFF:
        _data_byte(core, parser, port, byte)
    else:  # any status byte ends a System Exclusive message
        if parser.status == midi.SYSEX and parser.count <= MAX_SYSEX_BYTES:
            system_exclusive(core, parser.data, parser.count)
        parser.status, parser.count = byte, 0
