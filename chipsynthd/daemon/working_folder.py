"""The folder that the daemon was started in. It goes by name, as it may be deleted and remade."""

import os
from contextlib import suppress
from pathlib import Path


def current_folder() -> Path | None:
    """None if it has been deleted."""
    try:
        return Path.cwd()
    except OSError:
        return None


class WorkingFolder:
    def __init__(self) -> None:
        self.path = current_folder() or Path()

    def enter(self) -> None:
        """Make relative paths count from whichever folder has the name, if one does."""
        with suppress(OSError):
            os.chdir(self.path)
