import wave
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chipsynthd.formats.lynx.samples import RATE_HZ
from chipsynthd.formats.lynx.waveform import Waveform, nearest_frequency, step_us
from chipsynthd.model.errors import ChipsynthError
from tests.support.handymusic import Tick, play, preset_code

levels, lengths = st.integers(-128, 127), st.integers(2, 700)


def heard(text, what, ticks=2000, key_up=None):
    return [getattr(tick, what) for tick in play(preset_code(text), ticks, key_up)]


def runs(values):
    return [(value, len(list(group))) for value, group in groupby(values)]


@pytest.mark.parametrize(
    ("taps", "seed", "period"),
    [([0], 0, 2), ([0, 1, 2], 0, 4), ([7], 0, 16), ([11], 0xCF3, 24), ([0, 3, 5, 11], 0, 4095)],
)
def test_periods(taps, seed, period):
    assert Waveform.of(taps, seed, False).period == period


def test_taps_reach_their_registers():
    code = preset_code("{taps: [0, 7, 10, 11], seed: $CF3, integrate: yes}")
    assert code[2:6] == bytes([0xF3, 0xC0, 0xC1, 0xA0])


def test_dividers_and_times_are_inverse():
    assert [nearest_frequency(step_us(value)) for value in range(1024)] == list(range(1024))
    assert (step_us(255), step_us(256), step_us(1023)) == (256, 258, 16384)


def test_no_script_sustains_until_key_up():
    assert runs(heard("{}", "volume", key_up=1000)) == [(64, 1000)]


@given(lengths)
def test_a_wait_is_exact(ticks):
    assert len(heard(f"script: [{{wait: {ticks}}}, end]", "volume")) == ticks


@given(levels, levels, lengths, st.sampled_from(["", "release: [{wait: 2}]"]))
def test_a_fade_is_straight_and_lands(start, target, ticks, release):
    script = f"script: [{{fade: {target}, ticks: {ticks}}}, {{wait: 300}}, end]"
    volumes = heard(f"volume: {start}\n{script}\n{release}", "volume")
    assert volumes[ticks - 1 :] == [target] * 301
    assert np.abs(volumes[:ticks] - np.linspace(start, target, ticks + 1)[1:]).max() <= 1.5
    assert min(start, target) <= min(volumes) and max(volumes) <= max(start, target)


@given(st.integers(0, 1023), st.integers(0, 1023), st.integers(-4800, 4800), lengths)
def test_sweeps_and_glides_land(start, target, cents, ticks):
    text = f"frequency: {start}\nscript: [{{sweep: {target}, glide: {cents}, ticks: {ticks}}}]"
    for tick in play(preset_code(text), ticks + 9)[ticks - 1 :]:
        assert (tick.frequency, tick.cents) == (target, pytest.approx(cents, abs=0.3))


@given(st.integers(1, 80))
def test_a_release_fades_from_where_the_volume_is(key_up):
    text = "volume: 120\nscript: [{fade: 20, ticks: 60}]\nrelease: [{fade: 0, ticks: 10}]"
    before, *after = heard(text, "volume", key_up=key_up)[key_up - 1 :]
    assert after == pytest.approx(np.linspace(before, 0, 11)[1:], abs=1.5)


def test_a_move_cut_short_does_not_run_on_through_the_release():
    text = "script: [{fade: 100, glide: 200, ticks: 4}]\nrelease: [{wait: 200}]"
    last = play(preset_code(text), 999, key_up=2)[-1]
    assert (last.volume, last.cents) == (100, 200)


def test_plain_commands_are_used_where_they_do():
    code = preset_code("release: [{fade: 0, ticks: 8}]")
    assert code[14:] == bytes([5, 255, 1, 255, 6, 3, 64, 0xF8, 0x10, 1, 7, 0])


def test_a_script_that_fades_out_ends():
    assert len(heard("script: [{fade: 0, ticks: 9}]", "volume")) == 9


def test_each_pass_of_a_loop_starts_where_the_last_ended():
    steps = "[{fade: 20, ticks: 2}, {fade: 40, ticks: 2}]"
    text = f"volume: 100\nscript: [{{loop: 3, steps: {steps}}}, end]"
    assert heard(text, "volume") == [60, 20, 30, 40] + [30, 20, 30, 40] * 2


def test_nested_loops_multiply():
    inner = "{loop: 3, steps: [{loop: 5, steps: [{loop: 1, steps: [{wait: 2}]}]}]}"
    for extra in ("", "arpeggio: [0, 4, 7]"):
        assert len(heard(f"script: [{{loop: 7, steps: [{inner}]}}, end]\n{extra}", "cents")) == 210


def test_vibrato_runs_under_a_fade_and_on():
    text = "vibrato: {cents: 30, hz: 5, delay: 20}\nscript: [{fade: 9, ticks: 200}]"
    cents = np.array(heard(text, "cents", 1220))
    assert not cents[:20].any()
    assert cents[20:32] == pytest.approx(
        [10, 20, 30, 20, 10, 0, -10, -20, -30, -20, -10, 0], abs=0.1
    )
    assert cents[32:] == pytest.approx(cents[20:-12], abs=0.1)


@given(st.integers(2, 9), st.integers(2, 40))
def test_an_arpeggio_keeps_its_beat(ticks, wait):
    text = f"arpeggio: {{notes: [0, 4, 7], ticks: {ticks}}}\nscript: [{{wait: {wait}}}]"
    cents = heard(text, "cents", 300)
    ideal = [(0, 400, 700)[tick // ticks % 3] for tick in range(300)]
    # A change cannot come one tick from the end of a wait, so there it is a tick late or early.
    assert {t for t in range(300) if cents[t] != ideal[t]} <= {wait - 1, wait}


def test_a_new_waveform_is_retuned_unless_the_tuning_is_given():
    text = "script: [{loop: 2, steps: [{wait: 2}, {taps: [0, 1], wait: 2}, {taps: 0}]}, end]"
    assert heard(text, "tuning") == [None, None, 3, 3, 2, 2, 3, 3]
    assert set(heard(text + "\ntuning: 2", "tuning")) == {None}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("script: [{loop: forever, steps: [{volume: 3}]}]", "no wait"),
        ("script: " + "[{loop: 2, steps: " * 5 + "[{wait: 2}]" + "}]" * 5, "more than 4 deep"),
        ("release: " + "[{loop: 2, steps: " * 4 + "[{wait: 2}]" + "}]" * 4, "leaves open"),
        ("script: " + "[{loop: 99, steps: " * 3 + "[{volume: 2}]" + "}]" * 3, "in one tick"),
        ("{taps: [0, 1], seed: 3}", "lock the shift register"),
        ("taps: [6]", "out of range"),
        ("script: [{wait: 1}]", "from 2"),
        ("script: [{fade: 0}]", "needs a length"),
        ("{script: [noteoff], release: [end]}", "one place"),
        ("{frequency_step: 1, script: [{wait: 2}, {sweep: 0, ticks: 2}]}", "not known"),
        ("{arpeggio: [0, 7], script: [{wait: 60000}, {wait: 60000}]}", "more than 20,000"),
        ("sample: gone.wav", "no file"),
    ],
)
def test_errors(text, cause):
    with pytest.raises(ChipsynthError, match=f"bank.yaml:2: .*{cause}"):
        preset_code("\n" + text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("{volume: 100, volume_step: 0.01}", "wraps round"),
        ("release: [{volume: 40, volume_step: -8, wait: 9}]", "louder again"),
        ("{frequency: 50, frequency_step: -6, script: [{wait: 10}, end]}", "pitch wraps"),
        ("script: [{frequency: 500}]", "pitch wraps"),
        ("script: [end, {wait: 2}]", "never gets"),
        ("{volume: 40, volume_step: -8, script: [{wait: 5}, end]}", None),
        ("{frequency: 0, script: [{sweep: 1023, ticks: 300}]}", None),
    ],
)
def test_warnings(text, warning):
    warnings = []
    preset_code(text, warnings)
    assert [warning in str(found) for found in warnings] == ([True] if warning else [])


def sample_of(folder, signal, rate, channels=1):
    with wave.open(str(folder / "a.wav"), "wb") as file:
        file.setparams((channels, 2, rate, 0, "NONE", ""))
        file.writeframes((np.repeat(signal, channels) * 32767).astype("<i2").tobytes())
    return np.frombuffer(preset_code("sample: a.wav", file=folder / "bank.yaml"), np.int8)


@pytest.mark.parametrize(("rate", "channels"), [(4000, 1), (8000, 1), (44100, 2), (96000, 6)])
def test_a_wav_keeps_its_pitch_level_and_timing(tmp_path, rate, channels):
    data = sample_of(tmp_path, 0.8 * np.sin(np.arange(rate) * 2000 * np.pi / rate), rate, channels)
    ideal = 0.8 * 128 * np.sin(np.arange(len(data)) * 2000 * np.pi / RATE_HZ)
    assert len(data) == round(RATE_HZ)
    assert np.abs(data - ideal)[60:-60].max() < 0.6


def test_what_the_lynx_cannot_play_does_not_alias(tmp_path):
    assert not sample_of(tmp_path, np.sin(np.arange(9600) * 8200 * np.pi / 48000), 48000)[
        40:-40
    ].any()


def test_a_loud_square_does_not_wrap(tmp_path):
    data = sample_of(tmp_path, np.repeat([1.0, -1.0], 4800), 48000)
    assert data[5:785].min() > 90 and data[800:-5].max() < -90


def test_a_raw_sample_is_left_alone(tmp_path):
    (tmp_path / "a.pcm").write_bytes(bytes(range(256)))
    assert preset_code("sample: a.pcm", file=tmp_path / "bank.yaml") == bytes(range(256))


@pytest.mark.parametrize(
    ("passes", "after"), [("forever", [9, 9, 5, 5, 9, 9, 5, 5]), (3, [9, 9, 1, 1])]
)
def test_a_key_up_can_land_inside_a_loop(passes, after):
    steps = "[{volume: 5, wait: 2}, noteoff, {volume: 9, wait: 2}]"
    text = f"script: [{{loop: {passes}, steps: {steps}}}, {{volume: 1, wait: 2}}]"
    assert play(preset_code(text), 9, key_up=1, keep_loops=False)[1:] == [
        Tick(volume, 0, 0, b"\0\0\1\0", None) for volume in after
    ]
