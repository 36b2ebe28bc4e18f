from functools import partial

import pytest

from tests.support.playing import Player


@pytest.fixture
def player(tmp_path):
    return partial(Player, tmp_path)


@pytest.fixture
def square(player):
    return player(preset="lynx/square")
