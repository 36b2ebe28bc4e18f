"""The channels' knobs and MIDI learn, as the control socket shows and names them."""

from collections.abc import Mapping
from typing import Any

from chipsynthd.daemon.playback import Playback
from chipsynthd.formats.state.fields import CONTROLLER_NAMES, CONTROLLER_NUMBERS
from chipsynthd.formats.yaml import did_you_mean
from chipsynthd.formats.yaml.scalars import shown
from chipsynthd.host.preset_ids import preset_names
from chipsynthd.host.scenes import control_number, control_of, learned_controls, setting
from chipsynthd.model import midi
from chipsynthd.model.channel_knobs import knob_controllers
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.events import Setting
from chipsynthd.model.scene import Control
from chipsynthd.model.setup import Setup
from chipsynthd.model.setup_image import NONE


class Knobs:
    """Channels count from 0, except in what is returned for a reply."""

    def __init__(self, playback: Playback) -> None:
        self._playback, self._recovery = playback, playback.recovery
        self._setup: Setup | None = None
        self._known: dict[tuple[int, int], Mapping[str, set[int]]] = {}

    def _controllers(self, channel: int) -> Mapping[str, set[int]]:
        """The screen asks many times a second, so they are kept until the next reload."""
        setup, parts = self._playback.files.setup, self._recovery.state.core.parts
        if setup is not self._setup:
            self._setup, self._known = setup, {}
        manager = parts[channel].controls.manager if self._recovery.running else NONE
        leader = channel if manager == NONE else manager
        key = leader, parts[leader].preset_id
        if key not in self._known:
            self._known[key] = knob_controllers(setup, leader, preset_names(setup).get(key[1]))
        return self._known[key]

    def positions(self, channel: int) -> dict[str, int | None]:
        """None is where the preset has put it."""
        if not self._recovery.running:
            return {}
        controls = self._recovery.state.core.parts[channel].controls
        values, turned = controls.controllers.numpy.tolist(), controls.turned.numpy.tolist()
        return {
            knob: next((values[number] for number in numbers if turned[number]), None)
            for knob, numbers in self._controllers(channel).items()
        }

    def learning(self) -> dict[str, Any] | None:
        number = self._recovery.state.core.learning if self._recovery.running else NONE
        return None if number == NONE else self._described(control_of(number))

    def learned(self) -> list[dict[str, Any]]:
        return [
            self._described(meant)
            | {"from_channel": moved.channel + 1, "from_controller": moved.controller}
            for moved, meant in self._bindings().items()
        ]

    def _bindings(self) -> Mapping[Control, Control]:
        if not self._recovery.running:
            return self._playback.scene.learned or {}
        return learned_controls(self._recovery.state)

    def _described(self, control: Control) -> dict[str, Any]:
        channel, number = control
        knobs = (knob for knob, numbers in self._controllers(channel).items() if number in numbers)
        name = next(knobs, CONTROLLER_NAMES.get(number))
        return {"channel": channel + 1, "controller": number, "name": name}

    def _control(self, channel: int, target: str | int) -> Control:
        if isinstance(target, int):
            if target not in midi.LEARNABLE:
                message = f"controller {target} only serves other messages, and cannot be learned"
                raise ChipsynthError(message)
            return Control(channel, target)
        known = {knob: min(numbers) for knob, numbers in self._controllers(channel).items()}
        known |= {name: number for name, number in CONTROLLER_NUMBERS.items() if name not in known}
        if target.lower() not in known:
            remedy = did_you_mean(target, known) or f"use a number, or one of {', '.join(known)}"
            raise ChipsynthError(f"channel {channel + 1} has no {shown(target)}", remedy=remedy)
        return Control(channel, known[target.lower()])

    def learn(self, channel: int, target: str | int | None) -> None:
        """With no target, stop waiting for a controller."""
        control = None if target is None else self._control(channel, target)
        self._playback.sound(setting(Setting.LEARN_NEXT, control_number(control)))

    def forget(self, channel: int | None, target: str | int | None) -> None:
        """With no target, all of the channel's. With neither, all."""
        self._playback.require_sound()
        bound = self._bindings()
        gone = {moved: meant for moved, meant in bound.items() if channel in (None, meant.channel)}
        if target is not None:
            control = self._control(channel or 0, target)
            gone = {moved: meant for moved, meant in gone.items() if meant == control}
            if not gone:
                raise ChipsynthError(
                    f"nothing is bound to {target} on channel {control.channel + 1}"
                )
        self._playback.sound(*(setting(Setting.LEARNED, NONE, *moved) for moved in gone))
