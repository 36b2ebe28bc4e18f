import pytest

from chipsynthd.formats.ledger import collecting_inputs
from chipsynthd.formats.load import load_setup
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.setup import OWN_BANKS, KitKey, Preset, Song


def number(preset):
    return preset.bank, preset.program


def numbers(setup):
    return {name: number(preset) for name, preset in setup.presets.items()}


@pytest.fixture(scope="module")
def factory():
    return load_setup(user_files=False)


def test_an_empty_preset_has_the_models_defaults(files):
    preset = files.load("lynx/x:").presets["lynx/x"]
    path = files.folder / "bank0.yaml"
    assert preset == Preset("lynx/x", "lynx", 70, 0, preset.sound, file=path, line=2)
    assert preset.sound.code


def test_extends_reaches_back_ahead_and_into_the_factory(files):
    presets = files.load(
        """
        lynx/a: {extends: B, transpose: 1}
        lynx/b: {extends: lynx/c, gain_db: -2, controls: {taps: 70}}
        """,
        "lynx/c: {extends: square, volume: 33, program: 9, transpose: 5, controls: {duty: off}}",
        "lynx/flat: {extends: square, volume: 33}",
    ).presets
    a = presets["lynx/a"]
    assert (a.transpose, a.gain_db, a.controls) == (1, -2, {"taps": 70, "duty": None})
    assert a.sound == presets["lynx/flat"].sound != presets["lynx/square"].sound
    assert number(a) == (70, 0)


def test_a_preset_extends_the_one_it_replaces_and_keeps_its_number(files, factory):
    setup = files.load("LYNX/Square: {extends: lynx/square, gain_db: -9}")
    assert setup.presets["lynx/square"].gain_db == -9
    assert numbers(setup) == numbers(factory)
    assert [name for name, p in setup.presets.items() if p != factory.presets[name]] == [
        "lynx/square"
    ]


def test_replacing_a_parent_leaves_earlier_heirs_alone(files):
    presets = files.load(
        "lynx/a: {gain_db: 1}\nlynx/b: {extends: a}", "lynx/a: {gain_db: 2}\nlynx/c: {extends: a}"
    ).presets
    assert [presets[f"lynx/{name}"].gain_db for name in "abc"] == [2, 1, 2]


def test_a_kit_extends_key_by_key(files):
    presets = files.load(
        """
        lynx/808: {}
        lynx/a:
          drum_program: 101
          keys: {C2: 808, D2: {preset: 808, pan: 1}, E2: 808}
        lynx/b:
          extends: a
          keys: {38: {priority: 7}, E2: null, F2: {preset: square, note: A4, choke: 2}}
        """
    ).presets
    assert presets["lynx/b"].keys == {
        36: KitKey("lynx/808"),
        38: KitKey("lynx/808", priority=7, pan=1),
        41: KitKey("lynx/square", note=69, choke=2),
    }
    assert (presets["lynx/a"].drum_program, presets["lynx/b"].drum_program) == (101, None)
    assert presets["lynx/b"].sound is None


def test_an_inherited_sample_is_found_beside_the_bank_that_names_it(files):
    sample = files.write("far/Hit.RAW", "abcd")
    banks = [files.bank("lynx/a: {sample: hit.raw}", "far/a.yaml")]
    banks.append(files.bank("lynx/b: {extends: a}"))
    with collecting_inputs() as read:
        setup = load_setup(banks=banks)
    assert setup.presets["lynx/b"].sound.code.endswith(b"abcd")
    assert read[-1].samefile(sample)


@pytest.mark.parametrize(
    ("bank", "expected"),
    [
        ("808: {}", "bank0.yaml:2: '808' is not of the form ENGINE/NAME; write 'lynx/808'"),
        ("linx/a: {}", "there is no engine 'linx'; did you mean 'lynx'?"),
        ("lynx/a: {}\nlynx/a: {}", ":3: presets: 'lynx/a' is repeated from line 2"),
        ("lynx/a: {}\nlynx/A: {}", ":3: lynx/A is repeated from line 2"),
        ("lynx/a: {extends: sqare}", "no preset 'sqare'; did you mean 'lynx/square'?"),
        ("lynx/a: {extends: a}", "inherit from itself"),
        ("lynx/a: {extends: b}\nlynx/b: {extends: a}", "inherit from itself"),
        ("lynx/a: {extends: bm1/square}", "bm1/square is another engine's"),
        ("lynx/a: {extends: [b]}", "a list is not allowed"),
        ("lynx/a: 5", "'5' is not allowed"),
        ("lynx/a: {volume: 999}\nlynx/b: {extends: a}\nlynx/k: {keys: {1: b}}", ":2: volume"),
        ("lynx/k: {keys: {C2: k}}", "lynx/k is a kit"),
        ("lynx/k:\n  keys:\n    C2: nothing-like-it", ":4: there is no preset"),
        ("lynx/k: {keys: {C2: square}, taps: [0]}", "unknown key 'taps'"),
        ("lynx/a: {program: 3}\nlynx/b: {program: 3}", ":3: lynx/b has bank 0 program 3"),
        ("lynx/a: {bank: 121}", "from 0 to 119"),
        ("lynx/a: {controls: {tpas: 3}}", "did you mean 'taps'?"),
        ("lynx/a:\n  sample: absent.wav", ":3: lynx/a: there is no file"),
    ],
)
def test_one_mistake_is_one_error(files, bank, expected):
    (error,) = files.errors(bank)
    assert expected in error


def test_errors_of_all_files_come_together_in_order(files):
    errors = files.errors(
        "lynx/k: {keys: {1: absent}}\nlynx/a: {volume: x}",
        "lynx/b: {gain_db: 99}",
        config="channels:\n  1: lynx/absent\n  2: {priority: 0}",
    )
    assert [error.split(": ")[0] for error in errors] == [
        "config.yaml:2",
        "config.yaml:3",
        "bank0.yaml:2",
        "bank0.yaml:3",
        "bank1.yaml:2",
    ]


def test_a_bank_that_cannot_be_parsed_is_not_blamed_on_its_users(files):
    (error,) = files.errors("lynx/a: [", "lynx/b: {extends: a}", config="channels: {1: lynx/a}")
    assert error.startswith("bank0.yaml:2: not valid YAML")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "'presets' is missing"),
        ("version: 2\nnovelty: 1", "newer than this program's 1; upgrade"),
        ("just words", "not a bank or a config"),
    ],
)
def test_a_file_that_is_no_bank(files, text, expected):
    with pytest.raises(ChipsynthError, match=expected) as caught:
        load_setup(banks=[files.write("b.yaml", text)])
    assert len(caught.value.problems) == 1


@pytest.mark.parametrize("step", [1, -1])
def test_long_chains_are_refused(files, step):
    chain = ["lynx/p0: {}", *(f"lynx/p{i + 1}: {{extends: p{i}}}" for i in range(1500))]
    assert "limit of 32" in files.errors("\n".join(chain[::step]))[0]


def test_inheritance_cannot_multiply_a_bank_without_limit(files):
    big = "lynx/big: {script: [" + "end, " * 20_000 + "]}\n"
    heirs = "".join(f"lynx/p{i}: {{extends: big}}\n" for i in range(100))
    assert "limit of 1,000,000 values" in files.errors(big + heirs)[0]


def test_each_file_numbers_a_bank_of_its_own_and_overflows_to_the_next(files, factory):
    many = "".join(f"lynx/p{i}: {{}}\n" for i in range(130))
    found = numbers(files.load("lynx/z: {}\nlynx/y: {bank: 70, program: 0}\nlynx/x: {}", many))
    assert [found[f"lynx/{name}"] for name in ("y", "z", "x", "p0", "p127", "p128")] == [
        (70, 0),
        (70, 1),
        (70, 2),
        (71, 0),
        (71, 127),
        (72, 0),
    ]
    assert found.items() >= numbers(factory).items()
    assert len(set(found.values())) == len(found)


def test_taking_a_number_moves_only_its_holder(files, factory):
    before = numbers(factory)
    bank, program = before.pop("lynx/square")
    found = numbers(files.load(f"lynx/new: {{bank: {bank}, program: {program}}}"))
    assert found["lynx/new"] == (bank, program)
    assert found["lynx/square"][0] in OWN_BANKS
    assert found.items() >= before.items()
    assert len(set(found.values())) == len(found)


def test_running_out_of_numbers_is_an_error(files):
    many = "".join(f"lynx/p{i}: {{keys: {{}}}}\n" for i in range(2600))
    assert "no bank and program number is left" in files.errors(many)[0]


def test_a_users_program_0_and_drum_program_0_start_the_channels(files):
    setup = files.load("lynx/a: {program: 0}\nlynx/k: {drum_program: 0, keys: {C2: a}}")
    assert (setup.routes[0].preset, setup.routes[9].preset) == ("lynx/a", "lynx/k")
    assert [p.name for p in setup.presets.values() if p.drum_program == 0] == ["lynx/k"]


def test_banks_load_from_the_users_folder_then_the_config_then_the_flags(files):
    text = "".join(f"lynx/{name}: {{gain_db: %d}}\n" for name in "abc")
    own = files.bank(text % (1, 1, 1), "user/banks/Own.YML")
    files.write("user/banks/.own.yaml", "[")
    listed = files.bank("lynx/b: {gain_db: 2}\nlynx/c: {gain_db: 2}", "user/sub/listed.yaml")
    config = files.write("user/config.yaml", r"banks: sub\listed.yaml")
    flag = files.bank("lynx/c: {gain_db: 3}")
    with collecting_inputs() as read:
        setup = load_setup(banks=[flag, flag])
    assert [setup.presets[f"lynx/{name}"].gain_db for name in "abc"] == [1, 2, 3]
    assert (read[0], *read[-3:]) == (config, own, listed, flag)
    assert "lynx/a" not in load_setup(user_files=False).presets


def test_an_engines_warning_names_the_line(files):
    bank = "lynx/a:\n  script:\n    - {volume_step: 50, wait: 20}"
    (warning,) = files.load(bank).warnings
    assert files.short(warning).startswith("bank0.yaml:4: lynx/a: the volume")


def test_a_songs_effects_join_the_banks_and_go_on_keys(files, factory):
    sound = factory.presets["lynx/square"].sound
    names = ("lynx/Jump!", "lynx/Coin!")
    song = Song("lynx", b"", tuple(Preset(n, "lynx", 0, 0, sound) for n in names), names)
    setup = files.load(song=song)
    assert [number(setup.presets[name]) for name in names] == [(70, 0), (70, 1)]
    assert setup.routes[9].keys == {36: KitKey(names[0]), 37: KitKey(names[1])}
    routes = files.load(
        song=song, config="channels: {3: {role: sfx, keys: {36: lynx/coin!}}}"
    ).routes
    assert routes[2].keys == {36: KitKey(names[1]), 37: KitKey(names[1])}
    assert not routes[9].keys


def test_a_huge_bank_of_mistakes_gets_a_few_hints_and_stops(files):
    errors = files.errors("".join(f"lynx/tone{i}: {{extends: tune{i}}}\n" for i in range(5000)))
    assert "did you mean 'lynx/tone0'" in errors[0]
    assert sum("did you mean" in error for error in errors) <= 4
    assert "stopped after 200 errors" in errors[-1]
