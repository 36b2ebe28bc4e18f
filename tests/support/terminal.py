"""A real terminal, which is a tmux server of its own."""

import shlex
import subprocess

from tests.support import servers

_PATIENCE_SECONDS = 120  # a first start compiles


def wait_until(condition, describe=str):
    """On failure, `describe` says what there was to see."""
    try:
        return servers.wait_until(condition, "the screen", _PATIENCE_SECONDS)
    except AssertionError as error:
        error.add_note(describe())
        raise


class Terminal:
    """A shell, so that what a command leaves behind can be seen."""

    def __init__(self, socket, columns, rows):
        self._tmux = ["tmux", "-u", "-f", "/dev/null", "-S", str(socket)]
        shell = "env -u COLUMNS -u LINES COLORTERM=truecolor PS1='$ ' sh"
        self.tmux("new-session", "-d", "-x", str(columns), "-y", str(rows), shell)

    def tmux(self, *words):
        done = subprocess.run([*self._tmux, *words], check=True, capture_output=True)
        return done.stdout.decode()

    def run(self, *command):
        self.keys(shlex.join(map(str, command)) + '; echo "status $?"', "Enter")

    def keys(self, *keys):
        self.tmux("send-keys", *keys)

    def text(self, colours=False):
        return self.tmux("capture-pane", "-p", *["-e", "-N"] * colours)

    def wait_for(self, words):
        wait_until(lambda: words in self.text() or "Traceback" in self.text(), describe=self.text)
        assert "Traceback" not in (text := self.text()), text

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.tmux("kill-server")
