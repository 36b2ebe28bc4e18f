import itertools

import pytest

from chipsynthd.cli.checkups import CHECKS, Request
from chipsynthd.cli.commands import doctor
from tests.support.commands import chipsynthd
from tests.support.servers import Jack

PLAIN = Request(None, [], None)


@pytest.fixture
def fake_module(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    return lambda name, text: (tmp_path / f"{name}.py").write_text(text)


def test_a_sound_computer_passes_every_check():
    with Jack() as server:
        (config := server.folder / "c.yaml").write_text("audio: {device: 'system, JACK'}")
        result = chipsynthd("doctor", "--config", config, env=server.env)
    assert result.returncode == 0, result.stdout
    assert {line[8:19].strip() for line in result.stdout.splitlines()} >= set(CHECKS)
    assert "system plays" in result.stdout
    assert "48000 Hz, 128 frames" in result.stdout


def test_each_failure_has_a_remedy(tmp_path, fake_module):
    fake_module("sounddevice", "raise OSError('PortAudio library not found')")
    fake_module("rtmidi", "raise ImportError('libasound.so.2: cannot open')")
    fake_module("numba", "raise ImportError('it is broken')")
    (config := tmp_path / "config.yaml").write_text("gain_db: loud\n")
    result = chipsynthd("doctor", "--config", config)
    assert result.returncode == 1
    for expected in ("libportaudio2", "libasound2", "it is broken", "config.yaml:1", "snd-seq"):
        assert expected in result.stdout
    for line, following in itertools.pairwise([*result.stdout.splitlines(), ""]):
        assert line.startswith(("FAILED", "warning")) == following.strip().startswith("remedy: ")


def test_a_missing_jack_server_fails_only_a_config_that_needs_it(tmp_path):
    (config := tmp_path / "config.yaml").write_text("audio: {backend: jack}\n")
    assert doctor.examine("jack", PLAIN)[0].verdict == "ok"
    assert doctor.examine("jack", Request(str(config), [], None))[0].verdict == "FAILED"


def test_a_library_that_hangs_or_dies_is_a_finding(fake_module, monkeypatch):
    fake_module("sounddevice", "import os; os._exit(134)")
    assert "exit status 134" in doctor.examine("audio", PLAIN)[0].text
    fake_module("sounddevice", "import time; time.sleep(600)")
    monkeypatch.setattr(doctor, "CHECK_SECONDS", 1)
    (finding,) = doctor.examine("audio", PLAIN)
    assert finding[:2] == ("FAILED", "no answer in 1 s")
    assert "restart" in finding.remedy


def test_a_slow_import_is_no_reason_to_install_again(fake_module, monkeypatch):
    fake_module("numba", "import time; time.sleep(600)")
    monkeypatch.setattr(doctor, "CHECK_SECONDS", 0.3)
    assert "less busy" in doctor.examine("libraries", PLAIN)[0].remedy


def test_it_runs_without_the_library_that_loads_the_engines(fake_module):
    fake_module("llvmlite", "raise ImportError('it is broken')")
    result = chipsynthd("doctor")
    assert result.returncode == 1
    assert "llvmlite.binding does not load: it is broken" in result.stdout
