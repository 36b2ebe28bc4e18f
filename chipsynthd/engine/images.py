"""Packs setups, MIDI files and songs into the flat images that the audio thread reads."""

import hashlib
import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chipsynthd.formats.midifile import MidiScore
from chipsynthd.formats.overlaps import early_note_offs
from chipsynthd.model import events
from chipsynthd.model.layout import Record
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
from chipsynthd.model.source import Source
from chipsynthd.model.sources import NAMES, SOURCES
from chipsynthd.model.tables import BANK, KIT, NONE, PRESET, PROGRAMS, PlayMode

# How long a sound may go on after key-up, unless its preset says.
RELEASE_SECONDS = 8.0
ENDLESS_RELEASE_SECONDS = 0.25
ALIGNMENT = 8
_LATEST_FRAME = events.NEVER // 4  # a damaged file may claim millions of years
_MESSAGES_AT_A_TIME = 1 << 18  # bounds the memory that packing takes

_DIRECT_ROUTE = Route(preset=None, role="sfx", priority=200)
_NO_SOUND = Sound(b"", lanes=0, tick_hz=60)


@lru_cache(maxsize=2 * MAX_PRESETS)
def preset_id(name: str) -> int:
    """A positive number that stands for the name, in every bank and every process."""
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
        kit = np.zeros(1, KIT)["keys"][0]
        kit["preset"] = NONE
        for key, hit in keys.items():
            preset = self.setup.presets[hit.preset]
            if preset.sound:
                note = preset.note if hit.note is None else hit.note + preset.transpose
                note = key + preset.transpose if note is None else note
                place = self.index(hit.preset), hit.priority or 0, hit.choke
                kit[key] = (*place, note, _gain(hit.gain_db), hit.pan)
        self.kits.append(kit.tobytes())
        return len(self.kits) - 1

    def preset(self, row: Record, preset: Preset) -> None:
        sound = preset.sound or _NO_SOUND
        automatic = (
            ENDLESS_RELEASE_SECONDS if sound.endless else max(RELEASE_SECONDS, sound.seconds)
        )
        seconds = automatic if preset.max_release_seconds is None else preset.max_release_seconds
        chosen = preset.one_shot
        fields = {
            "id": preset_id(preset.name),
            "kit": NONE if preset.sound else self.add_kit(preset.keys),
            "bank": preset.bank,
            "source": NAMES.index(preset.engine),
            "code_size": len(sound.code),
            "lanes": sound.lanes,
            "tick_hz": sound.tick_hz,
            "gain": _gain(preset.gain_db),
            "transpose": preset.transpose,
            "note": math.nan if preset.note is None else preset.note,
            "priority": preset.priority or 0,
            "one_shot_as_music": sound.one_shot if chosen is None else chosen,
            "one_shot_as_effect": not (sound.endless or sound.sustains)
            if chosen is None
            else chosen,
            "release_frames": round(seconds * self.rate),
            "velocity_curve": preset.velocity_curve,
            "pressure_semitones": preset.pressure_cents / 100,
            "pressure_db": preset.pressure_db,
            "vibrato_hz": preset.vibrato_hz,
        }
        for name, value in fields.items():
            row[name] = value
        self._controls(row, preset)

    def _controls(self, row: Record, preset: Preset) -> None:
        controls = {**self.setup.engines[preset.engine].controls, **preset.controls}
        row["knob_controllers"] = NONE
        for index, knob in enumerate(SOURCES[preset.engine].knobs):
            controller = controls.get(knob, FIRST_KNOB_CONTROLLER + index)
            row["knob_controllers"][index] = _or_none(controller)
        row["priority_controller"] = _or_none(controls.get("priority", PRIORITY_CONTROLLER))

    def route(self, row: Record, route: Route) -> None:
        for name in ("priority", "voices", "arpeggio_ticks", "arpeggio_clocks", "transpose"):
            row[name] = getattr(route, name)
        row["locked"], row["drums"], row["is_sfx"] = route.locked, route.drums, route.role == "sfx"
        row["preset"], row["pin"] = self.index(route.preset), _or_none(route.pin)
        row["mode"] = PlayMode[route.mode.upper()]
        row["kit"] = self.add_kit(route.keys) if route.keys else NONE
        row["zone_count"] = len(route.zones)
        for number, zone in enumerate(route.zones):
            limits = (*zone.keys, *zone.velocities)
            place = self.index(zone.preset)
            row["zones"][number] = (place, *limits, zone.transpose, _gain(zone.gain_db))
        _pack_calls(row["key_calls"], route.key_calls)
        _pack_calls(row["controller_calls"], route.controller_calls)


def _pack_calls(table: Record, calls: Mapping[int, DriverCall]) -> None:
    table["call"] = NONE
    for number, mapped in calls.items():
        table[number] = (mapped.call, mapped.argument)


def _pack_settings(row: Record, source: Source, settings: EngineSettings) -> None:
    for name in ("chips", "on_tick", "hardware_pitch", "original_rate", "one_effect_per_tick"):
        row[name] = getattr(settings, name)
    output = source.outputs[settings.output]
    row["shared_loop"], row["raw_output"] = settings.shared_loop, output.raw
    row["highpass_hz"], row["lowpass_hz"] = output.highpass_hz, output.lowpass_hz
    for index, (name, option) in enumerate(source.options.items()):
        choice = settings.options.get(name, option.choices[0])
        row["options"][index] = option.choices.index(choice)
        row["mono"] |= choice == option.mono_choice


def pack_setup(setup: Setup, rate: int) -> bytes:
    packer = _Packer(setup, rate)
    bank, presets = np.zeros(1, BANK)[0], np.zeros(len(setup.presets), PRESET)
    bank["programs"] = bank["drum_programs"] = NONE
    for index, preset in enumerate(setup.presets.values()):
        packer.preset(presets[index], preset)
        bank["programs"][preset.bank * PROGRAMS + preset.program] = index
        if preset.drum_program is not None:
            bank["drum_programs"][preset.drum_program] = index
    for number, route in enumerate((*setup.routes, _DIRECT_ROUTE)):
        packer.route(bank["routes"][number], route)
    for index, (name, source) in enumerate(SOURCES.items()):
        _pack_settings(bank["settings"][index], source, setup.engines[name])
        bank["gains"][index] = _gain(setup.gain_db + setup.engines[name].gain_db)
    bank["key_notes"] = [69 + 12 * math.log2(hz / 440) if hz else math.nan for hz in setup.key_hz]
    bank["preset_count"], bank["kit_count"] = len(presets), len(packer.kits)
    tables_bytes = BANK.itemsize + presets.nbytes + sum(map(len, packer.kits))
    codes = [(preset.sound or _NO_SOUND).code for preset in setup.presets.values()]
    presets["code_offset"], pieces = _lay_out(codes, tables_bytes)
    return b"".join([bank.tobytes(), presets.tobytes(), *packer.kits, *pieces])


def _lay_out(codes: list[bytes], start: int) -> tuple[list[int], list[bytes]]:
    """Each code's offset, and the pieces that go from `start` on. Equal codes are stored once."""
    offsets, pieces = {}, []
    for code in dict.fromkeys(codes):
        padding = bytes(-len(code) % ALIGNMENT)
        offsets[code] = start
        pieces += [code, padding]
        start += len(code) + len(padding)
    return [offsets[code] for code in codes], pieces


def pack_score(score: MidiScore, rate: int) -> bytes:
    """A message longer than one event holds goes on in the next ones."""
    sizes = np.diff(score.offsets)
    counts = (sizes + events.MIDI_BYTES - 1) // events.MIDI_BYTES
    counts[early_note_offs(score)] = 0
    padded = np.concatenate([score.data, np.zeros(events.MIDI_BYTES, np.uint8)])
    windows = np.lib.stride_tricks.sliding_window_view(padded, events.MIDI_BYTES)
    pieces = [np.array([(counts.sum(), _frames(score.seconds, rate))], events.SCORE_HEADER)]
    for first in range(0, len(sizes), _MESSAGES_AT_A_TIME):
        some = counts[first : first + _MESSAGES_AT_A_TIME]
        message = first + np.repeat(np.arange(len(some)), some)
        earlier = np.arange(len(message)) - np.repeat(np.cumsum(some) - some, some)
        skipped = earlier * events.MIDI_BYTES
        packed = np.zeros(len(message), events.EVENT)
        packed["frame"] = _frames(score.times[message], rate)
        packed["port"] = events.SCORE_PORT
        packed["argument"] = np.minimum(sizes[message] - skipped, events.MIDI_BYTES)
        packed["value"] = windows[score.offsets[message] + skipped].view("<i8").ravel()
        pieces.append(packed)
    return b"".join(piece.data for piece in pieces)


def _frames(seconds: ArrayLike, rate: int) -> NDArray[np.int64]:
    return np.minimum(np.rint(np.multiply(seconds, rate)), _LATEST_FRAME).astype(np.int64)


def pack_song(song: Song, loops: int) -> bytes:
    """`loops` is the times round, or 0 for ever."""
    header = np.array([(NAMES.index(song.engine), len(song.image), loops)], events.SONG_HEADER)
    return header.tobytes() + song.image
