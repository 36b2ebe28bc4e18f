"""Carries out one event. `model/events.py` lists them."""

from chipsynthd.core.analogue import design_filters
from chipsynthd.core.echo import cut_echo
from chipsynthd.core.history import remember
from chipsynthd.core.keys import ANY_PORT, lift_all, silence_keys
from chipsynthd.core.midi.learn import forget_learned
from chipsynthd.core.midi.parser import receive
from chipsynthd.core.midi.programs import find_program
from chipsynthd.core.midi.resets import open_groups
from chipsynthd.core.notes import stop_note
from chipsynthd.core.ports import lift_port
from chipsynthd.core.routing import fire_preset, release_sounds
from chipsynthd.core.scenes import apply_preset, apply_scene, apply_setting
from chipsynthd.core.score import pause_score, start_score, stop_score
from chipsynthd.core.songs import call_song, connect_song, driver_call, load_song, silence_song
from chipsynthd.core.tempo import set_tempo
from chipsynthd.core.views import (
    ALL_PARTS,
    active_note,
    channel_of,
    find_preset,
    lane_of_pin,
    route_of,
    setup_at,
    wake_at,
)
from chipsynthd.model.channels import HITS
from chipsynthd.model.core import Core
from chipsynthd.model.events import (
    GROUPS,
    MAX_PORTS,
    MIDI_BYTES,
    NEVER,
    SCORE_PORT,
    Event,
    EventKind,
)
from chipsynthd.model.rack import MAX_LANES, Call, RackSettings
from chipsynthd.model.setup import CHANNELS
from chipsynthd.model.setup_image import DIRECT_PART, NONE, SetupImage
from chipsynthd.native.intrinsics import bytes_of, copy_record, float_of_bits, store_release, widen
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
    for number in range(core.part_count):
        channel = channel_of(number)
        if setup_at(old_address).routes[channel].mode != setup.routes[channel].mode:
            silence_keys(core, number)
    core.setup_address, core.generation = address, generation
    for engine in range(core.engine_count):
        _configure_rack(core, engine, setup)
    if not old_address:
        open_groups(core, 0)
        forget_learned(core)
        core.learning = NONE
    for number in range(core.part_count):
        find_program(core, number)
    if not setup.echo.gain:
        cut_echo(core)
    core.stale_parts = ALL_PARTS
    wake_at(core, core.now)
    connect_song(core)


@kernel
def _fire_by_id(core: Core, preset_id: int, key: int) -> None:
    index = find_preset(core, preset_id)
    if index != NONE:
        core.parts[DIRECT_PART].keys[key].velocity = 127
        fire_preset(core, DIRECT_PART, key, index, route_of(core, DIRECT_PART).zones[0])
        release_sounds(core, DIRECT_PART, key, HITS)


@kernel
def _panic(core: Core, port: int) -> None:
    """One that was recorded does not stop the recording that plays it."""
    for number in range(core.part_count):
        silence_keys(core, number)
        lift_all(core, number, ANY_PORT)
    if port != SCORE_PORT:
        stop_score(core)
    silence_song(core)
    cut_echo(core)


@kernel
def _mute(core: Core, port: int, parts: int, song_channels: int) -> None:
    core.stale_parts = ALL_PARTS
    if port == SCORE_PORT:
        core.score.muted_parts = parts
        return
    core.muted_parts = parts
    for engine in range(core.engine_count):
        core.racks[engine].song.muted = song_channels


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
def _perform(core: Core, kind: int, port: int, argument: int, value: int) -> None:
    """The events that go into the history as they are."""
    remember(core, 0, kind, argument, value)
    if kind == EventKind.CALL.value:
        is_safe = argument > Call.INIT.value and 0 <= value <= 0xFF
        if is_safe or port != SCORE_PORT:
            driver_call(core, argument, value)
    elif kind == EventKind.EFFECT.value:
        _fire_by_id(core, value, argument & 0x7F)
    elif kind == EventKind.PANIC.value:
        _panic(core, port)
    else:
        _mute(core, port, value, argument)


@kernel
def _control(core: Core, kind: int, group: int, port: int, argument: int, value: int) -> None:
    if kind == EventKind.SCORE.value:
        start_score(core, value)
        store_release(core.in_use.score, argument)
    elif kind == EventKind.SONG.value:
        load_song(core, value)
        store_release(core.in_use.song, argument)
    elif kind == EventKind.SCENE.value:
        apply_scene(core, group, port, value)
        store_release(core.in_use.scene, argument)
    elif kind == EventKind.PRESET.value:
        apply_preset(core, group, argument, value)
    elif kind == EventKind.SET.value:
        apply_setting(core, group, port, argument, value)
    elif kind == EventKind.TEMPO.value:
        set_tempo(core, port, argument, float_of_bits(value))
    elif kind == EventKind.PORT_GONE.value:
        lift_port(core, port)
    elif kind == EventKind.FADE_OUT.value:
        core.mixer.fade_frames, core.mixer.fade_end = value, core.now + value
    elif EventKind.STOP.value <= kind <= EventKind.RESUME.value:
        _transport(core, kind)
    elif EventKind.CALL.value <= kind <= EventKind.MUTE.value:
        _perform(core, kind, port, argument, value)


@kernel
def apply_event(core: Core, event: Event) -> None:
    kind, port = widen(event.kind), widen(event.port) & (MAX_PORTS - 1)
    group, argument = widen(event.group) % GROUPS, widen(event.argument)
    if kind == EventKind.SETUP.value:
        _load_setup(core, event.value, argument)
    if kind == EventKind.SETUP.value or not core.setup_address:
        return
    open_groups(core, group)
    if kind == EventKind.MIDI.value:
        core.parsers[port].group, core.parsers[port].last_heard = group, core.now
        for index in range(min(argument, MIDI_BYTES)):
            receive(core, port, event.value >> 8 * index & 0xFF)
    else:
        _control(core, kind, group, port, argument, event.value)
