"""The page in Chromium, with a real editor that is attached to a real daemon."""

import re
from itertools import combinations

import numpy as np
import pytest
from playwright.sync_api import expect

from chipsynthd.daemon.control.client import Client
from chipsynthd.model.errors import ChipsynthError
from tests.support.daemon import Daemon
from tests.support.editor import STARTER, Editor, button, choose, chromium, enter
from tests.support.servers import end, wait_until
from tests.support.sound import centroid_hz, decibels, has_note, note_of, rms

BANK = """# Mine
presets:
  lynx/plain:
    taps: [0]
    volume: 100  # loud
"""
# Notes the left side of every block that the page gives the browser to play.
LISTENER = """{
  window.played = [];
  const start = AudioBufferSourceNode.prototype.start;
  AudioBufferSourceNode.prototype.start = function (...times) {
    played.push(Array.from(this.buffer.getChannelData(0)));
    start.apply(this, times);
  };
}"""
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def daemon():
    with Daemon("--backend", "null") as running:
        yield running


@pytest.fixture(scope="module")
def editor(daemon):
    with Editor(socket=daemon.socket) as running:
        yield running


@pytest.fixture(scope="module")
def context():
    with chromium() as browser:
        context = browser.new_context(viewport={"width": 1024, "height": 720})
        context.add_init_script(LISTENER)
        yield context


@pytest.fixture
def visit(context, editor):
    faults = []

    def opened(text=BANK):
        if text:
            editor.bank.write_text(text)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("request", lambda r: r.url.startswith(editor.address) or faults.append(r.url))
        page.goto(editor.address)
        expect(page.locator(".output")).to_have_text("Playing through the daemon")
        return page

    yield opened
    for page in context.pages:
        page.close()
    assert not faults


def yaml(page):
    return page.locator("#yaml")


def points(page, graph):
    return page.locator(f"[aria-label^='{graph} point']")


def hear(page, daemon, letter="a"):
    """A key of the computer, held for as long as the daemon is listened to."""
    daemon.until(voices=0)
    page.locator(".piano button").first.focus()
    page.keyboard.down(letter)
    daemon.until(voices=1)
    sound = daemon.listen(0.25)
    page.keyboard.up(letter)
    return sound


def played(page, frames):
    page.wait_for_function("frames => played.flat().length >= frames", arg=frames)
    return np.array(page.evaluate("played.splice(0).flat()"))


def test_edits_are_heard_unsaved_and_can_be_undone(visit, daemon, editor):
    page = visit()
    before = hear(page, daemon)
    assert note_of(before) == pytest.approx(60, abs=0.05)
    enter(page, "volume", 50)
    enter(page, "transpose", 7)
    expect(yaml(page)).to_have_value(BANK.replace("100", "50") + "    transpose: 7\n")
    after = hear(page, daemon, "s")
    assert note_of(after) == pytest.approx(69, abs=0.05)
    assert decibels(rms(after) / rms(before)) == pytest.approx(-6, abs=0.5)
    assert editor.bank.read_text() == BANK

    page.keyboard.press("Control+z")
    page.keyboard.press("Control+z")
    expect(yaml(page)).to_have_value(BANK)
    page.keyboard.press("Control+Shift+z")
    page.keyboard.press("Control+s")
    wait_until(lambda: editor.bank.read_text() == BANK.replace("100", "50"), "the save")


def test_points_move_by_mouse_and_by_keyboard(visit, daemon):
    page = visit()
    point = page.locator("[aria-label^='Pitch point']")
    point.evaluate("it => it.scrollIntoView({block: 'center'})")
    point.hover()
    box = page.locator(".plot").nth(1).bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"], box["y"], steps=4)
    page.mouse.up()
    expect(yaml(page)).to_have_value(BANK + "    pitch: 1200\n")
    point.press("Shift+ArrowDown")
    expect(yaml(page)).to_have_value(BANK + "    pitch: 1100\n")
    assert note_of(hear(page, daemon)) == pytest.approx(71, abs=0.05)
    expect(page.locator(".scope .waveform")).to_contain_text("493.9 Hz")
    for _ in range(2):  # the whole drag is one step
        button(page, "Undo").click()
    expect(yaml(page)).to_have_value(BANK)
    button(page, "Volume: + Release").press("Enter")
    expect(yaml(page)).to_have_value(BANK + "    release:\n      - {fade: 0, ticks: 8}\n")
    expect(points(page, "Volume").last).to_be_focused()


def test_a_middle_point_is_looped_removed_and_added_by_keyboard(visit):
    steps = "".join(f"      - {{fade: {level}, ticks: 20}}\n" for level in (80, 60, 40))
    page = visit(f"{BANK}    script:\n{steps}")
    volume, keys = points(page, "Volume"), page.keyboard
    volume.first.focus()
    for key, index in (("End", 3), ("PageUp", 2), (",", 1), (".", 2), ("Home", 0), ("PageDown", 1)):
        keys.press(key)
        expect(volume.nth(index)).to_be_focused()
    expect(volume.nth(1)).to_have_attribute("tabindex", "0")
    for key in ("Tab", "Tab", "Tab", "Tab", "Enter"):
        keys.press(key)
    expect(yaml(page)).to_have_value(re.compile(r"80, ticks: 20}\n +- loop: forever\n"))
    button(page, "script").click()
    expect(button(page, "script 2")).to_have_text("loop forever · 3 steps")
    volume.nth(2).focus()
    expect(volume.nth(2)).to_have_attribute("tabindex", "0")
    for key in ("Tab", "Tab", "Tab", "Enter"):
        keys.press(key)
    expect(yaml(page)).not_to_have_value(re.compile("fade: 60"))
    expect(volume.nth(1)).to_be_focused()
    button(page, "Volume: + Point").press("Enter")
    expect(volume).to_have_count(4)
    expect(volume.nth(2)).to_be_focused()


def test_points_can_be_told_apart_and_a_repeat_that_differs_is_drawn(visit):
    script = "    script: [{fade: 50, ticks: 400}, {fade: 0, ticks: 400}]\n"
    wobble = "  bm1/a: {pitch: {loop: [{to: 1, ticks: 5}, {to: -1, ticks: 5}]}}\n"
    page = visit(BANK + script + wobble)
    plot = page.locator(".plot").nth(1)
    x = points(page, "Volume").nth(1).bounding_box()["x"] - plot.bounding_box()["x"]
    plot.dblclick(position={"x": x + 3, "y": 1})
    expect(points(page, "Pitch").nth(1)).to_have_attribute("aria-label", re.compile("tick 400"))
    expect(points(page, "Volume")).to_have_count(3)
    choose(page, "octode/bell")
    boxes = [point.bounding_box() for point in points(page, "Pitch").all()]
    assert len(boxes) == 3
    for one, other in combinations(boxes, 2):
        assert max(abs(one[axis] - other[axis]) for axis in "xy") >= one["width"]
    choose(page, "bm1/a")
    expect(page.locator("#graph-pitch")).to_contain_text("the loop's last value, -1 semitones")
    expect(page.locator("path.repeat")).to_have_count(1)


def test_the_list_follows_the_search_and_the_preset(visit):
    page = visit()
    page.locator(".scroll").evaluate("it => it.scrollTo(0, 300)")
    page.locator("[type=search]").fill("lynx/grand")
    page.keyboard.press("ArrowDown")
    expect(button(page, "lynx/grand-piano")).to_be_focused()
    expect(page.locator("#name")).to_have_value("grand-piano")
    assert page.locator(".scroll").evaluate("it => it.scrollTop") == 0
    page.locator("[type=search]").fill("grand")
    button(page, "Start from this").press("Enter")
    expect(page.locator("#name")).to_be_focused()
    enter(page, "Name", "wobble")
    expect(button(page, "lynx/wobble")).to_be_in_viewport()
    choose(page, "lynx/game-drums")
    expect(page.locator(".pad.used").nth(9)).to_be_in_viewport()
    choose(page, "pytha/strings")
    assert page.locator(".heading .hint").evaluate(
        "it => it.scrollWidth <= it.clientWidth && it.scrollHeight <= it.clientHeight"
    )


def test_presets_of_each_engine_are_found_heard_copied_and_made(visit, daemon):
    page = visit()
    for name in ("bm1/saw", "pytha/pulse", "octode/square", "atmlib/triangle"):
        choose(page, name)
        daemon.until(draft=name)
        expect(page.locator(".piano .down")).to_have_count(0)
        assert has_note(hear(page, daemon), 60), name
    button(page, "Start from this").click()
    expect(page.locator("#name")).to_have_value("my-triangle")
    button(page, "Delete").press("Enter")
    button(page, "New").press("Enter")
    button(page, "New ZX Spectrum Pytha sound").press("Enter")
    expect(page.locator("#name")).to_be_focused()
    enter(page, "Name", "mine")
    button(page, "Add waveform").press("Enter")
    page.get_by_label("waveform start 1").select_option("saw")
    expect(yaml(page)).to_have_value(re.compile(r"loud\n\n  pytha/mine:\n.*: saw\n$", re.S))


def test_a_wave_from_the_gallery_changes_the_tone(visit, daemon):
    page = visit()
    square = hear(page, daemon)
    points(page, "Volume").first.focus()
    button(page, "Waves").press("Enter")
    expect(page.locator(".help")).not_to_contain_text("Drag a point")
    expect(page.locator(".gallery")).to_contain_text("squares of 2, 4 and 6 steps")
    above = page.locator(".wave").first
    above.press("ArrowDown")
    below = page.locator(".wave:focus").bounding_box()
    assert below["x"] == above.bounding_box()["x"] and below["y"] > above.bounding_box()["y"]
    page.locator("[aria-label=Steps]").select_option("15")
    page.locator("[aria-label=Brightness]").select_option("Harsh")
    expect(page.locator(".wave").first).to_contain_text("15 steps")
    page.locator(".wave").first.click()
    expect(page.locator(".wave").first).to_have_attribute("aria-pressed", "true")
    expect(page.locator(".piano .down")).to_have_count(0)
    assert centroid_hz(hear(page, daemon)) > 1.1 * centroid_hz(square)


def test_a_kit_is_a_row_of_keys(visit, daemon):
    page = visit("presets:\n  lynx/kit:\n    keys: {C2: {preset: square, note: A4}}\n")
    button(page, "C2: lynx/square").press("ArrowRight")
    enter(page, "keys 37 preset", "octode/square")
    expect(button(page, "C#2: octode/square")).to_be_visible()
    assert has_note(hear(page, daemon, "a"), 69)
    assert note_of(hear(page, daemon, "w")) == pytest.approx(37, abs=0.1)


def test_the_real_machine_plays_what_convert_writes(visit, daemon):
    page = visit(BANK + "    knobs: {brightness: 20}\n")
    page.locator(".scroll").evaluate("it => it.scrollTo(0, 600)")
    page.get_by_role("switch", name="Real machine").check()
    expect(page.locator(".machine")).to_contain_text("bytes for one C4, held for 1 s")
    expect(page.locator(".machine h2")).to_be_in_viewport()
    expect(page.locator(".output")).to_contain_text("in the browser")
    expect(page.locator(".losses")).to_contain_text("knob")
    button(page, "A4").click()
    written = played(page, 40_000)[4000:40_000]
    assert note_of(written) == pytest.approx(69, abs=0.1) and daemon.status()["voices"] == 0
    page.get_by_role("switch", name="Real machine").uncheck()
    live = hear(page, daemon, "h")
    assert centroid_hz(written) > 2 * centroid_hz(live)  # it has no tone filter
    assert decibels(rms(written) / rms(live)) == pytest.approx(0, abs=2)


def test_errors_are_shown_where_they_are_and_never_saved(visit, editor):
    page = visit()
    enter(page, "volume", 300)
    expect(page.locator(".field .refusal")).to_contain_text("out of range")
    expect(page.get_by_label("volume", exact=True)).to_have_value("100")
    yaml(page).fill(BANK.replace("taps", "tapz"))
    expect(page.locator(".problems")).to_contain_text("Line 4 lynx/plain: unknown key 'tapz'")
    button(page, "Save").click()
    expect(page.get_by_role("alert").first).to_contain_text("Not saved")
    assert editor.bank.read_text() == BANK


def test_a_broken_bank_opens_as_text_and_names_stay_text(visit):
    page = visit("presets:\n  lynx/a: [\n")
    expect(page.locator(".problems")).to_contain_text("not valid YAML")
    markup = "<b id=bold>x</b>"
    yaml(page).fill(f"presets:\n  lynx/{markup}:\n    description: {markup}\n")
    expect(page.locator(".heading")).to_contain_text(markup)
    expect(page.locator(".list")).to_contain_text(markup)
    expect(page.locator("#bold")).to_have_count(0)


def test_a_change_on_disk_is_loaded_or_else_both_versions_are_kept(visit, editor):
    page = visit()
    editor.bank.write_text(STARTER)
    expect(yaml(page)).to_have_value(STARTER)
    enter(page, "volume", 50)
    expect(page.locator(".saved")).to_have_text("Unsaved")
    editor.bank.write_text(BANK)
    button(page, "Save mine, and keep the file's as a backup").click()
    expect(page.locator(".banner")).to_contain_text("mine.yaml.bak")
    assert editor.bank.read_text() == STARTER.replace("volume: 100", "volume: 50")
    assert editor.bank.with_suffix(".yaml.bak").read_text() == BANK


def test_saving_over_a_change_on_disk_that_was_loaded_and_undone_keeps_it(visit, editor):
    page, theirs = visit(), BANK + "# theirs\n"
    enter(page, "volume", 50)
    expect(page.locator(".saved")).to_have_text("Unsaved")
    editor.bank.write_text(theirs)
    page.get_by_role("button", name="Load the file's").click()
    expect(yaml(page)).to_have_value(theirs)
    button(page, "Undo").click()
    expect(yaml(page)).to_have_value(BANK.replace("100", "50"))
    button(page, "Save").click()
    expect(page.locator(".banner")).to_contain_text(".bak")
    assert editor.bank.read_text() == BANK.replace("100", "50")
    backups = sorted(editor.folder.glob("*.bak*"))
    assert theirs in [each.read_text() for each in backups]
    enter(page, "volume", 40)
    button(page, "Save").click()
    wait_until(lambda: "40" in editor.bank.read_text(), "the save")
    assert sorted(editor.folder.glob("*.bak*")) == backups


def test_closing_the_tab_warns_lifts_its_keys_and_gives_the_channel_back(visit, daemon):
    page = visit()
    enter(page, "transpose", 12)
    expect(page.locator(".saved")).to_have_text("Unsaved")
    page.keyboard.down("s")
    daemon.until(voices=1)
    daemon.request("midi", bytes=[0x90, 60, 100, 0x91, 67, 100])  # as a keyboard would send
    sound = daemon.listen(0.25)
    assert [has_note(sound, note) for note in (60, 67, 72, 74)] == [False, True, True, True]
    daemon.request("note", key=67, channel=2, velocity=0)
    with page.expect_event("dialog") as warning:
        page.close(run_before_unload=True)
    assert warning.value.type == "beforeunload"
    warning.value.accept()
    status = daemon.until(voices=0, draft=None)
    assert status["channels"][0]["preset"] == "lynx/grand-piano"


def test_a_draft_outlasts_a_reload_and_a_bad_one_changes_nothing(daemon):
    with Client(daemon.socket) as client:
        client.request("draft", text="presets: {lynx/square: {note: A4}}", name="lynx/square")
        with pytest.raises(ChipsynthError, match=r"draft:1: .*unknown key"):
            client.request("draft", text="presets: {lynx/a: {nope: 1}}", name="lynx/a")
        client.request("reload")
        client.request("note", key=40, seconds=0)
        assert note_of(daemon.listen(0.25)) == pytest.approx(69, abs=0.05)
    daemon.until(voices=0, draft=None)


def test_without_the_daemon_the_browser_plays_until_it_is_back(visit, daemon):
    page = visit()
    enter(page, "transpose", 2)
    end(daemon.process)
    expect(page.get_by_role("alert")).to_contain_text("The daemon has gone")
    page.keyboard.down("a")
    assert note_of(played(page, 12_000)) == pytest.approx(62, abs=0.05)
    assert rms(played(page, 2000)) > 0.01  # for as long as the key is down
    page.keyboard.up("a")
    page.wait_for_function("() => played.length && Math.abs(played.at(-1).at(-1)) < 1e-3")
    daemon.start().await_socket()
    expect(page.get_by_role("alert")).to_have_count(0)
    assert note_of(hear(page, daemon)) == pytest.approx(62, abs=0.05)


def test_when_the_server_dies_no_key_sticks_and_the_work_is_kept(visit, daemon, editor):
    page = visit()
    enter(page, "volume", 50)
    expect(page.locator(".saved")).to_have_text("Unsaved")
    page.keyboard.down("a")
    daemon.until(voices=1)
    editor.process.kill()
    editor.process.wait()
    daemon.until(voices=0, draft=None)
    expect(page.get_by_role("alert")).to_contain_text("The editor has stopped")
    expect(page.get_by_role("alert")).to_contain_text(f"edit {editor.bank} --port {editor.port}")
    expect(page.locator("[aria-label='MIDI channel']")).to_have_value("1")
    editor.start()
    visit(None)  # as `chipsynthd edit` has the browser do
    expect(page.get_by_role("alert")).to_have_count(0)
    button(page, "Save").click()
    wait_until(lambda: editor.bank.read_text() == BANK.replace("100", "50"), "the save")
