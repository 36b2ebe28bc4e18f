"""What the log says of an outage, and who compiles after one."""

import os
import shutil
import signal
from pathlib import Path
from unittest.mock import MagicMock

import pytest

from chipsynthd.audio import messages
from chipsynthd.audio.messages import DeviceError, Failed, Trouble
from chipsynthd.audio.records import CALLBACKS
from chipsynthd.daemon.compiling import compile_missing
from chipsynthd.daemon.log import Log
from chipsynthd.daemon.recovery import Recovery
from chipsynthd.host.handle import UNITS
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import AudioSettings
from chipsynthd.native import cache, store
from tests.support.daemon import Daemon
from tests.support.servers import wait_until

GONE, ABSENT = (Failed(Trouble.ABSENT, Problem(text)) for text in ("gone", "absent"))
BUSY, DENIED = Failed(Trouble.BUSY, Problem("busy")), Failed(Trouble.DENIED, Problem("denied"))


def logged(*reports, waits=False):
    log = Log()
    recovery = Recovery(MagicMock(), AudioSettings(), log, MagicMock(), waits)
    for report in reports:
        recovery._hear(report)
    return [line.split()[0] for line in log.recent if "waits" in line]


def test_an_outage_gets_one_line_for_each_kind_of_cause_that_lasts():
    outage = GONE, ABSENT, ABSENT, DENIED, BUSY, BUSY, BUSY, ABSENT, ABSENT
    assert logged(messages.Running(), *outage, messages.Running(), GONE) == ["gone", "busy", "gone"]


def test_a_denied_device_ends_a_start_except_under_systemd():
    with pytest.raises(DeviceError, match="denied"):
        logged(DENIED)
    assert logged(DENIED, DENIED, waits=True) == ["denied"]


def test_the_supervisor_compiles_for_a_replacement_and_still_answers_and_stops(tmp_path):
    compile_missing(MagicMock())
    for unit in (*UNITS, CALLBACKS):
        shutil.copy(store.folder() / cache.file_name(unit, checked=False), tmp_path)
    with Daemon("--backend", "null", env={"CHIPSYNTHD_CACHE": str(tmp_path)}) as daemon:
        (tmp_path / cache.file_name(UNITS[0], checked=False)).unlink()
        os.kill(daemon.status()["audio_pid"], signal.SIGKILL)

        def children():
            lists = Path(f"/proc/{daemon.process.pid}/task").glob("*/children")
            pids = [pid for each in lists for pid in each.read_text().split()]
            return [Path(f"/proc/{pid}/cmdline").read_text() for pid in pids]

        wait_until(lambda: "compiling" in daemon.log, "the supervisor's word")
        wait_until(lambda: any("native.compiler" in each for each in children()), "its compiler")
        assert daemon.status()["state"] == "waiting"
        daemon.process.terminate()
        assert daemon.process.wait(10) == 0
