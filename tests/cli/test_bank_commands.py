import json
import re
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from chipsynthd import Synth
from chipsynthd.cli.main import main
from chipsynthd.formats import locations
from chipsynthd.formats.load import load_setup
from chipsynthd.host.preset_ids import preset_names
from chipsynthd.model.engines import ENGINES


@pytest.fixture
def run(files, capsys):
    def run(*words):
        status = main(list(map(str, words)))
        out, err = capsys.readouterr()
        return status, files.short(out), files.short(err)

    return run


def test_the_shipped_files_check_without_a_warning(run):
    status, _, err = run("check", *locations.factory_banks(), *locations.shipped_configs().values())
    assert (status, err) == (0, "")


def test_check_tells_banks_from_configs_and_loads_them_together(run, files):
    config = files.write("c.yaml", "channels: {1: lynx/a}")
    assert run("check", config, files.bank("lynx/a: {}")) == (
        0,
        "c.yaml: no errors\nbank.yaml: no errors\n",
        "",
    )


def test_check_reports_the_errors_of_every_file(run, files):
    paths = [
        files.write("a.yaml", "presest: {}"),
        files.write("b.yaml", "gain_db: loud"),
        files.write("c.yaml", "chanels: {}"),
        files.folder / "absent.yaml",
    ]
    status, out, err = run("check", *paths)
    assert (status, out, len(err.splitlines())) == (1, "", 4)
    for expected in ("did you mean 'presets'", "b.yaml:1: gain_db", "'channels'", "cannot read"):
        assert expected in err


@pytest.mark.parametrize(
    ("bank", "config", "expected"),
    [
        ("lynx/a:\n  priority: 100", "", "bank.yaml:3: the effect lynx/a shares priority 100"),
        ("lynx/k: {keys: {1: {preset: square, priority: 100}}}", "", "bank.yaml:2: the effect"),
        ("", "channels:\n 2: {role: sfx, priority: 100, preset: lynx/square}", "c.yaml:2: the eff"),
        (
            "",
            "channels:\n 3: {priority: 7}\n 4: {keys: {1: {preset: lynx/square, priority: 7}}}",
            "c.yaml:3: the effect lynx/square shares priority 7 with the music on channel 3",
        ),
        ("", "channels: {1-2: {pin: 1}}", "channels 1 and 2 are both pinned"),
        ("lynx/a: {script: [{volume_step: 50, wait: 20}]}", "", "wraps"),
    ],
)
def test_check_warns_and_succeeds(run, files, bank, config, expected):
    status, _, err = run("check", files.bank(bank), files.write("c.yaml", config))
    (warning,) = err.splitlines()
    assert status == 0
    assert warning.startswith("chipsynthd: warning: ")
    assert expected in warning


def test_init_writes_a_pair_that_loads_and_changes_no_routing(run):
    assert run("check")[0] == 1
    assert run("init")[0] == 0
    checked = "user/config.yaml: no errors\nuser/banks/my-presets.yaml: no errors\n"
    assert run("check") == (0, checked, "")
    setup, factory = load_setup(), load_setup(user_files=False)
    assert replace(setup, presets={}) == replace(factory, presets={})
    assert (setup.presets["lynx/my-lead"].bank, setup.presets["lynx/my-lead"].program) == (70, 0)


def test_every_commented_line_of_the_starting_config_works(run):
    run("init")
    path = locations.user_config()
    head, version, rest = path.read_text().partition("version: 1")
    path.write_text(head + version + re.sub(r"(?m)^( *)# ", r"\1", rest))
    assert run("check")[::2] == (0, "")
    assert load_setup().routes[1].preset == "lynx/my-bass"


def test_init_never_overwrites(run, files):
    config = files.write("user/config.yml", "gain_db: -1")
    assert "kept user/config.yml\nwrote user/banks/my-presets.yaml" in run("init")[1]
    assert config.read_text() == "gain_db: -1"


def test_init_names_a_folder_that_it_cannot_make(run, files):
    files.write("user", "a file is in the way")
    status, _, err = run("init")
    assert status == 1
    assert "user/banks: cannot make it" in err


def test_presets_lists_every_preset_with_a_number_of_its_own(run, files):
    bank = files.bank('lynx/a: {description: "Two\\nlines \\e[2J"}')
    listed = json.loads(run("presets", "--json", "--bank", bank)[1])
    assert len({(p["bank"], p["program"]) for p in listed}) == len(listed)
    assert {p["name"] for p in listed} == set(load_setup(banks=[bank]).presets)
    assert all(p["name"].startswith(p["engine"] + "/") for p in listed)
    table = run("presets", "--bank", bank)[1]
    assert len(table.splitlines()) == len(listed) + 1
    assert re.search(r"(?m)^ +70 +0 +lynx/a +Two lines \\x1b\[2J \[exact\]$", table)
    marked = {line.split()[2] for line in table.splitlines() if line.endswith("[exact]")}
    assert marked == {p["name"] for p in listed if p["exact"]} > {"lynx/game-drums"}
    assert not marked & {"lynx/grand-piano", "lynx/drums"}
    assert all(sum(name.startswith(engine) for name in marked) >= 8 for engine in ENGINES)


def test_a_lynx_preset_with_a_gain_is_not_exact(run, files):
    bank = files.bank("lynx/plain: {volume: 127}\nlynx/loud: {volume: 127, gain_db: 12}")
    exact = {p["name"]: p["exact"] for p in json.loads(run("presets", "--json", "--bank", bank)[1])}
    assert (exact["lynx/plain"], exact["lynx/loud"]) == (True, False)


def test_midnam_selects_each_preset_by_its_numbers(run, files):
    bank = files.bank('lynx/<é&">: {keys: {C2: square}}')
    root = ElementTree.fromstring(run("presets", "--midnam", "--bank", bank)[1])
    found = {
        patch.get("Name"): (
            int(patch_bank.find("*/ControlChange[@Control='0']").get("Value")),
            int(patch.get("ProgramChange")),
        )
        for patch_bank in root.iterfind("*/ChannelNameSet[@Name='Presets']/PatchBank")
        for patch in patch_bank.iter("Patch")
    }
    presets = load_setup(banks=[bank]).presets
    assert found == {name: (p.bank, p.program) for name, p in presets.items()}
    lists = {notes.get("Name"): notes for notes in root.iter("NoteNameList")}
    assert lists['lynx/<é&">'][0].attrib == {"Number": "36", "Name": "lynx/square"}
    assert {use.get("Name") for use in root.iter("UsesNoteNameList")} == set(lists)
    assert root.find(".//ChannelNameSetAssign[@Channel='10']").get("NameSet") == "Drums"
    assert "lynx taps" in root.find(".//Control[@Number='20']").get("Name")


def test_midnam_names_each_knob_where_it_is(run, files):
    bank = files.bank("lynx/a: {extends: square, controls: {brightness: 14}}")
    root = ElementTree.fromstring(run("presets", "--midnam", "--bank", bank)[1])
    names = {int(each.get("Number")): each.get("Name") for each in root.iter("Control")}
    assert (names[14], names[74], names[76]) == ("Brightness", "Brightness", "Vibrato rate")


@pytest.mark.parametrize(("channel", "name_set"), [(1, "Presets"), (10, "Drums")])
def test_with_the_daw_config_the_patch_picked_is_the_preset_played(run, channel, name_set):
    """As Ardour does, this takes the bank to be 0 at first, and selects one only to change it."""
    root = ElementTree.fromstring(run("presets", "--midnam", "--config", "daw")[1])
    synth = Synth(config="daw")
    names = preset_names(load_setup(config="daw"))
    for bank in root.iterfind(f"*/ChannelNameSet[@Name='{name_set}']/PatchBank"):
        if number := int(bank.find("*/ControlChange[@Control='0']").get("Value")):
            synth.send(bytes([0xAF + channel, 0, number, 32, 0]))
        for patch in bank.iter("Patch"):
            synth.send(bytes([0xBF + channel, int(patch.get("ProgramChange"))]))
            synth.render(0.001)
            assert names[synth._core.state.core.parts[channel - 1].preset_id] == patch.get("Name")


def test_listing_presets_does_not_import_the_compiler():
    code = (
        "import sys; from chipsynthd.cli.main import main; main(['presets']);"
        "sys.exit('numba' in sys.modules)"
    )
    root = locations.data_dir("presets").parent
    assert (
        subprocess.run([sys.executable, "-c", code], cwd=root, capture_output=True).returncode == 0
    )


def test_a_name_that_the_terminal_cannot_show_is_spelled_out(files, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    command = [sys.executable, "-m", "chipsynthd", "presets", "--bank", files.bank("lynx/é: {}")]
    result = subprocess.run(command, cwd=locations.data_dir("presets").parent, capture_output=True)
    assert (result.returncode, result.stderr) == (0, b"")
    assert rb"lynx/\xe9" in result.stdout


def test_check_reads_a_handymusic_project_as_one(run, files):
    status, _, err = run(
        "check", files.write("game.yaml", "version: 1\nsfx: {source: absent.sass}")
    )
    assert status == 1
    assert err.startswith("chipsynthd: game.yaml:2: there is no file absent.sass")
