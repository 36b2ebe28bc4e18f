import configparser
import subprocess
import sys

import pytest

from chipsynthd.cli.commands import service
from chipsynthd.cli.main import main
from tests.support.reference import ROOT, program


def verify(path):
    """systemd only warns of a key that it does not know, so it must also say nothing."""
    command = [program("systemd-analyze"), "verify", "--man=no", str(path)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stdout + result.stderr) == (0, "")


def settings(path):
    unit = configparser.ConfigParser(interpolation=None)
    unit.read(path)
    return unit["Service"]


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Installs as if the command were in `folder`, and returns the status and the unit's path."""
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setattr(service, "SYSTEM_FOLDER", tmp_path / "system")

    def install(*flags, folder="bin"):
        script = tmp_path / folder / "chipsynthd"
        script.parent.mkdir(exist_ok=True)
        script.touch(0o755)
        monkeypatch.setattr(sys, "argv", [str(script)])
        place = "system" if "--system" in flags else "config/systemd/user"
        return main(["service", "install", *flags]), tmp_path / place / "chipsynthd.service"

    return install


@pytest.mark.parametrize("name", ["chipsynthd.service", "chipsynthd-system.service"])
def test_the_shipped_units_are_valid_and_allow_what_the_daemon_needs(name):
    verify(ROOT / "systemd" / name)
    unit = settings(ROOT / "systemd" / name)
    assert unit["Type"] == "notify"
    assert all(key in unit for key in ("WatchdogSec", "LimitRTPRIO", "CacheDirectory"))
    forbidden = ("MemoryDenyWriteExecute", "RestrictRealtime", "PrivateDevices")
    assert not any(key in unit for key in forbidden)


@pytest.mark.parametrize("flags", [(), ("--system",)])
@pytest.mark.parametrize("folder", ["bin", "my 100% $tuff é"])
def test_systemd_finds_the_installed_command(install, flags, folder):
    status, unit = install(*flags, folder=folder)
    assert status == 0
    assert folder.replace("%", "%%") in settings(unit)["ExecStart"]
    assert ("DynamicUser" in settings(unit)) == bool(flags)
    verify(unit)


def test_a_path_that_systemd_cannot_run_is_refused(install, capsys):
    status, unit = install(folder="a\nExecStartPre=b")
    assert (status, unit.exists()) == (1, False)
    assert "another folder" in capsys.readouterr().err


def test_printing_writes_nothing(install, capsys):
    status, unit = install("--print")
    assert (status, unit.exists()) == (0, False)
    assert "/bin/chipsynthd run" in capsys.readouterr().out


def test_only_an_edited_unit_is_kept_as_a_backup(install):
    install()
    _, unit = install()
    backup = unit.with_suffix(".service.bak")
    assert not backup.exists()
    unit.write_text("mine")
    install()
    assert backup.read_text() == "mine"


def test_a_linked_unit_is_not_written_through(install, tmp_path):
    _, unit = install()
    unit.unlink()
    unit.symlink_to(tmp_path / "elsewhere")
    assert install()[0] == 1
    assert not (tmp_path / "elsewhere").exists()


def test_the_system_unit_warns_of_a_private_folder(install, capsys):
    install("--system")
    assert "cannot see into" in capsys.readouterr().err
