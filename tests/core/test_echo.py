"""The echo."""

import numpy as np
import pytest

from chipsynthd.formats.load import load_setup
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.pack import pack_setup
from chipsynthd.model.core import Stems, bus_names
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.events import EventKind
from tests.support.sound import between, decibels, mono, onset, rms


def blip(player, config, *controls):
    synth = player(config, preset="lynx/square")
    synth.control(*controls)
    synth.note_on(69)
    start = synth.render(0.04)
    synth.note_off(69)
    return np.concatenate([start, synth.render()])


def test_without_an_echo_the_send_does_nothing_and_no_ring_is_made(player):
    assert np.array_equal(blip(player, "", 91, 127), blip(player, ""))
    assert player().state.core.echo.ring_address == 0


@pytest.mark.parametrize(
    ("config", "frames"),
    [
        ("echo: {time: 250}", 12_000),
        ("echo: true", 18_000),
        ("echo: {time: 1/4}\ntempo: 100", 28_800),
        ("echo: {time: 1/8t}\ntempo: 100", 9600),
        ("echo: {time: 3/16}\ntempo: 100", 21_600),
        ("echo: {time: 2/1}\ntempo: 30", 384_000),  # halved, to fit
    ],
)
def test_the_time_of_the_first_repeat(player, config, frames):
    take, dry = blip(player, config, 91, 127), blip(player, "")
    assert onset(take[len(dry) :]) + len(dry) - onset(dry) == pytest.approx(frames, abs=1)


def test_repeats_fall_by_the_feedback_change_sides_and_are_played_to_their_end(player):
    take = blip(player, "echo: {time: 200, feedback: 0.5, tone_hz: 20000}", 91, 127)
    dry = rms(between(take, 0, 0.1)) * 2**0.5
    levels = [[rms(side) / dry for side in between(take, t, t + 0.1).T] for t in (0.2, 0.4, 0.6)]
    assert np.ravel(levels) == pytest.approx([1, 0, 0, 0.5, 0.25, 0], abs=0.01)
    assert 2.5 < len(take) / 48_000 < 4 and abs(take[-9600:]).max() < 1e-4


def test_the_send_and_the_gain_set_the_level(player):
    def level(config, *controls):
        take = blip(player, f"echo: {{time: 200, ping_pong: false, {config}", *controls)
        return decibels(rms(between(take, 0.2, 0.3)) / rms(between(take, 0, 0.1)))

    full = level("}", 91, 127)
    assert level("}") - full == pytest.approx(decibels(40 / 127), abs=0.01)
    assert level("gain_db: -6}\nchannels: {1: {echo_send: 127}}") - full == pytest.approx(
        -6, abs=0.01
    )
    assert np.array_equal(blip(player, "echo: true", 91, 0), blip(player, ""))


def test_it_follows_midi_clock_without_a_click(player):
    synth = player("echo: {time: 1/8, feedback: 0}", preset="pytha/triangle")
    synth.send([0xB0, 91, 127, 0x90, 45, 100])
    steady, parts = synth.render(1), []
    for _ in range(48):
        synth.send([0xF8])
        parts.append(synth.core.render(700))
    assert synth.state.core.echo.delay == 8400
    changing = np.concatenate([steady[-1:], *parts])
    assert abs(np.diff(mono(changing))).max() < 1.5 * abs(np.diff(mono(steady[4800:]))).max()


@pytest.mark.parametrize("ending", ["panic", "reload"])
def test_once_it_is_cut_nothing_of_it_comes_back(player, ending):
    config = "echo: {time: 300, feedback: 0.9}"
    synth = player(config, preset="lynx/square")
    synth.send([0xB0, 91, 127, 0x90, 60, 100])
    synth.render(1)
    synth.control(120, 0)
    if ending == "panic":
        synth.core.post(EventKind.PANIC)
    else:
        synth.reload("")
        synth.reload(config)
    assert not synth.render(0.1)[-1000:].any()
    synth.note_on(60, 1)
    assert abs(synth.render(1)).max() < 1e-3


def test_channels_and_the_echo_add_up_to_the_mix_and_so_do_engines(tmp_path):
    (tmp_path / "c.yaml").write_text("version: 1\nextends: studio\necho: {time: 30}")
    stems = Stems.CHANNELS | Stems.ENGINES
    core = CoreHandle(48_000, pack_setup(load_setup(tmp_path / "c.yaml"), 48_000), stems)
    core.post_midi(bytes([0x90, 60, 100, 0x94, 64, 100]))
    core.post_midi(bytes([0xB4, 120, 0]), 5000)
    mix, buses = core.render_stems(9600)
    heard = {name: bus for name, bus in zip(bus_names(stems), buses, strict=True) if bus.any()}
    assert list(heard) == ["ch01", "ch05", "echo", "lynx", "bm1"]
    assert np.allclose(heard["ch01"] + heard["ch05"] + heard["echo"], mix, atol=1e-6)
    assert np.array_equal(heard["ch05"], heard["bm1"])


@pytest.mark.parametrize("time", ["1/7", "soon", "0", "9000"])
def test_a_bad_time_is_refused_with_its_line(player, time):
    with pytest.raises(ChipsynthError, match=r"config.yaml:2.*time"):
        player(f"echo: {{time: {time}}}")
