import atexit
import os
import shutil
import tempfile
from pathlib import Path

from hypothesis import settings

from tests.support.banks import files  # noqa: F401 (a fixture)
from tests.support.playing import player, square  # noqa: F401 (fixtures)

pytest_plugins = ["tests.support.lanes"]

# The banks and config of whoever runs the tests must not load, here or in a child process.
os.environ["XDG_CONFIG_HOME"] = str(Path(__file__).parent / "no-user-config")
# Nor may a test reach their daemon's socket, their sound servers or their service manager.
os.environ["XDG_RUNTIME_DIR"] = tempfile.mkdtemp(prefix="run-")
atexit.register(shutil.rmtree, os.environ["XDG_RUNTIME_DIR"], ignore_errors=True)
os.environ.update(JACK_DEFAULT_SERVER="chipsynthd-tests-none", JACK_NO_START_SERVER="1")
os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = f"unix:path={os.environ['XDG_RUNTIME_DIR']}/no-bus"
for name in ("NOTIFY_SOCKET", "PIPEWIRE_REMOTE", "PIPEWIRE_RUNTIME_DIR", "PULSE_SERVER"):
    os.environ.pop(name, None)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
