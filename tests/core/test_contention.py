"""Live notes under HandyMusic's rules and the pool's. A kit key's number is its priority."""

import pytest

from chipsynthd.model.rack import Notice

TRACKS = """
engines:
  lynx: {chips: 1, on_tick: %s, one_effect_per_tick: %s}
channels:
  1: {preset: lynx/slow, pin: 0, priority: 100}
  2: {preset: lynx/slow, pin: 1, priority: 20}
  3: {preset: lynx/slow, pin: 2, priority: 50}
  4: {preset: lynx/slow, pin: 3, priority: 110}
  10: {preset: lynx/hits, role: sfx}
"""
POOL = """
engines: {lynx: {chips: 1}}
channels:
  1-2: {preset: lynx/slow, priority: 100}
  3: {preset: lynx/slow, priority: 90}
  4: {preset: lynx/slow, priority: 110}
  5: {preset: lynx/slow, voices: 2}
  10: {preset: lynx/hits, role: sfx}
"""
TICK = 1 / 60


@pytest.fixture(params=["false", "true"], ids=["at once", "on the tick"])
def driver(player, request):
    return player(TRACKS % (request.param, request.param))


def play(synth, *notes):
    """Each (channel, key) in a tick of its own."""
    for channel, key in notes:
        synth.note_on(key, channel=channel)
        synth.render(TICK)
    return synth.lanes()


ALL_TRACKS = ((1, 60), (2, 61), (3, 62), (4, 63))


def test_a_track_plays_on_its_own_channel_only(driver):
    assert play(driver, (2, 60), (2, 62)) == [None, 62, None, None]
    assert driver.state.steals == 0


def test_effects_take_free_channels_from_the_last_down(driver):
    assert play(driver, (4, 63), (10, 10), (10, 120)) == [None, 120, 10, 63]


def test_an_effect_takes_the_first_channel_it_can_and_not_the_weakest(driver):
    assert play(driver, *ALL_TRACKS, (10, 100)) == [60, 61, 100, 63]
    [steal] = driver.state.happenings(Notice.STEAL)
    assert (steal.entry.priority, steal.entry.rival_priority) == (100, 50)


def test_an_effect_that_beats_nothing_is_dropped(driver):
    assert play(driver, *ALL_TRACKS, (10, 10)) == [60, 61, 62, 63]
    assert driver.state.drops == 1


def test_a_tie_goes_to_the_newcomer_either_way(driver):
    assert play(driver, *ALL_TRACKS, (10, 50))[2] == 50
    assert play(driver, (3, 64))[2] == 64


def test_a_released_note_keeps_its_priority_until_it_ends(driver):
    play(driver, *ALL_TRACKS)
    driver.note_off(63, channel=4)
    assert play(driver, (10, 100)) == [60, 61, 100, 63]


def test_a_track_cuts_off_an_effect_that_came_between_its_notes(driver):
    assert play(driver, (10, 100), (4, 63)) == [None, None, None, 63]


def test_a_refused_or_stolen_note_never_resumes(driver):
    assert play(driver, *ALL_TRACKS, (10, 120), (4, 65))[3] == 120
    driver.render(1)
    assert driver.lanes() == [60, 61, 62, None]
    assert play(driver, (4, 67))[3] == 67


def test_a_live_note_off_does_not_land_on_the_effect_that_stole_its_channel(driver):
    play(driver, *ALL_TRACKS, (10, 51))
    driver.note_off(62, channel=3)
    driver.render(0.2)
    assert driver.lanes()[2] == 51


def test_stopping_an_effect_frees_one_channel_of_that_priority_from_the_last(driver):
    play(driver, (10, 121), (10, 120), (10, 50))
    driver.stop_effect(120)
    assert driver.lanes() == [None, 50, 120, None]


@pytest.mark.parametrize(("keys", "winner"), [((50, 120, 100), 120), ((121, 120), 121)])
def test_one_effect_a_tick_is_the_first_of_the_highest(player, keys, winner):
    synth = player(TRACKS % ("true", "true"))
    synth.render(TICK / 2)
    for key in keys:
        synth.note_on(key, channel=10)
    synth.render(2 * TICK)
    assert synth.lanes() == [None, None, None, winner]
    assert synth.state.drops == len(keys) - 1


def test_otherwise_all_the_effects_of_a_tick_compete(player):
    synth = player(TRACKS % ("false", "false"))
    synth.send([0x99, 50, 100, 120, 100, 100, 100])
    assert synth.lanes() == [None, 100, 120, 50]


def test_within_a_tick_the_effect_goes_first_whatever_came_first(player):
    synth = player(TRACKS % ("true", "true"))
    synth.render(TICK / 2)
    synth.note_on(63, channel=4)
    synth.note_on(100, channel=10)
    synth.render(TICK)
    assert synth.lanes() == [None, None, None, 63]
    assert synth.state.steals == 1


def test_the_priority_knob_changes_who_wins(driver):
    driver.control(28, 127, channel=3)
    assert play(driver, *ALL_TRACKS, (10, 100)) == [60, 100, 62, 63]


def test_a_pool_takes_a_free_channel_then_a_released_one(player):
    pool = player(POOL)
    play(pool, (1, 60), (1, 62), (4, 64))
    pool.note_off(64, channel=4)
    assert play(pool, (1, 65)) == [60, 62, 64, 65]
    assert play(pool, (3, 67)) == [60, 62, 67, 65]


def test_a_pool_then_takes_the_oldest_but_spares_each_parts_lowest_note(player):
    pool = player(POOL)
    assert play(pool, (1, 40), (2, 50), (2, 70), (1, 60), (1, 80)) == [40, 50, 80, 60]
    assert play(pool, (2, 81)) == [40, 50, 80, 81]


def test_a_pool_never_takes_a_held_note_of_higher_priority(player):
    pool = player(POOL)
    assert play(pool, (4, 40), (4, 41), (1, 42), (4, 43), (3, 70)) == [40, 41, 42, 43]
    assert play(pool, (2, 71)) == [40, 41, 71, 43]


def test_pooled_music_keeps_off_a_pinned_channel_while_it_can(player):
    pool = player(POOL + "  6: {preset: lynx/slow, pin: 0}")
    assert play(pool, (1, 60), (1, 61), (1, 62)) == [None, 60, 61, 62]


def test_the_default_pool_has_64_channels(square):
    for key in range(30, 98):
        square.note_on(key)
    assert square.held() == [30, *range(35, 98)]


def test_a_voice_limit_ends_the_oldest_note_even_within_one_frame(player):
    pool = player(POOL)
    pool.send([0x94, 60, 100, 62, 100, 64, 100, 65, 100])
    assert pool.held() == [64, 65]


def test_a_hit_chokes_its_group(player):
    assert sorted(filter(None, play(player(POOL), (10, 1), (10, 50), (10, 2)))) == [2, 50]
