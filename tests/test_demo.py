import runpy

import numpy as np

from chipsynthd.formats.load import load_setup
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.pack import pack_setup
from chipsynthd.host.piece import read_piece
from chipsynthd.host.transport import Transport
from chipsynthd.model.core import Stems
from chipsynthd.model.setup import SongOptions
from scripts import make_theme
from tests.support.reference import ROOT

DEMO = ROOT / "config" / "demo.mid"


def test_the_file_is_what_its_script_writes():
    script = runpy.run_path(str(ROOT / "scripts" / "make_demo.py"))
    assert DEMO.read_bytes() == script["demo"](), "run scripts/make_demo.py"


def test_so_is_the_example_for_converting():
    assert make_theme.TARGET.read_bytes() == make_theme.theme(), "run scripts/make_theme.py"


def test_every_engine_is_heard_at_a_good_level_and_no_note_is_lost():
    core = CoreHandle(48_000, pack_setup(load_setup(), 48_000), Stems.ENGINES)
    Transport(core).load(read_piece(DEMO, SongOptions()), 1, start=True)
    mix, stems = core.render_stems(30 * 48_000)
    assert 24 < core.state.finished_at / 48_000 < 28
    assert -23 < 20 * np.log10(mix[: core.state.finished_at].std()) < -16
    assert np.abs(mix).max() < 0.95
    *engines, echo = np.abs(stems).max(axis=(1, 2))
    assert min(engines) > 0.03 and echo == 0
    assert (core.state.steals, core.state.drops) == (0, 0)
