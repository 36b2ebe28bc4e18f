"""The core's history, written as a MIDI file, plays as it was played."""

import errno
import io
import random
from pathlib import Path

import mido
import numpy as np
import pytest

from chipsynthd.formats.midifile import parse_midi, performance
from chipsynthd.formats.midifile.take import TakeWriter
from chipsynthd.host.scenes import control_number, recall, setting
from chipsynthd.model.events import FIRST_LIVE_PORT, Event, EventKind, Setting, float_bits
from chipsynthd.model.scene import ChannelScene, Control, Scene
from tests.support.playing import RESETS
from tests.support.reference import CASES

CONFIG = """
echo: {time: 1/8}
channels:
  2: {preset: pytha/square, mode: mono}
  3: {preset: lynx/square, mode: arpeggio, arpeggio_clocks: 3}
"""
SCENE = Scene({0: ChannelScene(preset="atmlib/square", controllers={7: 70}, fine_cents=30)})
TUNING = [0xF0, 0x7F, 0x7F, 8, 2, 0, 1, 60, 61, 64, 0, 0xF7]


def act(synth, rng):
    channel, key, port = rng.randrange(3), rng.randrange(60, 64), FIRST_LIVE_PORT + rng.randrange(2)
    core, value = synth.core, rng.randrange(128)

    def send(*data):
        return lambda: core.post_midi(bytes(data), port=port)

    common = [
        send(0x90 + channel, key, 99),
        send(0x90 + channel, key + 4, 99),
        send(0x80 + channel, key, 0),
        send(0xB0 + channel, rng.choice([1, 7, 20, 64, 66, 74]), value),
        send(0xE0 + channel, 0, value),
        send(0xF8),
    ]
    rare = [
        lambda: synth.select(rng.choice(["lynx/slow", "bm1/square"]), channel=channel + 1),
        lambda: synth.play_effect("lynx/hit"),
        lambda: synth.load(CASES / rng.choice(["multi-port/1.mid", "midi-loops/1.mid"]), loops=2),
        lambda: core.send(recall(SCENE)),
        lambda: core.send(setting(Setting.LEARN_NEXT, control_number(Control(channel, 10)))),
        lambda: core.post(EventKind.PORT_GONE, port=port),
        lambda: core.post(EventKind.TEMPO, 300_000, float_bits(value)),
        lambda: core.post(EventKind.MUTE, 0, value & 3),
        lambda: core.post(rng.choice([EventKind.PANIC, EventKind.PAUSE, EventKind.RESUME])),
        send(*rng.choice([TUNING, [0xFA], [0xF2, 1, 0], [0xFE]])),
        send(*bytes.fromhex(rng.choice(list(RESETS.values())))),
    ]
    rng.choice(rare if rng.random() < 0.15 else common)()


@pytest.mark.parametrize("seed", range(8))
def test_any_performance_comes_back_sample_for_sample(player, tmp_path, seed):
    rng, rate = random.Random(seed), (48_000, 44_100, 22_051, 96_000)[seed % 4]
    live, again, heard = player(CONFIG, rate=rate), player(CONFIG, rate=rate), []
    with (tmp_path / "take.mid").open("wb", buffering=0) as file:
        writer = TakeWriter(file, rate)
        for _ in range(200):
            act(live, rng)
            heard.append(live.core.render(rng.choice([0, 1, 77, 1500])))
        heard.append(live.core.render(100))
        events, _ = live.state.history()
        writer.add(events, events["frame"] / rate)
        writer.sync(live.state.frame / rate)
    again.load(tmp_path / "take.mid")
    assert np.concatenate(heard).any() and not again.warnings
    assert np.array_equal(again.core.render(live.state.frame), np.concatenate(heard))


class Disk(io.BytesIO):
    """It remembers how the file stood after each write."""

    def __init__(self, room=1 << 20):
        super().__init__()
        self.room, self.stages = room, []

    def write(self, data):
        if self.tell() >= self.room:
            raise OSError(errno.ENOSPC, "full")
        count = super().write(data[: self.room - self.tell()])
        self.stages.append(self.getvalue())
        return count


def strike(writer, key, seconds):
    event = Event.of(argument=3, value=0x90 | key << 8 | 99 << 16)
    writer.add(event.numpy.reshape(1), np.array([seconds]))
    writer.sync(seconds + 0.5)


def struck(data):
    return [each.note for each in mido.MidiFile(file=io.BytesIO(data)) if each.type == "note_on"]


def test_the_file_is_whole_between_any_two_writes():
    disk = Disk()
    writer = TakeWriter(disk, 48_000)
    for key in range(3):
        strike(writer, key, key)
    counts = [len(struck(stage)) for stage in disk.stages]
    assert counts == sorted(counts) and set(counts) == {0, 1, 2, 3}
    lengths = [parse_midi(stage, Path("a.mid")).seconds for stage in disk.stages]
    assert lengths == sorted(lengths) and lengths[-1] == 2.5


def test_a_full_disk_leaves_what_was_there():
    disk = Disk(room=100)
    writer = TakeWriter(disk, 48_000)
    strike(writer, 60, 0)
    with pytest.raises(OSError, match="full"):
        for key in range(20):
            before = disk.getvalue()
            strike(writer, key, 1)
    assert disk.getvalue() == before and struck(before)[0] == 60


def test_a_rest_of_a_day_keeps_its_length():
    disk = Disk()
    strike(TakeWriter(disk, 48_000), 60, 86_400)
    assert parse_midi(disk.getvalue(), Path("a.mid")).times.tolist() == [86_400, 86_400.5]


@pytest.mark.parametrize(
    ("body", "warning"),
    [
        (b"\2\xf8", "a newer chipsynthd"),
        (b"\1" + performance.event_message(EventKind.SCENE, 1, 8), "damaged events"),
        (b"\1\xf4\5", "damaged events"),
    ],
)
def test_events_that_we_did_not_write_are_skipped(body, warning):
    file, saved = mido.MidiFile(), io.BytesIO()
    file.add_track().append(
        mido.MetaMessage("sequencer_specific", data=performance.SIGNATURE + body)
    )
    file.save(file=saved)
    score = parse_midi(saved.getvalue(), Path("a.mid"))
    assert not len(score) and warning in str(score.warnings[0])
