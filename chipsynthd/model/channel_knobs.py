"""The knobs that a MIDI channel has, which come from all the presets that it can play."""

from collections import ChainMap, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from chipsynthd.model.engines import ENGINES, NAMES
from chipsynthd.model.knobs import PRIORITY, controllers_of
from chipsynthd.model.scene import ChannelScene, Scene
from chipsynthd.model.setup import Preset, Setup


def presets_in_play(setup: Setup, channel: int, chosen: str | None) -> list[Preset]:
    """Those of the channel's zones. `chosen` is the channel's own, or None for the config's."""
    route = setup.routes[channel]
    own = chosen if chosen in setup.presets else route.preset
    return [setup.presets[name] for zone in route.zones if (name := zone.preset or own)]


def knob_controllers(setup: Setup, channel: int, chosen: str | None) -> dict[str, set[int]]:
    """By the knob's name. It has several controllers if the presets' `controls` differ."""
    presets = presets_in_play(setup, channel, chosen)
    hits = [*setup.routes[channel].keys.values(), *(k for p in presets for k in p.keys.values())]
    presets += [setup.presets[hit.preset] for hit in hits]
    found = defaultdict(set)
    for preset in {(p.engine, *p.controls.items()): p for p in presets}.values():
        for knob, controller in controllers_of(setup, preset).items():
            if knob != PRIORITY:
                found[knob].add(controller)
    return dict(found)


def leader_in(scene: Scene, channel: int) -> tuple[int, str | None]:
    """The channel whose preset this one plays, which in MPE is its manager, and its choice."""
    manager = scene.channels.get(channel, ChannelScene()).mpe_manager
    leader = channel if manager is None else manager
    return leader, scene.channels.get(leader, ChannelScene()).preset


def with_stand_ins(setup: Setup, names: Iterable[str]) -> Setup:
    """Presets that have gone get silent ones, so that their names and knobs are not forgotten."""
    stand_ins = {}
    for name in names:
        if name not in setup.presets:
            engine = name.partition("/")[0].lower()
            stand_ins[name] = Preset(name, engine if engine in ENGINES else NAMES[0], 0, 0)
    presets = ChainMap(stand_ins, setup.presets)  # type: ignore[arg-type]
    return replace(setup, presets=presets) if stand_ins else setup
