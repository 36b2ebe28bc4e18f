"""What a MIDI file's ports and tempos become in the core."""

import mido
import numpy as np
import pytest

from chipsynthd import Synth
from chipsynthd.model.rack import Notice
from tests.support.playing import write_midi
from tests.support.reference import CASES
from tests.support.sound import RATE, note_of, rms


def rendered(path, **options):
    synth = Synth(**options)
    synth.load(path)
    return synth.render()


def test_another_ports_bend_and_volume_leave_a_note_alone():
    sound = rendered(CASES / "multi-port/1.mid", preset="lynx/square")
    late = sound[round(1.5 * RATE) : round(1.8 * RATE)]
    assert note_of(late) == pytest.approx(60, abs=0.02) and rms(late) > 0.01


def test_another_ports_program_and_pan_do_too():
    both, alone = (rendered(CASES / f"multi-port/{name}.mid") for name in ("2", "2-port0-alone"))
    assert alone[:RATE].any() and np.array_equal(both[:RATE], alone[:RATE])


def test_a_port_that_is_named_after_the_tracks_program_still_gets_it(player, tmp_path):
    file = mido.MidiFile()
    for port, program in ((3, 80), (7, 0)):
        file.add_track().extend(
            [
                mido.Message("program_change", program=program),
                mido.MetaMessage("midi_port", port=port),
                mido.Message("note_on", note=60, time=10),
                mido.Message("note_off", note=60, time=480),
            ]
        )
    file.save(tmp_path / "a.mid")
    synth = player()
    synth.load(tmp_path / "a.mid")
    synth.render(0.1)
    assert len(set(synth.sounding_presets())) == 2


@pytest.mark.parametrize(("name", "keys"), [("1", [60, 64]), ("2", [60, 67, 69])])
def test_what_is_left_of_a_file_that_is_cut_short_plays(square, name, keys):
    square.load(CASES / f"midi-cut-short/{name}.mid")
    square.render()
    assert sorted(each.entry.key for each in square.state.happenings(Notice.START)) == keys
    assert len(square.warnings) == 1 and f"track {name} is cut short" in square.warnings[0]


def step_times(path, start=0.0):
    synth = Synth(CASES / "file-arpeggio/arp.yaml")
    synth.load(path, start=start)
    sound = synth.render(1)
    notes = [round(note_of(sound[at : at + 1200])) for at in range(0, RATE, 1200)]
    return (np.flatnonzero(np.diff(notes)) + 1) * 1200 / RATE


def test_an_arpeggio_steps_by_the_files_tempo():
    assert step_times(CASES / "file-arpeggio/arp.mid") == pytest.approx(np.arange(1, 8) / 8)


def test_it_follows_a_change_of_tempo_and_keeps_to_the_beat_after_a_late_start(tmp_path):
    chord = [(0, [0x90, key, 100]) for key in (60, 64, 67)]
    slower = 0.5, mido.MetaMessage("set_tempo", tempo=1_000_000)
    path = write_midi(tmp_path / "a.mid", *chord, slower, end=2)
    assert step_times(path) == pytest.approx([0.125, 0.25, 0.375, 0.5, 0.75])
    assert step_times(path, start=0.55) == pytest.approx([0.2, 0.45, 0.7, 0.95])
