from copy import deepcopy

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chipsynthd.editor.banks import factory
from chipsynthd.editor.curves.graphs import curves_of, draw
from chipsynthd.editor.spelling import data_of
from chipsynthd.formats.bank.fields import preset_shape
from chipsynthd.formats.yaml import check_data
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError


def handles(engine, data, key):
    points = curves_of(engine, data)[key].points
    return [(each.tick, each.value) for each in points if each.has_handle]


@pytest.mark.parametrize("engine", ENGINES)
def test_the_sound_follows_the_volume_that_is_drawn(desk, engine):
    page = desk(f"presets:\n  {engine}/x:\n    tick_hz: 60\n")
    key = page.preset["graphs"][0]["key"]
    page.change("draw", key=key, action="move", index=0, value=80)
    page.change("draw", key=key, action="add", ticks=60, value=40)
    page.change("draw", key=key, action="add", ticks=20, value=20)
    page.change("draw", key=key, action="add", ticks=20, value=0, is_released=True)
    take = page.session.measure(72, 1.5)
    times = np.linspace(0, take["seconds"], len(take["envelope"]))
    levels = np.interp(np.array([10, 20, 40, 60, 80, 100]) / 60, times, take["envelope"])
    assert levels / levels[4] * 40 == pytest.approx([50, 20, 30, 40, 40, 20], abs=4)
    assert take["seconds"] == pytest.approx(1.5 + 20 / 60, abs=0.1)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_sound_follows_the_pitch_that_is_drawn(desk, engine):
    page = desk(f"presets:\n  {engine}/x:\n")
    graph = page.preset["graphs"][1]
    page.change("draw", key=graph["key"], action="move", index=0, value=graph["least_span"])
    assert page.session.measure(57, 0.4)["hz"] == pytest.approx(440, rel=0.003)


def test_a_point_in_a_lynx_step_leaves_its_other_moves_as_they_were():
    data = {"volume": 100, "script": [{"fade": 0, "glide": -1200, "ticks": 20, "wait": 5}]}
    draw("lynx", data, "volume", "add", ticks=5, value=10)
    assert data["script"] == [
        {"fade": 10, "glide": -300, "ticks": 5},
        {"fade": 0, "glide": -1200, "ticks": 15, "wait": 5},
    ]
    draw("lynx", data, "volume", "remove", 2)
    assert handles("lynx", data, "pitch") == [(0, 0), (5, -300), (20, -1200)]


@pytest.mark.parametrize(("engine", "key"), [("lynx", "volume"), ("octode", "level")])
def test_a_loop_is_made_marked_and_taken_away(engine, key):
    data = {}
    for tick, value in ((10, 50), (20, 20), (30, 50)):
        draw(engine, data, key, "add", ticks=tick, value=value)
    before = handles(engine, data, key)
    draw(engine, data, key, "loop", [p.tick for p in curves_of(engine, data)[key].points].index(10))
    assert curves_of(engine, data)[key].loops == [(10, 30, False, "forever")]
    draw(engine, data, key, "loop")
    assert not curves_of(engine, data)[key].loops and handles(engine, data, key) == before


def test_the_end_of_an_atmlib_slide_sets_its_rate():
    data = {"volume": 64, "release": [{"volume_slide": {"step": -8}}]}
    assert handles("atmlib", data, "volume") == [(0, 64), (8, 0)]
    draw("atmlib", data, "volume", "move", 1, ticks=120, value=0)
    assert data["release"] == [{"volume_slide": {"step": -1, "ticks": 2}}]


@given(st.data())
def test_any_strokes_leave_a_preset_valid_and_its_other_keys_alone(drawn):
    sounds = [preset for preset in factory().setup.presets.values() if preset.sound]
    preset = drawn.draw(st.sampled_from(sounds))
    data = data_of(factory().library.definitions[preset.name].values)
    drawable = {"script", "release", *curves_of(preset.engine, data)}
    others = {key: deepcopy(value) for key, value in data.items() if key not in drawable}
    for _ in range(6):
        key, curve = drawn.draw(st.sampled_from(list(curves_of(preset.engine, data).items())))
        index = drawn.draw(st.sampled_from([n for n, p in enumerate(curve.points) if p.has_handle]))
        action = drawn.draw(st.sampled_from(["add", "move", "remove", "loop"]))
        stroke = map(drawn.draw, (st.integers(-9, 99), st.integers(-300, 300), st.booleans()))
        try:
            draw(preset.engine, data, key, action, index, *stroke)
        except ChipsynthError:
            break
        assert data_of(check_data(data, preset_shape(preset.engine))) == data
        assert {key: data[key] for key in others} == others
