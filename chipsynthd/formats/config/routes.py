"""The config's `channels` as one route for each MIDI channel."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from chipsynthd.formats.bank.fields import FIRST_EFFECT_KEY, range_of
from chipsynthd.formats.bank.library import Library
from chipsynthd.formats.config.channel_fields import CHANNEL, EFFECT_PRIORITY, NO_PRESET
from chipsynthd.formats.config.fields import ALL
from chipsynthd.formats.config.note_values import clocks_of
from chipsynthd.formats.yaml import Values, check_data
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.rack import Call
from chipsynthd.model.setup import (
    CHANNELS,
    KEYS,
    USUAL_GLIDE_SECONDS,
    DriverCall,
    EngineSettings,
    KitKey,
    Preset,
    Route,
    Zone,
)

DRUM_CHANNEL = 9

_DRUM_KIT, _EFFECTS_KIT, _PLAIN_TONE = "lynx/drums", "lynx/effects", "lynx/square"
_AS_WRITTEN = (
    "role", "pin", "voices", "mode", "transpose", "locked", "gain_db", "pan", "bend_range",
    "echo_send", "note_off", "arpeggio_ticks", "arpeggio_direction", "arpeggio_octaves",
    "arpeggio_gate", "arpeggio_retrigger", "arpeggio_latch",
)  # fmt: skip


def channel_values(channels: Values) -> list[Values]:
    """What applies to each channel. An entry for fewer channels overrides one for more."""
    defaults = check_data({}, CHANNEL)
    merged = [Values(CHANNEL, channels.where) for _ in range(CHANNELS)]
    for values in merged:
        values.update(defaults)
    for key in sorted(channels, key=lambda key: -len(_span(key))):
        entry = channels[key]
        for channel in _span(key):
            merged[channel].update((name, entry[name]) for name in entry.given)
            merged[channel].places |= entry.places
            merged[channel].where = channels.place(key)
    return merged


def _span(key: int | str) -> range:
    ends = [1, CHANNELS] if key == ALL else [int(end) for end in str(key).split("-")]
    return range(min(ends) - 1, max(ends))


def route_of(channel: int, values: Values, library: Library) -> Route:
    named = _find(values, library)
    drums = values["drums"]
    if drums is None:
        melodic = (named and not library.presets[named].keys) or "zones" in values.given
        drums = channel == DRUM_CHANNEL and not melodic and values["role"] == "music"
    is_effect = drums or values["role"] == "sfx"
    clocks = values["arpeggio_clocks"]
    return Route(
        named if values["preset"] else _usual_preset(values, drums, library.presets),
        priority=values["priority"] or (EFFECT_PRIORITY if is_effect else Route.priority),
        drums=drums,
        arpeggio_clocks=clocks_of(clocks) if isinstance(clocks, str) else clocks,
        portamento_seconds=_glide_seconds(values) or 0.0,
        zones=tuple(_zone(zone, library) for zone in values["zones"]),
        keys=library.kit_keys(values["keys"]),
        key_calls=_calls(values["key_calls"]),
        controller_calls=_calls(values["controller_calls"]),
        **{name: values[name] for name in _AS_WRITTEN},
    )


def _find(values: Values, library: Library) -> str | None:
    text = values["preset"]
    if text is None or (values.shape is CHANNEL and text.lower() == NO_PRESET):
        return None
    return library.names.find(text, values.place("preset"))


def _usual_preset(values: Values, drums: bool, presets: Mapping[str, Preset]) -> str | None:
    if drums:
        names = [*(p.name for p in presets.values() if p.drum_program == 0), _DRUM_KIT]
    elif values["role"] == "sfx":
        names = [] if values["keys"] else [_EFFECTS_KIT]
    else:
        names = [*(p.name for p in presets.values() if p.bank == p.program == 0), _PLAIN_TONE]
    return next((name for name in names if name in presets), None)


def _glide_seconds(values: Values) -> float | None:
    glide = values["portamento"]
    return None if glide is None else USUAL_GLIDE_SECONDS if glide is True else float(glide)


def _zone(values: Values, library: Library) -> Zone:
    keys, velocities = range_of(values, "keys"), range_of(values, "velocities")
    as_written = {name: values[name] for name in ("transpose", "gain_db", "mode", "pan")}
    preset = _find(values, library)
    return Zone(
        preset,
        keys,
        velocities,
        detune_cents=values["detune"],
        portamento_seconds=_glide_seconds(values),
        **as_written,
    )


def _calls(calls: Mapping[int, Values | str]) -> dict[int, DriverCall]:
    found = {}
    for number, call in calls.items():
        name, argument = next(iter(call.items())) if isinstance(call, Values) else (call, 0)
        found[number] = DriverCall(Call[name.upper()], argument)
    return found


def starting_presets(route: Route, presets: Mapping[str, Preset]) -> list[Preset]:
    """What the route's zones play until a program change."""
    return [presets[name] for zone in route.zones if (name := zone.preset or route.preset)]


def tone_lanes(engine: str, engines: Mapping[str, EngineSettings]) -> int:
    return engines[engine].chips * ENGINES[engine].tone_lanes


def forced(
    route: Route, values: Values, preset: Preset, engines: Mapping[str, EngineSettings]
) -> Route:
    """The route as unsplit music that plays one preset, whatever arrives."""
    has_lane = route.pin is not None and route.pin < tone_lanes(preset.engine, engines)
    return replace(
        route,
        preset=preset.name,
        role="music",
        priority=values["priority"] or Route.priority,
        pin=route.pin if has_lane else None,
        locked=True,
        drums=False,
        zones=(Zone(),),
        keys={},
    )


def with_effects(routes: Sequence[Route], effects: Sequence[str]) -> list[Route]:
    """Put a song's effects on the keys of the sfx channels, or else of the drum channel.

    They rise from C2, or from lower if they would not fit, and yield to keys in the config.
    """
    first = max(0, min(FIRST_EFFECT_KEY, KEYS - len(effects)))
    keys = {key: KitKey(name) for key, name in zip(range(first, KEYS), effects, strict=False)}
    channels = [channel for channel, route in enumerate(routes) if route.role == "sfx"]
    channels = channels or [DRUM_CHANNEL]
    return [
        replace(route, keys={**keys, **route.keys}) if channel in channels else route
        for channel, route in enumerate(routes)
    ]
