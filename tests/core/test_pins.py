"""A pinned channel keeps to its hardware channel, whatever it plays."""

import pytest

from chipsynthd.host.state import CoreState
from chipsynthd.model.rack import Notice
from chipsynthd.synth import Synth
from tests.support.reference import CASES


def test_a_pinned_kit_keeps_to_its_channel_and_robs_no_track():
    synth = Synth(CASES / "pinned-kit/cfg.yaml")
    synth.load(CASES / "pinned-kit/tune.mid")
    state = CoreState(synth._core.state.memory)
    synth.render()
    entries = [(each.kind, each.entry) for each in state.happenings()]
    assert {int(e.lane) for kind, e in entries if kind == Notice.START and e.part == 1} == {1}
    contests = [e for kind, e in entries if kind in (Notice.STEAL, Notice.DROP)]
    assert contests and all(15 in (e.part, e.rival_part) for e in contests)


@pytest.mark.parametrize(
    "route",
    ["preset: lynx/hits", "keys: {50: lynx/hit}", "preset: lynx/hit, role: sfx"],
)
def test_every_kind_of_hit_is_pinned(player, route):
    synth = player(f"engines: {{lynx: {{chips: 1}}}}\nchannels: {{1: {{{route}, pin: 2}}}}")
    synth.note_on(50)
    assert synth.lanes() == [None, None, 50, None]


def test_each_drum_ends_the_one_before_and_priority_chooses_among_those_struck_together(player):
    synth = player("channels: {1: {preset: lynx/hits, pin: 1}}")
    synth.send([0x90, 100, 99, 10, 99])
    assert synth.lanes()[1] == 100
    synth.render(0.05)
    synth.note_on(10)
    assert synth.lanes()[1] == 10 and synth.state.voices == 1


@pytest.mark.parametrize("mode", ["poly", "mono", "arpeggio"])
def test_a_pinned_hit_that_sustains_ends_with_its_key(player, mode):
    synth = player(f"channels: {{1: {{preset: lynx/hits, pin: 1, mode: {mode}}}}}")
    synth.note_on(51)
    synth.render(0.5)
    assert synth.held() == [51]
    synth.note_off(51)
    synth.render(0.5)
    assert synth.state.voices == 0


def test_a_drum_that_the_pinned_channel_cannot_play_takes_its_own(player):
    synth = player("channels: {1: {preset: pytha/drums, pin: 0}}")
    synth.note_on(36)
    assert synth.state.voices == 1 and synth.state.drops == 0
