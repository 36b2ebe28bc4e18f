import re
import shutil

import pytest

from chipsynthd.cli.main import main
from chipsynthd.formats.lynx.sass.sounds import read_sounds
from chipsynthd.formats.lynx.sass.text import parse_note
from chipsynthd.formats.lynx.waveform import step_us
from tests.support.handymusic import play
from tests.support.instruments import key_up_rise, sounded_notes
from tests.support.reference import CASES


@pytest.fixture
def export(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(bank, *flags):
        """Each instrument, with the comment above it."""
        if isinstance(bank, str):
            (tmp_path / "a.yaml").write_text(f"version: 1\npresets: {bank}")
        else:
            shutil.copyfile(bank, "a.yaml")
        assert main(["export", "a.yaml", *flags]) == 0
        script = tmp_path / "a-instruments.sass"
        comments = [
            " ".join(re.findall("; (.*)", text)) for text in script.read_text().split("\n\n")
        ]
        return list(zip(read_sounds(script, [], effects=False), comments, strict=True))

    return run


def keys_named(comment):
    for words in re.search("on (.*):", comment)[1].split():
        ends = [parse_note(word) for word in words.split("-")]
        yield from range(ends[0], ends[-1] + 1)


@pytest.mark.parametrize("transpose", [0, -7.5])
def test_an_arpeggio_has_a_copy_for_every_key(export, transpose):
    text = (CASES / "export-errors" / "slow.yaml").read_text().partition("presets:")[2]
    sounds = export(text.replace("volume", f"transpose: {transpose}, volume"))
    assert sounds[0][0].name == "SlowMinor" and 60 in keys_named(sounds[0][1])
    assert sorted(key for _, comment in sounds for key in keys_named(comment)) == [*range(36, 97)]
    for sound, comment in sounds:
        cents = float(re.search(r"within ([\d.]+) cents", comment)[1])
        assert cents <= 25
        for key in keys_named(comment):
            notes = sounded_notes(sound, key, 120)[::30] - key - transpose
            assert notes == pytest.approx([0, 3, 7, 0], abs=cents / 100 + 0.001)


def test_a_piano_never_gets_louder_at_key_up(export, capsys):
    sounds = export(CASES / "export-errors" / "piano.yaml")
    assert re.search(r"within [\d.]+ cents and [\d.]+ dB .* 4 copies", capsys.readouterr().err)
    assert sounds[0][0].name == "Piano"
    for sound, _ in sounds:
        assert max(key_up_rise(sound, held) for held in range(1, 140)) <= 1
    for sound, comment in sounds[1:]:
        first, last = map(int, re.search(r"of (\d+) to (\d+) ticks", comment).groups())
        assert sound.name == f"Piano_{first}_{last}"
        assert min(key_up_rise(sound, held) for held in (first, last)) > 0.35  # it is not cut off


def test_a_kits_sounds_are_instruments_and_come_after_the_effects(export, tmp_path):
    sounds = {sound.name: sound for sound, _ in export(CASES / "pinned-kit" / "bank.yaml")}
    numbers = re.findall(r"^SFX_(\w+)\tEQU (\d+)", (tmp_path / "a.equ").read_text(), re.MULTILINE)
    assert numbers[:2] == [("Coin", "0"), ("Boom", "1")]
    assert [*sounds][:7] == ["Lead", "Bass", "MinorArp", "MajorArp", "Kick", "Snare", "Hat"]
    (tmp_path / "t.sass").write_text("T 9\n{\npan $FF\nusing Kick\nsfx 9\nc.4 9\nend\n}")
    assert main(["compile", "a-instruments.sass", "t.sass", "-o", "a.mus"]) == 0
    first = play(sounds["Kick"].encode(0), 1)[0]
    assert 1e6 / 2 / step_us(first.frequency) == pytest.approx(110 / 2 ** (225 / 1200), rel=0.01)
    assert sounded_notes(sounds["Kick"], 30, 4) == pytest.approx(
        sounded_notes(sounds["Kick"], 90, 4)
    )


@pytest.mark.parametrize(("flags", "ticks"), [([], 30), (["--tick-hz", "240"], 120)])
def test_time_and_gain_are_folded_in(export, flags, ticks):
    [(sound, _)] = export(
        "{lynx/a: {tick_hz: 120, gain_db: -6, volume: 80, script: [{wait: 60}, end]}}", *flags
    )
    assert [tick.volume for tick in play(sound.encode(0), 999)] == [40] * ticks


def test_copies_give_way_to_the_drivers_limit(export, capsys):
    presets = [f"lynx/a{number}: {{}}" for number in range(250)]
    sounds = export(
        f"{{{', '.join(presets)}, lynx/b: {{arpeggio: {{notes: [0, 3, 7], ticks: 2}}}}}}"
    )
    assert len(sounds) <= 256 and "copies are left out" in capsys.readouterr().err


@pytest.mark.parametrize("ticks", [4, 5, 6, 7, 8])
def test_a_repeated_fall_jumps_back_on_time(ticks, tmp_path, capsys):
    """No wait is a single tick, so a line that runs too far can leave ticks that nothing fits."""
    zap = f"{{volume: 90, pitch: 0, fade: 20, glide: -1900, ticks: {ticks}}}"
    laser = f"{{note: C6, priority: 120, script: [{{loop: 3, steps: [{zap}]}}, end]}}"
    (tmp_path / "a.yaml").write_text(f"presets: {{lynx/laser: {laser}}}")
    assert main(["export", str(tmp_path / "a.yaml")]) == 0
    assert float(re.search(r"within ([\d.]+) cents", capsys.readouterr().err)[1]) <= 25
