"""What to tell the user when a library or the sound devices are out of reach, on this system."""

import os
import platform
import sys
from contextlib import suppress
from enum import Enum
from pathlib import Path

from chipsynthd.model.errors import Problem

SOUND_DEVICES = Path("/dev/snd")


class Library(Enum):
    ALSA = "ALSA's library"
    JACK = "JACK"
    PORTAUDIO = "PortAudio"


# For each family of Linux: its command, and its package of each library.
_INSTALLERS = {
    "debian": (
        "apt install",
        {"ALSA": "libasound2", "JACK": "jackd2", "PORTAUDIO": "libportaudio2"},
    ),
    "fedora": (
        "dnf install",
        {"ALSA": "alsa-lib", "JACK": "jack-audio-connection-kit", "PORTAUDIO": "portaudio"},
    ),
    "arch": ("pacman -S", {"ALSA": "alsa-lib", "JACK": "jack2", "PORTAUDIO": "portaudio"}),
    "suse": (
        "zypper install",
        {"ALSA": "libasound2", "JACK": "jack", "PORTAUDIO": "libportaudio2"},
    ),
}


def install_remedy(library: Library) -> str:
    if sys.platform != "linux":
        if library is Library.PORTAUDIO:  # it comes inside the sounddevice package there
            return "install chipsynthd again"
        return f"install {library.value}"
    for family in _linux_families():
        if family in _INSTALLERS:
            command, packages = _INSTALLERS[family]
            return f"install {library.value} (sudo {command} {packages[library.name]})"
    return f"install {library.value} with this system's package manager"


def _linux_families() -> list[str]:
    with suppress(OSError):
        release = platform.freedesktop_os_release()
        return [release.get("ID", ""), *release.get("ID_LIKE", "").split()]
    return []


def denied(device: Path) -> Problem | None:
    """The cause, if `device` is there and this user may not open it."""
    if not device.exists() or os.access(device, os.R_OK | os.W_OK):
        return None
    return Problem(
        f"this user has no permission to use {device}",
        remedy="join the audio group (sudo usermod -aG audio $USER), and log in again",
    )
