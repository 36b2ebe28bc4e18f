"""The largest setups load, or are refused, under a cap on memory and time."""

import shutil

import pytest

from chipsynthd.formats.bank import budget
from chipsynthd.formats.lynx import project
from chipsynthd.model.errors import ChipsynthError
from tests.support.limits import capped
from tests.support.reference import ROOT
from tests.support.samples import write_silence

KEYS = "{" + ", ".join(f"{key}: lynx/square" for key in range(128)) + "}"


def refusal(*paths):
    result = capped("check", *paths)
    assert result.returncode == 1 and len(result.stderr.splitlines()) == 1, result.stderr
    return result.stderr


def presets(body, count, prefix="p"):
    return "".join(f"lynx/{prefix}{n}: {body.replace('#', str(n))}\n" for n in range(count))


def aliased_banks(files, body, presets_each, count):
    texts = (
        f"lynx/a{n}: &a {body}\n" + presets("*a", presets_each, f"b{n}-") for n in range(count)
    )
    return [files.bank(text, f"{n}.yaml") for n, text in enumerate(texts)]


def test_thousands_of_presets_can_name_one_large_sample(files):
    (files.folder / "a.raw").write_bytes(bytes(1 << 20))
    result = capped("check", files.bank(presets("{sample: a.raw}", 2000)))
    assert result.returncode == 0, result.stderr


def test_a_long_wav_is_refused_by_its_header(files):
    write_silence(files.folder / "a.wav", 40 * 60, channels=2)
    assert "longer than 132 s" in refusal(files.bank("lynx/a: {sample: a.wav}"))


@pytest.mark.parametrize(
    ("seconds", "rate", "channels", "words"),
    [(100, 192_000, 16, "536,870,912 bytes"), (20, 9_000_000, 1, "134,217,728 frames")],
)
def test_a_vast_wav_is_refused(files, seconds, rate, channels, words):
    write_silence(files.folder / "a.wav", seconds, rate, channels)
    assert words in refusal(files.bank("lynx/a: {sample: a.wav}"))


def test_a_wide_wav_is_decoded_in_pieces(files):
    write_silence(files.folder / "a.wav", 10, 96_000, channels=64, bits=64)
    result = capped("check", files.bank("lynx/a: {sample: a.wav}"))
    assert result.returncode == 0, result.stderr


def test_too_many_samples_are_refused_before_any_is_converted(files):
    for number in range(70):
        write_silence(files.folder / f"{number}.wav", 130, 192_000)
    bank = files.bank(presets("{sample: '#.wav'}", 70))
    assert "bank.yaml:67: the samples and scripts come to more than the limit" in refusal(bank)


def test_different_scripts_count_towards_the_bytes_and_equal_ones_do_not(files, monkeypatch):
    codes = {preset.sound.code for preset in files.load().presets.values() if preset.sound}
    monkeypatch.setattr(budget, "MAX_SOUND_BYTES", sum(map(len, codes)) + 200)
    files.load(presets("{volume: 3}", 100))
    assert "samples and scripts come to more" in files.errors(presets("{volume: #}", 100))[0]


@pytest.mark.parametrize("ticks", [3000, 65_000])
def test_steps_count_over_all_scripts_even_those_that_fail(files, monkeypatch, ticks):
    files.load()
    monkeypatch.setattr(budget, "MAX_ALL_STEPS", 5000)
    (error,) = files.errors(presets(f"{{arpeggio: [0, 7], script: [{{wait: {ticks}}}]}}", 2000))
    assert "limit of 5,000 steps in all" in error


def test_aliases_cannot_multiply_many_banks(files):
    banks = aliased_banks(files, f"{{keys: {KEYS}}}", 900, 8)
    assert "limit of 750,000 values in all" in refusal(*banks)
    script = "{script: [" + "{wait: 2}, " * 8000 + "]}"
    assert "limit of 750,000 values in all" in refusal(*aliased_banks(files, script, 9, 40))
    script = "{script: [" + "{}, " * 20_000 + "]}"
    assert "250,000 lists and mappings in all" in refusal(*aliased_banks(files, script, 9, 40))


def test_many_large_bank_files_are_refused(files):
    text = f"presets: {{}}\n#{'x' * 4_000_000}"
    banks = [files.write(f"{number}.yaml", text) for number in range(9)]
    assert "limit of 33,554,432 bytes in all" in refusal(*banks)


def test_aliases_cannot_multiply_a_chain_of_configs(files):
    ranges = "".join(f"  {a}-{b}: *a\n" for a in range(1, 17) for b in range(1, 17))
    for number in range(8):
        parent = f"extends: {number - 1}.yaml\n" if number else ""
        last = files.write(
            f"{number}.yaml", f"{parent}channels:\n  all: &a {{keys: {KEYS}}}\n{ranges}"
        )
    assert "configs hold more than the limit of 250,000 values" in refusal(last)


def test_a_run_of_dead_steps_gets_one_warning(files):
    bank = "lynx/a:\n  script:\n" + "  - end\n" * 4 + "  - noteoff\n" + "  - end\n" * 2
    assert [warning.line for warning in files.load(bank).warnings] == [5, 10]


@pytest.mark.parametrize("limit", ["MAX_ALL_SONG_BYTES", "MAX_ALL_SOURCE_BYTES"])
def test_a_projects_songs_are_counted_together(files, monkeypatch, limit):
    shutil.copytree(ROOT / "examples/handymusic", files.folder, dirs_exist_ok=True)
    song = "- {instruments: instruments.sass, tracks: bass.sass}\n"
    monkeypatch.setattr(project, limit, 5000)
    project.read_project(files.write("one.yaml", "songs:\n" + song))
    with pytest.raises(ChipsynthError, match="more than the limit of 5,000 bytes"):
        project.read_project(files.write("many.yaml", "songs:\n" + song * 100))
