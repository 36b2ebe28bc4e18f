"""Makes docs/images/editor.png: `python -m scripts.make_editor_picture`. It needs Chromium."""

from playwright.sync_api import expect

from tests.support.editor import Editor, chromium
from tests.support.reference import ROOT

BANK = """version: 1

presets:
  lynx/glass-lead:
    description: A reed that scoops up and flutters
    taps: [1, 3, 5]   # eight steps, nasal
    seed: 5
    volume: 30
    pitch: -200
    script:
      - {fade: 120, glide: 0, ticks: 4}
      - {fade: 76, ticks: 12}
      - loop: forever
        steps:
          - {fade: 92, glide: 30, ticks: 6}
          - {fade: 76, glide: 0, ticks: 6}
    release: [{fade: 0, glide: -100, ticks: 9}]

  bm1/growl: {extends: bm1/heavy, transpose: -12}
  atmlib/chirp: {extends: atmlib/pluck, transposition: 12}
"""


def main():
    with Editor("--backend", "null", text=BANK) as editor, chromium() as browser:
        page = browser.new_page(viewport={"width": 1360, "height": 900}, color_scheme="dark")
        page.goto(editor.address)
        expect(page.locator(".output")).to_have_text("Playing through the daemon", timeout=600_000)
        page.get_by_role("button", name="Volume point").nth(2).focus()
        page.keyboard.down("a")
        page.wait_for_selector(".scope figure")
        page.wait_for_selector(".piano .down")
        page.screenshot(path=ROOT / "docs" / "images" / "editor.png")


if __name__ == "__main__":
    main()
