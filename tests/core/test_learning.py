"""A control that changes its job while it holds a pedal down leaves no note hanging."""

import pytest

from chipsynthd.host.scenes import setting
from chipsynthd.model import midi
from chipsynthd.model.events import Setting
from chipsynthd.model.setup_image import NONE

SWITCH = 80


def set_learning(synth, kind, value=0, controller=0):
    order = setting(kind, value, 0, controller)
    synth.core.post(order.kind, order.argument, order.value)
    synth.core.apply_events()


def hold_with(synth, controller):
    synth.control(controller, 127)
    synth.send([0x90, 60, 100, 0x80, 60, 0])
    synth.render(0.02)
    assert synth.held() == [60]


def test_a_pedal_that_is_learned_as_it_comes_up_lets_go(square):
    hold_with(square, midi.SUSTAIN)
    set_learning(square, Setting.LEARN_NEXT, midi.PAN)
    square.control(midi.SUSTAIN, 0)
    square.render(0.02)
    assert square.held() == []


@pytest.mark.parametrize(
    ("change", "held"),
    [
        ((Setting.FORGET_LEARNED,), []),
        ((Setting.LEARNED, NONE, SWITCH), []),
        ((Setting.LEARNED, midi.PAN, SWITCH + 1), [60]),
    ],
)
def test_a_learned_pedal_lets_go_when_it_is_unbound(square, change, held):
    set_learning(square, Setting.LEARNED, midi.SUSTAIN, SWITCH)
    hold_with(square, SWITCH)
    set_learning(square, *change)
    square.render(0.02)
    assert square.held() == held


def test_a_pedal_that_gets_a_scene_while_it_is_down_still_lets_go(player, tmp_path):
    synth = player()
    hold_with(synth, midi.SUSTAIN)
    (tmp_path / "a.yaml").write_text("version: 1\nscene: {}")
    synth.reload("channels: {1: {scenes: {controllers: {64: a.yaml}}}}")
    synth.control(midi.SUSTAIN, 0)
    assert synth.held() == []
