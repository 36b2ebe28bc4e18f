"""A pytest plugin that shares the files among the workers of `scripts/test`.

Tests of live sound mostly wait. They start first, and the other tests use the time that they leave.
"""

import os
from functools import cache

import pytest
from xdist.scheduler import LoadFileScheduling

# These use `capped`, whose time limit a lower priority would eat into.
TIMED = ("tests/cli/test_limits", "tests/cli/test_song_limits", "tests/formats/bank/test_budget")
# Each lane runs on one worker, so a lane's tests never compete with each other.
LANES = (
    ("tests/audio/",),
    ("tests/daemon/",),
    ("tests/cli/test_audition", "tests/cli/test_doctor", *TIMED),
)
NICENESS = 5


def lane_of(test_id):
    return next((lane[0] for lane in LANES if test_id.startswith(lane)), None)


def is_worker(config):
    return hasattr(config, "workerinput")


class LaneScheduling(LoadFileScheduling):
    def _split_scope(self, nodeid):
        return lane_of(nodeid) or super()._split_scope(nodeid)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    if config.option.dist != "loadfile":
        return None
    config.option.loadscopereorder = False  # or the files with most tests would start first
    return LaneScheduling(config, log)


def pytest_collection_modifyitems(config, items):
    if is_worker(config):
        items.sort(key=lambda item: lane_of(item.nodeid) is None)


def pytest_runtest_setup(item):
    if is_worker(item.config) and lane_of(item.nodeid) is None:
        give_way()


@cache
def give_way():
    """This cannot be undone, but by now every lane has been handed out."""
    if hasattr(os, "nice"):
        os.nice(NICENESS)
