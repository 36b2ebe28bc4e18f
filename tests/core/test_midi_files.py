"""Jazz-Soft's test files, each against what its own text says a player should do."""

import numpy as np
import pytest

from chipsynthd.model.rack import Notice, Owner
from tests.support.reference import outside
from tests.support.sound import RATE, has_note, note_of, rms

SCALE = [60, 62, 64, 65, 67, 69, 71, 72]


class Take:
    def __init__(self, synth, name):
        synth.load(outside("midi", f"test-{name}.mid"))
        self.sound = synth.render()
        self.seconds = len(self.sound) / RATE
        self.starts = [each.entry for each in synth.state.happenings(Notice.START)]
        self.times = sorted({int(entry.frame) / RATE for entry in self.starts})

    def at(self, start, length=0.3):
        return self.sound[round(start * RATE) : round((start + length) * RATE)]

    def notes(self, length=0.15):
        return [note_of(self.at(time + 0.03, length)) for time in self.times]


@pytest.fixture
def take(player):
    return lambda name, preset="lynx/square": Take(player(preset=preset), name)


@pytest.mark.parametrize(
    "name",
    [
        "c-major-scale",
        "vlq-4-byte",
        "smpte-offset",
        "running-status-metaevent",
        "running-status-sysex",
        "non-midi-track",
        "rpn-00-02-coarse-tuning",
        "sysex-7f-04-04-master-coarse-tuning",
    ],
)
def test_the_scale(take, name):
    played = take(name)
    assert played.times == pytest.approx(np.arange(8) / 2)
    assert played.notes() == pytest.approx(SCALE, abs=0.02)
    assert played.seconds == pytest.approx(4, abs=0.06)


def test_two_tracks_together_or_in_turn(take):
    together, in_turn = take("2-tracks-type-1"), take("2-tracks-type-2")
    for time, note in zip(together.times, SCALE, strict=True):
        assert has_note(together.at(time), note) and has_note(together.at(time), note + 1)
    assert together.seconds == pytest.approx(4.5, abs=0.06)
    assert in_turn.notes() == pytest.approx(SCALE + [note + 1 for note in SCALE], abs=0.02)


@pytest.mark.parametrize("layout", range(4))
def test_triads_whatever_the_track_layout(take, layout):
    played = take(f"multichannel-chords-{layout}")
    assert (len(played.starts), len(played.times)) == (24, 8)
    assert all(has_note(played.at(e.frame / RATE + 0.1), e.key) for e in played.starts)


@pytest.mark.parametrize(
    ("name", "notes", "seconds"),
    [
        ("empty", 0, 0),
        ("silence-end-of-track", 0, 5),
        ("control-7e-mono-mode-on", 0, 0.5),
        ("control-7f-poly-mode-on", 0, 0.5),
        ("sysex-7e-09-01-gm1-enable", 0, 0.5),
        ("track-length", 1, 1.5),
        ("karaoke-kar", 29, 10.6),
    ],
)
def test_lengths(take, name, notes, seconds):
    played = take(name)
    assert (len(played.starts), played.sound.any()) == (notes, notes > 0)
    assert played.seconds == pytest.approx(seconds, abs=0.1)


def test_louder_with_each_velocity(take):
    played = take("note-on-velocity", None)
    levels = [rms(played.at(time)) for time in played.times]
    assert len(levels) == 9 and levels == sorted(levels) and levels[0] > 0


@pytest.mark.parametrize(("name", "count"), [("all-gm-sounds", 512), ("all-gm-percussion", 183)])
def test_every_general_midi_sound_is_heard(take, name, count):
    played = take(name, None)
    assert len(played.starts) == count
    assert min(rms(played.at(time, 0.5)) for time in played.times) > 1e-3


@pytest.mark.parametrize(
    "name", ["control-00-20-bank-select", "sysex-gs-40-1x-15-drum-part-change"]
)
def test_drums_move_to_channel_1_and_melody_to_channel_10(take, name):
    owners = {(int(entry.part), int(entry.owner)) for entry in take(name, None).starts}
    assert {(0, Owner.EFFECT), (9, Owner.POOLED)} <= owners


def test_an_xg_bank_that_we_lack_still_sounds(take):
    played = take("xg-doggy-40-00-30", None)
    assert [rms(played.at(time)) > 1e-3 for time in played.times] == [True] * 3


def test_the_damper_piles_notes_up(take):
    played = take("control-40-damper")
    plain, damped = played.at(played.times[3] + 0.1), played.at(played.times[7] + 0.1)
    assert not has_note(plain, 60)
    assert all(has_note(damped, note) for note in (60, 64, 67, 72))


def test_portamento(take):
    played = take("control-41-portamento")
    plain, gliding = played.times[3], played.times[7]
    assert has_note(played.at(plain, 0.12), 72) and not has_note(played.at(gliding, 0.12), 72)
    assert has_note(played.at(gliding + 0.2), 72)
    single = take("control-54-portamento-control")
    assert 48 < single.notes(0.05)[0] < 51
    assert note_of(single.at(single.times[0] + 0.6)) == pytest.approx(60, abs=0.05)


def test_fine_tunings(take):
    quarter_tones = np.arange(25) / 2 + 64
    assert take("rpn-00-01-fine-tuning").notes() == pytest.approx(quarter_tones, abs=0.02)
    master = take("sysex-7f-04-03-master-fine-tuning").notes()
    assert master == pytest.approx([59, 59.5, 60, 60.5, 61], abs=0.02)


def test_scale_tuning_detunes_all_but_the_first_run(take):
    played = take("sysex-7x-08-0x-scale-tuning")
    keys = [entry.key for entry in played.starts]
    detuning = abs(np.array(played.notes()) - keys).reshape(5, -1).max(axis=1)
    assert detuning[0] < 0.02 and (detuning[1:] > 0.2).all()


def swings(played, seconds):
    """How far each note strays from middle C, in semitones, by the length of its cycles."""
    for time in played.times:
        signal = played.at(time + 0.01, seconds)[:, 0]
        rising = np.flatnonzero((signal[:-1] < 0) & (signal[1:] >= 0))
        times = rising + signal[rising] / (signal[rising] - signal[rising + 1])
        yield (9 + 12 * np.log2(RATE / np.diff(times) / 440)).max()


def test_bend_ranges_and_modulation_depths(take):
    bends = list(swings(take("rpn-00-00-pitch-bend-range"), 4.5))
    assert bends == pytest.approx([2, 0.64, 12, 24, 36], rel=0.03)
    depths = list(swings(take("rpn-00-05-modulation-depth-range"), 2.9))
    assert depths == pytest.approx([0.5, 0.25, 2, 12, 24], rel=0.06)
