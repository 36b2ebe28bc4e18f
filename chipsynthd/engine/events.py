"""Carries out one event. `model/events.py` lists them."""

from chipsynthd.engine.analogue import design_filters
from chipsynthd.engine.keys import ANY_PORT, lift_all, silence_keys
from chipsynthd.engine.notes import stop_note
from chipsynthd.engine.parser import receive
from chipsynthd.engine.programs import ALL_PARTS, find_program, reset_all
from chipsynthd.engine.routing import fire_preset, release_sounds
from chipsynthd.engine.score import lift_port, pause_score, seek_score, start_score, stop_score
from chipsynthd.engine.songs import call_song, connect_song, driver_call, load_song, silence_song
from chipsynthd.engine.views import active_note, bank_at, find_preset, lane_of_pin
from chipsynthd.model.events import MAX_PORTS, MIDI_BYTES, NEVER, Kind
from chipsynthd.model.layout import Record
from chipsynthd.model.rack import MAX_LANES, SETTINGS, Call
from chipsynthd.model.setup import CHANNELS
from chipsynthd.model.tables import DIRECT_PART, NONE, PARTS
from chipsynthd.native.intrinsics import address_of, bytes_at, copy_record, store_release
from chipsynthd.native.jit import kernel

_SETTINGS_BYTES = SETTINGS.itemsize


@kernel
def _differ(settings: Record, other: Record) -> bool:
    ours = bytes_at(address_of(settings), _SETTINGS_BYTES)
    theirs = bytes_at(address_of(other), _SETTINGS_BYTES)
    differences = 0
    for index in range(_SETTINGS_BYTES):
        differences += ours[index] != theirs[index]
    return differences > 0


@kernel
def _configure_rack(engine: Record, source: int, bank: Record) -> None:
    rack = engine.racks[source]
    if _differ(rack.settings, bank.settings[source]):
        for index in range(engine.active_count):
            note = active_note(engine, index)
            if note.source == source and note.playing:
                stop_note(engine, note)
        for index in range(engine.waiting_count):
            if engine.waiting[index].source == source:
                engine.waiting[index].due = NEVER
        copy_record(rack.settings, bank.settings[source])
        design_filters(engine.units[source].filters, rack.settings, engine.rate)
    pool = rack.pool
    pool.chips = rack.settings.chips
    for lane in range(MAX_LANES):
        pool.reserved[lane] = 0
    for number in range(CHANNELS):
        if bank.routes[number].pin != NONE:
            pool.reserved[lane_of_pin(engine, source, bank.routes[number].pin)] = 1


@kernel
def _load_bank(engine: Record, address: int, generation: int) -> None:
    """Held notes play on from the bank that they started with."""
    old_address, bank = engine.bank_address, bank_at(address)
    for number in range(PARTS if old_address else 0):
        if bank_at(old_address).routes[number].mode != bank.routes[number].mode:
            silence_keys(engine, number)
    engine.bank_address, engine.generation = address, generation
    for source in range(engine.source_count):
        _configure_rack(engine, source, bank)
    if not old_address:
        reset_all(engine)
    for number in range(PARTS):
        find_program(engine, number)
    connect_song(engine)


@kernel
def _fire_by_id(engine: Record, preset_id: int, key: int) -> None:
    index = find_preset(engine, preset_id)
    if index != NONE:
        engine.parts[DIRECT_PART].keys[key].velocity = 127
        fire_preset(engine, DIRECT_PART, key, index, 0, 1.0)
        release_sounds(engine, DIRECT_PART, key, True)


@kernel
def _panic(engine: Record) -> None:
    for number in range(PARTS):
        silence_keys(engine, number)
        lift_all(engine, number, ANY_PORT)
    stop_score(engine)
    silence_song(engine)


@kernel
def _transport(engine: Record, kind: int) -> None:
    if kind == Kind.STOP.value:
        stop_score(engine)
        silence_song(engine)
    else:
        pause_score(engine, kind == Kind.PAUSE.value)
        call_song(engine, Call.PAUSE.value if kind == Kind.PAUSE.value else Call.UNPAUSE.value, 0)


@kernel
def _control(engine: Record, kind: int, argument: int, value: int) -> None:
    if kind == Kind.SCORE.value:
        start_score(engine, value)
        store_release(engine.in_use.score, argument)
    elif kind == Kind.SONG.value:
        load_song(engine, value)
        store_release(engine.in_use.song, argument)
    elif kind == Kind.CALL.value:
        driver_call(engine, argument, value)
    elif kind == Kind.PRESET.value:
        engine.parts[argument % CHANNELS].program.preset_id = value
        find_program(engine, argument % CHANNELS)
    elif kind == Kind.EFFECT.value:
        _fire_by_id(engine, value, argument & 0x7F)
    elif kind == Kind.PANIC.value:
        _panic(engine)
    elif kind == Kind.MUTE.value:
        engine.muted_parts, engine.stale_parts = value, ALL_PARTS
        for source in range(engine.source_count):
            engine.racks[source].song.muted = argument
    elif kind == Kind.FADE_OUT.value:
        engine.mixer.fade_frames, engine.mixer.fade_end = value, engine.now + value
    elif kind == Kind.SEEK.value:
        seek_score(engine.score, argument, value)
    elif Kind.STOP.value <= kind <= Kind.RESUME.value:
        _transport(engine, kind)


@kernel
def apply_event(engine: Record, event: Record) -> None:
    kind, port = int(event.kind) & 0xFF, int(event.port) & (MAX_PORTS - 1)
    if kind == Kind.BANK.value:
        _load_bank(engine, event.value, event.argument)
    elif not engine.bank_address:
        return
    elif kind == Kind.MIDI.value:
        for index in range(min(event.argument, MIDI_BYTES)):
            receive(engine, port, event.value >> 8 * index & 0xFF)
    elif kind == Kind.PORT_GONE.value:
        lift_port(engine, port)
    else:
        _control(engine, kind, event.argument, event.value)
