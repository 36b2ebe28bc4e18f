"""Drives Ardour with no screen, through its Lua shell: `with Ardour(server) as ardour:`."""

import select
import shutil
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import mido

from chipsynthd.formats.wav import read_wav
from tests.support.servers import end, wait_until

ANSWER_SECONDS = 120
STARTS = 6
IN, DISK = 1, 2  # what a track monitors
TICKS = 1920  # of a quarter note
NO_GROUP = "PBD.GroupControlDisposition.NoGroup"
BY_HAND = "ARDOUR.TransportRequestSource.TRS_UI"
WAV_AT_SESSION_RATE = "75969a1c-3133-4694-864b-a1fa50e43348"  # one of Ardour's export presets
LAST = "ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true"
ONE_MIDI_PORT = 'ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1)'
# It takes effect only with `follow_jack`.
SETTINGS = """<Ardour><TransportMasters current="JACK Transport">
<TransportMaster type="JACK" name="JACK Transport" removeable="0"/>
</TransportMasters></Ardour>"""


class Ardour:
    """Its session has the MIDI track `notes`, with no instrument, and the stereo track `sound`."""

    def __init__(self, server, messages, beats, bpm=120, meter=(4, 4)):
        """`messages` are (quarter note, mido message), for the region on `notes`."""
        self.server, self.folder = server, server.folder / "song"
        self.frames = round(beats * 60 / bpm * server.rate)
        self._song = messages, beats, bpm, meter
        self._process = None

    def __enter__(self):
        settings = Path(self.server.env["XDG_CONFIG_HOME"], "ardour7/config")
        settings.parent.mkdir(parents=True, exist_ok=True)
        settings.write_text(SETTINGS)
        try:
            self._start_with(self._create)
            self._quit()
            self._fill(*self._song)
            self.open()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        if self._process:
            self._quit()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _start(self):
        self._process = subprocess.Popen(
            [*self.server.jack_prefix, "ardour7-lua", Path(__file__).with_name("obey.lua")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=self.server.env | {"HOME": str(self.server.folder)},
            bufsize=0,
        )
        self.log = []
        self.lua('AudioEngine:set_backend("JACK", "ardour", "")')

    def _start_with(self, action):
        """Ardour 7.3 sometimes garbles a request as a session opens, and jackd then drops it."""
        for _ in range(STARTS):
            self._start()
            action()
            time.sleep(0.3)
            if self.lua("return AudioEngine:running()") == "true":
                return
            print("jackd has dropped Ardour, which starts again")
            self._quit()
        raise AssertionError(f"Ardour lost JACK at each of {STARTS} starts")

    def _quit(self):
        process, self._process = self._process, None
        try:
            process.communicate(timeout=20)
        except subprocess.TimeoutExpired:
            end(process)

    def lua(self, line):
        """What the line returns, as text."""
        self._process.stdin.write(" ".join(line.split()).encode() + b"\n")
        while select.select([self._process.stdout], [], [], ANSWER_SECONDS)[0]:
            said = self._process.stdout.readline().decode(errors="replace")
            if said.startswith("="):
                return said[1:].strip()
            self.log.append(said)
            if not said or said.startswith("!"):
                break
        raise AssertionError(f"Ardour failed at {line!r}:\n{''.join(self.log[-20:])}")

    def _create(self):
        shutil.rmtree(self.folder, ignore_errors=True)
        self.lua(f's = create_session("{self.folder}", "song", {self.server.rate})')
        self.lua(f"""s:new_midi_track({ONE_MIDI_PORT}, {ONE_MIDI_PORT}, false, ARDOUR.PluginInfo(),
            nil, nil, 1, "notes", {LAST})""")
        self.lua(f's:new_audio_track(2, 2, nil, 1, "sound", {LAST})')
        self.save()

    def save(self):
        self.lua('s:save_state("", false, false, false, false, false)')

    def _fill(self, messages, beats, bpm, meter):
        """Lua can neither import a file nor align a track, so that is written into the session."""
        track, before = mido.MidiTrack(), 0
        for beat, message in sorted(messages, key=lambda each: each[0]):
            track.append(message.copy(time=round(beat * TICKS) - before))
            before = round(beat * TICKS)
        notes = self.folder / "interchange/song/midifiles/notes.mid"
        mido.MidiFile(type=0, ticks_per_beat=TICKS, tracks=[track]).save(notes)
        tree = ElementTree.parse(self.folder / "song.ardour")
        source = {"name": notes.name, "type": "midi", "id": "9001", "flags": "", "origin": ""}
        ElementTree.SubElement(tree.find("Sources"), "Source", source)
        region = {"name": "notes", "type": "midi", "id": "9002", "start": "b0", "opaque": "1"}
        region |= {"length": f"b{beats * TICKS}@b0", "source-0": "9001", "master-source-0": "9001"}
        ElementTree.SubElement(tree.find("Playlists/Playlist[@type='midi']"), "Region", region)
        tree.getroot().set("id-counter", "10000")
        tree.find("TempoMap/Tempos/Tempo").attrib |= {"npm": str(bpm), "enpm": str(bpm)}
        signature = dict(zip(("divisions-per-bar", "note-value"), map(str, meter), strict=True))
        tree.find("TempoMap/Meters/Meter").attrib |= signature
        tree.find("Routes/Route[@name='sound']").set("alignment-choice", "UseCaptureTime")
        tree.write(self.folder / "song.ardour")

    def open(self):
        load = f'AudioEngine:start() s = load_session("{self.folder}", "song")'
        self._start_with(lambda: self.lua(load))
        self.lua("exports = {}")  # Ardour crashes if one is freed
        self.lua('notes = s:route_by_name("notes"):to_track()')
        self.lua('sound = s:route_by_name("sound"):to_track()')

    def set_up(self, name="chipsynthd"):
        """The steps of docs/daw.md. Ardour's window would connect to the master bus itself."""
        self.lua(f'notes:output():midi(0):connect("{name}:midi_in")')
        self.lua("sound:input():disconnect_all(nil)")
        for number, side in enumerate("lr"):
            master = f"s:master_out():input():audio({number}):name()"
            self.lua(f"sound:output():audio({number}):connect({master})")
            self.lua(f'sound:input():audio({number}):connect("{name}:out_{side}")')
        self.monitor(IN)

    def follow_jack(self):
        self.lua("s:cfg():set_external_sync(true)")
        time.sleep(1)

    def monitor(self, choice):
        self.lua(f"sound:monitoring_control():set_value({choice}, {NO_GROUP})")

    def export(self):
        """The master bus, from the start of the song."""
        folder = self.folder / "export"
        self.lua(f"""e = s:simple_export() e:set_name("mix") e:set_folder("{folder}")
            e:set_range(0, {self.frames}) e:set_preset("{WAV_AT_SESSION_RATE}")
            e:check_outputs() e:run_export() exports[#exports + 1] = e""")
        [path] = folder.glob("*.wav")
        sound = read_wav(path)[0]
        path.unlink()
        return sound

    def _position(self):
        return int(self.lua("return s:transport_sample()"))

    def play(self):
        """From the start of the song to its end."""
        self.lua(f"""s:request_locate(0, false, ARDOUR.LocateTransportDisposition.MustStop,
            {BY_HAND})""")
        wait_until(lambda: self._position() < self.server.rate / 4, "Ardour to locate")
        time.sleep(0.5)
        self.lua(f"s:request_roll({BY_HAND})")
        wait_until(lambda: self._position() > self.frames, "the end")
        self.lua(f"s:request_stop(false, false, {BY_HAND})")
        wait_until(lambda: self.lua("return s:transport_stopped()") == "true", "Ardour to stop")

    def record(self):
        """Record the song onto `sound`, and export that take."""
        self.lua(f"sound:rec_enable_control():set_value(1, {NO_GROUP})")
        time.sleep(0.3)
        self.lua("s:maybe_enable_record(false)")
        self.play()
        wait_until(lambda: self.lua("return sound:playlist():n_regions()") != "0", "the take")
        self.lua(f"sound:rec_enable_control():set_value(0, {NO_GROUP})")
        self.monitor(DISK)
        return self.export()
