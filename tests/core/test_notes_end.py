"""Keys, pedals, resets, and that no note ever sticks."""

import math
import random

import pytest

from chipsynthd.model.events import (
    FIRST_LIVE_PORT,
    MAX_PORTS,
    SCORE_PORT,
    EventKind,
    Setting,
    float_bits,
    setting_argument,
)
from tests.support.playing import RESETS, write_midi
from tests.support.sound import ROUNDING, rms


def test_velocity_zero_is_note_off_and_running_status_survives_a_clock(square):
    square.send([0x90, 60, 100, 0xF8, 64, 0xFE, 100, 60, 0])
    assert square.held() == [64]


def test_note_off_jumps_to_the_release_on_its_own_sample(player):
    bank = "presets: {lynx/two: {release: [{volume: 16, wait: 30}]}}"
    synth = player(bank=bank, preset="lynx/two")
    synth.note_on(100)
    held = rms(synth.render(0.101)[-480:])
    synth.note_off(100)
    assert rms(synth.render(0.004)[48:]) == pytest.approx(held / 4, rel=0.1)


@pytest.mark.parametrize("tick_hz", [60, 120, 240])
def test_a_script_runs_at_its_presets_tick_rate(player, tick_hz):
    bank = f"presets: {{lynx/blip: {{tick_hz: {tick_hz}, script: [{{wait: 24}}, end]}}}}"
    synth = player(bank=bank, preset="lynx/blip", rate=44_100)
    synth.render(0.0123)
    synth.note_on(60)
    synth.core.render(24 * 44_100 // tick_hz - 1)
    assert synth.state.voices == 1
    synth.core.render(1)
    assert synth.state.voices == 0


def test_a_key_struck_again_under_sustain_has_one_voice_which_the_pedal_holds(square):
    square.control(64, 127)
    square.send([0x90, 60, 100, 60, 0, 60, 100, 60, 0])
    assert square.held() == [60]
    square.note_on(60)
    square.control(64, 0)
    assert square.held() == [60]
    square.note_off(60)
    assert square.held() == []


def test_sostenuto_holds_only_the_keys_that_were_down(square):
    square.note_on(60)
    square.control(66, 127)
    square.note_on(64)
    square.control(66, 100)
    square.send([0x90, 60, 0, 64, 0])
    assert square.held() == [60]
    square.send([0x90, 60, 100, 60, 0])
    square.control(64, 127, 66, 0)
    assert square.held() == [60]
    square.control(64, 0)
    assert square.held() == []


def test_all_notes_off_acts_as_key_up(square):
    square.note_on(60)
    square.note_on(62, channel=2)
    square.control(64, 127, 123, 0)
    assert square.held() == [60, 62]
    square.control(64, 0)
    assert square.held() == [62]


def test_reset_controllers_keeps_volume_pan_bank_and_program(player):
    synth = player()
    synth.control(7, 50, 10, 20, 0, 70)
    synth.send([0xC0, 0])
    synth.note_on(60)
    before = synth.render(0.1)
    synth.control(120, 0, 11, 30, 1, 127, 64, 127, 20, 99)
    synth.send([0xE0, 0, 0, 0xD0, 90])
    synth.control(121, 0)
    synth.render(0.1)
    synth.note_on(60)
    assert abs(synth.render(0.1) - before).max() < ROUNDING
    synth.note_off(60)
    assert synth.held() == []
    synth.send([0xC0, 1, 0x90, 60, 100])
    assert "lynx/hit" in synth.sounding_presets()


@pytest.mark.parametrize("reset", RESETS)
def test_a_reset_ends_notes_and_puts_everything_back(player, reset):
    synth = player()
    synth.note_on(60)
    fresh = synth.render(0.1)
    synth.control(64, 127, 7, 20, 10, 0, 126, 1, 0, 70)
    synth.rpn(2, 70)
    synth.sysex("7F 7F 04 01 00 20")
    synth.send([0xC0, 0, 0xE0, 0, 0, 0x90, 50, 100])
    synth.send(bytes.fromhex(RESETS[reset]))
    assert synth.held() == []
    synth.render()
    synth.note_on(60)
    assert abs(synth.render(0.1) - fresh).max() < ROUNDING


@pytest.mark.parametrize("config", ["", "extends: authentic"])
def test_a_drum_note_of_no_length_still_sounds(player, config):
    synth = player(config)
    synth.render(0.004)
    synth.send([0x99, 38, 100, 38, 0])
    assert rms(synth.render(0.1)) > 0.005


@pytest.mark.parametrize("preset", ["lynx/stubborn", "lynx/siren"])
@pytest.mark.parametrize("role", ["music", "sfx"])
def test_a_sound_that_never_ends_stops_soon_after_its_key(player, preset, role):
    synth = player(f"channels: {{1: {{preset: {preset}, role: {role}}}}}")
    synth.note_on(60)
    assert rms(synth.render(10)[-4800:]) > 0.01
    synth.note_off(60)
    assert len(synth.render()) < synth.rate / 2


def test_a_port_that_goes_takes_only_its_own_keys_and_pedal(square):
    square.core.post_midi(bytes([0x90, 60, 100, 0xB0, 64, 127, 0x90]), port=FIRST_LIVE_PORT)
    square.note_on(64)
    square.core.post(EventKind.PORT_GONE, port=FIRST_LIVE_PORT)
    square.render(0.01)
    assert square.held() == [64]


A, B = FIRST_LIVE_PORT, MAX_PORTS - 1
KEY, KEY_UP, SUSTAIN, SOSTENUTO = [0x90, 60, 100], [0x80, 60, 0], [0xB0, 64, 127], [0xB0, 66, 127]


@pytest.mark.parametrize(
    ("played", "held_after_a_goes"),
    [
        ([(B, KEY), (A, KEY)], [60]),
        ([(B, KEY + KEY_UP), (A, KEY)], []),
        ([(B, SUSTAIN), (A, SUSTAIN + KEY + KEY_UP)], [60]),
        ([(B, [*SUSTAIN, 0xB0, 64, 0]), (A, SUSTAIN + KEY + KEY_UP)], []),
        ([(A, SUSTAIN), (B, SOSTENUTO + KEY + KEY_UP)], []),
        ([(B, KEY + SOSTENUTO + KEY_UP), (A, SUSTAIN)], [60]),
    ],
)
def test_what_two_ports_hold_stays_until_both_have_gone(square, played, held_after_a_goes):
    for port, message in played:
        square.core.post_midi(bytes(message), port=port)
    for port, held in ((A, held_after_a_goes), (B, [])):
        square.core.post(EventKind.PORT_GONE, port=port)
        square.render(0.01)
        assert square.held() == held


def test_a_burst_of_thousands_is_all_applied_in_one_frame(square):
    for _ in range(40):
        assert square.core.post_midi(bytes(b for k in range(128) for b in (0x90, k, 99, k, 0)))
    square.core.post_midi(bytes([0x90, 69, 127]))
    square.core.render(1)
    assert square.held() == [69]


def test_a_reload_leaves_held_notes_alone_and_frees_the_old_bank_after_them(player):
    bank = "presets: {lynx/mine: {volume: %d}}"
    edited, untouched = player(bank=bank % 64), player(bank=bank % 64)
    for synth in (edited, untouched):
        synth.select("lynx/mine")
        synth.note_on(60)
        synth.render(0.1)
    edited.reload(bank="presets: {lynx/new: {}, lynx/mine: {volume: 16}}")
    old = edited.render(0.2)
    assert (old == untouched.render(0.2)).all()
    assert edited.core.collect() == 2
    edited.send([0x90, 60, 0, 60, 100])
    assert rms(edited.settled()) == pytest.approx(rms(old) / 4, rel=0.02)
    assert edited.core.collect() == 1


def seven_bits(rng, count):
    return [byte & 0x7F for byte in rng.randbytes(count)]


def random_message(rng):
    channel, key, value = rng.choice([0, 1, 2, 3, 9, 15]), rng.randrange(128), rng.randrange(128)
    near = rng.choice([key, 60 + key % 5, 36 + key % 5])
    controller = rng.choice([key, 0, 5, 6, 20, 21, 22, 28, 64, 64, 65, 66, 84, 123, 126, 127])
    controller = rng.choice([controller, controller, rng.choice([2, *range(67, 79), 91])])
    return rng.choice(
        [[0x90 + channel, near, value]] * 8
        + [[0x80 + channel, near, 0]] * 5
        + [[0xB0 + channel, controller, value]] * 6
        + [
            [0xB0 + channel, 101, 0, 100, key % 8, 6, rng.choice([value, value % 16])],
            [
                0xB0 + channel,
                0,
                rng.choice([0, 70, 110, 111, 112, 113, 114]),
                0xC0 + channel,
                key % 32,
            ],
            [0xE0 + channel, key, value],
            [0xD0 + channel, value],
            [rng.choice([0xF8, 0xF8, 0xF8, 0xFA, 0xFB, 0xFC, 0xFE])],
            [0xF2, key, value],
            [0xF0, 0x7F, 0x7F, 8, key % 10, 0, 0, *seven_bits(rng, rng.choice([key, 600])), 0xF7],
            [0xF0, 0x43, 0x10, 0x4C, key % 2 * 8, channel, *seven_bits(rng, key % 15), 0xF7],
            [0xF0, 0x7F, 0x7F, rng.choice([4, 8]), key % 10, *rng.randbytes(key % 50), 0xF7],
            [0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x10 + key % 16, 0x15, value % 2, 0, 0xF7],
            [byte for byte in rng.randbytes(key % 9) if byte != 0xFF],
        ]
    )


def post_random_event(core, rng):
    """Such as a damaged recording could hold."""
    kind = rng.choice([EventKind.SET] * 8 + [EventKind.TEMPO, EventKind.PRESET, EventKind.EFFECT])
    setting = setting_argument(rng.randrange(20), rng.randrange(4), rng.randrange(128))
    argument = rng.choice([setting, setting, rng.randrange(-(2**31), 2**31)])
    value = rng.choice([rng.uniform(-2, 130), rng.randrange(-1, 3), math.nan, math.inf, -1e300])
    core.post(kind, argument, float_bits(value), port=rng.choice([SCORE_PORT, SCORE_PORT, 0]))


STREAM_CONFIGS = [
    "",
    "extends: authentic",
    "extends: studio",
    "channels: {1: {mode: mono}, 2: {mode: arpeggio}, 3: {mode: arpeggio, arpeggio_clocks: 2},"
    " 4: {voices: 1, zones: [lynx/stubborn, {transpose: 96}, lynx/hits]}}",
    "engines: {all: {on_tick: true}}\nchannels: {1-2: {mode: mono, pin: 1}, 3-4: {mode: arpeggio}}",
    "tempo: 300\necho: {time: 1/32, feedback: 0.5}\nchannels:\n"
    " 1: {mode: arpeggio, arpeggio_latch: true, arpeggio_direction: both, arpeggio_octaves: 8}\n"
    " 2: {mode: arpeggio, arpeggio_direction: random, arpeggio_gate: 0.3, arpeggio_clocks: 1/32t}\n"
    " 3: {note_off: last, portamento: 0.1, bend_range: 96}\n"
    " 4: {arpeggio_latch: true, arpeggio_retrigger: true, zones: [{mode: mono, keys: [0, 62]},"
    " {mode: arpeggio, keys: [38, 127], velocities: [50, 127]}, {detune: 9}]}",
    "engines: {all: {on_tick: true}}\nchannels: {all: {arpeggio_latch: true, note_off: last,"
    " zones: [{mode: arpeggio, keys: [61, 127]}, {mode: mono, velocities: [1, 64]}, {}]}}",
]


@pytest.mark.parametrize("seed", range(56))
def test_after_any_midi_every_voice_ends_once_keys_and_pedals_are_up(player, seed):
    rng = random.Random(seed)
    rate = rng.choice([22_050, 44_100, 192_000] if seed % 8 == 0 else [22_050])
    synth = player(STREAM_CONFIGS[seed % len(STREAM_CONFIGS)], checked=True, rate=rate)
    for step in range(600):
        synth.send(random_message(rng))
        if step % 20 == 0:
            post_random_event(synth.core, rng)
        if step % 90 == 45:
            meant = float_bits(rng.choice([0, 1, 3]) * 128 + rng.choice([7, 64, 66, 69, 74]))
            synth.core.post(EventKind.SET, setting_argument(Setting.LEARN_NEXT), meant)
        assert abs(synth.core.render(rng.choice([0, 1, 40, 300]))).max(initial=0) < 1
        if step == 300 and seed % 3 == 0:
            synth.reload(rng.choice(STREAM_CONFIGS))
    for kind in (Setting.LEARN_NEXT, Setting.FORGET_LEARNED):  # a learned pedal comes up too
        synth.core.post(EventKind.SET, setting_argument(kind), float_bits(-1))
    for channel in range(16):
        synth.send([0x80 + channel, *(byte for key in range(128) for byte in (key, 0))])
        synth.control(64, 0, 66, 0, channel=channel + 1)
    for port in (0, SCORE_PORT):  # at a slow tempo, an echo may rightly last for minutes
        synth.core.post(EventKind.TEMPO, 0, port=port)
    synth.core.render(1)
    assert synth.held() == []
    for _ in range(14):  # 8 s for a release, and 4 s more if its knob is turned up
        if synth.state.finished_at is None:
            synth.render(1)
    assert synth.state.finished_at is not None


@pytest.mark.parametrize(
    ("offs", "held_at_the_end"), [((0.101, 0.5), [60]), ((0.101,), [])], ids=["paired", "unpaired"]
)
def test_in_a_file_one_notes_key_up_does_not_end_the_next_note(
    square, tmp_path, offs, held_at_the_end
):
    ons = [(0, [0x90, 60, 99]), (0.1, [0x90, 60, 99])]
    square.load(write_midi(tmp_path / "a.mid", *ons, *((at, [0x80, 60, 0]) for at in offs), end=1))
    square.render(0.49)
    assert square.held() == held_at_the_end
    square.render(0.02)
    assert square.held() == []
