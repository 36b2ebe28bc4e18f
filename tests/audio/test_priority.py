"""When real-time priority is asked for and given up. The kernel rig has threads that overrun."""

import os
import signal
from types import SimpleNamespace

import pytest

from chipsynthd.audio import priority, system
from chipsynthd.model.errors import Problem
from tests.support.daemon import run_script


def overrun():
    """SCHED_BATCH stands for a real-time policy, as anyone may take it."""
    os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    priority.Priority(None, is_wanted=False)
    signal.raise_signal(signal.SIGXCPU)
    assert os.sched_getscheduler(0) == os.SCHED_OTHER | os.SCHED_RESET_ON_FORK


def test_the_kernels_warning_lowers_the_thread_and_ends_nothing():
    run_script(__file__, "overrun")


@pytest.fixture
def thread(monkeypatch):
    thread = SimpleNamespace(is_realtime=False, asked=0, refusal=None, now=100.0)
    thread.jack, thread.thread_id = SimpleNamespace(freewheeling=0), 1

    def ask(*_):
        thread.asked += 1
        thread.is_realtime = not thread.refusal
        return thread.refusal

    monkeypatch.setattr(system, "ask_for_realtime", ask)
    monkeypatch.setattr(system, "is_realtime", lambda _: thread.is_realtime)
    monkeypatch.setattr(priority, "time", SimpleNamespace(monotonic=lambda: thread.now))
    monkeypatch.setattr(system, "PROMPT_SECONDS", 30)
    monkeypatch.setattr(priority, "_step_down", lambda _: setattr(thread, "is_realtime", False))
    monkeypatch.setattr(priority, "_step_down_on_overrun", lambda: None)
    monkeypatch.setattr(priority.rtkit, "limit_run_time", lambda: None)
    keeper = priority.Priority(thread, is_wanted=True)

    def tend():
        refusal = keeper.tend()
        keeper._asking.join()
        return refusal

    thread.tend = tend
    return thread


def test_a_thread_that_stepped_down_rests_before_it_is_raised_again(thread):
    assert thread.tend() is None and thread.is_realtime
    thread.is_realtime = False
    thread.tend()
    assert not thread.is_realtime
    thread.now += priority.REST_SECONDS
    thread.tend()
    assert thread.is_realtime


def test_an_export_runs_at_ordinary_priority(thread):
    thread.tend()
    thread.jack.freewheeling = 1
    thread.tend()
    assert not thread.is_realtime
    thread.jack.freewheeling = 0
    thread.tend()
    assert thread.is_realtime


def test_after_a_refusal_it_asks_ever_more_rarely(thread):
    thread.refusal = Problem("refused")
    assert thread.tend() == thread.refusal
    for _ in range(160):
        thread.now += 1
        thread.tend()
    assert thread.asked == 5  # at 0, 10, 30, 70 and 150 s


def test_the_thread_of_a_new_stream_is_raised_at_once(thread):
    thread.tend()
    thread.thread_id, thread.is_realtime = 2, False
    thread.tend()
    assert thread.is_realtime
