"""A synthesizer that tests can look inside."""

import textwrap
from functools import partial

import mido
import numpy as np
import pytest

from chipsynthd import Synth
from chipsynthd.formats.load import load_setup
from chipsynthd.host.pack import pack_setup
from chipsynthd.host.preset_ids import preset_id
from chipsynthd.host.state import CoreState
from chipsynthd.model.engines import NAMES
from chipsynthd.model.events import FIRST_LIVE_PORT, EventKind
from chipsynthd.model.rack import Notice

RESETS = {
    "GM": "F0 7E 7F 09 01 F7",
    "GM2": "F0 7E 7F 09 03 F7",
    "GS": "F0 41 10 42 12 40 00 7F 00 41 F7",
    "XG": "F0 43 10 4C 00 00 7E 00 F7",
    "System Reset": "FF",
}
BANK = """
presets:
  lynx/slow:
    release: [{fade: 0, ticks: 60}]
  lynx/hit:
    note: A4
    script: [{wait: 30}, end]
  lynx/siren:
    note: A5
    script: [{loop: forever, steps: [{wait: 10}]}]
  lynx/stubborn:
    release: [{loop: forever, steps: [{wait: 10}]}]
  lynx/hits:
    keys:
      10: {preset: hit, priority: 10}
      50: {preset: hit, priority: 50}
      51: {preset: siren, priority: 50}
      100: {preset: hit, priority: 100}
      120: {preset: hit, priority: 120}
      121: {preset: siren, priority: 120}
      1: {preset: hit, choke: 1}
      2: {preset: hit, choke: 1}
"""


class Player(Synth):
    def __init__(self, folder, config="", bank="", preset=None, **options):
        self.files = [folder / name for name in ("config.yaml", "common.yaml", "bank.yaml")]
        self._write(config, bank)
        super().__init__(self.files[0], self.files[1:], preset=preset, **options)
        self.core = self._core
        self.state = CoreState(self._core.state.memory)  # with its own place in the journals

    def _write(self, config, bank):
        for path, text in zip(self.files, (config, BANK, bank or "presets: {}"), strict=True):
            path.write_text("version: 1\n" + textwrap.dedent(text))

    def reload(self, config="", bank=""):
        self._write(config, bank)
        setup = load_setup(self.files[0], self.files[1:], self._preset, user_files=False)
        self.core.load(EventKind.SETUP, pack_setup(setup, self.rate))
        self.core.apply_events()

    def control(self, *pairs, channel=1):
        """`control(7, 100, 10, 64)` sends two controllers."""
        self.send([0xAF + channel, *pairs])

    def rpn(self, number, coarse, fine=0, channel=1):
        self.control(101, 0, 100, number, 6, coarse, 38, fine, channel=channel)

    def bend(self, amount, channel=1):
        self.send(mido.Message("pitchwheel", channel=channel - 1, pitch=amount))

    def sysex(self, text):
        self.send(bytes.fromhex(f"F0 {text} F7"))

    def play_timed(self, path, port=FIRST_LIVE_PORT):
        """Queue a text file whose lines are milliseconds and MIDI bytes."""
        for line in path.read_text().splitlines():
            ms, data = line.split(maxsplit=1)
            self.core.post_midi(bytes.fromhex(data), int(ms) * self.rate // 1000, port)

    def starts(self):
        """The frame and the key of each note that has started since the last call."""
        return [(h.entry.frame, h.entry.key) for h in self.state.happenings(Notice.START)]

    def notes(self):
        notes = self.state.core.notes.numpy
        return notes[notes["playing"] != 0]

    def held(self):
        """The keys whose voices have not been released."""
        notes = self.notes()
        return sorted(notes["request"]["claim"]["key"][notes["held"] != 0].tolist())

    def lanes(self):
        """The key on each tone channel of the Lynx, or None."""
        pool = self.state.rack("lynx").pool.numpy
        slots = np.delete(pool["slots"][: 5 * pool["chips"]], np.s_[4::5])
        return [int(slot["key"]) if slot["priority"] else None for slot in slots]

    def sounding_presets(self):
        names = {preset_id(name): name for name in self.presets}
        return sorted(names[each] for each in self.notes()["request"]["claim"]["preset_id"])

    def sounding_engines(self):
        return {NAMES[engine] for engine in self.notes()["engine"]}

    def settled(self, seconds=0.3):
        """What plays once ramps and releases are over."""
        self.render(0.05)
        return self.render(seconds)


def write_midi(path, *timed, end=None):
    """`timed` is (seconds, bytes or a meta event) pairs, in order."""
    file = mido.MidiFile(ticks_per_beat=24_000)
    track, last = file.add_track(), 0
    for seconds, data in timed:
        tick = round(seconds * 48_000)
        message = data if isinstance(data, mido.MetaMessage) else mido.Message.from_bytes(data)
        track.append(message.copy(time=tick - last))
        last = tick
    track.append(
        mido.MetaMessage("end_of_track", time=round((end or 0) * 48_000) - last if end else 0)
    )
    file.save(path)
    return path


@pytest.fixture
def player(tmp_path):
    return partial(Player, tmp_path)


@pytest.fixture
def square(player):
    return player(preset="lynx/square")
