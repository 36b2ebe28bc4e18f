"""Where shipped data and the user's own files are."""

import os
from contextlib import suppress
from pathlib import Path

from platformdirs import user_config_path

from chipsynthd.formats.kinds import YAML_ENDINGS

FIRST_BANK = "my-presets.yaml"  # of the user's own

_PACKAGE = Path(__file__).resolve().parent.parent
PLAYERS = _PACKAGE / "players"  # the source of our programs for the real machines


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
    spellings = [user_dir() / f"config{suffix}" for suffix in YAML_ENDINGS]
    return next(filter(os.path.exists, spellings), spellings[0])


def user_bank_dir() -> Path:
    return user_dir() / "banks"


def user_banks() -> list[Path]:
    return _yaml_files(user_bank_dir())


def dangling_links() -> list[Path]:
    """Links that stand in place of the user's config, bank folder or banks, and lead nowhere."""
    paths = user_config(), user_bank_dir(), *_yaml_names(user_bank_dir())
    return [path for path in paths if os.path.islink(path) and not os.path.exists(path)]


class CaseFinder:
    """Finds files whose paths were written in another letter case. It lists each folder once."""

    def __init__(self) -> None:
        self._listings: dict[Path, dict[str, list[str]]] = {}

    def find(self, path: Path) -> Path:
        """The one path on disk that differs only in case, or else `path` itself."""
        if os.path.exists(path):
            return path
        found = Path()
        for part in path.parts:
            alike = [part] if os.path.exists(found / part) else self._names_like(part, found)
            if len(alike) != 1:
                return path
            found /= alike[0]
        return found

    def _names_like(self, name: str, folder: Path) -> list[str]:
        if folder not in self._listings:
            listing = self._listings[folder] = {}
            with suppress(OSError, ValueError):
                for each in os.listdir(folder):
                    listing.setdefault(each.lower(), []).append(each)
        return self._listings[folder].get(name.lower(), [])


def _yaml_files(folder: Path) -> list[Path]:
    return list(filter(os.path.isfile, _yaml_names(folder)))


def _yaml_names(folder: Path) -> list[Path]:
    """In order of name, without the hidden files that editors and macOS leave about."""
    try:
        paths = sorted(folder.iterdir(), key=lambda path: (path.stem, path.suffix))
    except OSError:
        return []
    return [path for path in paths if path.suffix.lower() in YAML_ENDINGS and path.name[0] != "."]
