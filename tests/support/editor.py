"""A real `chipsynthd edit` in a folder of its own, and Chromium to drive its page."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.support.commands import COMMAND, with_checkout
from tests.support.reference import ROOT, program
from tests.support.servers import end, isolated_environment, wait_until

STARTER = (ROOT / "config" / "starter" / "bank.yaml").read_text("utf-8")
_FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


class Editor:
    """With no `socket` it starts a daemon of its own, if the flags give that a way to play."""

    def __init__(self, *flags, text=STARTER, socket=None):
        self.folder = Path(tempfile.mkdtemp(prefix="editor-"))  # short, as it holds a socket
        self.bank, self.socket = self.folder / "mine.yaml", socket or self.folder / "socket"
        self.bank.write_text(text, "utf-8")
        self._flags, self.port, self.process = flags, 0, None

    def start(self):
        """Again on the same port, as it does when it is given none."""
        words = ["edit", self.bank, "--no-browser", "--port", self.port, "--socket", self.socket]
        with open(self.folder / "log", "wb") as log:
            self.process = subprocess.Popen(
                [*COMMAND, *map(str, words), *self._flags],
                stdout=log,
                stderr=log,
                env=with_checkout(isolated_environment(self.folder)),
            )

        def address():
            assert self.process.poll() is None, self.log
            return next((line for line in self.log.splitlines() if line.startswith("http")), None)

        self.address = wait_until(address, "the editor's address", 600)
        self.port = int(self.address.split(":")[2].split("/")[0])
        return self

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *_):
        if self.process:
            end(self.process)
            print(self.log)
        shutil.rmtree(self.folder, ignore_errors=True)


@contextmanager
def chromium():
    path = program("chromium")
    with tempfile.TemporaryDirectory() as settings, sync_playwright() as playwright:
        environment = {**os.environ, "XDG_CONFIG_HOME": settings}  # for its crash reports
        browser = playwright.chromium.launch(executable_path=path, args=_FLAGS, env=environment)
        try:
            yield browser
        finally:
            browser.close()


def button(page, name):
    """By its label or its text. Asking by role is slow among so many."""
    return page.locator(f'button[aria-label="{name}"], button:text-is("{name}")')


def choose(page, name):
    """Find a preset in the list, which also plays it."""
    page.locator("[type=search]").fill(name)
    button(page, name).click()
    page.wait_for_function(
        "name => document.getElementById('name').value === name", arg=name.partition("/")[2]
    )


def enter(page, label, value):
    field = page.locator(f'input[aria-label="{label}"]')
    field.fill(str(value))
    field.press("Enter")
