"""A port's bytes to messages, with running status and with real-time bytes anywhere."""

from chipsynthd.engine.controllers import channel_message
from chipsynthd.engine.keys import run_arpeggios, silence_keys
from chipsynthd.engine.programs import reset_all
from chipsynthd.engine.songs import silence_song
from chipsynthd.engine.sysex import system_exclusive
from chipsynthd.model import midi
from chipsynthd.model.engine import MAX_SYSEX_BYTES
from chipsynthd.model.layout import Record
from chipsynthd.model.rack import Notice
from chipsynthd.model.tables import PARTS
from chipsynthd.native.jit import kernel
from chipsynthd.voices.journal import new_entry, publish


@kernel
def _real_time(engine: Record, byte: int) -> None:
    if byte == midi.CLOCK:
        engine.clocks += 1
        engine.last_clock = engine.now
        run_arpeggios(engine, True)
    elif byte == midi.START:
        engine.clocks = 0
    elif byte == midi.SYSTEM_RESET:
        for number in range(PARTS):
            silence_keys(engine, number)
        silence_song(engine)
        reset_all(engine)


@kernel
def _data_byte(engine: Record, parser: Record, port: int, byte: int) -> None:
    if parser.count < MAX_SYSEX_BYTES:
        parser.data[parser.count] = byte
    parser.count = min(parser.count + 1, MAX_SYSEX_BYTES + 1)
    status = parser.status
    if not midi.NOTE_OFF <= status < midi.SYSEX:
        return
    if parser.count == (1 if midi.PROGRAM_CHANGE <= status < midi.PITCH_BEND else 2):
        first, second = int(parser.data[0]) & 0x7F, byte if parser.count == 2 else 0
        parser.count = 0
        entry = new_entry(engine.journal, Notice.MIDI.value, engine.now)
        entry.lane, entry.part, entry.detail = (
            port,
            status & 0xF,
            status | first << 8 | second << 16,
        )
        publish(engine.journal)
        channel_message(engine, status, first, second, port)


@kernel
def receive(engine: Record, port: int, byte: int) -> None:
    parser = engine.parsers[port]
    if byte >= midi.CLOCK:
        _real_time(engine, byte)
    elif byte < midi.NOTE_OFF:
        _data_byte(engine, parser, port, byte)
    else:  # any status byte ends a System Exclusive message
        if parser.status == midi.SYSEX and parser.count <= MAX_SYSEX_BYTES:
            system_exclusive(engine, parser.data, parser.count)
        parser.status, parser.count = byte, 0
