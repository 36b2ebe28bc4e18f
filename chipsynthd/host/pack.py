"""Packs setups and songs into the flat images that the audio thread reads."""

import math
from collections.abc import Mapping
from typing import TypeVar

from chipsynthd.host.preset_ids import preset_id
from chipsynthd.host.scenes import pack_scene
from chipsynthd.model import events
from chipsynthd.model.engines import ENGINES, NAMES
from chipsynthd.model.knobs import ALL_KNOBS, PRIORITY, controllers_of, knob_places
from chipsynthd.model.midi import CLOCKS_PER_BEAT
from chipsynthd.model.rack import UNTOUCHED, RackSettings
from chipsynthd.model.records import Array
from chipsynthd.model.release import release_seconds
from chipsynthd.model.setup import (
    DriverCall,
    EchoSettings,
    EngineSettings,
    KitKey,
    Preset,
    Route,
    Setup,
    Song,
    Sound,
    Zone,
)
from chipsynthd.model.setup_image import (
    NONE,
    PROGRAMS,
    MappedCall,
    PackedArpeggio,
    PackedEcho,
    PackedKit,
    PackedPreset,
    PackedRoute,
    PackedZone,
    PlayMode,
    SetupImage,
    Walk,
)

ALIGNMENT = 8

Number = TypeVar("Number", int, float)

_DIRECT_ROUTE = Route(preset=None, role="sfx", priority=200)
_UNSET = UNTOUCHED, UNTOUCHED
_NO_SOUND = Sound(b"", lanes=0, tick_hz=60)


def _gain(decibels: float) -> float:
    return float(10 ** (decibels / 20))


def _or_none(value: Number | None) -> Number | int:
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
                row = kit.keys[key]
                row.note = preset.pitch_of(key, hit)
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
        row.one_shot_as_music = preset.is_one_shot(as_effect=False)
        row.one_shot_as_effect = preset.is_one_shot(as_effect=True)
        row.release_frames = round(release_seconds(preset, sound) * self.rate)
        row.velocity_curve, row.vibrato_hz = preset.velocity_curve, preset.vibrato_hz
        row.pressure_semitones, row.pressure_db = preset.pressure_cents / 100, preset.pressure_db
        self._knobs(row, preset)

    def _knobs(self, row: PackedPreset, preset: Preset) -> None:
        controllers, knobs = controllers_of(self.setup, preset), [(NONE, *_UNSET)] * ALL_KNOBS
        for name, place in knob_places(preset.engine).items():
            knobs[place] = (controllers.get(name, NONE), *preset.knobs.get(name, _UNSET))
        row.knobs.numpy[:] = knobs
        row.priority_controller = controllers.get(PRIORITY, NONE)

    def route(self, row: PackedRoute, route: Route) -> None:
        row.priority, row.voices, row.transpose = route.priority, route.voices, route.transpose
        row.locked, row.drums, row.is_sfx = route.locked, route.drums, route.role == "sfx"
        row.preset, row.pin = self.index(route.preset), _or_none(route.pin)
        row.mode = PlayMode[route.mode.upper()]
        row.gain, row.pan, row.echo_send = _gain(route.gain_db), route.pan, route.echo_send
        row.bend_semitones, row.portamento_seconds = route.bend_range, route.portamento_seconds
        row.waits_for_last_off = route.note_off == "last"
        row.kit = self.add_kit(route.keys) if route.keys else NONE
        row.zone_count = len(route.zones)
        hands = [(zone.keys, zone.mode, zone.portamento_seconds) for zone in route.zones]
        for packed, zone, hand in zip(row.zones, route.zones, hands, strict=False):
            self._zone(packed, zone)
            packed.hand = hands.index(hand)
        _pack_arpeggio(row.arpeggio, route)
        _pack_calls(row.key_calls, route.key_calls)
        _pack_calls(row.controller_calls, route.controller_calls)

    def _zone(self, row: PackedZone, zone: Zone) -> None:
        row.preset, row.transpose = self.index(zone.preset), zone.transpose
        row.lowest_key, row.highest_key = zone.keys
        row.lowest_velocity, row.highest_velocity = zone.velocities
        row.gain, row.pan = _gain(zone.gain_db), zone.pan
        row.detune_semitones = zone.detune_cents / 100
        row.portamento_seconds = _or_none(zone.portamento_seconds)
        row.mode = PlayMode[zone.mode.upper()] if zone.mode else NONE


def _pack_arpeggio(row: PackedArpeggio, route: Route) -> None:
    row.ticks, row.clocks = route.arpeggio_ticks, route.arpeggio_clocks
    row.walk, row.octaves = Walk[route.arpeggio_direction.upper()], route.arpeggio_octaves
    row.gate, row.retrigger = route.arpeggio_gate, route.arpeggio_retrigger
    row.latch = route.arpeggio_latch


def _pack_echo(row: PackedEcho, echo: EchoSettings, rate: int) -> None:
    row.gain, row.feedback, row.ping_pong = _gain(echo.gain_db), echo.feedback, echo.ping_pong
    row.frames, row.clocks = echo.seconds * rate, echo.clocks
    row.damping = math.exp(-2 * math.pi * echo.tone_hz / rate)


def _pack_scenes(image: SetupImage, setup: Setup, start: int) -> list[bytes]:
    """Returns the pieces that go from `start` on. Channels that share a scene share its piece."""
    offsets, pieces = dict[int, int](), []
    for row, route in zip(image.routes, setup.routes, strict=False):
        for name in ("key_scenes", "controller_scenes", "program_scenes"):
            for number, scene in getattr(route, name).items():
                if id(scene) not in offsets:
                    offsets[id(scene)] = start
                    pieces.append(pack_scene(scene))
                    start += len(pieces[-1])
                getattr(row, name)[number] = offsets[id(scene)]
    return pieces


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
    image.frames_per_clock = 60 * rate / (setup.tempo * CLOCKS_PER_BEAT) if setup.tempo else 0.0
    if setup.echo:
        _pack_echo(image.echo, setup.echo, rate)
    image.preset_count, image.kit_count = len(presets), len(packer.kits)
    tables_bytes = image.numpy.nbytes + presets.numpy.nbytes + sum(map(len, packer.kits))
    codes = [(preset.sound or _NO_SOUND).code for preset in setup.presets.values()]
    presets.numpy["code_offset"], pieces = _lay_out(codes, tables_bytes)
    pieces += _pack_scenes(image, setup, tables_bytes + sum(map(len, pieces)))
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
