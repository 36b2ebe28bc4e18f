"""Sound cards that come and go in the guest, and what the daemon does with them."""

import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

from guest import SOCKET, ctl, sh, until

USB, LOOPBACK, DUMMY = "Audio", "Loopback", "Dummy"  # as ALSA calls them


def number(card):
    link = Path("/proc/asound", card)
    return int(os.readlink(link).removeprefix("card")) if link.exists() else None


def plug_usb(is_in):
    """QEMU's card."""
    sh("modprobe snd-usb-audio")
    products = Path("/sys/bus/usb/devices").glob("*/product")
    device = next(each.parent for each in products if "QEMU USB Audio" in each.read_text())
    (device / "authorized").write_text(str(int(is_in)))
    if is_in:
        assert until(lambda: number(USB) is not None)


def only(*cards):
    """These cards and no others, numbered in this order."""
    sh("rmmod snd-aloop snd-dummy")
    if number(USB) is not None:
        plug_usb(False)
    for card in cards:
        add(card)
    assert [number(card) for card in cards] == list(range(len(cards)))


def add(card):
    if card == USB:
        plug_usb(True)
    else:
        module = {LOOPBACK: "snd-aloop", DUMMY: "snd-dummy pcm_substreams=1"}[card]
        sh(f"modprobe {module}")
    sh("udevadm settle")


def held_by(pid):
    """The numbers of the cards that a process has open for playing."""
    links = [os.path.realpath(each) for each in Path(f"/proc/{pid}/fd").iterdir()]
    return {int(each.split("pcmC")[1].split("D")[0]) for each in links if "/pcmC" in each}


def playing_on(path=SOCKET):
    status = ctl(path=path)
    return held_by(status["audio_pid"]) if status["state"] == "running" else set()


@contextmanager
def occupied(card):
    command = f"aplay -q -D hw:{card} -f dat -t raw /dev/zero"
    with subprocess.Popen(command.split()) as player:
        try:
            assert until(lambda: held_by(player.pid))
            yield player.kill
        finally:
            player.kill()


def processor_seconds():
    """For how long the guest has been busy."""
    user, nice, system = map(int, Path("/proc/stat").read_text().split()[1:4])
    return (user + nice + system) / os.sysconf("SC_CLK_TCK")
