"""The pages on the Lynx and HandyMusic: their examples and tables are true."""

import yaml

from chipsynthd.cli.main import main
from chipsynthd.formats.lynx.project import CALLS, PROJECT
from chipsynthd.formats.lynx.waveform import Waveform, step_us
from tests.docs.pages import blocks, read, rows
from tests.support.reference import ROOT
from tests.support.sound import RATE, hz_of, spectrum

LYNX, HANDYMUSIC = read("lynx.md"), read("handymusic.md")


def test_the_listings_are_the_example_files():
    for page, example in ((LYNX, "lynx-bank.yaml"), (HANDYMUSIC, "handymusic/game.yaml")):
        text = (ROOT / "examples" / example).read_text("utf-8")
        assert {listing in text for listing in blocks(page, "yaml")} == {True}


def test_the_effects_take_the_channels_that_the_page_says(capsys):
    assert main(["trace", str(ROOT / "examples/handymusic/game.yaml")]) == 0
    ticks = {line.split()[0]: line for line in capsys.readouterr().out.splitlines()}
    assert "FD30=50" in ticks["61"]  # Coin's volume, on the chords' channel
    assert "FD39=A9" in ticks["200"]  # Blast's taps, on the melody's
    assert not any("=7B" in pair for pair in ticks["300"].split() if pair[3:4] in "19")  # Step's


def test_the_tables():
    for taps, periods, _ in rows(LYNX, "| `taps` | Period")[1:]:
        lists = yaml.safe_load(f"[{taps.replace('`', '')}]")
        assert ", ".join(str(Waveform.of(t, 0, False).period) for t in lists) == periods
    values, rates = rows(LYNX, "| Value | 0")
    assert [f"{1e6 / step_us(int(value)):,.0f}" for value in values[1:]] == rates[1:]
    assert [name for name in (*PROJECT.fields, *CALLS) if f"`{name}`" not in HANDYMUSIC] == []


def test_blast_silences_the_melody_and_not_the_chords(monkeypatch):
    monkeypatch.chdir(ROOT)
    [listing] = blocks(HANDYMUSIC, "python")
    blasted, alone = {}, {}
    exec(listing, blasted)
    exec(listing.replace("synth.play_effect(1)", ""), alone)

    def kept(note):  # from tick 75 to 95, where the melody has G4 and the chords have B3
        spectra = [spectrum(run["after"][RATE // 4 : RATE * 7 // 12]) for run in (blasted, alone)]
        with_blast, without = (size[abs(hz / hz_of(note) - 1) < 0.01].max() for hz, size in spectra)
        return with_blast / without

    assert kept(67) < 0.5 and kept(59) > 0.7
