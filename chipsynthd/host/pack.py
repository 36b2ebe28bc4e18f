"""Packs setups and songs into the flat images that the audio thread reads."""

import hashlib
import math
from collections.abc import Mapping
from functools import lru_cache

from chipsynthd.model import events
from chipsynthd.model.engines import ENGINES, NAMES
from chipsynthd.model.rack import RackSettings
from chipsynthd.model.records import Array
from chipsynthd.model.setup import (
    FIRST_KNOB_CONTROLLER,
    MAX_PRESETS,
    PRIORITY_CONTROLLER,
    DriverCall,
    EngineSettings,
    KitKey,
    Preset,
    Route,
    Setup,
    Song,
    Sound,
)
from chipsynthd.model.setup_image import (
    NONE,
    PROGRAMS,
    MappedCall,
    PackedKit,
    PackedPreset,
    PackedRoute,
    PlayMode,
    SetupImage,
)

# How long a sound may go on after key-up, unless its preset says.
RELEASE_SECONDS = 8.0
ENDLESS_RELEASE_SECONDS = 0.25
ALIGNMENT = 8

_DIRECT_ROUTE = Route(preset=None, role="sfx", priority=200)
_NO_SOUND = Sound(b"", lanes=0, tick_hz=60)


@lru_cache(maxsize=2 * MAX_PRESETS)
def preset_id(name: str) -> int:
    """A positive number that stands for the name, in every setup and every process."""
    digest = hashlib.blake2b(name.encode(errors="replace"), digest_size=7).digest()
    return int.from_bytes(digest) + 1


def preset_names(setup: Setup) -> dict[int, str]:
    return {preset_id(name): name for name in setup.presets}


def _gain(decibels: float) -> float:
    return float(10 ** (decibels / 20))


def _or_none(value: int | None) -> int:
    return NONE if value is None else value


class _Packer:
    def __init__(self, setup: Setup, rate: int) -> None:
        self.setup, self.rate = setup, rate
        self.indexes = {name: index for index, name in enumerate(setup.presets)}
        self.kits: list[bytes] = []

    def index(self, name: str | None) -> int:
        return NONE if name is None else self.indexes[name]

    def add_kit(self, keys: Mapping[int, KitKey]) -> int:
        kit = PackedKit()
        rows = kit.keys.numpy
        rows["preset"] = NONE
        for key, hit in keys.items():
            preset = self.setup.presets[hit.preset]
            if preset.sound:
                note = preset.note if hit.note is None else hit.note + preset.transpose
                row = kit.keys[key]
                row.note = key + preset.transpose if note is None else note
                row.preset, row.priority = self.index(hit.preset), hit.priority or 0
                row.choke, row.gain, row.pan = hit.choke, _gain(hit.gain_db), hit.pan
        self.kits.append(bytes(kit))
        return len(self.kits) - 1

    def preset(self, row: PackedPreset, preset: Preset) -> None:
        sound = preset.sound or _NO_SOUND
        row.id, row.bank = preset_id(preset.name), preset.bank
        row.kit = NONE if preset.sound else self.add_kit(preset.keys)
        row.engine, row.code_size = NAMES.index(preset.engine), len(sound.code)
        row.lanes, row.tick_hz = sound.lanes, sound.tick_hz
        row.gain, row.transpose = _gain(preset.gain_db), preset.transpose
        row.note = math.nan if preset.note is None else preset.note
        row.priority = preset.priority or 0
        if preset.one_shot is None:
            row.one_shot_as_music = sound.one_shot
            row.one_shot_as_effect = not (sound.endless or sound.sustains)
        else:
            row.one_shot_as_music = row.one_shot_as_effect = preset.one_shot
        row.release_frames = round(_release_seconds(preset, sound) * self.rate)
        row.velocity_curve, row.vibrato_hz = preset.velocity_curve, preset.vibrato_hz
        row.pressure_semitones, row.pressure_db = preset.pressure_cents / 100, preset.pressure_db
        self._controls(row, preset)

    def _controls(self, row: PackedPreset, preset: Preset) -> None:
        controls = {**self.setup.engines[preset.engine].controls, **preset.controls}
        controllers = row.knob_controllers
        controllers.numpy[:] = NONE
        for index, knob in enumerate(ENGINES[preset.engine].knobs):
            controllers[index] = _or_none(controls.get(knob, FIRST_KNOB_CONTROLLER + index))
        row.priority_controller = _or_none(controls.get("priority", PRIORITY_CONTROLLER))

    def route(self, row: PackedRoute, route: Route) -> None:
        row.priority, row.voices, row.transpose = route.priority, route.voices, route.transpose
        row.arpeggio_ticks, row.arpeggio_clocks = route.arpeggio_ticks, route.arpeggio_clocks
        row.locked, row.drums, row.is_sfx = route.locked, route.drums, route.role == "sfx"
        row.preset, row.pin = self.index(route.preset), _or_none(route.pin)
        row.mode = PlayMode[route.mode.upper()]
        row.kit = self.add_kit(route.keys) if route.keys else NONE
        row.zone_count = len(route.zones)
        for packed, zone in zip(row.zones, route.zones, strict=False):
            packed.preset, packed.transpose = self.index(zone.preset), zone.transpose
            packed.lowest_key, packed.highest_key = zone.keys
            packed.lowest_velocity, packed.highest_velocity = zone.velocities
            packed.gain = _gain(zone.gain_db)
        _pack_calls(row.key_calls, route.key_calls)
        _pack_calls(row.controller_calls, route.controller_calls)


def _release_seconds(preset: Preset, sound: Sound) -> float:
    if preset.max_release_seconds is not None:
        return preset.max_release_seconds
    return ENDLESS_RELEASE_SECONDS if sound.endless else max(RELEASE_SECONDS, sound.seconds)


def _pack_calls(table: Array[MappedCall], calls: Mapping[int, DriverCall]) -> None:
    table.numpy["call"] = NONE
    for number, mapped in calls.items():
        table[number].call, table[number].argument = mapped.call, mapped.argument


def _pack_settings(row: RackSettings, name: str, settings: EngineSettings) -> None:
    engine = ENGINES[name]
    row.chips, row.on_tick, row.shared_loop = settings.chips, settings.on_tick, settings.shared_loop
    row.hardware_pitch, row.original_rate = settings.hardware_pitch, settings.original_rate
    row.one_effect_per_tick = settings.one_effect_per_tick
    output = engine.outputs[settings.output]
    row.raw_output = output.raw
    row.highpass_hz, row.lowpass_hz = output.highpass_hz, output.lowpass_hz
    for index, (key, option) in enumerate(engine.options.items()):
        choice = settings.options.get(key, option.choices[0])
        row.options[index] = option.choices.index(choice)
        row.mono |= choice == option.mono_choice


def pack_setup(setup: Setup, rate: int) -> bytes:
    packer = _Packer(setup, rate)
    image, presets = SetupImage(), PackedPreset.zeros(len(setup.presets))
    programs = image.programs
    programs.numpy[:] = image.drum_programs.numpy[:] = NONE
    for index, preset in enumerate(setup.presets.values()):
        packer.preset(presets[index], preset)
        programs[preset.bank * PROGRAMS + preset.program] = index
        if preset.drum_program is not None:
            image.drum_programs[preset.drum_program] = index
    for number, route in enumerate((*setup.routes, _DIRECT_ROUTE)):
        packer.route(image.routes[number], route)
    for index, name in enumerate(NAMES):
        _pack_settings(image.settings[index], name, setup.engines[name])
        image.gains[index] = _gain(setup.gain_db + setup.engines[name].gain_db)
    for key, hz in enumerate(setup.key_hz):
        image.key_notes[key] = 69 + 12 * math.log2(hz / 440) if hz else math.nan
    image.preset_count, image.kit_count = len(presets), len(packer.kits)
    tables_bytes = image.numpy.nbytes + presets.numpy.nbytes + sum(map(len, packer.kits))
    codes = [(preset.sound or _NO_SOUND).code for preset in setup.presets.values()]
    presets.numpy["code_offset"], pieces = _lay_out(codes, tables_bytes)
    return b"".join([bytes(image), presets.numpy.tobytes(), *packer.kits, *pieces])


def _lay_out(codes: list[bytes], start: int) -> tuple[list[int], list[bytes]]:
    """Each code's offset, and the pieces that go from `start` on. Equal codes are stored once."""
    offsets, pieces = {}, []
    for code in dict.fromkeys(codes):
        padding = bytes(-len(code) % ALIGNMENT)
        offsets[code] = start
        pieces += [code, padding]
        start += len(code) + len(padding)
    return [offsets[code] for code in codes], pieces


def pack_song(song: Song, loops: int) -> bytes:
    """`loops` is the times round, or 0 for ever."""
    engine = NAMES.index(song.engine)
    return (
        bytes(events.SongHeader.of(engine=engine, size=len(song.image), loops=loops)) + song.image
    )
