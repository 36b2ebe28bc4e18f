import os
import shutil
import signal
from pathlib import Path

import pytest

from chipsynthd.daemon.setup_files import SetupFiles
from chipsynthd.formats import locations
from chipsynthd.formats.ledger import collecting_inputs
from chipsynthd.formats.load import load_setup
from chipsynthd.model.errors import ChipsynthError
from tests.support.daemon import Daemon
from tests.support.reference import ROOT
from tests.support.samples import write_noise
from tests.support.servers import wait_until

BANK = "presets: {lynx/mine: {}}"
SCALE = "fifths\n2\n3/2\n2/1\n"
MAPPING = "0\n0\n127\n60\n69\n440.0\n0\n"


@pytest.fixture(autouse=True)
def in_own_folder(files, monkeypatch):
    monkeypatch.chdir(files.folder)


def settle(setup_files):
    """Reload as the daemon does, until nothing has changed. Returns the last error, if any."""
    assert setup_files.watch.has_changed()
    for _ in range(3):
        try:
            setup_files.setup, error = setup_files.read(None), None
        except ChipsynthError as caught:
            error = str(caught)
        if not setup_files.watch.has_changed():
            return error
    pytest.fail("it reloads for ever")


@pytest.mark.parametrize(
    ("config", "name", "text"),
    [
        ("banks: [late.yaml]", "late.yaml", BANK),
        ("banks: [new/sub/late.yaml]", "new/sub/late.yaml", BANK),
        (r"banks: [new\late.yaml]", "new/late.yaml", BANK),
        ("banks: [late.yaml]", "LATE.yaml", BANK),
        ("banks: [new/late.yaml]", "New/Late.yaml", BANK),
        ("banks: [sampled.yaml]", "hit.raw", "bytes"),
        ("extends: base.yaml", "base.yaml", "gain_db: 1"),
        ("tuning: {scale: late.scl}", "late.scl", SCALE),
        ("tuning: {scale: a.scl, keyboard: late.kbm}", "late.kbm", MAPPING),
    ],
)
def test_a_missing_file_is_noticed_when_it_arrives(files, config, name, text):
    files.write("a.scl", SCALE)
    files.bank("lynx/hit: {sample: hit.raw}", "sampled.yaml")
    setup_files = SetupFiles(str(files.write("config.yaml", "")), [], None, None)
    files.write("config.yaml", config)
    assert "there is no file" in settle(setup_files)
    path = files.write(name, text)
    os.utime(path, (0, 0))  # as from an archive
    with collecting_inputs() as read:
        assert settle(setup_files) is None
    assert any(map(path.samefile, filter(os.path.isfile, read)))


def test_a_file_that_arrives_just_after_it_was_missed_is_noticed(files):
    setup_files = SetupFiles(None, [], None, None)
    config = files.write("config.yaml", "banks: [late.yaml]")
    with pytest.raises(ChipsynthError), setup_files.watch.reading():
        try:
            load_setup(config)
        finally:
            os.utime(files.write("late.yaml", BANK), (0, 0))
    assert setup_files.watch.has_changed()


def test_cached_files_still_count_as_inputs(files):
    sample, bank = write_noise(files.folder / "a.wav"), files.bank("lynx/a: {sample: a.wav}")
    load_setup(banks=[bank])
    with collecting_inputs() as inputs:
        load_setup(banks=[bank])
    assert {sample, bank, *locations.factory_banks()} <= set(inputs)


@pytest.mark.parametrize("text", ["", " \n\t\n", "# soon\n", "\ufeff", "---\n"])
def test_an_empty_file_in_the_bank_folder_blocks_nothing(files, text):
    setup_files = SetupFiles(None, [], None, None)
    files.write("user/banks/empty.yaml", text)
    files.write("user/banks/mine.yaml", BANK)
    assert settle(setup_files) is None
    assert "lynx/mine" in setup_files.setup.presets and not setup_files.setup.warnings


@pytest.mark.parametrize(
    ("name", "target", "file", "text"),
    [
        ("banks/link.yaml", "disk/bank.yaml", "disk/bank.yaml", BANK),
        ("banks", "disk", "disk/bank.yaml", BANK),
        ("config.yaml", "disk/config.yaml", "disk/config.yaml", "gain_db: 1"),
    ],
)
def test_a_dangling_link_warns_until_its_target_arrives(files, name, target, file, text):
    setup_files = SetupFiles(None, [], None, None)
    link = files.folder / "user" / name
    link.parent.mkdir(parents=True)
    link.symlink_to(files.folder / target)
    assert settle(setup_files) is None
    (warning,) = map(files.short, setup_files.setup.warnings)
    assert warning.startswith(f"user/{name}: this link is skipped, as there is nothing at {target}")
    path = files.write(file, text)
    with collecting_inputs() as read:
        assert settle(setup_files) is None
    assert any(map(path.samefile, filter(os.path.isfile, read))) and not setup_files.setup.warnings


def test_the_working_folder_can_be_deleted_and_made_again(files):
    work = files.folder / "work"
    files.write("work/bank.yaml", BANK)
    files.write("work/config.yaml", "")
    flags = ("--backend", "null", "--bank", "bank.yaml", "--config", "config.yaml")
    env = {"PYTHONPATH": os.pathsep.join([str(ROOT), "relative"])}
    with Daemon(*flags, env=env, prefix=("sh", "-c", 'cd "$0" && exec "$@"', work)) as daemon:
        shutil.rmtree(work)
        assert "no such config" in wait_until(lambda: daemon.status()["reload_error"], "the error")
        audio_pid = daemon.status()["audio_pid"]
        os.kill(audio_pid, signal.SIGKILL)
        wait_until(lambda: "the sound is back" in daemon.log, "a new audio process")
        files.write("work/bank.yaml", BANK.replace("mine", "again"))
        files.write("work/config.yaml", "")
        daemon.until(reload_error=None)
        assert "lynx/again" in [each["name"] for each in daemon.request("presets")["presets"]]
        shutil.copy(Path(ROOT, "config", "demo.mid"), work)
        daemon.request("play", file="demo.mid")
        daemon.until(transport="playing")
