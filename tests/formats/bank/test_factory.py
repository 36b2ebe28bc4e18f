import pytest

from chipsynthd.formats.bank import factory, fields, library
from chipsynthd.formats.load import load, load_setup
from chipsynthd.model.errors import ChipsynthError


@pytest.fixture
def cache(files, monkeypatch):
    monkeypatch.setenv("CHIPSYNTHD_CACHE", str(files.folder / "cache"))
    return files.folder / "cache"


@pytest.fixture
def shipped(files, cache, monkeypatch):
    path = files.bank("lynx/a: {gain_db: 1}\nlynx/k:\n  keys:\n    C2: a", "shipped.yaml")
    monkeypatch.setattr("chipsynthd.formats.locations.factory_banks", lambda: [path])
    return path


def test_cached_presets_equal_fresh_ones_and_are_not_compiled_again(cache, monkeypatch):
    fresh = load().setup
    assert load_setup() == fresh
    monkeypatch.delattr(fields, "engine_formats")
    monkeypatch.delattr(library, "engine_formats")
    assert load_setup() == fresh


def test_every_cached_preset_can_be_extended(files, cache):
    names = load_setup().presets
    bank = files.bank("".join(f"{name}-2: {{extends: {name}}}\n" for name in names))
    assert load_setup(banks=[bank]) == load(banks=[bank]).setup


def test_an_edited_bank_is_compiled_again(shipped):
    load_setup()
    shipped.write_text(shipped.read_text().replace("gain_db: 1", "gain_db: 2"))
    assert load_setup().presets["lynx/a"].gain_db == 2
    shipped.write_text(shipped.read_text().replace("gain_db: 2", "gain_db: x"))
    with pytest.raises(ChipsynthError, match=r"shipped\.yaml:2: gain_db"):
        load_setup()


def test_new_code_or_damage_rebuilds_the_cache(shipped, cache, monkeypatch):
    expected = load_setup()
    (path,) = cache.iterdir()
    good = path.read_bytes()
    for bad in (b"", good[:-9], good.replace(b'"gain_db": 1.0', b'"gain_db": 7.0')):
        assert bad != good
        path.write_bytes(bad)
        assert load_setup() == expected
        assert path.read_bytes() == good
    monkeypatch.setattr(factory, "_code_digest", lambda: b"another version")
    assert load_setup() == expected
    assert len(list(cache.iterdir())) == 2


def test_it_works_with_nowhere_to_write(shipped, cache):
    cache.write_text("a file is in the way")
    assert load_setup() == load().setup


def test_a_cached_kit_still_refuses_a_sound_that_became_a_kit(files, shipped):
    load_setup()
    (error,) = files.errors("lynx/a: {keys: {}}")
    assert error.startswith("shipped.yaml:5: lynx/a is a kit")
