"""How long a change in the editor's page takes to be heard."""

import io
import statistics
import time
from contextlib import redirect_stdout

from benchmarks.table import Row
from chipsynthd.daemon.control.client import Client
from chipsynthd.formats.locations import data_dir
from tests.support.daemon import Daemon
from tests.support.editor import STARTER, Editor, choose, chromium
from tests.support.servers import wait_until
from tests.support.sound import has_note

TARGET_MS = 300
# Enters a value, and strikes a key as soon as the page has it. That note follows the change to the
# daemon, so it is the first that can have it.
CHANGE_AND_STRIKE = """async (semitones) => {
  const field = document.querySelector("[aria-label=transpose]");
  const yaml = document.getElementById("yaml");
  const before = yaml.value;
  field.value = semitones;
  field.dispatchEvent(new Event("change", { bubbles: true }));
  while (yaml.value === before) await new Promise((go) => setTimeout(go, 1));
  dispatchEvent(new KeyboardEvent("keydown", { code: "KeyA" }));
}"""
LET_GO = """dispatchEvent(new KeyboardEvent("keyup", { code: "KeyA" }))"""


def change_to_sound(options):
    with redirect_stdout(io.StringIO()):  # the logs of the daemon and the editor
        return list(_rows(options))


def _rows(options):
    largest = (data_dir("presets") / "lynx_gm.yaml").read_text("utf-8")
    cases = (("4 presets", STARTER, "lynx/my-lead"), ("128 presets", largest, "lynx/square-lead"))
    with Daemon("--backend", "null") as daemon, chromium() as browser:
        for size, text, name in cases:
            with Editor(text=text, socket=daemon.socket) as editor, browser.new_page() as page:
                page.goto(editor.address)
                choose(page, name)
                times = [_once(page, daemon, 1 + n % 7) for n in range(3 if options.quick else 20)]
            yield Row(
                f"A change in the editor is heard, in a bank of {size}",
                "from a control in Chromium to a changed note, with the output's latency",
                f"{TARGET_MS} ms",
                f"{statistics.median(times):.0f} ms, and {max(times):.0f} ms at worst",
                max(times) <= TARGET_MS,
            )


def _once(page, daemon, semitones):
    page.wait_for_selector(".piano .down", state="detached")
    latency_ms = daemon.until(voices=0)["latency_ms"]
    with Client(daemon.socket) as client:
        began = time.perf_counter()
        page.evaluate(CHANGE_AND_STRIKE, semitones)
        wait_until(lambda: client.request("status")["voices"], "the note", pause=0.002)
        taken_ms = 1000 * (time.perf_counter() - began)
    assert has_note(daemon.listen(0.3), 60 + semitones), "the note did not have the change"
    page.evaluate(LET_GO)
    return taken_ms + latency_ms
