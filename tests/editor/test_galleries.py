import numpy as np
import pytest

from chipsynthd.editor import galleries
from chipsynthd.formats.beeper.bm1.patches import STOCK_SLOTS
from chipsynthd.formats.lynx.waveform import Waveform


def spectrum(levels):
    sizes = np.abs(np.fft.rfft(levels))[1:9]
    return sizes / np.linalg.norm(sizes)


def test_each_lynx_wave_has_the_period_that_its_settings_give():
    for wave in galleries.gallery("lynx", {}, 1)["waves"]:
        assert 17 <= wave["steps"] == Waveform.of(**wave["settings"]).period <= 40


def test_the_short_patterns_are_all_there_and_none_twice():
    """Up to 5 steps, every cycle of bits can be made, and these are all that differ."""
    short = [each.bits for each in galleries.patterns() if len(each.bits) <= 5]
    assert sorted(map(galleries._canonical, short)) == sorted(
        ["01", "001", "0001", "0011", "00001", "00011", "00101"]
    )


def test_a_picture_shows_the_wave_that_the_core_plays(desk):
    page = desk("presets: {lynx/x: {volume: 40}}")
    waves = page.session.gallery(0)["waves"][::61]
    assert {wave["settings"]["integrate"] for wave in waves} == {False, True}
    for wave in waves:
        page.change("put", values=[[[key], value] for key, value in wave["settings"].items()])
        heard = page.session.measure(57, 0.5)["wave"][:218]  # one cycle at 220 Hz
        drawn = np.repeat(wave["levels"][: wave["steps"]], 32)
        assert spectrum(heard) == pytest.approx(spectrum(drawn), abs=0.06), wave["settings"]


def test_the_stock_patches_go_by_period_and_brightness():
    every, tones, others = (galleries.gallery("bm1", {}, at)["waves"] for at in range(3))
    brightness = {wave["label"]: wave["brightness"] for wave in every}
    assert brightness.keys() == STOCK_SLOTS.keys()
    assert brightness["reset_all"] < brightness["saw_wave"] < brightness["noise"]
    assert "saw_wave" in [wave["label"] for wave in tones]
    assert "noise" in [wave["label"] for wave in others]
