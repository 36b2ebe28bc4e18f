"""Sound cards and the systemd units, on a real kernel."""

import os
import signal
import time
from pathlib import Path

import cards
from cards import DUMMY, LOOPBACK, USB
from guest import LOG, SOCKET, Daemon, ctl, listen, pitch, run_checks, sh, until

AS_PLAYER = "runuser -u player -- env XDG_RUNTIME_DIR=/run/user/1000"
USER_SOCKET = "/run/user/1000/chipsynthd.sock"


def is_heard(path=SOCKET):
    ctl("preset", path, name="lynx/square")
    ctl("note", path, key=69, seconds=0)
    return until(lambda: abs(pitch(listen()) - 440) < 2, 3)


def log_in():
    """As at the computer's own keyboard. RTKit serves nobody else."""
    sh("""systemd-run -u seat -p User=player -p PAMName=login -p TTYPath=/dev/tty2 \
        -E XDG_SEAT=seat0 -E XDG_VTNR=2 sleep infinity""")
    assert until(lambda: "seat0" in sh("loginctl list-sessions"))
    sh("systemctl start user@1000")


def assert_an_unplug_is_noticed(daemon):
    began, used = time.monotonic(), cards.processor_seconds()
    cards.plug_usb(False)
    assert until(lambda: "'QEMU USB Audio' has gone" in daemon.log)
    seconds, used = time.monotonic() - began, cards.processor_seconds() - used
    assert seconds < 1 and used < 0.8, (seconds, used)


def the_system_unit_takes_a_card_that_comes_after_it():
    """It goes first, while the kernel has no sound module loaded."""
    sh("""mkdir -p -m 700 /var/cache/private
       cp -r /opt/product/units /var/cache/private/chipsynthd
       chipsynthd service install --system; systemctl daemon-reload; systemctl start chipsynthd""")
    path = "/run/chipsynthd/chipsynthd.sock"
    try:
        sh("modprobe snd-aloop")
        assert until(lambda: ctl(path=path)["state"] == "running", 5)
        assert ctl(path=path)["realtime"] and is_heard(path)
    finally:
        LOG.write_text(sh("systemctl stop chipsynthd; journalctl -u chipsynthd -o cat") + "\n")


def a_busy_card_is_waited_for_though_another_is_free():
    cards.only(USB, LOOPBACK)
    with cards.occupied(USB) as release, Daemon(wait="waits") as daemon:
        assert "'QEMU USB Audio' is busy; close aplay" in daemon.log
        assert "hw:0,0: the sound device 'QEMU USB Audio' is busy" in sh("chipsynthd devices")
        time.sleep(2.5)
        assert not cards.playing_on() and daemon.log.count("\n") == 1
        release()
        assert until(cards.playing_on) == {0}


def an_unplugged_card_is_noticed_at_once_and_nothing_spins():
    cards.only(USB)
    with Daemon("--device", "USB") as daemon:
        assert ctl()["realtime"]
        assert_an_unplug_is_noticed(daemon)


def a_second_card_is_not_taken_and_ours_is_found_under_a_new_number():
    cards.only(USB, LOOPBACK)
    with Daemon() as daemon:
        assert cards.playing_on() == {0}
        first = ctl()["audio_pid"]
        cards.plug_usb(False)
        assert until(lambda: ctl()["audio_pid"] != first)
        cards.add(DUMMY)
        assert cards.number(DUMMY) == 0  # so that it is ALSA's default
        time.sleep(5)
        assert not cards.playing_on()
        used = cards.processor_seconds()
        time.sleep(3)
        assert cards.processor_seconds() - used < 0.3
        cards.add(USB)
        assert until(cards.playing_on, 20) == {cards.number(USB)} == {2}
        assert ctl()["device"] == "default" and daemon.log.count("the daemon waits") == 1


def the_sound_is_whole_again_after_a_dropout_of_any_length():
    """ALSA's `default` shares the card through dmix, where a dropout can start endless others."""
    cards.only(LOOPBACK)
    with Daemon() as daemon:
        assert is_heard()
        for milliseconds in range(30, 54, 3):
            os.kill(ctl()["audio_pid"], signal.SIGSTOP)
            time.sleep(milliseconds / 1000)
            os.kill(ctl()["audio_pid"], signal.SIGCONT)
            assert until(lambda: (listen() == 0).mean() < 0.01, 3), milliseconds
        assert ctl()["restarts"] == 0 and until(lambda: ctl()["realtime"], 2)
        assert daemon.log.count("kept dropping out") <= 1


def a_user_outside_audio_is_told_of_the_permissions():
    cards.only(LOOPBACK)
    said = sh("runuser -u stranger -- env -C /tmp chipsynthd --seconds 1; echo status $?")
    assert said.count("\n") == 1 and said.endswith("status 1"), said
    assert "no permission to use /dev/snd/" in said and "audio group" in said, said


def rtkit_grants_priority_and_its_limit_does_not_kill_a_thread_that_spins():
    cards.only(USB)
    log_in()
    scope = "systemd-run -q --scope --slice user-1000.slice"
    as_player = f"{scope} setpriv --reuid player --regid player --init-groups --reset-env"
    with Daemon("--device", "USB", prefix=as_player.split()) as daemon:
        assert until(lambda: ctl()["realtime"]) and "refused" not in daemon.log
        limits = " ".join(Path(f"/proc/{ctl()['audio_pid']}/limits").read_text().split())
        assert "realtime priority 0 0" in limits and "realtime timeout 100000 200000" in limits
        assert_an_unplug_is_noticed(daemon)


def the_user_unit_plays_on_pipewire_and_leaves_it_the_card():
    """It goes last, as PipeWire stays ALSA's default."""
    cards.only(LOOPBACK)
    log_in()
    systemctl = f"{AS_PLAYER} systemctl --user"
    pipewire = "pipewire.socket pipewire wireplumber"
    sh(f"""ln -s /usr/share/alsa/alsa.conf.d/*pipewire* /etc/alsa/conf.d/
        {AS_PLAYER} chipsynthd service install
        {systemctl} daemon-reload; {systemctl} start {pipewire} chipsynthd""")

    def status():
        return ctl(path=USER_SOCKET)

    try:
        assert until(lambda: status()["state"] == "running", 30)
        assert until(lambda: status()["realtime"]) and is_heard(USER_SOCKET)
        sh(f"{systemctl} stop {pipewire}")
        assert until(lambda: status()["state"] == "waiting")
        time.sleep(6)
        assert status()["state"] == "waiting" and not cards.held_by(status()["audio_pid"])
        sh(f"{systemctl} start {pipewire}")
        assert until(lambda: status()["state"] == "running", 30)
        assert not cards.playing_on(USER_SOCKET) and is_heard(USER_SOCKET)
    finally:
        LOG.write_text(sh("journalctl -o cat -t chipsynthd _UID=1000") + "\n")


run_checks(
    the_system_unit_takes_a_card_that_comes_after_it,
    a_busy_card_is_waited_for_though_another_is_free,
    an_unplugged_card_is_noticed_at_once_and_nothing_spins,
    a_second_card_is_not_taken_and_ours_is_found_under_a_new_number,
    the_sound_is_whole_again_after_a_dropout_of_any_length,
    a_user_outside_audio_is_told_of_the_permissions,
    rtkit_grants_priority_and_its_limit_does_not_kill_a_thread_that_spins,
    the_user_unit_plays_on_pipewire_and_leaves_it_the_card,
)
