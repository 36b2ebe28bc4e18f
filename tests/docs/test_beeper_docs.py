import re

from chipsynthd import Synth
from tests.docs.pages import blocks, read
from tests.support.factory import PRESETS
from tests.support.sound import rms


def test_every_example_loads_without_a_warning_and_sounds(files):
    *banks, config = blocks(read("beeper.md"), "yaml")
    paths = [files.write(f"bank{number}.yaml", text) for number, text in enumerate(banks)]
    synth = Synth(files.write("config.yaml", config), paths)
    names = re.findall(r"(?m)^  (\w+/\w+):", "".join(banks))
    assert len(names) >= len(banks) > 0
    for name in names:
        synth.select(name)
        synth.note_on(60)
        assert rms(synth.render(0.1)) > 0.01, name
        synth.note_off(60)
        synth.render()
    assert synth.warnings == []


def test_the_list_of_exact_instruments_is_complete():
    section = read("beeper.md").split("These are the exact instruments:")[1].split("\n\n")[1]
    rows = [re.findall(r"`(\w+)`", line) for line in section.splitlines()[2:]]
    listed = {f"{engine}/{name}" for engine, *names in rows for name in names}
    engines = {engine for engine, *_ in rows}
    tones = [p for p in PRESETS.values() if p.engine in engines and p.sound and p.priority is None]
    assert len(engines) == 3 and listed == {p.name for p in tones if not p.sound.losses}
