"""A port's bytes to messages, with running status and with real-time bytes anywhere."""

from chipsynthd.core.arpeggio import clock_arpeggios
from chipsynthd.core.echo import cut_echo
from chipsynthd.core.history import data_bytes, remember_message, remember_sysex
from chipsynthd.core.keys import is_pedal, silence_keys
from chipsynthd.core.midi.channel_messages import channel_message
from chipsynthd.core.midi.learn import meant_control
from chipsynthd.core.midi.resets import reset_group
from chipsynthd.core.midi.sysex import system_exclusive
from chipsynthd.core.note_offs import count_strike, note_off
from chipsynthd.core.ports import start_sensing
from chipsynthd.core.scenes import apply_scene
from chipsynthd.core.songs import silence_song
from chipsynthd.core.tempo import count_clock, follows_clock_of, forget_ended_file, move_clock
from chipsynthd.core.views import group_of, part_of, route_of
from chipsynthd.model import midi
from chipsynthd.model.channels import MAX_SYSEX_BYTES, Parser
from chipsynthd.model.core import Core
from chipsynthd.model.events import SCORE_PORT
from chipsynthd.model.rack import Notice
from chipsynthd.model.setup_image import CONTROLLERS
from chipsynthd.native.jit import kernel
from chipsynthd.voices.journal import new_entry, publish


@kernel
def _system_reset(core: Core) -> None:
    remember_message(core, 0, midi.SYSTEM_RESET, 0, 0)
    for number in range(core.part_count):
        silence_keys(core, number)
    silence_song(core)
    cut_echo(core)
    for group in range(group_of(core.part_count)):
        reset_group(core, group)


@kernel
def _timing_message(core: Core, port: int, status: int, first: int, second: int) -> None:
    if not follows_clock_of(core, port):
        return
    remember_message(core, 0, status, first, second)
    if status == midi.CLOCK:
        clock_arpeggios(core, count_clock(core, port))
    else:
        move_clock(core.tempo.clock, status, second << 7 | first)


@kernel
def _real_time(core: Core, port: int, byte: int) -> None:
    if byte == midi.SYSTEM_RESET:
        _system_reset(core)
    elif byte == midi.ACTIVE_SENSING and port != SCORE_PORT:
        start_sensing(core, port)
    elif byte == midi.CLOCK or midi.START <= byte <= midi.STOP:
        _timing_message(core, port, byte, 0, 0)


@kernel
def _scene_offset(core: Core, number: int, kind: int, first: int) -> int:
    route = route_of(core, number)
    if kind == midi.NOTE_ON:
        return route.key_scenes[first]
    if kind == midi.CONTROL_CHANGE:
        return route.controller_scenes[first]
    return route.program_scenes[first] if kind == midi.PROGRAM_CHANGE else 0


@kernel
def _channel_message(core: Core, port: int, status: int, first: int, second: int) -> None:
    """Learned controllers, scenes and overlapping notes come before what the message does."""
    kind, channel, is_live = status & 0xF0, status & 0x0F, port != SCORE_PORT
    if kind == midi.NOTE_ON and not second:
        kind = midi.NOTE_OFF
    if kind == midi.CONTROL_CHANGE and is_live:
        channel, first = divmod(meant_control(core, channel * CONTROLLERS + first), CONTROLLERS)
    group = core.parsers[port].group
    number = part_of(group, channel)
    offset = _scene_offset(core, number, kind, first)
    # A pedal may have gone down before a reload gave it a scene.
    if offset and not (kind == midi.CONTROL_CHANGE and is_pedal(first) and second < midi.SWITCH_ON):
        if kind != midi.CONTROL_CHANGE or second >= midi.SWITCH_ON:
            apply_scene(core, group, port, core.setup_address + offset)
        return
    if kind == midi.NOTE_OFF:
        note_off(core, number, first)
        return
    if kind == midi.NOTE_ON:
        forget_ended_file(core)
        count_strike(core, number, first, is_live)
    remember_message(core, group, kind | channel, first, second)
    channel_message(core, number, kind, first, second, port)


@kernel
def _show(core: Core, port: int, status: int, first: int, second: int) -> None:
    entry = new_entry(core.journal, Notice.MIDI.value, core.now)
    entry.lane, entry.part, entry.detail = port, status & 0xF, status | first << 8 | second << 16
    publish(core.journal)


@kernel
def _data_byte(core: Core, parser: Parser, port: int, byte: int) -> None:
    if parser.count < MAX_SYSEX_BYTES:
        parser.data[parser.count] = byte
    parser.count = min(parser.count + 1, MAX_SYSEX_BYTES + 1)
    status, first = parser.status, int(parser.data[0]) & 0x7F
    if status == midi.SONG_POSITION and parser.count == 2:
        _timing_message(core, port, status, first, byte)
    elif midi.NOTE_OFF <= status < midi.SYSEX and parser.count == data_bytes(status):
        second, parser.count = byte if parser.count == 2 else 0, 0
        _show(core, port, status, first, second)
        _channel_message(core, port, status, first, second)


@kernel
def receive(core: Core, port: int, byte: int) -> None:
    parser = core.parsers[port]
    if byte >= midi.CLOCK:
        _real_time(core, port, byte)
    elif byte < midi.NOTE_OFF:
        _data_byte(core, parser, port, byte)
    else:  # any status byte ends a System Exclusive message
        if parser.status == midi.SYSEX and parser.count <= MAX_SYSEX_BYTES:
            remember_sysex(core, parser.group, parser.data, parser.count)
            system_exclusive(core, parser.group, parser.data[: parser.count])
        parser.status, parser.count = byte, 0
