"""How long a change in the editor's page takes to be heard."""

import io
import statistics
import time
from contextlib import redirect_stdout

from benchmarks.table import Row
from chipsynthd.daemon.control.client import Client
from chipsynthd.formats.locations import data_dir
from chipsynthd.formats.wav import read_wav
from tests.support.daemon import Daemon
from tests.support.editor import STARTER, Editor, choose, chromium, enter
from tests.support.sound import onset

TARGET_MS = 300
SILENT_DB, AUDIBLE = -60, 0.01
LISTENING_SECONDS, STRIKE_SECONDS = 1.0, 0.01
TURN_UP = """() => {
  const field = document.querySelector("[aria-label=gain_db]");
  field.value = 0;
  field.dispatchEvent(new Event("change", { bubbles: true }));
}"""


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
                times = [_once(page, daemon) for _ in range(3 if options.quick else 12)]
            yield Row(
                f"A change in the editor is heard, in a bank of {size}",
                "from turning `gain_db` up in Chromium to the first loud sample in the daemon's"
                " recording, with a key struck every 10 ms",
                f"{TARGET_MS} ms",
                f"{statistics.median(times):.0f} ms, and {max(times):.0f} ms at worst",
                max(times) <= TARGET_MS,
            )


def _once(page, daemon):
    enter(page, "gain_db", SILENT_DB)
    page.wait_for_function("db => yaml.value.includes(`gain_db: ${db}`)", arg=SILENT_DB)
    page.wait_for_selector(".piano .down", state="detached")
    daemon.request("panic")
    daemon.let_play(0.3)
    take, latency_ms = daemon.folder / "take.wav", daemon.status()["latency_ms"]
    with Client(daemon.socket) as client:
        client.request("record", file=str(take))
        page.evaluate(TURN_UP)
        end = time.monotonic() + LISTENING_SECONDS
        while time.monotonic() < end:
            client.request("note", key=60, seconds=STRIKE_SECONDS)
            time.sleep(STRIKE_SECONDS)
        client.request("record")
    sound, rate = read_wav(take)
    frame = onset(sound, AUDIBLE)
    assert frame, "the change was not heard within a second, or the sound was never silent"
    return 1000 * frame / rate + latency_ms
