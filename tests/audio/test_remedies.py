import platform
import sys

import pytest

from chipsynthd.audio.remedies import Library, install_remedy


@pytest.mark.parametrize(
    ("release", "words"),
    [
        ({"ID": "linuxmint", "ID_LIKE": "ubuntu debian"}, "sudo apt install libportaudio2"),
        ({"ID": "fedora"}, "sudo dnf install portaudio"),
        ({"ID": "manjaro", "ID_LIKE": "arch"}, "sudo pacman -S portaudio"),
        ({"ID": "nixos"}, "package manager"),
    ],
)
def test_each_linux_gets_its_own_command(monkeypatch, release, words):
    monkeypatch.setattr(platform, "freedesktop_os_release", lambda: release)
    assert words in install_remedy(Library.PORTAUDIO)


@pytest.mark.parametrize("system", ["win32", "darwin"])
def test_other_systems_get_no_linux_command(monkeypatch, system):
    monkeypatch.setattr(sys, "platform", system)
    assert not any("sudo" in install_remedy(library) for library in Library)
