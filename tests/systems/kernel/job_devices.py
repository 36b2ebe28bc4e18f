"""Sound cards and the systemd units, on a real kernel."""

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
        LOG.write_text(sh("systemctl stop chipsynthd; journalctl -u chipsynthd -o cat"))


def a_busy_card_is_waited_for_though_another_is_free():
    cards.only(USB, LOOPBACK)
    with cards.occupied(USB) as release, Daemon(wait="waits") as daemon:
        assert "'QEMU USB Audio' is busy; close aplay" in daemon.log
        time.sleep(2.5)
        assert not cards.playing_on() and daemon.log.count("\n") == 1
        release()
        assert until(cards.playing_on) == {0}


def an_unplugged_card_is_noticed_at_once_and_nothing_spins():
    cards.only(USB)
    with Daemon("--device", "USB") as daemon:
        assert ctl()["realtime"]
        began, used = time.monotonic(), cards.processor_seconds()
        cards.plug_usb(False)
        assert until(lambda: "'QEMU USB Audio' has gone" in daemon.log)
        seconds, used = time.monotonic() - began, cards.processor_seconds() - used
        print(f"  noticed after {seconds:.2f} s, with {used:.2f} s of the processor")
        assert seconds < 1 and used < 0.7
        cards.plug_usb(True)
        assert until(cards.playing_on, 20) == {0}
        assert daemon.log.count("the daemon waits") == 1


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


def a_user_outside_audio_is_told_of_the_permissions():
    cards.only(LOOPBACK)
    said = sh("runuser -l stranger -c 'chipsynthd --seconds 1; echo status $?'")
    assert said.count("\n") == 1 and said.endswith("status 1"), said
    assert "no permission to use /dev/snd/" in said and "audio group" in said, said


def the_user_unit_plays_on_pipewire_with_rtkit_and_leaves_it_the_card():
    """It goes last, as PipeWire stays ALSA's default."""
    cards.only(LOOPBACK)
    systemctl = f"{AS_PLAYER} systemctl --user"
    pipewire = "pipewire.socket pipewire wireplumber"
    sh(f"""ln -s /usr/share/alsa/alsa.conf.d/*pipewire* /etc/alsa/conf.d/
        loginctl enable-linger player; systemctl start user@1000
        {AS_PLAYER} chipsynthd service install
        {systemctl} daemon-reload; {systemctl} start {pipewire} chipsynthd""")

    def status():
        return ctl(path=USER_SOCKET)

    try:
        assert until(lambda: status()["state"] == "running", 30)
        assert until(lambda: status()["realtime"]), "RTKit was not asked"
        limits = Path(f"/proc/{status()['audio_pid']}/limits").read_text()
        assert "Max realtime priority 0 0" in " ".join(limits.split())
        assert is_heard(USER_SOCKET)
        sh(f"{systemctl} stop {pipewire}")
        assert until(lambda: status()["state"] == "waiting")
        time.sleep(6)
        assert status()["state"] == "waiting" and not cards.held_by(status()["audio_pid"])
        sh(f"{systemctl} start {pipewire}")
        assert until(lambda: status()["state"] == "running", 30)
        assert not cards.playing_on(USER_SOCKET) and is_heard(USER_SOCKET)
    finally:
        LOG.write_text(sh("journalctl -o cat -t chipsynthd -t rtkit-daemon | tail -30"))
        print(LOG.read_text())


run_checks(
    the_system_unit_takes_a_card_that_comes_after_it,
    a_busy_card_is_waited_for_though_another_is_free,
    an_unplugged_card_is_noticed_at_once_and_nothing_spins,
    a_second_card_is_not_taken_and_ours_is_found_under_a_new_number,
    a_user_outside_audio_is_told_of_the_permissions,
    the_user_unit_plays_on_pipewire_with_rtkit_and_leaves_it_the_card,
)
