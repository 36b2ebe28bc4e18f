"""MIDI through ALSA's sequencer, from programs and from USB keyboards, on a real kernel."""

import os
import re
import signal
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import mido
import numpy as np
import timing
from guest import Daemon, Keyboard, ctl, listen, pitch, run_checks, sh, until
from sender import Doomed, Sender

SQUARE = "--preset", "lynx/square"
A3, A4, PEDAL = (0x90, 57, 120), (0x90, 69, 120), (0xB0, 64, 127)
A3_UP, A4_UP = (0x80, 57, 0), (0x80, 69, 0)
REVERB = [(0xB0, 91, value) for value in range(100)]


@cache
def shared():
    """One daemon on the loopback card serves the checks up to the one that stops it."""
    sh("modprobe snd-aloop")
    return Daemon(*SQUARE)


def fresh():
    daemon = shared()
    ctl("panic")
    assert voices(0)
    return daemon


def voices(count):
    return until(lambda: ctl()["voices"] == count, 2)


def sounds(hz):
    """Loading a module can cause a dropout, so the sound may need a moment to be whole again."""
    return voices(1) and until(lambda: abs(pitch(listen()) - hz) < 2, 3)


def listed(name):
    return any(name in port for port in ctl()["ports"])


def aplaymidi(*messages):
    mido.MidiFile(tracks=[mido.MidiTrack(messages)]).save("/tmp/song.mid")
    return "aplaymidi -p chipsynthd -d 0 /tmp/song.mid"


def pool():
    """How many events the kernel has kept for the daemon, and how many it has had to refuse."""
    ours = Path("/proc/asound/seq/clients").read_text().partition('"chipsynthd"')[2]
    found = re.search(r"Input pool.*?success *: (\d+).*?failures *: (\d+)", ours, re.S)
    return np.array(found.groups(), int)


@contextmanager
def keyboard(slot=0, name="Keystation"):
    keys = Keyboard(slot, name)
    keys.plug()
    try:
        assert until(lambda: listed(name))
        yield keys
    finally:
        sh(f"echo > {keys.folder}/UDC")
        until(lambda: not listed(name))


ON, OFF = (
    mido.Message("note_on", note=69, velocity=120),
    mido.Message("note_off", note=69, time=480),
)


def the_port_is_listed():
    fresh()
    assert "'chipsynthd'" in sh("aconnect -l")


def aplaymidi_sounds_at_440_hz():
    fresh()
    sh(f"{aplaymidi(ON, OFF)} > /dev/null 2>&1 &")
    assert sounds(440) and voices(0)


def a_burst_from_aplaymidi_loses_nothing():
    fresh()
    before = pool()
    sh(aplaymidi(ON, OFF, *[mido.Message("control_change", control=91)] * 10_000))
    kept, refused = pool() - before
    assert kept > 10_000 and refused == 0 and voices(0)


def a_burst_of_10_000_at_once_loses_nothing():
    daemon = fresh()
    with Sender() as sender:
        sender.send(A4)
        assert voices(1)
        before = pool()
        sender.send(*REVERB * 50, A4_UP, *REVERB * 50, A3)
        assert [*pool() - before] == [10_002, 0]
        assert sounds(220) and "overflowed" not in daemon.log


def system_exclusive_gets_through():
    fresh()
    with Sender() as sender:
        sender.send((0xF0, 0x7F, 0x7F, 4, 4, 0, 64 + 12, 0xF7), A3)  # master coarse tuning
        assert sounds(440)
        sender.send((0xF0, 0x7F, 0x7F, 4, 4, 0, 64, 0xF7))


def a_full_pool_lets_the_keys_go_and_says_so():
    daemon = fresh()
    audio = int(sh(f"pgrep -P {daemon.process.pid} -f audio.process"))
    with Sender() as sender:
        sender.send(A4, PEDAL)
        assert voices(1)
        os.kill(audio, signal.SIGSTOP)
        try:
            sender.send(A4_UP, *REVERB * 21)
        finally:
            os.kill(audio, signal.SIGCONT)
        assert voices(0) and until(lambda: daemon.log.count("overflowed") == 1, 2)
        sender.send(A3)
        assert sounds(220) and ctl()["restarts"] == 0


def a_senders_death_lets_its_keys_and_pedal_go_and_nobody_elses():
    daemon = fresh()
    with Sender() as other:
        other.send(A3)
        for connect in (True, False):
            doomed = Doomed(PEDAL, A4, A4_UP, (0x90, 72, 120), connect=connect)
            assert voices(3) and (not connect or until(lambda: listed("doomed")))
            doomed.kill()
            assert sounds(220)
        assert until(lambda: "MIDI input gone: doomed" in daemon.log, 2)


def a_sender_that_is_cut_off_lets_its_keys_go():
    fresh()
    with Sender() as other, Sender() as sender:
        other.send(A3)
        sender.send(A4)
        assert voices(2)
        sh(f"aconnect -d {sender.address} chipsynthd:0")
        assert sounds(220)


def a_keyboard_plays_and_adds_no_port():
    fresh()
    with keyboard() as keys:
        keys.send(*A3)
        assert sounds(220)
        assert sh("aplaymidi -l").count("chipsynthd  ") == 1
        assert "Keystation" in sh("chipsynthd devices")


def unplugging_a_keyboard_lets_its_notes_go():
    fresh()
    with keyboard() as first, keyboard(1, "Launchkey") as second:
        first.send(*A4)
        second.send(*A3)
        assert voices(2)
        first.unplug()
        assert sounds(220)


def a_keyboard_plays_after_coming_back_at_once():
    fresh()
    with keyboard() as keys:
        keys.send(*A4)
        assert voices(1)
        for _ in range(2):  # one may happen to straddle a scan
            keys.reenumerate()
            time.sleep(0.6)
        assert voices(0)
        keys.send(*A3)
        assert sounds(220)


def a_keyboard_that_is_cut_off_stays_so_until_it_is_plugged_in_again():
    fresh()
    with keyboard() as keys:
        keys.send(*A4)
        assert voices(1)
        sh("aconnect -x")
        assert voices(0)
        time.sleep(1)
        assert not listed("Keystation")
        keys.reenumerate()
        assert until(lambda: listed("Keystation"), 2)
        keys.send(*A3)
        assert sounds(220)


def a_bluetooth_keyboard_is_connected_and_a_program_is_not():
    """BlueZ makes a client like the first."""
    fresh()
    with Sender("Keys", "Keys Bluetooth", connect=None) as keys, Sender(connect=None):
        assert until(lambda: listed("Keys Bluetooth"), 2) and not listed("sender")
        keys.send(A3)
        assert sounds(220)


def a_programs_connection_comes_back_after_a_recovery():
    fresh()
    with Sender() as sender:
        assert until(lambda: listed("sender"), 2)
        time.sleep(0.5)
        os.kill(ctl()["audio_pid"], signal.SIGKILL)
        assert until(lambda: ctl()["restarts"] == 1 and listed("sender"), 30)
        sender.send(A3)
        assert sounds(220)


def sigterm_gives_status_0():
    with shared() as daemon:
        pass
    assert daemon.process.returncode == 0


def notes_keep_their_times_though_they_are_read_late():
    with Daemon(*timing.FLAGS, "--backend", "null", "--block", 2048):
        sent = timing.send_notes(20, most_busy_seconds=0.015)
    spread_frames = np.ptp(timing.delays(sent))
    print(f"from sending to sound, {len(sent)} notes differ by {spread_frames:.1f} frames")
    assert spread_frames < 10


def rtmidi_can_be_chosen():
    sh("modprobe snd-aloop")
    Path("/tmp/rtmidi.yaml").write_text("version: 1\nmidi: {backend: rtmidi}\n")
    with Daemon(*SQUARE, "--config", "/tmp/rtmidi.yaml"), keyboard() as keys:
        assert "announcements" not in Path("/proc/asound/seq/clients").read_text()
        keys.send(*A3)
        assert sounds(220)


def a_denied_sequencer_is_named_and_then_taken():
    player = "setpriv", "--reuid=stranger", "--regid=stranger", "--clear-groups", "--reset-env"
    sh("modprobe snd-seq; rm -f /tmp/test.sock*")
    with Daemon("--backend", "null", prefix=player) as daemon:
        assert "no permission to use /dev/snd/seq" in daemon.log and "modprobe" not in daemon.log
        sh("chmod a+rw /dev/snd/seq")
        assert until(lambda: "'chipsynthd'" in sh("aconnect -l"))


run_checks(
    the_port_is_listed,
    aplaymidi_sounds_at_440_hz,
    a_burst_from_aplaymidi_loses_nothing,
    a_burst_of_10_000_at_once_loses_nothing,
    system_exclusive_gets_through,
    a_full_pool_lets_the_keys_go_and_says_so,
    a_senders_death_lets_its_keys_and_pedal_go_and_nobody_elses,
    a_sender_that_is_cut_off_lets_its_keys_go,
    a_keyboard_plays_and_adds_no_port,
    unplugging_a_keyboard_lets_its_notes_go,
    a_keyboard_plays_after_coming_back_at_once,
    a_keyboard_that_is_cut_off_stays_so_until_it_is_plugged_in_again,
    a_bluetooth_keyboard_is_connected_and_a_program_is_not,
    a_programs_connection_comes_back_after_a_recovery,
    sigterm_gives_status_0,
    notes_keep_their_times_though_they_are_read_late,
    rtmidi_can_be_chosen,
    a_denied_sequencer_is_named_and_then_taken,
)
