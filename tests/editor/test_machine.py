import pytest

LOOPED = """presets:
  lynx/x:
    tick_hz: 60
    script:
      - loop: 3
        steps: [{fade: 90, ticks: 20}, {fade: 40, ticks: 20}]
      - loop: forever
        steps: [{fade: 100, ticks: 30}, {fade: 40, ticks: 45}]
"""


def test_the_note_is_held_until_every_step_has_played(desk):
    page = desk(LOOPED)
    trial = page.session.trial(60)
    assert trial["pictures"]["held_seconds"] == 4 and not trial["is_cut_short"]
    page.put("script", 1, "steps", 1, "glide", value=700)
    assert page.session.trial(60)["size"] > trial["size"]
    trial = page.put("script", 0, "loop", value=30).session.trial(60)
    assert trial["pictures"]["held_seconds"] == 8 and trial["is_cut_short"]


@pytest.mark.parametrize(
    ("name", "key", "hz"),
    [("octode/bell", 72, 523.3), ("octode/square", 72, 523.3), ("bm1/organ", 60, 261.6)],
)
def test_the_pitch_that_is_named_is_the_notes(desk, name, key, hz):
    assert desk().show(name).session.trial(key)["pictures"]["hz"] == pytest.approx(hz, rel=0.01)


def test_noise_has_no_pitch(desk):
    page = desk("presets: {atmlib/x: {oscillator: noise}}")
    assert page.session.trial(60)["pictures"]["hz"] is None
