"""What a state file holds, and how its names become a scene for one setup."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from chipsynthd.formats.bank.names import known_preset
from chipsynthd.model.channel_knobs import knob_controllers, leader_in, with_stand_ins
from chipsynthd.model.errors import Place, Problem
from chipsynthd.model.scene import ChannelScene, Scene
from chipsynthd.model.setup import Setup

Knobs = Mapping[str | int, int]  # by name, or else by controller


@dataclass(frozen=True)
class State:
    scene: Scene = field(default_factory=Scene)  # without its knobs
    knobs: Mapping[int, Knobs] = field(default_factory=dict)  # by channel
    links: tuple[tuple[str, str], ...] = ()  # our port's short name, and the other's full one
    places: Mapping[int, Place] = field(default_factory=dict, compare=False)  # of the channels

    def channel(self, number: int) -> ChannelScene:
        return self.scene.channels.get(number, ChannelScene())

    def with_sound(self, channel: int, preset: str | None, knobs: Knobs | None = None) -> "State":
        channels = {**self.scene.channels, channel: replace(self.channel(channel), preset=preset)}
        return state_of(
            replace(self.scene, channels=channels), {**self.knobs, channel: knobs or {}}, self
        )


def state_of(scene: Scene, knobs: Mapping[int, Knobs], rest: State) -> State:
    """Without the channels that say nothing, so that states which mean the same are equal."""
    plain = {number: replace(each, knobs={}) for number, each in scene.channels.items()}
    turned = {number: each for number, each in knobs.items() if each}
    channels = {
        number: plain.get(number, ChannelScene())
        for number in sorted({*plain, *turned})
        if number in turned or plain[number] != ChannelScene()
    }
    return replace(rest, scene=replace(scene, channels=channels), knobs=turned)


def chosen_presets(scene: Scene) -> set[str]:
    return {each.preset for each in scene.channels.values() if each.preset}


def named(scene: Scene, setup: Setup) -> State:
    """A knob goes by its name, unless that could mean several controllers."""
    setup, knobs = with_stand_ins(setup, chosen_presets(scene)), dict[int, Knobs]()
    for channel, each in scene.channels.items():
        if each.knobs:
            known = knob_controllers(setup, *leader_in(scene, channel))
            names = {min(known[name]): name for name in reversed(known) if len(known[name]) == 1}
            knobs[channel] = {names.get(n, n): value for n, value in each.knobs.items()}
    return state_of(replace(scene, learned=scene.learned or None), knobs, State())


def resolved(state: State, setup: Setup, warnings: list[Problem]) -> Scene:
    """A preset that has gone keeps its name, so that it plays again once it is back."""
    channels = {
        channel: replace(each, preset=_preset(state, channel, setup, warnings))
        for channel, each in state.scene.channels.items()
    }
    scene = replace(state.scene, channels=channels)
    setup = with_stand_ins(setup, chosen_presets(scene))
    for channel, knobs in state.knobs.items():
        known, turned = knob_controllers(setup, *leader_in(scene, channel)), dict[int, int]()
        for knob, value in knobs.items():
            if isinstance(knob, str) and knob not in known:
                message = f"channel {channel + 1} has no knob `{knob}`, so it is left out"
                warnings.append(state.places.get(channel, Place()).problem(message))
            turned |= dict.fromkeys(known.get(knob, ()) if isinstance(knob, str) else [knob], value)
        channels[channel] = replace(channels[channel], knobs=turned)
    return scene


def _preset(state: State, channel: int, setup: Setup, warnings: list[Problem]) -> str | None:
    text = state.channel(channel).preset
    found = text and known_preset(setup.presets, text)
    if text and not found:
        message = f"there is no preset {text}, so channel {channel + 1} plays the config's"
        remedy = "load its bank, or choose another"
        warnings.append(state.places.get(channel, Place()).problem(message, remedy))
    return found or text
