"""Reading the journals while the audio thread writes them, and freeing the banks it has left."""

import threading

import numpy as np

from chipsynthd.host.state import describe_fault
from chipsynthd.model.events import EventKind
from chipsynthd.model.rack import JOURNAL_SIZE, Notice
from tests.support.reference import ROOT

MAPPED = "channels: {1: {key_calls: {0: {play_effect: 200}}}}"
DENSE = bytes([0x90, 0, 99, 100, 99, 100, 0] * 500)


def test_a_reader_gets_only_whole_entries_however_fast_they_are_written(player):
    synth = player(MAPPED)
    synth.load(ROOT / "examples/handymusic/game.yaml")
    done = threading.Event()

    def flood():
        while not done.is_set():
            while synth.core.post_midi(DENSE):
                pass
            synth.core.render(16)

    writer = threading.Thread(target=flood)
    writer.start()
    try:
        faults = []
        while len(faults) < 20 * JOURNAL_SIZE:
            faults += map(describe_fault, synth.state.happenings(Notice.FAULT))
    finally:
        done.set()
        writer.join()
    assert len(set(faults)) == 1 and "does not exist" in faults[0]


def test_entries_that_are_overwritten_after_the_call_do_not_reach_the_reader(player):
    synth = player(MAPPED)
    synth.load(ROOT / "examples/handymusic/game.yaml")
    synth.core.post_midi(bytes([0x90, 0, 99] * 3))
    synth.core.render(1)
    faults = iter(synth.state.happenings(Notice.FAULT))
    first = describe_fault(next(faults))
    synth.send([0x90, 100, 99, 100, 0] * JOURNAL_SIZE)
    assert list(map(describe_fault, faults)) == [first] * 2


def test_held_notes_keep_only_their_own_banks(player):
    synth = player(bank="presets: {lynx/mine: {}}", preset="lynx/mine")
    image = synth._read_setup(None)
    for number in range(150):
        if number in (0, 70):
            synth.note_on(60 + number // 10)
        synth.core.load(EventKind.SETUP, image)
        synth.render(0.01)
    assert synth.core.collect() == 3 and synth.held() == [60, 67]
    synth.note_off(60)
    assert np.any(synth.render(0.1)) and synth.core.collect() == 2
