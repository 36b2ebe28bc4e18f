"""Where shipped data and the user's own files are."""

import os
from pathlib import Path

from platformdirs import user_config_path

_PACKAGE = Path(__file__).resolve().parent.parent
_YAML_SUFFIXES = (".yaml", ".yml")


def data_dir(name: str) -> Path:
    """`config`, `presets` or `systemd`: inside the package in a wheel, beside it in a checkout."""
    packed = _PACKAGE / "data"
    return (packed if packed.is_dir() else _PACKAGE.parent) / name


def factory_banks() -> list[Path]:
    return _yaml_files(data_dir("presets"))


def shipped_configs() -> dict[str, Path]:
    return {path.stem: path for path in _yaml_files(data_dir("config"))}


def user_dir() -> Path:
    return user_config_path("chipsynthd", appauthor=False, roaming=True)


def user_config() -> Path:
    """The user's config file, which need not exist."""
    spellings = [user_dir() / f"config{suffix}" for suffix in _YAML_SUFFIXES]
    return next(filter(os.path.exists, spellings), spellings[0])


def user_bank_dir() -> Path:
    return user_dir() / "banks"


def user_banks() -> list[Path]:
    return _yaml_files(user_bank_dir())


def _yaml_files(folder: Path) -> list[Path]:
    """In order of name, without the hidden files that editors and macOS leave about."""
    try:
        paths = sorted(folder.iterdir(), key=lambda path: (path.stem, path.suffix))
    except OSError:
        return []
    return [
        path
        for path in paths
        if path.suffix.lower() in _YAML_SUFFIXES and path.name[0] != "." and os.path.isfile(path)
    ]
