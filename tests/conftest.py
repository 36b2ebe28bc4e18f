import os
from pathlib import Path

from hypothesis import settings

from tests.support.banks import files  # noqa: F401 (a fixture)

# The banks and config of whoever runs the tests must not load, here or in a child process.
os.environ["XDG_CONFIG_HOME"] = str(Path(__file__).parent / "no-user-config")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
