"""Carries out one event. `model/events.py` lists them."""

from chipsynthd.core.analogue import design_filters
from chipsynthd.core.keys import ANY_PORT, lift_all, silence_keys
from chipsynthd.core.midi.parser import receive
from chipsynthd.core.midi.programs import ALL_PARTS, find_program, reset_all
from chipsynthd.core.notes import stop_note
from chipsynthd.core.routing import fire_preset, release_sounds
from chipsynthd.core.score import lift_port, pause_score, seek_score, start_score, stop_score
from chipsynthd.core.songs import call_song, connect_song, driver_call, load_song, silence_song
from chipsynthd.core.views import active_note, find_preset, lane_of_pin, setup_at
from chipsynthd.model.core import Core
from chipsynthd.model.events import MAX_PORTS, MIDI_BYTES, NEVER, Event, EventKind
from chipsynthd.model.rack import MAX_LANES, Call, RackSettings
from chipsynthd.model.setup import CHANNELS
from chipsynthd.model.setup_image import DIRECT_PART, NONE, PARTS, SetupImage
from chipsynthd.native.intrinsics import bytes_of, copy_record, store_release
from chipsynthd.native.jit import kernel


@kernel
def _differ(settings: RackSettings, other: RackSettings) -> bool:
    ours, theirs = bytes_of(settings), bytes_of(other)
    differences = 0
    for index in range(len(ours)):
        differences += ours[index] != theirs[index]
    return differences > 0


@kernel
def _configure_rack(core: Core, engine: int, setup: SetupImage) -> None:
    rack = core.racks[engine]
    if _differ(rack.settings, setup.settings[engine]):
        for index in range(core.active_count):
            note = active_note(core, index)
            if note.engine == engine and note.playing:
                stop_note(core, note)
        for index in range(core.waiting_count):
            if core.waiting[index].engine == engine:
                core.waiting[index].due = NEVER
        copy_record(rack.settings, setup.settings[engine])
        design_filters(core.links[engine].filters, rack.settings, core.rate)
    pool = rack.pool
    pool.chips = rack.settings.chips
    for lane in range(MAX_LANES):
        pool.reserved[lane] = 0
    for number in range(CHANNELS):
        if setup.routes[number].pin != NONE:
            pool.reserved[lane_of_pin(core, engine, setup.routes[number].pin)] = 1


@kernel
def _load_setup(core: Core, address: int, generation: int) -> None:
    """Held notes play on from the setup that they started with."""
    old_address, setup = core.setup_address, setup_at(address)
    for number in range(PARTS):
        if old_address and setup_at(old_address).routes[number].mode != setup.routes[number].mode:
            silence_keys(core, number)
    core.setup_address, core.generation = address, generation
    for engine in range(core.engine_count):
        _configure_rack(core, engine, setup)
    if not old_address:
        reset_all(core)
    for number in range(PARTS):
        find_program(core, number)
    connect_song(core)


@kernel
def _fire_by_id(core: Core, preset_id: int, key: int) -> None:
    index = find_preset(core, preset_id)
    if index != NONE:
        core.parts[DIRECT_PART].keys[key].velocity = 127
        fire_preset(core, DIRECT_PART, key, index, 0, 1.0)
        release_sounds(core, DIRECT_PART, key, hits=True)


@kernel
def _panic(core: Core) -> None:
    for number in range(PARTS):
        silence_keys(core, number)
        lift_all(core, number, ANY_PORT)
    stop_score(core)
    silence_song(core)


@kernel
def _transport(core: Core, kind: int) -> None:
    if kind == EventKind.STOP.value:
        stop_score(core)
        silence_song(core)
    else:
        pause_score(core, kind == EventKind.PAUSE.value)
        call_song(
            core, Call.PAUSE.value if kind == EventKind.PAUSE.value else Call.UNPAUSE.value, 0
        )


@kernel
def _control(core: Core, kind: int, argument: int, value: int) -> None:
    if kind == EventKind.SCORE.value:
        start_score(core, value)
        store_release(core.in_use.score, argument)
    elif kind == EventKind.SONG.value:
        load_song(core, value)
        store_release(core.in_use.song, argument)
    elif kind == EventKind.CALL.value:
        driver_call(core, argument, value)
    elif kind == EventKind.PRESET.value:
        core.parts[argument % CHANNELS].controls.preset_id = value
        find_program(core, argument % CHANNELS)
    elif kind == EventKind.EFFECT.value:
        _fire_by_id(core, value, argument & 0x7F)
    elif kind == EventKind.PANIC.value:
        _panic(core)
    elif kind == EventKind.MUTE.value:
        core.muted_parts, core.stale_parts = value, ALL_PARTS
        for engine in range(core.engine_count):
            core.racks[engine].song.muted = argument
    elif kind == EventKind.FADE_OUT.value:
        core.mixer.fade_frames, core.mixer.fade_end = value, core.now + value
    elif kind == EventKind.SEEK.value:
        seek_score(core.score, argument, value)
    elif EventKind.STOP.value <= kind <= EventKind.RESUME.value:
        _transport(core, kind)


@kernel
def apply_event(core: Core, event: Event) -> None:
    kind, port = int(event.kind) & 0xFF, int(event.port) & (MAX_PORTS - 1)
    if kind == EventKind.SETUP.value:
        _load_setup(core, event.value, event.argument)
    elif not core.setup_address:
        return
    elif kind == EventKind.MIDI.value:
        for index in range(min(event.argument, MIDI_BYTES)):
            receive(core, port, event.value >> 8 * index & 0xFF)
    elif kind == EventKind.PORT_GONE.value:
        lift_port(core, port)
    else:
        _control(core, kind, event.argument, event.value)
