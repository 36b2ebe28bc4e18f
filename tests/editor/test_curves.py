from copy import deepcopy

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chipsynthd.editor import takes
from chipsynthd.editor.banks import factory
from chipsynthd.editor.curves.graphs import curves_of, draw
from chipsynthd.editor.spelling import data_of
from chipsynthd.formats.bank.fields import preset_shape
from chipsynthd.formats.yaml import check_data
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError
from tests.support.sound import note_of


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


def second_handle(page, key):
    [points] = [graph["points"] for graph in page.preset["graphs"] if graph["key"] == key]
    return [index for index, point in enumerate(points) if point["has_handle"]][1]


def levels_at(page, ticks, seconds):
    take = page.session.measure(72, seconds)
    times = np.linspace(0, take["seconds"], len(take["envelope"]))
    return np.interp(np.array(ticks) / 60, times, take["envelope"])


@pytest.mark.parametrize("engine", ENGINES)
def test_a_looped_ramp_of_volume_repeats_as_drawn_however_it_is_changed(desk, engine):
    page = desk(f"presets:\n  {engine}/x:\n    tick_hz: 60\n")
    key = page.preset["graphs"][0]["key"]
    page.change("draw", key=key, action="move", index=0, value=100)
    page.change("draw", key=key, action="add", ticks=20, value=60)
    page.change("draw", key=key, action="add", ticks=40, value=20)
    plain, drawn = page.preset["graphs"], handles(engine, page.preset["data"], key)
    page.change("draw", key=key, action="loop", index=second_handle(page, key))
    assert handles(engine, page.preset["data"], key) == drawn
    first, *repeats = levels_at(page, [30, 50, 70], 1.5)
    assert repeats == pytest.approx([first] * 2, rel=0.08)
    assert page.change("draw", key=key, action="loop").preset["graphs"] == plain
    page.change("draw", key=key, action="loop", index=second_handle(page, key))
    page.change("draw", key=key, action="move", index=second_handle(page, key), value=80)
    first, *repeats = levels_at(page, [25, 45, 65], 1.5)
    assert repeats == pytest.approx([first] * 2, rel=0.08)
    assert page.preset["graphs"][0]["repeats_from"] is None


@pytest.mark.parametrize("engine", ENGINES)
def test_a_change_of_pitch_that_is_drawn_into_a_loop_repeats(desk, engine):
    page = desk(f"presets:\n  {engine}/x:\n    tick_hz: 60\n")
    key, octave = (page.preset["graphs"][1][name] for name in ("key", "least_span"))
    page.change("draw", key=key, action="add", ticks=30, value=0)
    page.change("draw", key=key, action="loop", index=0)
    page.change("draw", key=key, action="move", index=second_handle(page, key), value=octave)
    page.change("draw", key=key, action="add", ticks=40, value=octave)
    sound = takes.one_note(page.sounds[-1].image, 60, 1.5).mean(axis=1, dtype=float)
    notes = [note_of(sound[tick * 800 :][:1600]) for tick in (5, 34, 45, 74)]
    assert notes[2:] == pytest.approx(notes[:2], abs=0.5) and notes[1] - notes[0] > 8


def test_a_loop_that_was_written_to_go_on_from_its_end_still_does_and_says_so():
    data = {"pitch": {"loop": [{"to": 1, "ticks": 5}, {"to": -1, "ticks": 5}]}}
    draw("bm1", data, "pitch", "move", 2, value=-2)
    assert data == {"pitch": {"loop": [{"to": 1, "ticks": 5}, {"to": -2, "ticks": 5}]}}
    assert curves_of("bm1", data)["pitch"].repeats_from == -2


def test_atmlib_is_not_reset_where_that_would_strike_the_note_at_another_volume():
    fall = {"volume_slide": {"step": -1}, "wait": 10}
    data = {"script": [fall, {"wait": 5}, {"transposition": 7, "wait": 5}]}
    draw("atmlib", data, "volume", "loop", 1)
    assert data["script"][1]["steps"] == [{"wait": 5}, {"transposition": 7, "wait": 5}]
    assert [curve.repeats_from for curve in curves_of("atmlib", data).values()] == [58, 7]
